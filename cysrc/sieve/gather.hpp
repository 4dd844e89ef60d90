// N_{s,j}(u) = sum over neighbors v of y[j][u->v] F_s(v), for a batch of nodes: the sieve's one
// read at random, and most of its time.
#pragma once

#include "sieve/multipliers.hpp"

namespace mp {

// One node's products depend on each other, so each is done for this many nodes in turn.
constexpr Node kNodeBatch = 16;

template <class L>
class Gather {
public:
    // For the `count` live nodes from place `first` on. `children` is the table of F_s.
    Gather(const LiveArcs::View& live, Node first, Node count, const Line* children, uint64_t seed)
        : live_(live), first_(first), count_(count), children_(children), seed_(seed) {}

    // Calls keep(j, i, N) for each rank j from 1 to `ranks`, and each node i of the batch.
    template <class Keep>
    void sum(int ranks, Keep keep) const {
        // As many sums as stay in registers.
        constexpr int kMost = L::kRegistersPerLine == 1 ? 8 : 4;
        for (int done = 0; done < ranks; done += kMost) sum_up_to<kMost>(ranks - done, done, keep);
    }

private:
    // Multipliers are drawn again in each pass, for this many arcs at a time, and never stored.
    static constexpr size_t kStretch = 512;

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
        const size_t end = live_.arcs_ends[first_ + count_ - 1];
        typename L::V sums[Ranks];
        Line sums_up_to[Ranks][kNodeBatch];
        constexpr int kWords = (Ranks + kRanksPerWord - 1) / kRanksPerWord;
        alignas(kLanes) uint32_t words[kWords][kStretch];
        MP_UNROLL for (auto& sum : sums) sum = L::zero();
        for (size_t a = first_ ? live_.arcs_ends[first_ - 1] : 0; a < end; a += kStretch) {
            const size_t stop = std::min(a + kStretch, end);
            for (int w = 0; w < kWords; ++w) {
                draw_for_arcs<L>(seed_, done / kRanksPerWord + w, live_, a, stop, words[w]);
            }
            const uint8_t* y = reinterpret_cast<const uint8_t*>(words);
            const uint16_t* tail = live_.tails + a / kGroup;
            for (const uint32_t *head = live_.heads + a, *last = live_.heads + stop; head < last;) {
                for (int arc = 0; arc < kGroup; ++arc, ++head, y += kRanksPerWord) {
                    __builtin_prefetch(LiveArcs::line_at(children, head[LiveArcs::kLookAhead]));
                    const auto child = L::split(L::load(LiveArcs::line_at(children, *head)));
                    MP_UNROLL for (int j = 0; j < Ranks; ++j) {
                        const size_t at = j / kRanksPerWord * sizeof words[0] + j % kRanksPerWord;
                        sums[j] = L::add(sums[j], L::scale(child, y[at]));
                    }
                }
                const size_t place = *tail++ % kNodeBatch;
                MP_UNROLL for (int j = 0; j < Ranks; ++j) {
                    L::store(sums_up_to[j][place].lane, sums[j]);
                }
            }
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
    const uint64_t seed_;
};

}  // namespace mp
