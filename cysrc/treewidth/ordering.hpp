// Elimination orders of small width: safe reductions, then min-degree or min-fill on what is left.
//
// Min-degree takes the node with the fewest neighbors, and moves to a bit matrix once the graph is
// dense. Min-fill takes the node that adds the fewest edges: (d choose 2) less its triangles, which
// are kept up to date. Neither is exact unless it meets the reductions' lower bound.
#pragma once

#include <cstdint>
#include <functional>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

#include "include/bits.hpp"
#include "include/hash_tables.hpp"
#include "treewidth/safe_reductions.hpp"

namespace mp {

struct OrderingPlan {
    bool min_degree = true;
    uint64_t fill_steps = 0;   // for min-fill; its order is dropped if it needs more
    uint64_t retry_steps = 0;  // for min-fill again, with other ties
    // Past this width and these steps, the caller has no use for the order, and it is cut short.
    int useful_width = INT32_MAX;
    uint64_t useless_steps = 0;
    size_t most_bytes = SIZE_MAX;
};

struct Ordering {
    std::vector<Node> order;
    int width = INT32_MAX;
};

template <class Key>
using MinHeap = std::priority_queue<Key, std::vector<Key>, std::greater<Key>>;

class Orderer {
public:
    Orderer(const OrderingPlan& plan, Control& control) : plan_(plan), pacer_(control) {}

    Ordering order(const Csr& input) {
        EliminationGraph reduced(input, pacer_);
        const int low = SafeReductions::apply(reduced, pacer_);
        if (!reduced.left()) return {std::move(reduced.order), reduced.width};
        if (plan_.min_degree) min_degree(reduced);
        const double width = plan_.min_degree ? best_.width : 0;
        if (best_.width == low || width > 2.0 * plan_.useful_width ||
            width * width * width > plan_.fill_steps)
            return best_;
        const uint64_t start = pacer_.steps();
        min_fill(reduced, 0, plan_.fill_steps);
        for (int round = 1;
             round <= 32 && best_.width > low && pacer_.steps() - start < plan_.retry_steps;
             ++round)
            min_fill(reduced, round, plan_.retry_steps);
        return best_;
    }

private:
    static constexpr int MOST_DENSE_NODES = 50000;

    void keep_if_better(EliminationGraph& graph) {
        graph.retire_the_rest();
        if (graph.width < best_.width) best_ = {std::move(graph.order), graph.width};
    }

    void require_room(const EliminationGraph& graph) const {
        if (32 * size_t(graph.edges) > plan_.most_bytes)
            throw OverLimit(
                "the graph's treewidth is too large for a decomposition that fits in memory");
    }

    bool is_useless(int degree, uint64_t start) const {
        return degree > plan_.useful_width && pacer_.steps() - start >= plan_.useless_steps;
    }

    void min_degree(EliminationGraph graph) {
        const uint64_t start = pacer_.steps();
        MinHeap<std::pair<int, Node>> heap;
        for (Node v = 0; v < graph.nodes(); ++v)
            if (!graph.gone[v]) heap.push({graph.degree(v), v});
        for (; !heap.empty(); pacer_.step(8)) {
            const auto [degree, v] = heap.top();
            heap.pop();
            if (graph.gone[v] || degree != graph.degree(v)) continue;
            if (degree == graph.left() - 1 || is_useless(degree, start)) break;
            if (degree >= 16 && graph.left() <= MOST_DENSE_NODES && graph.left() / 256 <= degree &&
                size_t(graph.left()) * graph.left() / 4 < plan_.most_bytes) {
                dense_min_degree(graph, start);
                break;
            }
            require_room(graph);
            graph.eliminate(v, [](Node, Node) {});
            for (Node w : graph.clique()) heap.push({graph.degree(w), w});
        }
        keep_if_better(graph);
    }

