// A lower bound on the role costs below a node of the exact search, for when edges weigh nothing.
//
// A slot's price is the least that any node still available would pay for it, and the Hungarian
// method assigns the slots to the members or at those prices.
#pragma once

#include "motif_search/role_pricer.hpp"
#include "motif_search/tree_walk.hpp"

namespace mp::motif {

class RoleBound {
public:
    RoleBound(const Problem& problem, Partial& partial, Pacer& pacer)
        : problem_(problem), partial_(partial), pacer_(pacer), pricer_(problem) {}

    double members_price() { return pricer_.price(partial_.members(), nullptr, pacer_); }

    // False if no roles from the members and `pool` cost less than `bound`. Otherwise it rules out
    // the nodes that are too dear, and puts the cheapest options first.
    bool narrow(const Nodes& pool, double bound, Branch& branch) {
        prices_.assign(problem_.slot_count, INFINITE_COST);
        for (const Node node : pool)
            if (partial_.may_add(node))
                bits::each(problem_.slots_of(node), problem_.words, [&](int slot) {
                    prices_[slot] = std::min(prices_[slot], problem_.role_cost(node, slot));
                });
        pacer_.step(4 * pool.size());
        const double slack = bound - pricer_.price(partial_.members(), prices_.data(), pacer_);
        if (!(slack > 0)) return false;
        const bool needs_roles = sure_gaps() == problem_.gaps;
        ranked_.clear();
        for (const Node node : branch.options)
            if (const double extra = surcharge(node);
                extra < slack || !(needs_roles || branch.fills_a_slot))
                ranked_.emplace_back(extra, node);
        std::stable_sort(ranked_.begin(), ranked_.end(),
                         [](const auto& a, const auto& b) { return a.first < b.first; });
        branch.options.clear();
        for (const auto& entry : ranked_) branch.options.push_back(entry.second);
        branch.ruled_out.clear();
        if (needs_roles)
            for (const Node node : pool)
                if (partial_.may_add(node) && surcharge(node) >= slack)
                    branch.ruled_out.push_back(node);
        return true;
    }

private:
    int sure_gaps() const {
        const Nodes& members = partial_.members();
        return int(std::count_if(members.begin(), members.end(),
                                 [&](Node node) { return !problem_.is_candidate(node); }));
    }

    // The least that a role for this node costs above its slot's price.
    double surcharge(Node node) const {
        double least = INFINITE_COST;
        bits::each(problem_.slots_of(node), problem_.words, [&](int slot) {
            least = std::min(least, problem_.role_cost(node, slot) - prices_[slot]);
        });
        return least;
    }

    const Problem& problem_;
    Partial& partial_;
    Pacer& pacer_;
    RolePricer pricer_;
    std::vector<double> prices_;
    std::vector<std::pair<double, Node>> ranked_;
};

}  // namespace mp::motif
