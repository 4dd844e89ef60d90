// Runs the branching search from every strong component that may hold the root of an out-tree.
#pragma once

#include "tree_search/branching.hpp"

namespace mp {

class OutTreeSearch {
public:
    BestOutTree best;
    std::vector<uint8_t> may_be_root;  // all zero if a spanning tree is asked and there is none

    OutTreeSearch(const Csr& forward, const Csr& backward, int32_t n, bool directed, bool spanning,
                  uint64_t seed, Control& control)
        : may_be_root(n, !spanning),
          forward_(forward),
          n_(n),
          directed_(directed),
          random_(seed),
          local_(n, -1) {
        Pacer pacer(control);
        const StrongComponents parts(forward, backward, n, pacer);
        if (spanning && std::count(parts.is_source.begin(), parts.is_source.end(), 1) != 1) return;
        for (int32_t v = 0; spanning && v < n; ++v) may_be_root[v] = parts.of_node[v] == 0;
        // A root on no cycle that has an arc into it loses to the tail of that arc.
        for (size_t part = 0; part < parts.size.size(); ++part)
            if (parts.is_source[part] || (!spanning && parts.size[part] > 1))
                open_.push_back(parts.member[part]);
    }

    // Gives each search `budget` steps. Returns whether `best` is enough or cannot be beaten.
    bool run(uint64_t budget, Control& control) {
        Pacer pacer(control);
        std::vector<int32_t> still_open;
        for (size_t i = 0; i < open_.size(); ++i) {
            if (best.out_of_reach(i == 0 ? n_ - 1 : overall_bound(pacer))) return true;
            if (!search_from(open_[i], budget, pacer)) still_open.push_back(open_[i]);
        }
        open_ = still_open;
        return open_.empty() || best.internal >= best.enough;
    }

private:
    int32_t overall_bound(Pacer& pacer) {
        if (bound_ < 0 && best.internal < best.enough) {
            ArcMatching matching(forward_, n_);
            matching.maximize(pacer);
            bound_ = matching.size;
        }
        return bound_;
    }

    bool search_from(int32_t root, uint64_t budget, Pacer& pacer) {
        for (const int32_t v : names_) local_[v] = -1;
        names_.assign(1, root);
        local_[root] = 0;
        Digraph region;
        for (size_t i = 0; i < names_.size(); ++i, region.close_node()) {
            const int32_t u = names_[i];
            for (int64_t a = forward_.offsets[u]; a < forward_.offsets[u + 1]; ++a) {
                const int32_t v = forward_.neighbors[a];
                if (local_[v] < 0) {
                    local_[v] = int32_t(names_.size());
                    names_.push_back(v);
                }
                region.add_arc(local_[v]);
            }
            pacer.step(1 + forward_.degree(u));
        }
        if (best.out_of_reach(int32_t(names_.size()) - 1)) return true;
        region.finish(pacer);
        return BranchingSearch(region, names_, directed_, best, pacer).run(budget, random_);
    }

    Csr forward_;
    int32_t n_, bound_ = -1;
    bool directed_;
    Random random_;
    std::vector<int32_t> open_, local_, names_;
};

// Grows an out-tree, breadth first, over all that it reaches. In `parent`, -1 marks the root and
// -2 a node outside the tree.
inline void extend_out_tree(const Csr& forward, int32_t n, int32_t* parent, Control& control) {
    Pacer pacer(control);
    std::vector<int32_t> queue;
    for (int32_t v = 0; v < n; ++v)
        if (parent[v] != -2) queue.push_back(v);
    for (size_t i = 0; i < queue.size(); ++i) {
        const int32_t u = queue[i];
        for (int64_t a = forward.offsets[u]; a < forward.offsets[u + 1]; ++a) {
            const int32_t v = forward.neighbors[a];
            if (parent[v] != -2) continue;
            parent[v] = u;
            queue.push_back(v);
        }
        pacer.step(1 + forward.degree(u));
    }
}

// The nodes of an out-tree in preorder, so that every prefix is an out-tree too.
inline std::vector<int32_t> preorder(const int32_t* parent, int32_t n) {
    std::vector<int32_t> first_child(n, -1), sibling(n, -1), stack, order;
    for (int32_t v = 0; v < n; ++v) {
        if (parent[v] == -1) stack.push_back(v);
        if (parent[v] >= 0) sibling[v] = std::exchange(first_child[parent[v]], v);
    }
    while (!stack.empty()) {
        order.push_back(stack.back());
        stack.pop_back();
        for (int32_t v = first_child[order.back()]; v >= 0; v = sibling[v]) stack.push_back(v);
    }
    return order;
}

}  // namespace mp