    // Each row holds a node and its neighbors.
    void dense_min_degree(EliminationGraph& graph, uint64_t start) {
        std::vector<Node> nodes, row_of(graph.nodes());
        for (Node v = 0; v < graph.nodes(); ++v)
            if (!graph.gone[v]) row_of[v] = Node(nodes.size()), nodes.push_back(v);
        const size_t words = bits::words_for(nodes.size());
        std::vector<uint64_t> matrix(words * nodes.size());
        std::vector<int> degree(nodes.size()), filled;
        for (size_t i = 0; i < nodes.size(); ++i) {
            bits::add(&matrix[i * words], int(i));
            graph.around[nodes[i]].each([&](Node w) { bits::add(&matrix[i * words], row_of[w]); });
            degree[i] = graph.degree(nodes[i]);
            pacer_.step(degree[i]);
        }
        for (;;) {
            const int i = int(std::min_element(degree.begin(), degree.end()) - degree.begin());
            if (degree[i] >= graph.left() - 1 || is_useless(degree[i], start)) return;
            graph.retire(nodes[i], std::exchange(degree[i], INT32_MAX));
            uint64_t* row = &matrix[i * words];
            bits::remove(row, i);
            filled.clear();
            for (size_t at = 0; at < words; ++at)
                if (row[at]) filled.push_back(int(at));
            pacer_.step(nodes.size() / 4);
            bits::each(row, words, [&](int j) {
                uint64_t* other = &matrix[j * words];
                bits::remove(other, i);
                --degree[j];
                for (int at : filled)
                    if (const uint64_t fresh = row[at] & ~other[at])
                        other[at] |= fresh, degree[j] += bits::count(fresh);
                pacer_.step(2 + filled.size() / 2);
            });
        }
    }

    // Round 0 breaks ties by degree; later rounds break them at random, the same way every time.
    void min_fill(EliminationGraph graph, int round, uint64_t budget) {
        const uint64_t start = pacer_.steps();
        std::vector<int64_t> triangles(graph.nodes());
        const auto key = [&](Node v) {
            const int64_t degree = graph.degree(v);
            const uint32_t tie =
                round ? uint32_t(scramble(scramble(v + 1) + round) >> 32) : uint32_t(degree);
            return std::make_tuple(degree * (degree - 1) / 2 - triangles[v], tie, v);
        };
        for (Node a = 0; a < graph.nodes(); ++a) {
            graph.around[a].each([&](Node b) {
                if (a < b) graph.each_common_neighbor(a, b, [&](Node c) { ++triangles[c]; });
            });
            if (pacer_.steps() - start > budget) return;
        }
        MinHeap<std::tuple<int64_t, uint32_t, Node>> heap;
        for (Node v = 0; v < graph.nodes(); ++v)
            if (!graph.gone[v]) heap.push(key(v));
        std::vector<Node> changed, changed_by(graph.nodes(), -1);
        for (; !heap.empty(); pacer_.step(8)) {
            const auto top = heap.top();
            const Node v = std::get<2>(top);
            heap.pop();
            if (graph.gone[v] || top != key(v)) continue;
            if (graph.degree(v) >= best_.width || pacer_.steps() - start > budget) return;
            if (graph.degree(v) == graph.left() - 1) break;
            require_room(graph);
            const auto change = [&](Node w, int64_t by) {
                triangles[w] += by;
                if (std::exchange(changed_by[w], v) != v) changed.push_back(w);
            };
            graph.eliminate(v, [&](Node a, Node b) {
                graph.each_common_neighbor(
                    a, b, [&](Node c) { change(c, 1), ++triangles[a], ++triangles[b]; });
            });
            for (Node w : graph.clique()) change(w, 1 - int64_t(graph.clique().size()));
            for (Node w : changed) heap.push(key(w));
            changed.clear();
        }
        keep_if_better(graph);
    }

    const OrderingPlan plan_;
    Pacer pacer_;
    Ordering best_;
};

inline Ordering order_for_elimination(const Csr& graph, const OrderingPlan& plan,
                                      Control& control) {
    return Orderer(plan, control).order(graph);
}

}  // namespace mp
