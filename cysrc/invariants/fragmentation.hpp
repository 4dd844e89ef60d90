// The most components that removing at most k nodes can leave (Hajiaghayi's g(k, n)).
//
// Branch and bound over the first k - 1 nodes, by falling degree: a node of degree d adds at most
// d - 1 components. One search for cut nodes picks the last. The worst case is n^(k-1) (n + m).
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "include/control.hpp"
#include "include/csr.hpp"

namespace mp {

class Fragmenter {
public:
    Fragmenter(const Csr& graph, Control& control)
        : graph_(graph),
          pacer_(control),
          removed_(graph.nodes),
          visit_(graph.nodes),
          gain_(graph.nodes) {
        for (Node v = 0; v < graph.nodes; ++v)
            if (!is_simplicial(v)) choices_.push_back(v);
        std::stable_sort(choices_.begin(), choices_.end(),
                         [&](Node a, Node b) { return graph.degree(a) > graph.degree(b); });
        for (Node v : choices_) gain_before_.push_back(gain_before_.back() + graph.degree(v) - 1);
    }

    int64_t most_components(int64_t k) {
        struct Frame {
            size_t next;
            int64_t components;
        };
        std::vector<Frame> frames{{0, survey(k > 0)}};
        std::vector<Node> taken;
        const int64_t ceiling = independence_bound();
        while (!frames.empty() && best_ < ceiling) {
            Frame& frame = frames.back();
            const int64_t left = k - int64_t(taken.size());
            const size_t end = std::min<size_t>(frame.next + left, choices_.size());
            if (left <= 1 ||
                frame.components + gain_before_[end] - gain_before_[frame.next] <= best_) {
                frames.pop_back();
                if (!taken.empty()) removed_[taken.back()] = false, taken.pop_back();
                continue;
            }
            taken.push_back(choices_[frame.next++]);
            removed_[taken.back()] = true;
            frames.push_back({frame.next, survey(true)});
        }
        return best_;
    }

private:
    // Removing a node whose neighbors form a clique never splits anything.
    bool is_simplicial(Node v) {
        for (Node a : graph_.around(v)) {
            if (graph_.degree(a) < graph_.degree(v)) return false;
            pacer_.step(graph_.degree(v));
            for (Node b : graph_.around(v))
                if (a < b && !graph_.has_arc(a, b)) return false;
        }
        return true;
    }

    // One node from each component makes an independent set, which misses an end of each matched
    // edge.
    int64_t independence_bound() const {
        std::vector<char> matched(graph_.nodes);
        int64_t bound = graph_.nodes;
        for (Node v = 0; v < graph_.nodes; ++v)
            for (Node w : graph_.around(v))
                if (!matched[v] && !matched[w]) matched[v] = matched[w] = true, --bound;
        return bound;
    }

    // Counts the components, and raises the best with that or with the best cut node gone too.
    int64_t survey(bool may_remove) {
        std::fill(visit_.begin(), visit_.end(), 0);
        int64_t components = 0;
        int32_t clock = 0, most_gain = 0;
        for (Node root = 0; root < graph_.nodes; ++root) {
            if (removed_[root] || visit_[root]) continue;
            ++components;
            visit_[root] = ++clock, gain_[root] = -1;
            for (path_.assign(1, {root, clock, graph_.offsets[root]}); !path_.empty();
                 pacer_.step()) {
                Step& step = path_.back();
                if (step.next == graph_.offsets[step.node + 1]) {
                    const Step done = step;
                    path_.pop_back();
                    most_gain = std::max(most_gain, gain_[done.node]);
                    if (path_.empty()) break;
                    gain_[path_.back().node] += done.low >= visit_[path_.back().node];
                    path_.back().low = std::min(path_.back().low, done.low);
                } else if (const Node w = graph_.neighbors[step.next++]; visit_[w]) {
                    step.low = std::min(step.low, visit_[w]);
                } else if (!removed_[w]) {
                    visit_[w] = ++clock, gain_[w] = 0;
                    path_.push_back({w, clock, graph_.offsets[w]});
                }
            }
        }
        best_ = std::max(best_, components + (may_remove ? most_gain : 0));
        return components;
    }

    struct Step {
        Node node;
        int32_t low;
        Arc next;
    };

    const Csr& graph_;
    Pacer pacer_;
    std::vector<Node> choices_;
    std::vector<int64_t> gain_before_{0};
    std::vector<char> removed_;
    std::vector<int32_t> visit_, gain_;
    std::vector<Step> path_;
    int64_t best_ = 0;
};

inline int64_t most_components(const Csr& graph, int64_t k, Control& control) {
    return Fragmenter(graph, control).most_components(k);
}

}  // namespace mp
