// Builds, cuts and walks compressed sparse rows. The caller owns every array.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "include/control.hpp"
#include "include/csr.hpp"

namespace mp {

struct EdgeList {
    Arc count;
    const Node* sources;
    const Node* targets;
    const double* weights;
};

struct CsrBuffers {
    Node nodes;
    Arc* offsets;
    Node* neighbors;
    double* weights;
};

// Sorts each row and closes it up, keeping the lightest of parallel arcs.
inline void sort_and_merge_rows(CsrBuffers out, Pacer& pacer) {
    std::vector<std::pair<Node, double>> weighted;
    Arc kept = 0;
    for (Node u = 0; u < out.nodes; ++u) {
        const Arc first = out.offsets[u], last = out.offsets[u + 1];
        const Arc start = out.offsets[u] = kept;
        pacer.step(1 + last - first);
        if (out.weights) {
            weighted.clear();
            for (Arc a = first; a < last; ++a) {
                weighted.emplace_back(out.neighbors[a], out.weights[a]);
            }
            std::sort(weighted.begin(), weighted.end());
            for (auto [v, weight] : weighted) {
                if (kept > start && out.neighbors[kept - 1] == v) continue;
                out.weights[kept] = weight;
                out.neighbors[kept++] = v;
            }
        } else {
            std::sort(out.neighbors + first, out.neighbors + last);
            for (Arc a = first; a < last; ++a) {
                if (kept > start && out.neighbors[kept - 1] == out.neighbors[a]) continue;
                out.neighbors[kept++] = out.neighbors[a];
            }
        }
    }
    out.offsets[out.nodes] = kept;
}

// `out.offsets` starts as zeros; the other buffers have room for every arc.
inline void build_rows(EdgeList edges, bool both_ways, CsrBuffers out, Control& control) {
    Pacer pacer(control);
    auto for_each_arc = [&](auto&& visit) {
        for (Arc e = 0; e < edges.count; ++e) {
            const Node u = edges.sources[e], v = edges.targets[e];
            pacer.step();
            if (u == v) continue;
            visit(u, v, e);
            if (both_ways) visit(v, u, e);
        }
    };
    for_each_arc([&](Node u, Node, Arc) { ++out.offsets[u]; });
    for (Node u = 0; u < out.nodes; ++u) out.offsets[u + 1] += out.offsets[u];
    for_each_arc([&](Node u, Node v, Arc e) {
        const Arc a = --out.offsets[u];
        out.neighbors[a] = v;
        if (out.weights) out.weights[a] = edges.weights[e];
    });
    sort_and_merge_rows(out, pacer);
}

// Row i of `out` is that of kept[i], which ascend. `renamed` is each node's new number, or -1.
inline void induce_rows(Csr graph, const Node* kept, const Node* renamed, CsrBuffers out,
                        Control& control) {
    Pacer pacer(control);
    Arc next = 0;
    for (Node i = 0; i < out.nodes; ++i) {
        const Node u = kept[i];
        pacer.step(1 + graph.degree(u));
        for (Arc a = graph.offsets[u]; a < graph.offsets[u + 1]; ++a) {
            const Node v = renamed[graph.neighbors[a]];
            out.neighbors[next] = v;
            if (out.weights) out.weights[next] = graph.weights[a];
            next += v >= 0;
        }
        out.offsets[i + 1] = next;
    }
}

// Breadth-first search from `queue`. A node is new while its mark is -1; it then gets the mark
// of its discoverer plus `increment`. It ends at the mark `last_mark`, or with `enough` nodes.
inline void flood(Csr graph, std::vector<Node>& queue, int32_t* marks, int32_t increment,
                  int32_t last_mark, Node enough, Pacer& pacer) {
    for (size_t head = 0; head < queue.size() && queue.size() < size_t(enough); ++head) {
        const Node u = queue[head];
        if (marks[u] == last_mark) return;
        pacer.step(1 + graph.degree(u));
        for (Node v : graph.around(u)) {
            if (marks[v] != -1) continue;
            marks[v] = marks[u] + increment;
            queue.push_back(v);
        }
    }
}

// `labels` starts as -1. Components are numbered in the order of their lowest nodes.
inline int32_t label_components(Csr graph, int32_t* labels, Control& control) {
    Pacer pacer(control);
    std::vector<Node> queue;
    int32_t count = 0;
    for (Node u = 0; u < graph.nodes; ++u) {
        if (labels[u] != -1) continue;
        labels[u] = count++;
        queue.assign(1, u);
        flood(graph, queue, labels, 0, -1, graph.nodes, pacer);
    }
    return count;
}

// `distances` starts as 0 on the sources and -1 elsewhere.
inline void measure_distances(Csr graph, int32_t* distances, int32_t radius, Node enough,
                              Control& control) {
    Pacer pacer(control);
    std::vector<Node> queue;
    for (Node u = 0; u < graph.nodes; ++u) {
        if (distances[u] == 0) queue.push_back(u);
    }
    flood(graph, queue, distances, 1, radius, enough, pacer);
}

}  // namespace mp
