// What one run fixes for all its blocks: the arc multipliers y, and the sums over leaves
//
//   N_{1,j}(u) = sum over neighbors v of y[j][u->v] x_v.
//
// N_{1,j} is linear in the subset, so its coefficient for each label is summed over the arcs once,
// and a block only expands those coefficients to its lanes. Rank 0 stands for x_u itself.
#pragma once

#include <cstring>

#include "field/lanes.hpp"
#include "runtime/buffer.hpp"
#include "sieve/labels.hpp"

namespace mp {

// One byte per rank, with room to work in whole words.
struct RankBytes {
    alignas(8) uint8_t of[32];
};

class Leaves {
public:
    explicit Leaves(const SieveQuery& query)
        : query_(query),
          size_(query.size()),
          lane_labels_(std::min(query.labels(), kLaneLabels)),
          constant_columns_(query.columns() - lane_labels_),
          stored_ranks_(query.largest_child() >= 2 ? query.ranks(2) : 0),
          multipliers_(size_t(query.graph.arcs()) * stored_ranks_),
          lane_sums_(size_t(query.graph.nodes) * size_),
          constants_(size_t(query.graph.nodes) * constant_columns_ * size_ + sizeof(RankBytes)) {
        for (int lane = 0; lane < kLanes; ++lane) {
            first_three_.lane[lane] = uint8_t(lane & 7);
            next_three_.lane[lane] = uint8_t(8 + (lane >> 3));
        }
    }

    template <class L>
    void draw(Node first, Node last, Random random, const Labels& labels, const Powers& z) {
        const Csr graph = query_.graph;
        const uint32_t* supports = labels.supports();
        const Arc end = graph.offsets[last];
        const int size = size_, stored_ranks = stored_ranks_, columns = query_.columns();
        // Lane j of an arc's line is its multiplier of rank j. The lines of a batch overlap.
        constexpr int kBatch = 128, kLookAhead = 24;
        uint8_t batch[kBatch * kMaxSieveSize + kLanes] = {};
        const uint8_t* y = batch;
        int left_in_batch = 0;
        Line sums[kMaxSieveSize];

        for (Node u = first; u < last; ++u) {
            for (int i = 0; i < columns; ++i) L::store(sums[i].lane, L::zero());
            for (Arc a = graph.offsets[u]; a < graph.offsets[u + 1]; ++a, y += size - 1) {
                if (left_in_batch-- == 0) {
                    left_in_batch = int(std::min<Arc>(kBatch, end - a)) - 1;
                    draw_batch(a, left_in_batch + 1, random, z, batch + 1, stored_ranks);
                    y = batch;
                }
                __builtin_prefetch(supports + graph.neighbors[std::min(a + kLookAhead, end - 1)]);
                add_leaf<L>(L::load(y), supports[graph.neighbors[a]], labels.coefficients(graph.neighbors[a]), sums);
            }
            for (int i = 0; i < columns; ++i) sums[i].lane[0] = labels.coefficients(u)[i];
            keep(u, sums);
        }
    }

    // Per arc, the multipliers of ranks 1, 2, ... for children of size 2 and more.
    const uint8_t* multipliers() const { return multipliers_.data(); }
    int stored_ranks() const { return stored_ranks_; }

    // The part of each N_{1,j}(u) that is the same in all lanes of a block.
    RankBytes constant_part(Node u, uint32_t constant_columns) const {
        const uint8_t* rows = &constants_[size_t(u) * constant_columns_ * size_];
        uint64_t sum[4] = {};
        for_each_bit(constant_columns >> lane_labels_, [&](int column) {
            uint64_t row[4];
            std::memcpy(row, rows + column * size_, sizeof row);
            MP_UNROLL for (int word = 0; word < 4; ++word) sum[word] ^= row[word];
        });
        RankBytes bytes;
        std::memcpy(bytes.of, sum, sizeof sum);
        return bytes;
    }

    template <class L>
    typename L::V expand(Node u, int rank, uint8_t constant) const {
        const auto* sums = reinterpret_cast<const uint8_t*>(&lane_sums_[size_t(u) * size_ + rank]);
        return L::add(L::add(L::lookup(sums, L::load(first_three_.lane)),
                             L::lookup(sums, L::load(next_three_.lane))),
                      L::splat(constant));
    }

private:
    // The eight subset sums of labels 0 to 2, and those of labels 3 to 5.
    struct SubsetSums {
        uint64_t first_three, next_three;
    };

    void draw_batch(Arc first, int arcs, Random& random, const Powers& z, uint8_t* y, int stored_ranks) {
        const int ranks = size_ - 1;
        fill_nonzero(random, y, size_t(arcs) * ranks);
        if (query_.arc_powers) {
            for (int i = 0; i < arcs * ranks; ++i) {
                y[i] = field_product(y[i], z.of[query_.arc_powers[first + i / ranks]]);
            }
        }
        // Whole words are quicker to copy, but the last arcs must not write into another chunk.
        uint8_t* kept = &multipliers_[size_t(first) * stored_ranks];
        const int by_words = stored_ranks ? std::max(0, arcs - 16) : 0;
        for (int a = 0; a < by_words; ++a) std::memcpy(kept + a * stored_ranks, y + a * ranks, 16);
        for (int a = by_words; a < arcs; ++a) {
            for (int j = 0; j < stored_ranks; ++j) kept[a * stored_ranks + j] = y[a * ranks + j];
        }
    }

    template <class L>
    static void add_leaf(const typename L::V& y, uint32_t support, const uint8_t* coefficients, Line* sums) {
        auto add_to = [&](int i, const typename L::V& term) {
            L::store(sums[i].lane, L::add(L::load(sums[i].lane), term));
        };
        if (support & Labels::kPlain) {
            for_each_bit(support & ~Labels::kPlain, [&](int i) { add_to(i, y); });
        } else {
            const auto split = L::split(y);
            for_each_bit(support, [&](int i) { add_to(i, L::scale(split, coefficients[i])); });
        }
    }

    void keep(Node u, const Line* sums) {
        constexpr uint64_t kSubsetsWith[3] = {0x0100010001000100, 0x0101000001010000, 0x0101010100000000};
        for (int rank = 0; rank < size_; ++rank) {
            uint64_t halves[2] = {};
            MP_UNROLL for (int i = 0; i < kLaneLabels; ++i) {
                if (i < lane_labels_) halves[i / 3] ^= sums[i].lane[rank] * kSubsetsWith[i % 3];
            }
            lane_sums_[size_t(u) * size_ + rank] = {halves[0], halves[1]};
        }
        for (int i = 0; i < constant_columns_; ++i) {
            std::memcpy(&constants_[(size_t(u) * constant_columns_ + i) * size_], sums[lane_labels_ + i].lane, size_);
        }
    }

    const SieveQuery& query_;
    const int size_, lane_labels_, constant_columns_, stored_ranks_;
    Buffer<uint8_t> multipliers_;
    Buffer<SubsetSums> lane_sums_;  // per node and rank
    Buffer<uint8_t> constants_;     // per node, column past the lane labels, and rank
    Line first_three_, next_three_;
};

}  // namespace mp
