// Branch and bound for light occurrences.
//
// A set grows from one root in the order of Prim's algorithm: the neighbors are tried by rising
// weight, and each rules out those before it. So the edges taken are a lightest spanning tree, and
// their sum never falls. Only nodes nearer than the weight that is left can still join, and they
// cost at least the cheapest assignment of slots in which each pays its role and its lightest edge.
#pragma once

#include "motif_search/node_set.hpp"
#include "motif_search/reduce.hpp"
#include "motif_search/tree_walk.hpp"

namespace mp::motif {

class LightestSearch {
public:
    LightestSearch(const Problem& problem, const std::vector<Cap>& caps, Control& control)
        : problem_(problem), pacer_(control), partial_(problem_, caps, pacer_),
          grower_(problem_, partial_, pacer_), walk_(partial_), pricer_(problem_),
          pooled_(problem_), seen_(problem.graph.nodes), distance_(problem.graph.nodes),
          entry_(problem.graph.nodes), lowest_prices_(problem.slot_count, infinity) {
        find_lowest_prices();
        choose_roots();
    }

    const Nodes& found() const { return found_; }

    // Goes on to the next occurrence lighter than `bound`, for about `budget` steps. Those that
    // hold one of no more weight may be passed over, and some come twice.
    Outcome next(double bound, uint64_t budget) {
        // Sums of the same weights differ in the last bits, and ties must not be explored.
        bound_ = bound * (1 - 1e-12);
        const uint64_t last_step = pacer_.steps() + budget;
        while (next_dive_ < roots_.options.size() && dive_steps_ < max_dive_steps) {
            if (pacer_.steps() >= last_step) return Outcome::paused;
            const uint64_t before = pacer_.steps();
            const bool is_light = dive(roots_.options[next_dive_++]);
            dive_steps_ += pacer_.steps() - before;
            if (is_light) return Outcome::found;
        }
        while (pacer_.steps() < last_step) {
            if (!walk_.advance()) return Outcome::finished;
            if (partial_.size() == 0)
                walk_.descend(roots_);
            else if (visit())
                return Outcome::found;
        }
        return Outcome::paused;
    }

private:
    static constexpr uint64_t max_dive_steps = 5'000'000, ball_arcs = 20000;
    using Entry = std::pair<double, Node>;

    NodeRange neighbors(Node node) {
        const NodeRange range = problem_.graph.around(node);
        pacer_.step(1 + length(range));
        return range;
    }

    void offer(std::vector<double>& prices, Node node, double entry) const {
        for_each_bit(problem_.slots_of(node), problem_.words, [&](int slot) {
            prices[slot] = std::min(prices[slot], entry + problem_.role_cost(node, slot));
        });
    }

    void find_lowest_prices() {
        for (Node node = 0; node < problem_.graph.nodes; ++node) {
            if (!problem_.is_candidate(node)) continue;
            entry_[node] = infinity;
            for (const Node& other : neighbors(node))
                entry_[node] = std::min(entry_[node], problem_.weight(&other));
            offer(lowest_prices_, node, entry_[node]);
        }
    }

    void choose_roots() {
        if (!problem_.required.empty()) {
            if (partial_.may_add(problem_.required[0])) roots_.options = {problem_.required[0]};
            return;
        }
        Nodes everyone(problem_.graph.nodes);
        std::iota(everyone.begin(), everyone.end(), 0);
        ranked_.clear();
        for (const Node node : rarest_candidates(problem_, everyone, pacer_))
            if (partial_.may_add(node)) ranked_.emplace_back(entry_[node], node);
        std::sort(ranked_.begin(), ranked_.end(), [&](const Entry& a, const Entry& b) {
            return pacer_.step(1), a < b;
        });
        for (const Entry& entry : ranked_) roots_.options.push_back(entry.second);
    }

    // Always takes the cheapest neighbor that fills a slot, for a first bound.
    bool dive(Node root) {
        partial_.push(root);
        while (partial_.filled() < problem_.fill) {
            Entry best{infinity, -1};
            for (const Node member : partial_.members())
                for (const Node& node : neighbors(member))
                    if (partial_.augments(node) && partial_.may_add(node))
                        best = std::min(best, {problem_.weight(&node) + least_role(node), node});
            if (best.second >= 0)
                partial_.push(best.second);
            else if (!grower_.grow())
                break;
        }
        const bool is_light = is_occurrence() && take_if_light(
            NodeSet(problem_, partial_.members(), pacer_).describe().weight);
        partial_.pop_to(0);
        return is_light;
    }

    double least_role(Node node) const {
        double least = infinity;
        for_each_bit(problem_.slots_of(node), problem_.words,
                     [&](int slot) { least = std::min(least, problem_.role_cost(node, slot)); });
        return least;
    }

    int missing_required() const {
        return int(std::count_if(problem_.required.begin(), problem_.required.end(),
                                 [&](Node node) { return !partial_.has(node); }));
    }

    bool is_occurrence() const {
        return partial_.filled() >= problem_.fill && missing_required() == 0;
    }

