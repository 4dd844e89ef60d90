// One set of nodes, looked at closely: its needless gaps, its lightest forest and its roles.
// Nothing here takes time or memory in proportion to the whole graph.
#pragma once

#include "motif_search/problem.hpp"
#include "motif_search/role_pricer.hpp"

namespace mp::motif {

struct Description {
    Nodes forest;            // the two ends of each edge in turn
    std::vector<int> slots;  // for each node, or -1 for a gap
    double weight = 0;
};

class NodeSet {
public:
    NodeSet(const Problem& problem, Nodes nodes, Pacer& pacer)
        : problem_(problem), pacer_(pacer), nodes_(std::move(nodes)), dropped_(nodes_.size()) {
        std::sort(nodes_.begin(), nodes_.end());
        for (int left = 0; left < size(); ++left) {
            const NodeRange neighbors = problem.graph.around(nodes_[left]);
            const Node* arc = neighbors.begin();
            for (int right = left + 1; right < size() && arc != neighbors.end(); ++right) {
                arc = std::lower_bound(arc, neighbors.end(), nodes_[right]);
                if (arc != neighbors.end() && *arc == nodes_[right])
                    edges_.push_back({problem.weight(arc), left, right});
            }
            pacer.step(size() - left);
        }
    }

    // Drops nodes for as long as the rest is still an occurrence.
    Nodes trimmed() {
        int left = size();
        for (bool shrank = true; shrank;) {
            shrank = false;
            for (int position = 0; position < size() && left > problem_.fill; ++position)
                if (try_to_drop(position, left)) --left, shrank = true;
        }
        Nodes kept;
        for (int position = 0; position < size(); ++position)
            if (!dropped_[position]) kept.push_back(nodes_[position]);
        return kept;
    }

    Description describe() {
        Description description;
        std::stable_sort(edges_.begin(), edges_.end(),
                         [](const Edge& a, const Edge& b) { return a.weight < b.weight; });
        parts_.reset(size());
        for (const Edge& edge : edges_) {
            if (!parts_.unite(edge.left, edge.right)) continue;
            description.forest.push_back(nodes_[edge.left]);
            description.forest.push_back(nodes_[edge.right]);
            description.weight += edge.weight;
        }
        description.slots.assign(size(), -1);
        if (problem_.role_costs)
            description.weight += cast_cheapest(description.slots);
        else
            cast_any(description.slots);
        return description;
    }

private:
    struct Edge {
        double weight;
        int left, right;
    };

    int size() const { return int(nodes_.size()); }

    bool try_to_drop(int position, int left) {
        if (dropped_[position] || problem_.is_required(nodes_[position])) return false;
        pacer_.step(size() + edges_.size());
        dropped_[position] = true;
        dropped_[position] = left - 1 - joins() <= problem_.components && fills_enough();
        return dropped_[position];
    }

    int joins() {
        parts_.reset(size());
        int count = 0;
        for (const Edge& edge : edges_)
            if (!dropped_[edge.left] && !dropped_[edge.right])
                count += parts_.unite(edge.left, edge.right);
        return count;
    }

    bool fills_enough() const {
        Matching matching(problem_);
        for (int position = 0; position < size(); ++position)
            if (!dropped_[position]) matching.add(nodes_[position]);
        return matching.size() >= problem_.fill;
    }

    // Required nodes go first, so that they get a role wherever one can be had.
    void cast_any(std::vector<int>& slots) const {
        Matching matching(problem_);
        for (const bool required : {true, false})
            for (const Node node : nodes_)
                if (problem_.is_required(node) == required && matching.size() < problem_.fill)
                    matching.add(node);
        for (int slot = 0; slot < problem_.slot_count; ++slot) {
            const Node holder = matching.holder(slot);
            if (holder < 0) continue;
            slots[std::lower_bound(nodes_.begin(), nodes_.end(), holder) - nodes_.begin()] = slot;
        }
    }

    double cast_cheapest(std::vector<int>& slots) const {
        RolePricer pricer(problem_);
        const double price = pricer.price(nodes_, nullptr, pacer_);
        if (price == INFINITE_COST) return price;
        // The pricer gives out extra roles only if all are free, so any of them may go.
        for (int position = 0, cast = 0; position < size() && cast < problem_.fill; ++position)
            cast += (slots[position] = pricer.slot_of(position)) >= 0;
        return price;
    }

    const Problem& problem_;
    Pacer& pacer_;
    Nodes nodes_;
    std::vector<char> dropped_;
    std::vector<Edge> edges_;
    DisjointSets parts_;
};

inline Nodes trim(const Problem& problem, const Nodes& nodes, Control& control) {
    Pacer pacer(control);
    return NodeSet(problem, nodes, pacer).trimmed();
}

inline Description describe(const Problem& problem, const Nodes& nodes, Control& control) {
    Pacer pacer(control);
    return NodeSet(problem, nodes, pacer).describe();
}

inline int count_filled(const Problem& problem, const Nodes& nodes) {
    Matching matching(problem);
    for (const Node node : nodes) matching.add(node);
    return matching.size();
}

}  // namespace mp::motif
