// The sums over leaves, which one run fixes for all its blocks:
//
//   N_{1,j}(u) = sum over neighbors v of y[j][u->v] x_v.
//
// N_{1,j} is linear in the subset, so its coefficient for each label is summed over the arcs once,
// and a block only expands those coefficients to its lanes. Rank 0 stands for x_u itself.
#pragma once

#include <cstring>

#include "include/buffer.hpp"
#include "sieve/labels.hpp"
#include "sieve/lane_part.hpp"
#include "sieve/multipliers.hpp"

namespace mp {

inline void prefetch_range(const void* start, size_t bytes) {
    for (size_t i = 0; i < bytes + kLanes / 2; i += kLanes) {
        __builtin_prefetch(static_cast<const char*>(start) + i);
    }
    asm volatile("");  // or GCC drops the calls to a function that does nothing but prefetch
}

class Leaves {
public:
    explicit Leaves(const SieveQuery& query)
        : query_(query),
          ranks_(1 + query.ranks(1)),
          lane_labels_(std::min(query.labels(), kLaneLabels)),
          stride_(query.table_stride()),
          lane_parts_(stride_ * ranks_),
          constants_(stride_ * (query.columns() - lane_labels_) * ranks_ + sizeof(RankBytes)) {}

    template <class L>
    void draw(Node first, Node last, const Labels& labels) {
        const Csr graph = query_.graph;
        const uint32_t* supports = labels.supports();
        const Arc end = graph.offsets[last];
        const int ranks = ranks_, columns = std::max(query_.columns(), kLaneLabels);
        // Byte j of an arc's window is its multiplier of rank j. The windows of a batch overlap.
        Line batch[kBatch * kMaxSieveSize / kLanes + 3] = {};
        const uint8_t* y = nullptr;
        Arc batch_end = graph.offsets[first];
        RankBytes sums[kMaxSieveSize];
        Line scaled_sums[kMaxSieveSize] = {};

        for (Node u = first; u < last; ++u) {
            for (int i = 0; i < columns; ++i) sums[i] = {};
            uint32_t scaled = 0;
            const Arc row_end = graph.offsets[u + 1];
            for (Arc a = graph.offsets[u]; a < row_end; ++a, y += ranks - 1) {
                if (a == batch_end) {
                    batch_end = std::min(a + kBatch, end);
                    draw_multipliers<L>(a, batch_end, labels, batch + 1);
                    y = reinterpret_cast<const uint8_t*>(batch) + kLanes - 1;
                }
                __builtin_prefetch(supports + graph.neighbors[std::min(a + kLookAhead, end - 1)]);
                const Node v = graph.neighbors[a];
                const uint32_t support = supports[v];
                if (support & Labels::kUnit) {
                    sums[__builtin_ctz(support)].add(y, ranks);
                    continue;
                }
                const auto split = L::split(L::load(y));
                const uint8_t* coefficients = labels.coefficients(v);
                for_each_bit(support, [&](int i) {
                    uint8_t* sum = scaled_sums[i].lane;
                    L::store(sum, L::add(L::load(sum), L::scale(split, coefficients[i])));
                });
                scaled |= support;
            }
            for_each_bit(scaled, [&](int i) {
                sums[i].add(scaled_sums[i].lane, ranks);
                L::store(scaled_sums[i].lane, L::zero());
            });
            keep<L>(u, labels.coefficients(u), sums);
        }
    }

    // By node: the part of N_{1,rank} that varies with the lane.
    const LanePart* lane_parts(int rank) const { return &lane_parts_[stride_ * rank]; }

    // By rank: the part of N_{1,rank}(u) that is the same in all lanes of a block.
    class ConstantPart {
    public:
        ConstantPart(const Leaves& leaves, uint32_t constant_columns) : ranks_(leaves.ranks_) {
            for_each_bit(constant_columns >> leaves.lane_labels_,
                         [&](int column) { columns_[count_++] = leaves.constants(column, 0); });
        }

        RankBytes operator()(Node u) const {
            RankBytes sum{};
            for (int i = 0; i < count_; ++i) sum.add(columns_[i] + size_t(u) * ranks_, ranks_);
            return sum;
        }

        void prefetch(Node first, Node count) const {
            for (int i = 0; i < count_; ++i) {
                prefetch_range(columns_[i] + size_t(first) * ranks_, size_t(count) * ranks_);
            }
        }

    private:
        const uint8_t* columns_[kMaxSieveSize];
        int count_ = 0;
        const int ranks_;
    };

private:
    static constexpr Arc kBatch = 64, kLookAhead = 32;

    uint8_t* constants(int column, Node u) const {
        return &constants_[(stride_ * column + u) * ranks_];
    }

    template <class L>
    void draw_multipliers(Arc first, Arc last, const Labels& labels, Line* lines) const {
        const int per_arc = ranks_ - 1;
        const size_t count = (size_t(last - first) * per_arc + kLanes - 1) / kLanes;
        draw_lines(labels.leaf_seed(), first, lines, count);
        uint8_t* y = reinterpret_cast<uint8_t*>(lines);
        for (Arc a = first; query_.arc_powers && a < last; ++a) {
            const uint8_t weight = labels.z().of[query_.arc_powers[a]];
            for (int j = 0; j < per_arc; ++j, ++y) *y = field_product(*y, weight);
        }
        for (Line* line = lines; line < lines + count; ++line) {
            L::store(line->lane, L::enter(L::load(line->lane)));
        }
    }

    template <class L>
    void keep(Node u, const uint8_t* own_coefficients, RankBytes* sums) {
        const int ranks = ranks_, columns = query_.columns(), lane_labels = lane_labels_;
        for (int i = lane_labels; i < columns; ++i) {
            uint8_t* kept = constants(i - lane_labels, u);
            std::memcpy(kept, sums[i].of, ranks);
            kept[0] = L::enter(own_coefficients[i]);
            sums[i] = {};
        }
        LanePart parts[2 * RankBytes::kHalf];
        for (int rank = 0; rank < ranks; rank += RankBytes::kHalf) {
            transpose_ranks(sums, rank, parts + rank);
        }
        LanePart* kept = &lane_parts_[u];
        const size_t stride = stride_;
        for (int rank = 1; rank < ranks; ++rank) kept[stride * rank] = parts[rank];
        uint8_t own[kLaneLabels] = {};
        for (int i = 0; i < lane_labels; ++i) own[i] = L::enter(own_coefficients[i]);
        for (int i = 0; i < kLaneLabels; ++i) kept->of[i] = own[i];
        kept->of[6] = own[0] ^ own[1];
        kept->of[7] = own[2] ^ own[3];
    }

    const SieveQuery& query_;
    const int ranks_, lane_labels_;
    const size_t stride_;
    Buffer<LanePart> lane_parts_;  // by rank and node
    Buffer<uint8_t> constants_;    // by column past the lane labels, node and rank
};

}  // namespace mp