    bool take_if_light(double weight) {
        if (weight >= bound_) return false;
        found_ = partial_.members();
        std::sort(found_.begin(), found_.end());
        return true;
    }

    bool visit() {
        pacer_.step(30);
        const double tree = tree_weight();
        if (tree >= bound_) return false;
        const bool is_complete = is_occurrence();
        // More nodes can only pay by taking roles over.
        if (partial_.room() >= std::max(1, missing_required()) &&
            (!is_complete || problem_.role_costs) && may_be_light(tree))
            branch(tree);
        return is_complete && take_if_light(tree + role_price(nullptr));
    }

    double tree_weight() {
        const Nodes& members = partial_.members();
        tree_weights_.resize(members.size());
        if (members.size() == 1) return tree_weights_[0] = 0;
        const NodeRange all = problem_.graph.around(members.back());
        double lightest = infinity;
        for (const Node member : members) {
            const Node* arc = std::lower_bound(all.begin(), all.end(), member);
            if (arc != all.end() && *arc == member)
                lightest = std::min(lightest, problem_.weight(arc));
        }
        return tree_weights_.back() = tree_weights_[members.size() - 2] + lightest;
    }

    double role_price(const double* outside) {
        if (!outside && !problem_.role_costs) return 0;
        return pricer_.price(partial_.members(), outside, pacer_);
    }

    bool may_be_light(double tree) {
        if (tree + role_price(lowest_prices_.data()) >= bound_) return false;
        prices_.assign(problem_.slot_count, 0.0);
        const double roles = problem_.role_costs ? role_price(prices_.data()) : 0;
        if (!explore_ball(bound_ - tree - roles)) return true;
        if (pooled_.size() < problem_.fill) return false;
        for (const Node node : problem_.required)
            if (!seen_.has(node)) return false;
        prices_.assign(problem_.slot_count, infinity);
        for (const Node node : ball_) offer(prices_, node, entry_[node]);
        return tree + role_price(prices_.data()) < bound_;
    }

    // Dijkstra from the members. Fills ball_, entry_ and pooled_, unless the ball is too large.
    bool explore_ball(double radius) {
        if (skips_ > 0) return --skips_, false;
        const uint64_t last_step = pacer_.steps() + ball_arcs;
        pooled_ = partial_.matching();
        seen_.clear();
        ball_.clear();
        heap_.clear();
        for (const Node member : partial_.members()) seen_.insert(member), relax(member, 0, radius);
        // With room for one node only, it is a neighbor.
        while (partial_.room() > 1 && !heap_.empty()) {
            if (pacer_.steps() > last_step) return skips_ = wait_ = std::min(2 * wait_ + 1, 15), false;
            std::pop_heap(heap_.begin(), heap_.end(), std::greater<>());
            const auto [distance, node] = heap_.back();
            heap_.pop_back();
            if (distance == distance_[node]) relax(node, distance, radius);
        }
        wait_ = 0;
        for (const Node node : ball_) pooled_.add(node);
        return true;
    }

    void relax(Node from, double distance, double radius) {
        for (const Node& node : neighbors(from)) {
            const double weight = problem_.weight(&node), reach = distance + weight;
            if (reach >= radius || !partial_.may_add(node)) continue;
            if (seen_.insert(node)) {
                ball_.push_back(node);
                entry_[node] = distance_[node] = infinity;
            }
            entry_[node] = std::min(entry_[node], weight);
            if (reach >= distance_[node]) continue;
            distance_[node] = reach;
            heap_.emplace_back(reach, node);
            std::push_heap(heap_.begin(), heap_.end(), std::greater<>());
            pacer_.step(10);
        }
    }

    void branch(double tree) {
        ranked_.clear();
        for (const Node member : partial_.members())
            for (const Node& node : neighbors(member))
                if (tree + problem_.weight(&node) < bound_ && partial_.may_add(node))
                    ranked_.emplace_back(problem_.weight(&node), node);
        std::sort(ranked_.begin(), ranked_.end());
        pacer_.step(8 * ranked_.size());
        seen_.clear();
        branch_.options.clear();
        for (const auto& [weight, node] : ranked_) {
            if (seen_.insert(node)) branch_.options.push_back(node);
            if (problem_.is_required(node)) break;
        }
        walk_.descend(branch_);
    }

    const Problem problem_;
    Pacer pacer_;
    Partial partial_;
    Grower grower_;
    TreeWalk walk_;
    RolePricer pricer_;
    Matching pooled_;
    Marks seen_;
    std::vector<double> distance_, entry_;       // by node
    std::vector<double> lowest_prices_, prices_;  // by slot
    std::vector<double> tree_weights_;            // of the first 1, 2, ... members
    std::vector<Entry> heap_, ranked_;
    Branch roots_, branch_;
    Nodes ball_, found_;
    double bound_ = infinity;
    std::size_t next_dive_ = 0;
    uint64_t dive_steps_ = 0;
    int wait_ = 0, skips_ = 0;
};

}  // namespace mp::motif
