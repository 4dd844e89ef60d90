// N_{s,j}(u) = sum over neighbors v of y[j][u->v] F_s(v), for a batch of nodes: the sieve's one
// read at random, and most of its time.
#pragma once

#include "field/lanes.hpp"
#include "sieve/live_arcs.hpp"

namespace mp {

// One node's products depend on each other, so each is done for this many nodes in turn.
constexpr Node kNodeBatch = 16;

template <class L>
class Gather {
public:
    // For the `count` live nodes from place `first` on. `children` is the table of F_s.
    Gather(const LiveArcs::View& live, Node first, Node count, const Line* children)
        : live_(live), first_(first), count_(count), children_(children) {}

    // Calls keep(j, i, N) for each rank j from 1 to `ranks`, and each node i of the batch.
    template <class Keep>
    void sum(int ranks, Keep keep) const {
        // As many sums as stay in registers.
        constexpr int kMost = L::kRegistersPerLine == 1 ? 6 : 4;
        for (int done = 0; done < ranks; done += kMost) sum_up_to<kMost>(ranks - done, done, keep);
    }

private:
    template <int Most, class Keep>
    void sum_up_to(int ranks, int done, Keep keep) const {
        if constexpr (Most > 1) {
            if (ranks < Most) return sum_up_to<Most - 1>(ranks, done, keep);
        }
        sum_exactly<Most>(done, keep);
    }

    // The sums run on from node to node; a node's own is the difference from the one before.
    template <int Ranks, class Keep>
    void sum_exactly(int done, Keep keep) const {
        constexpr int kGroup = LiveArcs::kGroup;
        const Line* children = children_;
        const size_t begin = first_ ? live_.arcs_ends[first_ - 1] : 0, plane = live_.plane;
        const uint32_t* end = live_.heads + live_.arcs_ends[first_ + count_ - 1];
        const uint8_t* y = live_.multipliers + done / 2 * plane + 2 * begin;
        const uint16_t* tail = live_.tails + begin / kGroup;
        typename L::V sums[Ranks];
        Line sums_up_to[Ranks][kNodeBatch];
        MP_UNROLL for (auto& sum : sums) sum = L::zero();
        for (const uint32_t* head = live_.heads + begin; head < end; ++tail) {
            for (int arc = 0; arc < kGroup; ++arc, ++head, y += 2) {
                __builtin_prefetch(LiveArcs::line_at(children, head[LiveArcs::kLookAhead]));
                const auto child = L::split(L::load(LiveArcs::line_at(children, *head)));
                MP_UNROLL for (int j = 0; j < Ranks; ++j) {
                    sums[j] = L::add(sums[j], L::scale(child, y[j / 2 * plane + j % 2]));
                }
            }
            const size_t place = *tail % kNodeBatch;
            MP_UNROLL for (int j = 0; j < Ranks; ++j) L::store(sums_up_to[j][place].lane, sums[j]);
        }
        for (int j = 0; j < Ranks; ++j) {
            auto before = L::zero();
            for (Node i = 0, count = count_; i < count; ++i) {
                const auto after = L::load(sums_up_to[j][i].lane);
                keep(done + j + 1, i, L::add(after, before));
                before = after;
            }
        }
    }

    const LiveArcs::View& live_;
    const Node first_, count_;
    const Line* const children_;
};

}  // namespace mp
