// Polynomial tests that shrink or refute a tree instance before any exponential work.
#pragma once

#include <algorithm>
#include <numeric>

#include "include/control.hpp"
#include "tree_search/instance.hpp"

namespace mp {

namespace tree_reduce {

// Keeps the nodes of `kept` that have an arc into `support`.
inline void keep_supported(uint8_t* kept, const uint8_t* support, const Csr& arcs, int32_t n,
                           Pacer& pacer) {
    for (int32_t v = 0; v < n; ++v) {
        int64_t a = arcs.offsets[v];
        if (kept[v]) {
            while (a < arcs.offsets[v + 1] && !support[arcs.neighbors[a]]) ++a;
            kept[v] = a < arcs.offsets[v + 1];
        }
        pacer.step(1 + a - arcs.offsets[v]);
    }
}

// The fewest pattern nodes whose removal leaves no piece of more than `largest` nodes.
inline int32_t cuts_needed(const Rooting& tree, int32_t largest) {
    std::vector<int32_t> size(tree.order.size(), 1);
    int32_t cuts = 0;
    for (size_t i = tree.order.size(); i-- > 0;) {
        const int32_t p = tree.order[i];
        if (size[p] > largest)
            ++cuts;
        else if (i > 0)
            size[tree.parent[p]] += size[p];
    }
    return cuts;
}

// The components of a growing set of host nodes.
class Pieces {
public:
    explicit Pieces(const TreeInstance& instance)
        : instance_(instance), leader_(instance.n, -1), size_(instance.n, 1) {}

    int32_t largest() const { return largest_; }

    void add(int32_t v) {
        leader_[v] = v;
        join(v, instance_.forward);
        if (instance_.directed) join(v, instance_.backward);
        largest_ = std::max(largest_, size_[find(v)]);
    }

private:
    int32_t find(int32_t v) {
        while (leader_[v] != v) v = leader_[v] = leader_[leader_[v]];
        return v;
    }

    void join(int32_t v, const Csr& arcs) {
        for (int64_t a = arcs.offsets[v]; a < arcs.offsets[v + 1]; ++a) {
            if (leader_[arcs.neighbors[a]] < 0) continue;
            int32_t big = find(v), small = find(arcs.neighbors[a]);
            if (big == small) continue;
            if (size_[big] < size_[small]) std::swap(big, small);
            leader_[small] = big;
            size_[big] += size_[small];
        }
    }

    const TreeInstance& instance_;
    std::vector<int32_t> leader_, size_;
    int32_t largest_ = 0;
};

}  // namespace tree_reduce

// Arc consistency. Fills the k by n table `domains` with the host nodes that each pattern node
// can take when nodes may repeat, and gives a sole candidate to no other pattern node.
// Returns false if some pattern node is left with none.
inline bool narrow_domains(const TreeInstance& instance, uint8_t* domains, Control& control) {
    const int32_t n = instance.n, k = instance.k;
    const auto row = [&](int32_t p) { return domains + size_t(p) * n; };
    Pacer pacer(control);
    for (int32_t p = 0; p < k; ++p) {
        for (int32_t v = 0; v < n; ++v) row(p)[v] = instance.fits(p, v);
        pacer.step(n);
    }
    const Rooting tree = instance.rooted_at(0);
    std::vector<uint8_t> pinned(k, 0);
    for (bool changed = true; changed;) {
        for (int32_t i = k - 1; i > 0; --i) {
            const int32_t p = tree.order[i];
            tree_reduce::keep_supported(row(tree.parent[p]), row(p), instance.down(tree.way[p]),
                                        n, pacer);
        }
        for (int32_t i = 1; i < k; ++i) {
            const int32_t p = tree.order[i];
            tree_reduce::keep_supported(row(p), row(tree.parent[p]), instance.up(tree.way[p]),
                                        n, pacer);
        }
        changed = false;
        for (int32_t p = 0; p < k; ++p) {
            pacer.step(n + k);
            const int64_t count = count_flags(row(p), n);
            if (count == 0) return false;
            if (count > 1 || pinned[p]) continue;
            pinned[p] = 1;
            const auto v = std::find(row(p), row(p) + n, uint8_t{1}) - row(p);
            for (int32_t q = 0; q < k; ++q) {
                if (q == p || !row(q)[v]) continue;
                row(q)[v] = 0;
                changed = true;
            }
        }
    }
    return true;
}

// If the host without its h busiest nodes has no component of more than c nodes, then a copy
// of the pattern falls into pieces of at most c nodes after h removals. Returns whether that is
// impossible for some small h. With h = 0 this is the test of component sizes.
inline bool refuted_by_hubs(const TreeInstance& instance, Control& control) {
    constexpr int32_t MOST_HUBS = 64;
    if (instance.n < instance.k) return true;
    const int32_t hubs = std::min(instance.k / 2, MOST_HUBS);
    std::vector<int32_t> nodes(instance.n);
    std::iota(nodes.begin(), nodes.end(), 0);
    std::partial_sort(nodes.begin(), nodes.begin() + hubs, nodes.end(), [&](int32_t u, int32_t v) {
        return instance.host_degree(u) > instance.host_degree(v);
    });
    const Rooting tree = instance.rooted_at(0);
    tree_reduce::Pieces pieces(instance);
    Pacer pacer(control);
    for (int32_t h = instance.n - 1; h >= 0 && pieces.largest() < instance.k; --h) {
        pieces.add(nodes[h]);
        pacer.step(1 + instance.host_degree(nodes[h]) + (h <= hubs ? instance.k : 0));
        if (h <= hubs && tree_reduce::cuts_needed(tree, pieces.largest()) > h) return true;
    }
    return false;
}

}  // namespace mp
