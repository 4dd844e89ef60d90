// Branch and bound for light occurrences.
//
// A set grows from one root in the order of Prim's algorithm: the neighbors are tried by rising
// weight, and each rules out those before it. So the edges taken are a lightest spanning tree, and
// their sum never falls. WeightBound says what is still to come.
#pragma once

#include "motif_search/node_set.hpp"
#include "motif_search/reduce.hpp"
#include "motif_search/tree_walk.hpp"
#include "motif_search/weight_bound.hpp"

namespace mp::motif {

class LightestSearch {
public:
    LightestSearch(const Problem& problem, const std::vector<Cap>& caps, Control& control)
        : problem_(problem), pacer_(control), partial_(problem_, caps, pacer_),
          grower_(problem_, partial_, pacer_), walk_(partial_), rows_(problem_, pacer_),
          rest_(problem_, partial_, rows_, pacer_), seen_(problem.graph.nodes) {
        choose_roots();
    }

    const Nodes& found() const { return found_; }

    // Goes on to the next occurrence lighter than `bound`, for about `budget` steps. Those that
    // hold one of no more weight may be passed over, and some come twice.
    Outcome next(double bound, uint64_t budget) {
        // Sums of the same weights differ in the last bits, and ties must not be explored.
        bound_ = bound * (1 - 1e-12);
        const uint64_t last_step = pacer_.steps() + budget;
        while (next_dive_ < roots_.options.size() && dive_steps_ < MAX_DIVE_STEPS) {
            if (pacer_.steps() >= last_step) return Outcome::PAUSED;
            const uint64_t before = pacer_.steps();
            const bool is_light = dive(roots_.options[next_dive_++]);
            dive_steps_ += pacer_.steps() - before;
            if (is_light) return Outcome::FOUND;
        }
        while (pacer_.steps() < last_step) {
            if (!walk_.advance()) return Outcome::FINISHED;
            if (partial_.size() == 0)
                walk_.descend(roots_);
            else if (visit())
                return Outcome::FOUND;
        }
        return Outcome::PAUSED;
    }

private:
    static constexpr uint64_t MAX_DIVE_STEPS = 5'000'000;
    using Entry = std::pair<double, Node>;

    void sort_ranked() {
        std::sort(ranked_.begin(), ranked_.end(), [&](const Entry& a, const Entry& b) {
            pacer_.step();
            return a < b;
        });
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
            if (partial_.may_add(node)) ranked_.emplace_back(rest_.lightest_arc(node), node);
        sort_ranked();
        for (const Entry& entry : ranked_) roots_.options.push_back(entry.second);
    }

    // Always takes the cheapest neighbor that fills a slot, for a first bound.
    bool dive(Node root) {
        partial_.push(root);
        while (partial_.filled() < problem_.fill) {
            Entry best{INFINITE_COST, -1};
            for (const Node member : partial_.members())
                rows_.scan(member, best.first, [&](const Link& link) {
                    if (partial_.augments(link.node) && partial_.may_add(link.node))
                        best = std::min(best, {link.weight + least_role(link.node), link.node});
                });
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
        double least = INFINITE_COST;
        bits::each(problem_.slots_of(node), problem_.words,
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
            (!is_complete || problem_.role_costs) &&
            rest_.may_complete(bound_ - tree, branch_.ruled_out))
            branch(tree);
        return is_complete && take_if_light(tree + rest_.role_price());
    }

    double tree_weight() {
        const Nodes& members = partial_.members();
        tree_weights_.resize(members.size());
        if (members.size() == 1) return tree_weights_[0] = 0;
        const NodeRange all = problem_.graph.around(members.back());
        double lightest = INFINITE_COST;
        for (const Node member : members) {
            const Node* arc = std::lower_bound(all.begin(), all.end(), member);
            if (arc != all.end() && *arc == member)
                lightest = std::min(lightest, problem_.weight(arc));
        }
        return tree_weights_.back() = tree_weights_[members.size() - 2] + lightest;
    }

    void branch(double tree) {
        ranked_.clear();
        for (const Node member : partial_.members())
            rows_.scan(member, bound_ - tree, [&](const Link& link) {
                if (rest_.may_use(link.node)) ranked_.emplace_back(link.weight, link.node);
            });
        sort_ranked();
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
    LightRows rows_;
    WeightBound rest_;
    Marks seen_;
    std::vector<double> tree_weights_;  // of the first 1, 2, ... members
    std::vector<Entry> ranked_;
    Branch roots_, branch_;
    Nodes found_;
    double bound_ = INFINITE_COST;
    std::size_t next_dive_ = 0;
    uint64_t dive_steps_ = 0;
};

}  // namespace mp::motif
