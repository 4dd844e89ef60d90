// What the weighted search needs for shortest paths of limited length.
#pragma once

#include <functional>

#include "motif_search/problem.hpp"

namespace mp::motif {

// An arc as its owner's row holds it. The rest is scratch space for dual ascent.
struct Link {
    double weight, refund;
    Node node;
    uint64_t round = 0;  // in which `refund` was set
    bool operator<(const Link& other) const {
        return weight != other.weight ? weight < other.weight : node < other.node;
    }
};

// Each node's arcs by rising weight, sorted on first use, so that a hub's heavy arcs cost nothing.
class LightRows {
public:
    LightRows(const Problem& problem, Pacer& pacer)
        : problem_(problem), pacer_(pacer), place_(problem.graph.nodes, -1) {}

    // Calls visit(link) for the node's arcs that weigh less than `limit`, which it may lower.
    template <class Visit>
    void scan(Node node, const double& limit, Visit visit) {
        std::vector<Link>& links = row(node);
        Link *link = links.data(), *const first = link, *const last = link + links.size();
        for (; link != last && link->weight < limit; ++link) visit(*link);
        pacer_.step(2 + (link - first));
    }

    // The same edge, in the row of its other end.
    const Link& reverse(Node owner, const Link& link) {
        const std::vector<Link>& links = row(link.node);
        return *std::lower_bound(links.begin(), links.end(), Link{link.weight, 0, owner});
    }

    // Keeps the memory bounded. Call it only between scans.
    void forget_if_large() {
        if (stored_ < MOST_STORED) return;
        std::fill(place_.begin(), place_.end(), -1);
        rows_.clear();
        stored_ = 0;
    }

private:
    static constexpr std::size_t MOST_STORED = 4'000'000;

    std::vector<Link>& row(Node node) {
        if (place_[node] >= 0) return rows_[place_[node]];
        place_[node] = int(rows_.size());
        std::vector<Link>& links = rows_.emplace_back();
        links.reserve(problem_.graph.degree(node));
        for (const Node& other : problem_.graph.around(node))
            links.push_back({problem_.weight(&other), 0, other});
        std::sort(links.begin(), links.end(), [&](const Link& a, const Link& b) {
            pacer_.step();
            return a < b;
        });
        stored_ += 1 + links.size();
        return links;
    }

    const Problem& problem_;
    Pacer& pacer_;
    std::vector<int> place_;
    std::vector<std::vector<Link>> rows_;
    std::size_t stored_ = 0;
};

// Dijkstra's queue, over nodes.
class Front {
public:
    Front(Node node_count, Pacer& pacer)
        : pacer_(pacer), seen_(node_count), distance_(node_count) {}

    void clear() {
        seen_.clear();
        heap_.clear();
        at_zero_.clear();
        reached_.clear();
    }
    const Nodes& reached() const { return reached_; }
    bool has(Node node) const { return seen_.has(node); }
    double distance(Node node) const { return has(node) ? distance_[node] : INFINITE_COST; }

    void offer(Node node, double distance) {
        if (seen_.insert(node))
            reached_.push_back(node);
        else if (distance >= distance_[node])
            return;
        distance_[node] = distance;
        if (distance == 0) return at_zero_.push_back(node), pacer_.step(2);
        heap_.emplace_back(distance, node);
        std::push_heap(heap_.begin(), heap_.end(), std::greater<>());
        pacer_.step(10);
    }

    // The distance of the nearest node that has not been taken; infinite if there is none.
    double nearest() {
        if (!at_zero_.empty()) return 0;
        while (!heap_.empty() && heap_[0].first > distance_[heap_[0].second]) take();
        return heap_.empty() ? INFINITE_COST : heap_[0].first;
    }

    Node take() {
        if (!at_zero_.empty()) {
            const Node node = at_zero_.back();
            return at_zero_.pop_back(), node;
        }
        std::pop_heap(heap_.begin(), heap_.end(), std::greater<>());
        const Node node = heap_.back().second;
        heap_.pop_back();
        return node;
    }

private:
    Pacer& pacer_;
    Marks seen_;
    std::vector<double> distance_;
    std::vector<std::pair<double, Node>> heap_;
    Nodes reached_, at_zero_;  // the second kind needs no heap
};

}  // namespace mp::motif
