// Local search on an out-branching: a random walk over moves that never add a leaf.
//
// Each move gives a leaf u a child. For an arc u->v:
//   v is no ancestor of u    u adopts v (the 1-change of Gutin, Razgon and Kim)
//   v is the root            u adopts v, and the cycle is cut elsewhere to give a new root
//   undirected hosts         the branch from v down to u is turned over (Posa's rotation)
#pragma once

#include <utility>
#include <vector>

#include "include/control.hpp"
#include "include/csr.hpp"
#include "include/random.hpp"

namespace mp {

class LeafMoves {
public:
    std::vector<int32_t> parent;  // -1 at the root

    LeafMoves(const Csr& arcs, bool directed, std::vector<int32_t> parents)
        : parent(std::move(parents)),
          arcs_(arcs),
          directed_(directed),
          children_(parent.size(), 0),
          place_(parent.size(), -1) {
        for (const int32_t p : parent)
            if (p >= 0) ++children_[p];
        for (size_t v = 0; v < parent.size(); ++v)
            if (children_[v] == 0) add_leaf(int32_t(v));
    }

    int32_t internal() const { return int32_t(parent.size() - leaves_.size()); }

    // Returns true at the first gain, or false after `patience` steps without one.
    bool improve(uint64_t patience, Random& random, Pacer& pacer) {
        const int32_t before = internal();
        for (uint64_t steps = 0; steps < patience && internal() == before;) {
            const int32_t u = leaves_[random.below(leaves_.size())];
            const int64_t degree = arcs_.degree(u);
            path_.clear();
            if (degree > 0)
                move(u, arcs_.neighbors[arcs_.offsets[u] + random.below(degree)], random);
            steps += 8 + path_.size();
            pacer.step(8 + 4 * path_.size());
        }
        return internal() > before;
    }

private:
    void add_leaf(int32_t v) {
        place_[v] = int32_t(leaves_.size());
        leaves_.push_back(v);
    }

    void hang(int32_t v, int32_t below) {
        if (parent[v] >= 0 && --children_[parent[v]] == 0) add_leaf(parent[v]);
        parent[v] = below;
        if (below < 0 || children_[below]++ > 0) return;
        place_[leaves_.back()] = place_[below];
        leaves_[place_[below]] = leaves_.back();
        leaves_.pop_back();
    }

    void move(int32_t u, int32_t v, Random& random) {
        const bool reroot = !directed_ && v == parent[u];
        int32_t w = u;
        for (; w >= 0 && (w != v || reroot); w = parent[w]) path_.push_back(w);
        if (reroot) return turn_over(path_.size() - 1, -1);
        if (w < 0) return hang(v, u);
        const size_t cut = random.below(path_.size());
        if (parent[v] < 0 && (directed_ || random.below(2))) {
            hang(path_[cut], -1);
            hang(v, u);
        } else if (!directed_) {
            const bool harmless = children_[parent[path_[cut]]] > 1 || children_[path_[cut]] > 1;
            turn_over(harmless ? cut : path_.size() - 1, v);
        }
    }

    // Reverses the branch from path_[top] down to the leaf, and hangs that below `below`.
    void turn_over(size_t top, int32_t below) {
        for (size_t i = 0; i <= top; ++i) hang(path_[i], i == 0 ? below : path_[i - 1]);
    }

    Csr arcs_;
    bool directed_;
    std::vector<int32_t> children_, leaves_, place_, path_;
};

}  // namespace mp
