// Drops the nodes that no occurrence needs, in a few passes that are linear in the graph.
//
//   gaps   a node with no slot must lie on a path of at most `gaps` such nodes between two others
//   reach  of any slots - fill + 1 slots one is filled, so stay near the rarest; and near each
//          required node
//   Hall   a component must be able to fill `fill` slots, and hold the required nodes
//
// With several components allowed, only the first rule and a count of fillable slots hold.
#pragma once

#include <functional>

#include "motif_search/problem.hpp"

namespace mp::motif {

// Every occurrence among `nodes` holds one of the nodes returned.
inline Nodes rarest_candidates(const Problem& problem, const Nodes& nodes, Pacer& pacer) {
    std::vector<int64_t> counts(problem.slot_count, 0);
    for (const Node node : nodes) {
        pacer.step(problem.words);
        bits::each(problem.slots_of(node), problem.words, [&](int slot) { ++counts[slot]; });
    }
    std::vector<int> order(problem.slot_count);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](int a, int b) { return counts[a] < counts[b]; });
    std::vector<Word> rarest(problem.words, 0);
    for (int i = 0; i <= problem.slot_count - problem.fill; ++i) bits::add(rarest.data(), order[i]);
    Nodes found;
    for (const Node node : nodes)
        if (problem.may_fill_any(node, rarest.data())) found.push_back(node);
    return found;
}

class Reducer {
public:
    Reducer(const Problem& problem, const Nodes& excluded, Control& control)
        : problem_(problem), pacer_(control), state_(problem.graph.nodes, WAITING) {
        for (const Node node : excluded) state_[node] = DROPPED;
    }

    Nodes run() {
        if (int(problem_.required.size()) > problem_.max_size()) return {};
        if (!problem_.required.empty() && problem_.components == 1) keep_neighborhood();
        drop_useless_gaps();
        for (int round = 0; round < MAX_ROUNDS && !alive_.empty(); ++round) {
            const std::size_t before = alive_.size();
            if (problem_.components > 1) return parts_can_fill() ? alive_ : Nodes{};
            keep_near(rarest_candidates(problem_, alive_, pacer_));
            for (std::size_t i = 0; i < problem_.required.size() && i < MAX_ANCHORS; ++i)
                keep_near({problem_.required[i]});
            keep_fit_components();
            if (alive_.size() > before - before / 8 - 1) break;
        }
        return alive_;
    }

private:
    enum State : uint8_t { DROPPED, WAITING, REACHED, FRESH };
    static constexpr int MAX_ROUNDS = 4;
    static constexpr std::size_t MAX_ANCHORS = 4;

    // A database sends only these nodes. Starting from them everywhere gives the same witnesses.
    void keep_neighborhood() {
        std::vector<int> gaps_to(problem_.graph.nodes, problem_.gaps + 1);
        gaps_to[problem_.required[0]] = 0;
        std::vector<std::pair<Node, int>> front{{problem_.required[0], 0}}, next;
        for (int radius = problem_.max_size() - 1; radius > 0 && !front.empty(); --radius) {
            for (const auto& [from, used] : front) {
                const NodeRange neighbors = problem_.graph.around(from);
                pacer_.step(1 + length(neighbors));
                for (const Node node : neighbors) {
                    if (used >= gaps_to[node]) continue;
                    const int gaps = used + !problem_.is_candidate(node);
                    if (gaps < gaps_to[node]) next.emplace_back(node, gaps_to[node] = gaps);
                }
            }
            front.swap(next);
            next.clear();
        }
        for (Node node = 0; node < problem_.graph.nodes; ++node)
            if (gaps_to[node] > problem_.gaps) state_[node] = DROPPED;
    }

    void drop_useless_gaps() {
        Nodes terminals;
        bool has_others = false;
        for (Node node = 0; node < problem_.graph.nodes; ++node) {
            pacer_.step(1);
            if (state_[node] == DROPPED) continue;
            if (problem_.is_candidate(node) || problem_.is_required(node))
                terminals.push_back(node);
            else
                state_[node] = FRESH, has_others = true;
        }
        if (has_others && problem_.gaps > 0) revive_connectors(terminals);
        for (Node node = 0; node < problem_.graph.nodes; ++node) {
            if (state_[node] == FRESH) state_[node] = DROPPED;
            if (state_[node] == WAITING) alive_.push_back(node);
        }
    }

