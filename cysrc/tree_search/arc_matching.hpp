// A largest set of arcs with no two tails and no two heads alike: disjoint paths and cycles.
// One child of each internal node of an out-tree gives such a set, so its size bounds their number.
#pragma once

#include <algorithm>
#include <vector>

#include "include/control.hpp"
#include "include/csr.hpp"

namespace mp {

class ArcMatching {
public:
    int32_t size = 0;
    std::vector<int64_t> arc_from;   // by tail, or -1
    std::vector<int32_t> tail_into;  // by head, or -1
    std::vector<uint8_t> banned;     // by arc
    std::vector<uint8_t> locked;     // by tail

    ArcMatching(const Csr& arcs, int32_t n)
        : arc_from(n, -1),
          tail_into(n, -1),
          banned(arcs.offsets[n], 0),
          locked(n, 0),
          arcs_(arcs),
          via_(n) {}

    void ban(int32_t tail, int64_t arc) {
        banned[arc] = 1;
        if (arc_from[tail] == arc) drop(tail);
    }

    void lock(int32_t tail, int64_t arc) {
        const int32_t head = arcs_.neighbors[arc];
        if (arc_from[tail] >= 0) drop(tail);
        if (tail_into[head] >= 0) drop(tail_into[head]);
        arc_from[tail] = arc;
        tail_into[head] = tail;
        locked[tail] = 1;
        ++size;
    }

    // Augments in phases that each visit a tail at most once. Returns the number of phases.
    int32_t maximize(Pacer& pacer) {
        int32_t phases = 0;
        for (int32_t before = -1; before < size; ++phases) {
            before = size;
            visited_ = locked;
            for (size_t u = 0; u < arc_from.size(); ++u)
                if (arc_from[u] < 0) augment(int32_t(u), pacer);
        }
        return phases;
    }

private:
    struct Via {
        int32_t tail;
        int64_t arc;
    };

    void drop(int32_t tail) {
        tail_into[arcs_.neighbors[arc_from[tail]]] = -1;
        arc_from[tail] = -1;
        --size;
    }

    void augment(int32_t start, Pacer& pacer) {
        queue_.assign(1, start);
        visited_[start] = 1;
        via_[start] = {-1, -1};
        for (size_t i = 0; i < queue_.size(); ++i) {
            const int32_t u = queue_[i];
            pacer.step(1 + arcs_.degree(u));
            for (int64_t a = arcs_.offsets[u]; a < arcs_.offsets[u + 1]; ++a) {
                if (banned[a]) continue;
                const int32_t rival = tail_into[arcs_.neighbors[a]];
                if (rival < 0) return flip({u, a});
                if (visited_[rival]) continue;
                visited_[rival] = 1;
                via_[rival] = {u, a};
                queue_.push_back(rival);
            }
        }
    }

    void flip(Via step) {
        for (; step.tail >= 0; step = via_[step.tail]) {
            arc_from[step.tail] = step.arc;
            tail_into[arcs_.neighbors[step.arc]] = step.tail;
        }
        ++size;
    }

    Csr arcs_;
    std::vector<Via> via_;
    std::vector<uint8_t> visited_;
    std::vector<int32_t> queue_;
};

}  // namespace mp
