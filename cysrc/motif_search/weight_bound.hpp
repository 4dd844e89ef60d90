// Lower bounds on what it costs to complete a connected partial solution.
//
// Hang the missing nodes from the members, so that each pays for its role and for one arc that
// enters it. Three bounds then add up, as each works on the costs that the one before leaves:
//
//   1. A slot's price is the least that any node pays for it. Assign the slots at these prices.
//   2. A path must lead to the candidates of each slot that has to be filled. This is the dual
//      ascent of Wong, "A dual ascent approach for Steiner tree problems on a directed graph".
//   3. A path must lead to each node that is used, which rules out those too far away.
#pragma once

#include "motif_search/partial.hpp"
#include "motif_search/role_pricer.hpp"
#include "motif_search/shortest.hpp"

namespace mp::motif {

class WeightBound {
public:
    WeightBound(const Problem& problem, Partial& partial, LightRows& rows, Pacer& pacer)
        : problem_(problem), partial_(partial), rows_(rows), pacer_(pacer), pricer_(problem),
          pooled_(problem), ball_(problem.graph.nodes, pacer), front_(problem.graph.nodes, pacer),
          discounted_(problem.graph.nodes), charged_(problem.graph.nodes),
          discount_(problem.graph.nodes), lowest_prices_(problem.slot_count, INFINITE_COST),
          no_prices_(problem.slot_count, 0.0), bits_(problem.words) {
        for (Node node = 0; node < problem.graph.nodes; ++node) {
            if (!problem.is_candidate(node)) continue;
            candidates_.push_back(node);
            quote(lowest_prices_, node, lightest_arc(node));
        }
    }

    double lightest_arc(Node node) {
        pacer_.step(1 + problem_.graph.degree(node));
        double lightest = INFINITE_COST;
        for (const Node& other : problem_.graph.around(node))
            lightest = std::min(lightest, problem_.weight(&other));
        return lightest;
    }

    // The cost of the members' roles, if they are an occurrence.
    double role_price() { return problem_.role_costs ? assign(nullptr) : 0; }

    // Whether roles and further edges might cost less than `allowance`. If so, lists in
    // `too_far` some candidates with which they cannot.
    bool may_complete(double allowance, Nodes& too_far) {
        too_far.clear();
        has_ball_ = has_front_ = false;
        if (assign(lowest_prices_.data()) >= allowance) return false;
        if (has_one_way_on()) return true;
        forget_payments();
        const double roles = problem_.role_costs ? assign(no_prices_.data()) : 0;
        has_ball_ = try_ball(allowance - roles);
        if (has_ball_) return survives_pool(allowance, too_far);
        // Without a ball the pool is large, and only worth its time while it keeps paying.
        Backoff& backoff = pool_backoff_[partial_.spare_gaps() > 0];
        if (!backoff.is_due()) return true;
        const bool survives = survives_pool(allowance, too_far);
        backoff.note(!survives || too_far.size() > pool_.size() / 8);
        return survives;
    }

    // After may_complete: false for a node that is known not to help.
    bool may_use(Node node) const { return has_front_ ? front_.has(node) : is_inside(node); }

private:
    // Past these sizes a bound costs more time or memory than it saves.
    static constexpr uint64_t BALL_STEPS = 50'000, FRONT_STEPS = 300'000, POOL_NODES = 20'000;
    static constexpr int LONGEST_STRIDE = 64;

    double assign(const double* prices) {
        return pricer_.price(partial_.members(), prices, pacer_);
    }

    // A forced move costs less than a bound, which from a leaf would scan all the arcs of its hub.
    bool has_one_way_on() const {
        int64_t arcs = 0;
        for (const Node member : partial_.members()) arcs += problem_.graph.degree(member);
        return arcs < 2 * partial_.size();
    }

    void quote(std::vector<double>& prices, Node node, double entry) const {
        bits::each(problem_.slots_of(node), problem_.words, [&](int slot) {
            prices[slot] = std::min(prices[slot], entry + problem_.role_cost(node, slot));
        });
    }

    bool is_inside(Node node) const { return has_ball_ ? ball_.has(node) : partial_.may_add(node); }

    double discount(Node node) const { return discounted_.has(node) ? discount_[node] : 0; }