    // A search from all terminals at once, in which each other node hears from its nearest two.
    void revive_connectors(const Nodes& terminals) {
        struct Visit {
            Node node, source;
            int distance;
        };
        std::vector<Visit> nearest(problem_.graph.nodes, {0, -1, 0}), queue;
        std::vector<char> settled(problem_.graph.nodes, false);
        for (const Node node : terminals) queue.push_back({node, node, 0});
        for (std::size_t head = 0; head < queue.size(); ++head) {
            const Visit from = queue[head];
            if (from.distance == problem_.gaps) break;
            const NodeRange neighbors = problem_.graph.around(from.node);
            pacer_.step(1 + length(neighbors));
            for (const Node node : neighbors) {
                if (state_[node] != FRESH || settled[node]) continue;
                Visit& first = nearest[node];
                if (first.source == from.source) continue;
                queue.push_back({node, from.source, from.distance + 1});
                if (first.source < 0) {
                    first = queue.back();
                    continue;
                }
                settled[node] = true;
                if (first.distance + from.distance <= problem_.gaps) state_[node] = WAITING;
            }
        }
    }

    void keep_near(const Nodes& sources) {
        spread(sources, problem_.max_size() - 1);
        keep_reached();
    }

    void keep_fit_components() {
        Matching matching(problem_);
        Nodes unfit;
        const Nodes& seeds = problem_.required.empty() ? alive_ : problem_.required;
        for (const Node seed : seeds) {
            if (state_[seed] != WAITING) continue;
            spread({seed}, problem_.graph.nodes);
            if (!holds_required() || fillable(queue_, matching) < problem_.fill)
                unfit.insert(unfit.end(), queue_.begin(), queue_.end());
            if (!problem_.required.empty()) break;
        }
        for (const Node node : unfit) state_[node] = DROPPED;
        keep_reached();
    }

    bool parts_can_fill() {
        Matching matching(problem_);
        if (fillable(alive_, matching) < problem_.fill) return false;
        for (const Node node : problem_.required)
            if (state_[node] == DROPPED) return false;
        std::vector<int> fills;
        for (const Node seed : alive_) {
            if (state_[seed] != WAITING) continue;
            spread({seed}, problem_.graph.nodes);
            fills.push_back(fillable(queue_, matching));
        }
        const auto last = fills.begin() + std::min<std::size_t>(problem_.components, fills.size());
        std::partial_sort(fills.begin(), last, fills.end(), std::greater<>());
        return std::accumulate(fills.begin(), last, 0) >= problem_.fill;
    }

    bool holds_required() const {
        return std::all_of(problem_.required.begin(), problem_.required.end(),
                           [&](Node node) { return state_[node] == REACHED; });
    }

    int fillable(const Nodes& nodes, Matching& matching) {
        matching.clear();
        pacer_.step(problem_.slot_count + nodes.size());
        for (const Node node : nodes)
            if (matching.add(node) && matching.size() == problem_.fill) break;
        return matching.size();
    }

    void keep_reached() {
        std::size_t kept = 0;
        for (const Node node : alive_) {
            state_[node] = state_[node] == REACHED ? WAITING : DROPPED;
            if (state_[node] == WAITING) alive_[kept++] = node;
        }
        alive_.resize(kept);
    }

    // Leaves in queue_ the waiting nodes within `radius` of a source, and marks them reached.
    void spread(const Nodes& sources, int radius) {
        queue_.clear();
        for (const Node node : sources)
            if (state_[node] == WAITING) state_[node] = REACHED, queue_.push_back(node);
        for (std::size_t first = 0; first < queue_.size() && radius > 0; --radius) {
            const std::size_t last = queue_.size();
            if (last - first > alive_.size() / 32)
                pull_level();
            else
                push_level(first, last);
            first = last;
        }
    }

    void push_level(std::size_t first, std::size_t last) {
        for (std::size_t head = first; head < last; ++head) {
            const NodeRange neighbors = problem_.graph.around(queue_[head]);
            pacer_.step(1 + length(neighbors));
            for (const Node node : neighbors)
                if (state_[node] == WAITING) state_[node] = REACHED, queue_.push_back(node);
        }
    }

    // Once the front is wide, a waiting node finds a reached neighbor after a few arcs.
    void pull_level() {
        const std::size_t first = queue_.size();
        for (const Node node : alive_) {
            if (state_[node] != WAITING) continue;
            const NodeRange neighbors = problem_.graph.around(node);
            pacer_.step(1 + length(neighbors));
            if (std::any_of(neighbors.begin(), neighbors.end(),
                            [&](Node other) { return state_[other] == REACHED; }))
                queue_.push_back(node);
        }
        for (std::size_t head = first; head < queue_.size(); ++head) state_[queue_[head]] = REACHED;
    }

    const Problem& problem_;
    Pacer pacer_;
    std::vector<State> state_;
    Nodes alive_, queue_;
};

inline Nodes relevant_nodes(const Problem& problem, const Nodes& excluded, Control& control) {
    return Reducer(problem, excluded, control).run();
}

}  // namespace mp::motif
