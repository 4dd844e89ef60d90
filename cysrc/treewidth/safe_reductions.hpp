// Eliminations that cannot raise the treewidth, after Bodlaender, Koster and van den Eijkhof.
//
// With `low` a lower bound on the treewidth, a node may go if its neighbors form a clique; if all
// but one do and its degree is at most `low`; or if low >= 3 and another node has the same three
// neighbors. What is left is a minor of the graph, so its least degree is a lower bound too.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <vector>

#include "treewidth/elimination_graph.hpp"

namespace mp {

class SafeReductions {
public:
    // Applies the rules, and returns the lower bound.
    static int apply(EliminationGraph& graph, Pacer& pacer) {
        SafeReductions rules(graph, pacer);
        while (rules.raise_bound())
            while (!rules.waiting_.empty()) rules.visit_waiting();
        return rules.low_;
    }

private:
    // Testing a node costs the square of its degree.
    static constexpr int MOST_NEIGHBORS = 24;

    SafeReductions(EliminationGraph& graph, Pacer& pacer)
        : graph_(graph), pacer_(pacer), is_waiting_(graph.nodes()) {}

    bool raise_bound() {
        int least = graph_.left() - 1;
        for (Node v = 0; v < graph_.nodes(); ++v)
            if (!graph_.gone[v]) least = std::min(least, graph_.degree(v));
        low_ = std::max(low_, least);
        if (low_ == swept_at_ || !graph_.left()) return false;
        swept_at_ = low_;
        for (Node v = 0; v < graph_.nodes(); ++v) offer(v);
        return true;
    }

    void offer(Node v) {
        if (graph_.gone[v] || is_waiting_[v] || graph_.degree(v) > MOST_NEIGHBORS) return;
        is_waiting_[v] = true;
        waiting_.push_back(v);
    }

    // Lowest degree first, which keeps the bags small and hubs near the root.
    void visit_waiting() {
        std::array<std::vector<Node>, MOST_NEIGHBORS + 1> by_degree;
        for (Node v : waiting_) by_degree[std::min(graph_.degree(v), MOST_NEIGHBORS)].push_back(v);
        waiting_.clear();
        for (const std::vector<Node>& nodes : by_degree)
            for (size_t i = 0; i < nodes.size(); ++i) {
                const Node v = nodes[i];
                graph_.prefetch_after(nodes, i);
                is_waiting_[v] = false;
                if (!graph_.gone[v] && graph_.degree(v) <= MOST_NEIGHBORS && is_safe(v))
                    eliminate_run(v);
            }
    }

    // Goes on to a neighbor that is no busier, so that a long chain is taken node by node. Taken in
    // stretches, it would make the DP join large tables.
    void eliminate_run(Node v) {
        for (const int most = graph_.degree(v); v >= 0;) {
            eliminate(v);
            const std::vector<Node>& around = graph_.clique();
            const auto next = std::find_if(around.begin(), around.end(), [&](Node w) {
                return graph_.degree(w) <= most && is_safe(w);
            });
            v = next == around.end() ? -1 : *next;
        }
    }

    void eliminate(Node v) {
        low_ = std::max(low_, graph_.degree(v));
        graph_.eliminate(v, [&](Node a, Node b) {
            graph_.each_common_neighbor(a, b, [&](Node c) { offer(c); });
        });
        for (Node w : graph_.clique()) offer(w);
    }

    bool is_safe(Node v) {
        const int degree = graph_.degree(v);
        if (degree <= 1 || (degree == 2 && low_ >= 2)) return true;
        graph_.around[v].list(near_);
        pacer_.step(4 * degree);
        Node first = -1, second = -1;  // the nodes that lie on every missing edge so far
        bool is_clique = true;
        for (int i = 0; i < degree; ++i)
            for (int j = 0; j < i; ++j) {
                if (graph_.around[near_[i]].has(near_[j])) continue;
                if (degree > low_) return false;
                if (is_clique) is_clique = false, first = near_[i], second = near_[j];
                if (first != near_[i] && first != near_[j]) first = -1;
                if (second != near_[i] && second != near_[j]) second = -1;
                if (first < 0 && second < 0) return degree == 3 && has_buddy(v);
            }
        return true;
    }

    bool has_buddy(Node v) {
        std::sort(near_.begin(), near_.end());
        Node& buddy = by_neighbors_.try_emplace({near_[0], near_[1], near_[2]}, v).first->second;
        const NodeSet& theirs = graph_.around[buddy];
        if (buddy != v && theirs.size() == 3 && theirs.has(near_[0]) && theirs.has(near_[1]) &&
            theirs.has(near_[2]))
            return true;
        buddy = v;
        return false;
    }

    EliminationGraph& graph_;
    Pacer& pacer_;
    int low_ = 0, swept_at_ = -1;
    std::vector<char> is_waiting_;
    std::vector<Node> waiting_, near_;
    std::map<std::array<Node, 3>, Node> by_neighbors_;
};

}  // namespace mp
