// The sums over leaves, which one run fixes for all its blocks:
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
    // The eight subset sums of labels 0 to 2, and those of labels 3 to 5.
    struct SubsetSums {
        uint64_t first_three, next_three;
    };

    // Turns subset sums into a line.
    template <class L>
    class Expander {
    public:
        Expander() : first_three_(L::load(kIndices[0].lane)), next_three_(L::load(kIndices[1].lane)) {}

        typename L::V operator()(const SubsetSums& sums, uint8_t constant) const {
            const auto* table = reinterpret_cast<const uint8_t*>(&sums);
            return L::add(L::add(L::lookup(table, first_three_), L::lookup(table, next_three_)),
                          L::splat(constant));
        }

    private:
        static constexpr std::array<Line, 2> kIndices = [] {
            std::array<Line, 2> indices{};
            for (int lane = 0; lane < kLanes; ++lane) {
                indices[0].lane[lane] = uint8_t(lane & 7);
                indices[1].lane[lane] = uint8_t(8 + (lane >> 3));
            }
            return indices;
        }();
        typename L::V first_three_, next_three_;
    };

    explicit Leaves(const SieveQuery& query)
        : query_(query),
          size_(query.size()),
          lane_labels_(std::min(query.labels(), kLaneLabels)),
          nodes_(query.table_stride()),
          subset_sums_(nodes_ * size_),
          constants_(nodes_ * (query.columns() - lane_labels_) * size_ + sizeof(RankBytes)) {}

    template <class L>
    void draw(Node first, Node last, Random random, const Labels& labels, const Powers& z) {
        constexpr int kBatch = 128, kLookAhead = 24;
        const Csr graph = query_.graph;
        const uint32_t* supports = labels.supports();
        const Arc end = graph.offsets[last];
        const int ranks = size_ - 1, columns = query_.columns();
        // Lane j of an arc's line is its multiplier of rank j. The lines of a batch overlap.
        uint8_t batch[kBatch * kMaxSieveSize + kLanes] = {};
        const uint8_t* y = batch;
        Arc batch_end = graph.offsets[first];
        Line sums[kMaxSieveSize];

        for (Node u = first; u < last; ++u) {
            for (int i = 0; i < std::max(columns, kLaneLabels); ++i) L::store(sums[i].lane, L::zero());
            for (Arc a = graph.offsets[u], row_end = graph.offsets[u + 1]; a < row_end; ++a, y += ranks) {
                if (a == batch_end) {
                    batch_end = std::min(a + kBatch, end);
                    draw_multipliers(a, batch_end, random, z, batch + 1);
                    y = batch;
                }
                __builtin_prefetch(supports + graph.neighbors[std::min(a + kLookAhead, end - 1)]);
                const Node v = graph.neighbors[a];
                add_leaf<L>(L::load(y), supports[v], labels.coefficients(v), sums);
            }
            keep(u, labels.coefficients(u), sums);
        }
    }

    // By node: the part of N_{1,rank} that varies with the lane.
    const SubsetSums* subset_sums(int rank) const { return &subset_sums_[nodes_ * rank]; }

    // By rank: the part of N_{1,rank}(u) that is the same in all lanes of a block.
    RankBytes constant_part(Node u, uint32_t constant_columns) const {
        typedef uint8_t Half __attribute__((vector_size(sizeof(RankBytes) / 2)));
        RankBytes bytes;
        for (int rank = 0; rank < size_; rank += sizeof(Half)) {
            Half sum{}, row;
            for_each_bit(constant_columns >> lane_labels_, [&](int column) {
                std::memcpy(&row, constants(column, u) + rank, sizeof row);
                sum ^= row;
            });
            std::memcpy(bytes.of + rank, &sum, sizeof sum);
        }
        return bytes;
    }

    void prefetch(Node u, uint32_t constant_columns) const {
        for_each_bit(constant_columns >> lane_labels_,
                     [&](int column) { __builtin_prefetch(constants(column, u)); });
        for (int rank = 0; rank < size_; ++rank) __builtin_prefetch(subset_sums(rank) + u);
    }

private:
    uint8_t* constants(int column, Node u) const { return &constants_[(nodes_ * column + u) * size_]; }

    void draw_multipliers(Arc first, Arc last, Random& random, const Powers& z, uint8_t* y) const {
        const int ranks = size_ - 1;
        fill_nonzero(random, y, size_t(last - first) * ranks);
        for (Arc a = first; query_.arc_powers && a < last; ++a) {
            for (int j = 0; j < ranks; ++j, ++y) *y = field_product(*y, z.of[query_.arc_powers[a]]);
        }
    }

    template <class L>
    static void add_leaf(const typename L::V& y, uint32_t support, const uint8_t* coefficients, Line* sums) {
        auto add_to = [&](int i, const typename L::V& term) {
            L::store(sums[i].lane, L::add(L::load(sums[i].lane), term));
        };
        if (support & Labels::kUnit) {
            add_to(__builtin_ctz(support), y);
        } else {
            const auto split = L::split(y);
            for_each_bit(support, [&](int i) { add_to(i, L::scale(split, coefficients[i])); });
        }
    }

    void keep(Node u, const uint8_t* own_coefficients, Line* sums) {
        const int size = size_, columns = query_.columns(), lane_labels = lane_labels_;
        for (int i = 0; i < columns; ++i) sums[i].lane[0] = own_coefficients[i];
        for (int i = lane_labels; i < columns; ++i) {
            std::memcpy(constants(i - lane_labels, u), sums[i].lane, size);
            sums[i] = {};
        }
        SubsetSums* kept = &subset_sums_[u];
        const size_t stride = nodes_;
        for (int rank = 0; rank < size; ++rank) {
            auto subsets = [&](const Line* three) {
                return three[0].lane[rank] * 0x0100010001000100ULL ^
                       three[1].lane[rank] * 0x0101000001010000ULL ^
                       three[2].lane[rank] * 0x0101010100000000ULL;
            };
            kept[stride * rank] = {subsets(sums), subsets(sums + 3)};
        }
    }

    const SieveQuery& query_;
    const int size_, lane_labels_;
    const size_t nodes_;
    Buffer<SubsetSums> subset_sums_;  // by rank and node
    Buffer<uint8_t> constants_;       // by column past the lane labels, node and rank
};

}  // namespace mp
