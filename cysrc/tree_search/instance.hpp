// A tree pattern and its host, as every tree engine sees them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "include/control.hpp"
#include "include/csr.hpp"

namespace mp {

// The sum of bytes that are 0 or 1, eight at a time.
inline int64_t count_flags(const uint8_t* flags, int64_t size) {
    int64_t count = 0, i = 0;
    for (uint64_t word; i + 8 <= size; i += 8) {
        std::memcpy(&word, flags + i, 8);
        count += word * 0x0101010101010101ULL >> 56;
    }
    for (; i < size; ++i) count += flags[i];
    return count;
}

// The pattern hung from one of its nodes.
struct Rooting {
    std::vector<int32_t> order;    // breadth first, so a parent comes before its children
    std::vector<int32_t> parent;   // -1 at the root
    std::vector<int32_t> way;      // how the parent's image leads to this node's
};

struct TreeInstance {
    struct Link {
        int32_t node, way;
    };

    Csr forward{}, backward{};  // the host's arcs by tail and by head; the same if undirected
    bool directed = false;
    int32_t n = 0, k = 0;
    const int32_t* row_of = nullptr;  // per pattern node, its row of `allowed`; -1 allows any node
    const uint8_t* allowed = nullptr;
    std::vector<int32_t> link_offsets, out_degree, in_degree;
    std::vector<Link> links;
    // The arcs that a pattern edge may take, each kind by tail and then by head, so that way ^ 1
    // leads back. The first two are `forward` and `backward`.
    std::vector<Csr> ways;
    std::vector<int32_t> way_of_edge;
    bool counts_ends = true;
    // By pattern node, the others that it must have no arc with, and that arc's way. Only the
    // search heeds them. Empty if there are none at all.
    std::vector<std::vector<Link>> bars;

    void bar(int32_t tail, int32_t head) {
        bars.resize(k);
        bars[tail].push_back({head, 0});
        bars[head].push_back({tail, directed});
    }

    bool is_barred(int32_t p) const { return !bars.empty() && !bars[p].empty(); }

    // `edges` holds the k - 1 pairs (tail, head) of a tree. Set `way_of_edge` first.
    void set_pattern(int32_t size, const int32_t* edges) {
        k = size;
        out_degree.assign(k, 0);
        in_degree.assign(k, 0);
        link_offsets.assign(k + 1, 0);
        for (int64_t e = 0; e + 1 < k; ++e) {
            ++out_degree[edges[2 * e]];
            ++(directed ? in_degree : out_degree)[edges[2 * e + 1]];
        }
        for (int32_t p = 0; p < k; ++p) link_offsets[p + 1] = link_offsets[p] + degree(p);
        links.resize(link_offsets[k]);
        std::vector<int32_t> next(link_offsets);
        for (int64_t e = 0; e + 1 < k; ++e) {
            const int32_t tail = edges[2 * e], head = edges[2 * e + 1];
            links[next[tail]++] = {head, way_of_edge[e]};
            links[next[head]++] = {tail, way_of_edge[e] + directed};
        }
    }

    int32_t degree(int32_t p) const { return out_degree[p] + in_degree[p]; }

    int64_t host_degree(int32_t v) const {
        return forward.degree(v) + (directed ? backward.degree(v) : 0);
    }

    bool allows(int32_t p, int32_t v) const {
        return row_of[p] < 0 || allowed[size_t(row_of[p]) * n + v];
    }

    // Whether v is allowed for p and has arcs enough.
    bool fits(int32_t p, int32_t v) const {
        return allows(p, v) && forward.degree(v) >= out_degree[p] &&
               backward.degree(v) >= in_degree[p];
    }

    // The arcs that lead from a parent's image to its child's, and back.
    const Csr& down(int32_t way) const { return ways[way]; }
    const Csr& up(int32_t way) const { return ways[way ^ 1]; }

    // In a path, the way from position i to the next.
    int32_t way_after(int32_t i) const { return i >= 0 && i < k - 1 ? way_of_edge[i] : 0; }

    // Whether p's image counts toward `max_overlap`.
    bool counts(int32_t p) const { return counts_ends || (p > 0 && p < k - 1); }

    std::vector<int32_t> candidates(int32_t p) const {
        std::vector<int32_t> nodes;
        for (int32_t v = 0; v < n; ++v)
            if (allows(p, v)) nodes.push_back(v);
        return nodes;
    }

    // The candidates of all the flagged pattern nodes, in ascending order.
    std::vector<int32_t> candidates(const uint8_t* flagged, Pacer& pacer) const {
        std::vector<int32_t> nodes;
        for (int32_t v = 0; v < n; ++v) {
            int32_t p = 0;
            while (p < k && !(flagged[p] && allows(p, v))) ++p;
            if (p < k) nodes.push_back(v);
            pacer.step(1 + p);
        }
        return nodes;
    }

    std::vector<std::vector<int32_t>> candidates_by_node(Pacer& pacer) const {
        std::vector<std::vector<int32_t>> lists;
        for (int32_t p = 0; p < k; ++p, pacer.step(n)) lists.push_back(candidates(p));
        return lists;
    }

    Rooting rooted_at(int32_t root) const {
        Rooting tree{{root}, std::vector<int32_t>(k, -1), std::vector<int32_t>(k, 0)};
        tree.order.reserve(k);
        for (size_t i = 0; i < tree.order.size(); ++i) {
            const int32_t p = tree.order[i];
            for (int32_t l = link_offsets[p]; l < link_offsets[p + 1]; ++l) {
                const Link link = links[l];
                if (link.node == tree.parent[p]) continue;
                tree.parent[link.node] = p;
                tree.way[link.node] = link.way;
                tree.order.push_back(link.node);
            }
        }
        return tree;
    }
};

// The non-root nodes, children before parents and large subtrees first. A bottom-up pass in
// this order holds at most log2(k) + 1 unfinished tables at a time.
inline std::vector<int32_t> frugal_order(const Rooting& tree) {
    const size_t k = tree.order.size();
    std::vector<int32_t> size(k, 1), heavy(k, -1), next(k, 0), order(k);
    for (size_t i = k; i-- > 1;) {
        const int32_t p = tree.order[i], q = tree.parent[p];
        size[q] += size[p];
        if (heavy[q] < 0 || size[p] > size[heavy[q]]) heavy[q] = p;
    }
    std::vector<int32_t> first(k, 0);  // where each subtree's stretch of `order` begins
    for (const int32_t p : tree.order) {
        const int32_t q = tree.parent[p];
        if (q >= 0 && heavy[q] == p) {
            first[p] = first[q];
        } else if (q >= 0) {
            first[p] = next[q];
            next[q] += size[p];
        }
        next[p] = first[p] + (heavy[p] < 0 ? 0 : size[heavy[p]]);
        order[first[p] + size[p] - 1] = p;
    }
    order.pop_back();
    return order;
}

}  // namespace mp
