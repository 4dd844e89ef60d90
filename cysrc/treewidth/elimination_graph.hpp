// A graph from which nodes are eliminated: each one's neighbors become a clique, and it goes.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "include/control.hpp"
#include "include/csr.hpp"
#include "include/prefetch.hpp"

namespace mp {

// A hash set with linear probing, so that a hub costs no more to update than a leaf.
class NodeSet {
public:
    int size() const { return size_; }
    void reserve(int count) { rebuild(count); }
    bool has(Node v) const { return !cells_.empty() && cells_[locate(v)] == v; }

    void prefetch(Node v) const {
        if (!cells_.empty()) mp::prefetch(&cells_[home(v)]);
    }

    void add(Node v) {
        if (3 * size_t(size_ + 1) > 2 * cells_.size()) rebuild(size_ + 1);
        cells_[locate(v)] = v;
        ++size_;
    }

    void remove(Node v) {
        const size_t mask = cells_.size() - 1;
        size_t hole = locate(v);
        for (size_t at = (hole + 1) & mask; cells_[at] >= 0; at = (at + 1) & mask)
            if (((at - home(cells_[at])) & mask) >= ((at - hole) & mask))
                cells_[hole] = cells_[at], hole = at;
        cells_[hole] = -1;
        if (8 * size_t(--size_) + 16 < cells_.size()) rebuild(size_);
    }

    template <class Visit>
    void each(Visit visit) const {
        for (Node v : cells_)
            if (v >= 0) visit(v);
    }

    void list(std::vector<Node>& nodes) const {
        nodes.clear();
        each([&](Node v) { nodes.push_back(v); });
    }

private:
    size_t home(Node v) const {
        return (uint64_t(v) * 0x9E3779B97F4A7C15ull >> 32) & (cells_.size() - 1);
    }

    size_t locate(Node v) const {
        size_t at = home(v);
        while (cells_[at] >= 0 && cells_[at] != v) at = (at + 1) & (cells_.size() - 1);
        return at;
    }

    void rebuild(int count) {
        size_t room = 4;
        while (2 * room < 3 * size_t(count) + 1) room *= 2;
        std::vector<Node> old(room, -1);
        old.swap(cells_);
        for (Node v : old)
            if (v >= 0) cells_[locate(v)] = v;
    }

    std::vector<Node> cells_;
    int size_ = 0;
};

class EliminationGraph {
public:
    std::vector<NodeSet> around;
    std::vector<char> gone;
    std::vector<Node> order;
    int width = 0;
    int64_t edges = 0;

    EliminationGraph(const Csr& graph, Pacer& pacer)
        : around(graph.nodes), gone(graph.nodes), edges(graph.arcs() / 2), pacer_(&pacer) {
        for (Node v = 0; v < graph.nodes; ++v) {
            around[v].reserve(graph.degree(v));
            for (Node w : graph.around(v)) around[v].add(w);
            pacer.step(8 + graph.degree(v));
        }
    }

    int nodes() const { return int(around.size()); }
    int left() const { return nodes() - int(order.size()); }
    int degree(Node v) const { return around[v].size(); }

    // The neighbors of the node that is going, or went last.
    const std::vector<Node>& clique() const { return clique_; }

    // Asks ahead of time for each link in the chain of cache misses that eliminating the nodes
    // after nodes[i] will meet. They must have few neighbors.
    void prefetch_after(const std::vector<Node>& nodes, size_t i) const {
        if (i + 16 >= nodes.size() || around.size() < 1 << 15) return;
        mp::prefetch(&around[nodes[i + 16]]);
        around[nodes[i + 12]].prefetch(0);
        around[nodes[i + 8]].each([&](Node w) { mp::prefetch(&around[w]); });
        around[nodes[i + 4]].each([&](Node w) { around[w].prefetch(nodes[i + 4]); });
    }

    // Calls on_fill(a, b) before it adds each edge.
    template <class OnFill>
    void eliminate(Node v, OnFill on_fill) {
        around[v].list(clique_);
        for (size_t i = 0; i < clique_.size(); ++i) {
            pacer_->step(4 + i);
            for (size_t j = 0; j < i; ++j) {
                const Node a = clique_[i], b = clique_[j];
                if (around[a].has(b)) continue;
                on_fill(a, b);
                around[a].add(b), around[b].add(a), ++edges;
            }
        }
        for (Node w : clique_) around[w].remove(v);
        edges -= degree(v);
        retire(v, degree(v));
        around[v] = NodeSet();
    }

    // Puts v next in the order and leaves the edges alone, for a caller that tracks them itself.
    void retire(Node v, int separator_size) {
        width = std::max(width, separator_size);
        gone[v] = true;
        order.push_back(v);
    }

    // Ends the order with one bag for all that is left.
    void retire_the_rest() {
        for (Node v = 0; v < nodes(); ++v)
            if (!gone[v]) retire(v, left() - 1);
    }

    template <class Visit>
    void each_common_neighbor(Node a, Node b, Visit visit) const {
        if (degree(a) > degree(b)) std::swap(a, b);
        pacer_->step(1 + degree(a));
        around[a].each([&](Node c) {
            if (around[b].has(c)) visit(c);
        });
    }

private:
    Pacer* pacer_;
    std::vector<Node> clique_;
};

}  // namespace mp