    // What is left of the weight of an arc that enters `head`, given as a link of its row.
    double residue(Node head, const Link& link) const {
        return std::max(link.weight - discount(head) - (charged_.has(head) ? link.paid : 0), 0.0);
    }

    // The same for an arc that leaves `tail`.
    double residue_from(Node tail, const Link& link) {
        if (link.weight >= cutoff_ + discount(link.node)) return INFINITE_COST;
        return residue(link.node, charged_.has(link.node) ? rows_.reverse(tail, link) : link);
    }

    void forget_payments() {
        discounted_.clear();
        charged_.clear();
        largest_discount_ = 0;
        rows_.forget_if_large();
    }

    bool survives_pool(double allowance, Nodes& too_far) {
        if (!gather_pool()) return true;
        if (!can_fill(pool_) || (has_ball_ && !reaches_required(ball_))) return false;
        const double price = price_slots();
        if (price >= allowance) return false;
        if (partial_.room() == 1) return true;
        cutoff_ = allowance - price;
        allowance = ascend(cutoff_);
        if (allowance <= 0) return false;
        has_front_ = spread(front_, allowance, FRONT_STEPS);
        if (!has_front_) return true;
        for (const Node node : pool_)
            if (!front_.has(node)) too_far.push_back(node);
        return can_fill(front_.reached()) && reaches_required(front_);
    }

    // Balls that keep running over are tried less and less often.
    bool try_ball(double radius) {
        cutoff_ = radius;
        Backoff& backoff = ball_backoff_[partial_.spare_gaps() > 0];
        return backoff.is_due() && backoff.note(spread(ball_, radius, BALL_STEPS));
    }

    // Finds the nodes nearer to the members than `radius`. False if that takes too many steps.
    bool spread(Front& front, double radius, uint64_t steps) {
        const uint64_t last_step = pacer_.steps() + steps;
        const auto relax = [&](Node from, double distance) {
            const bool is_plain = &front == &ball_;
            const double limit = is_plain ? radius - distance : cutoff_ + largest_discount_;
            rows_.scan(from, limit, [&](const Link& link) {
                if (!is_inside(link.node)) return;
                const double reach = distance + residue_from(from, link);
                if (reach < radius) front.offer(link.node, reach);
            });
        };
        front.clear();
        for (const Node member : partial_.members()) relax(member, 0);
        while (partial_.room() > 1 && front.nearest() < INFINITE_COST) {
            if (pacer_.steps() > last_step) return false;
            const Node node = front.take();
            relax(node, front.distance(node));
        }
        return true;
    }

    // Lists the candidates that may still join. False if they are too many to look at.
    bool gather_pool() {
        const Nodes& nodes = has_ball_ ? ball_.reached() : candidates_;
        if (!has_ball_ && nodes.size() > POOL_NODES) return false;
        pacer_.step(nodes.size());
        pool_.clear();
        for (const Node node : nodes)
            if (problem_.is_candidate(node) && is_inside(node)) pool_.push_back(node);
        return true;
    }

    bool can_fill(const Nodes& nodes) {
        pacer_.step(nodes.size() + problem_.slot_count);
        pooled_ = partial_.matching();
        for (const Node node : nodes) pooled_.add(node);
        return pooled_.size() >= problem_.fill;
    }

    bool reaches_required(const Front& front) const {
        return std::all_of(problem_.required.begin(), problem_.required.end(),
                           [&](Node node) { return partial_.has(node) || front.has(node); });
    }

    double price_slots() {
        prices_.assign(problem_.slot_count, INFINITE_COST);
        const bool is_last = partial_.room() == 1;
        for (const Node node : pool_) {
            double limit = cutoff_, entry = INFINITE_COST;
            rows_.scan(node, limit, [&](const Link& link) {
                if (partial_.has(link.node) || (!is_last && is_inside(link.node)))
                    limit = entry = link.weight;
            });
            quote(prices_, node, entry);
        }
        // With no gaps, no newcomer can take a slot that is not open.
        const Word* open = partial_.matching().open_slots();
        for (const Node node : pool_) {
            double& discount = discount_[node] = 0;
            bits::each(problem_.slots_of(node), problem_.words, [&](int slot) {
                if (prices_[slot] < INFINITE_COST && (problem_.gaps > 0 || bits::has(open, slot)))
                    discount = std::max(discount, prices_[slot] - problem_.role_cost(node, slot));
            });
            discounted_.insert(node);
            largest_discount_ = std::max(largest_discount_, discount);
        }
        return assign(prices_.data());
    }

    // Returns what is left of the allowance. The groups take turns, in ever longer strides,
    // since one that runs ahead uses up arcs that the others would have got more out of.
    double ascend(double allowance) {
        list_groups();
        for (int stride = 1; group_count_ > 0; stride *= 4) {
            int unfinished = 0;
            for (int group = 0; group < group_count_; ++group) {
                const auto [gain, is_finished] = raise(groups_[group], stride, allowance);
                if (gain >= allowance) return 0;
                allowance -= gain;
                if (!is_finished) groups_[group].swap(groups_[unfinished++]);
            }
            group_count_ = stride < LONGEST_STRIDE ? unfinished : 0;
        }
        return allowance;
    }

    // For each free slot that every completion fills, the nodes of which one must then join. A
    // required node is a group of its own.
    void list_groups() {
        group_count_ = 0;
        groups_.resize(problem_.slot_count + problem_.required.size());
        for (const Node node : problem_.required)
            if (!partial_.has(node)) groups_[group_count_++].assign(1, node);
        if (pooled_.size() > problem_.fill) return;
        const Word* optional = pooled_.open_slots();
        bits::each(partial_.matching().free_slots(), problem_.words, [&](int slot) {
            if (bits::has(optional, slot)) return;
            partial_.matching().entries_to(slot, bits_.data());
            pacer_.step(pool_.size() + problem_.slot_count);
            Nodes& group = groups_[group_count_++];
            group.clear();
            for (const Node node : pool_)
                if (problem_.may_fill_any(node, bits_.data())) group.push_back(node);
        });
        std::stable_sort(groups_.begin(), groups_.begin() + group_count_,
                         [](const Nodes& a, const Nodes& b) { return a.size() < b.size(); });
    }

    // Walks backward from a group, past at most `stride` nodes, and charges the arcs on the way.
    // Returns the distance gained, and whether the walk got to a member.
    std::pair<double, bool> raise(const Nodes& group, int stride, double to_member) {
        front_.clear();
        taken_.clear();
        for (const Node node : group) front_.offer(node, 0);
        double distance;
        while ((distance = front_.nearest()) < to_member && (distance == 0 || --stride > 0)) {
            const Node head = front_.take();
            taken_.push_back(head);
            rows_.scan(head, cutoff_ + discount(head), [&](const Link& link) {
                const double reach = distance + residue(head, link);
                if (reach >= to_member) return;
                if (partial_.has(link.node))
                    to_member = reach;
                else if (is_inside(link.node))
                    front_.offer(link.node, reach);
            });
        }
        const double gain = std::min(distance, to_member);
        if (gain > 0 && gain < INFINITE_COST)
            for (const Node head : taken_) charge(head, gain);
        return {gain, to_member <= distance};
    }

    void charge(Node head, double gain) {
        const bool is_first = charged_.insert(head);
        const double own = front_.distance(head);
        rows_.scan(head, cutoff_ + discount(head), [&](Link& link) {
            const double due = std::max(0.0, std::min(front_.distance(link.node), gain) - own);
            link.paid = is_first ? due : link.paid + due;
        });
    }

    const Problem& problem_;
    Partial& partial_;
    LightRows& rows_;
    Pacer& pacer_;
    RolePricer pricer_;
    Matching pooled_;  // of the members and the pool
    Front ball_, front_;
    Marks discounted_, charged_;                              // where discount_ and Link::paid hold
    std::vector<double> discount_;                            // by node
    std::vector<double> lowest_prices_, no_prices_, prices_;  // by slot
    std::vector<Word> bits_;
    std::vector<Nodes> groups_;
    Nodes candidates_, pool_, taken_;
    Backoff ball_backoff_[2], pool_backoff_[2];  // without and with a spare gap
    double cutoff_ = INFINITE_COST;  // an arc that weighs this much after its discount is of no use
    double largest_discount_ = 0;
    int group_count_ = 0;
    bool has_ball_ = false, has_front_ = false;
};

}  // namespace mp::motif
