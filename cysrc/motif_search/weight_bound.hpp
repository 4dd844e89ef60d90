// Lower bounds on what it costs to complete a connected partial solution.
//
// Hang the missing nodes from the members, so that each pays for its role and for one arc that
// enters it. Three bounds then add up, as each works on the costs that the one before leaves:
//
//   1. A slot's price is the least that any node pays for it. Assign the slots at these prices.
//   2. A path must lead to the candidates of each slot that has to be filled. This is the dual
//      ascent of Wong, "A dual ascent approach for Steiner tree problems on a directed graph".
//   3. A path with few enough gaps must lead to each node that is used, which rules out the rest.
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
          discounted_(problem.graph.nodes), refunded_(problem.graph.nodes),
          leads_on_(problem.graph.nodes), discount_(problem.graph.nodes),
          lowest_prices_(problem.slot_count, INFINITE_COST),
          no_prices_(problem.slot_count, 0.0), bits_(problem.words) {
        for (Node node = 0; node < problem.graph.nodes; ++node) {
            if (problem.gaps > 0 && problem.graph.nodes <= MOST_SWEPT) everyone_.push_back(node);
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
    // `too_far` some nodes with which they cannot.
    bool may_complete(double allowance, Nodes& too_far) {
        too_far.clear();
        has_ball_ = has_front_ = false;
        spare_ = partial_.spare_gaps();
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
    bool may_use(Node node) const {
        if (!has_front_) return is_inside(node);
        return front_.has(node) &&
               (leads_on_.has(node) || problem_.is_candidate(node) || problem_.is_required(node));
    }

private:
    // Past these sizes a bound costs more time or memory than it saves.
    static constexpr uint64_t BALL_STEPS = 30'000, FRONT_STEPS = 300'000, POOL_NODES = 20'000;
    static constexpr int FIRST_STRIDE = 4, LONGEST_STRIDE = 64, MOST_COUNTED_GAPS = 3;
    static constexpr Node MOST_SWEPT = 100'000;
    // Refunds go to the arcs that would be used up by so many more such payments.
    static constexpr double REFUNDED = 4;
    // Rounding leaves such a share of an arc that is paid in full.
    static constexpr double NEGLIGIBLE = 1e-14;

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

    // With one gap to spare, two nodes that fill no further slot cannot both join.
    bool needs_filler(Node node) const {
        return spare_ == 1 && !partial_.has(node) && !partial_.augments(node);
    }

    double discount(Node node) const { return discounted_.has(node) ? discount_[node] : 0; }

    double refund(const Link& link) const { return link.round == round_ ? link.refund : 0; }

    // What is left of the weight of an arc that enters `head`, given as a link of its row.
    double residue(Node head, const Link& link) const {
        return std::max(link.weight - discount(head) + refund(link), 0.0);
    }

    // The same for an arc that leaves `tail`, or else something not under `enough`.
    double residue_from(Node tail, const Link& link, double enough) {
        const double least = std::max(link.weight - discount(link.node), 0.0);
        if (least >= enough || !refunded_.has(link.node)) return least;
        return residue(link.node, rows_.reverse(tail, link));
    }

    void forget_payments() {
        discounted_.clear();
        refunded_.clear();
        largest_discount_ = 0;
        ++round_;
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
        const bool sweeps = spare_ > 0 && !everyone_.empty();
        const Nodes& doubtful = has_ball_ ? ball_.reached() : sweeps ? everyone_ : pool_;
        pacer_.step(doubtful.size());
        for (const Node node : doubtful)
            if (is_inside(node) && !may_use(node)) too_far.push_back(node);
        return can_fill(front_.reached()) && reaches_required(front_);
    }

    // Balls that keep running over are tried less and less often.
    bool try_ball(double radius) {
        cutoff_ = radius;
        Backoff& backoff = ball_backoff_[partial_.spare_gaps() > 0];
        return backoff.is_due() && backoff.note(spread(ball_, radius, BALL_STEPS));
    }

    // Finds the nodes nearer to the members than `radius`, by paths that hold no more gaps than are
    // spare: each round enters one more. False if that takes too many steps.
    bool spread(Front& front, double radius, uint64_t steps) {
        const uint64_t last_step = pacer_.steps() + steps;
        int gaps_left = spare_;
        const auto relax = [&](Node from, double distance) {
            rows_.scan(from, radius - distance + largest_discount_, [&](const Link& link) {
                const bool is_free = spare_ > MOST_COUNTED_GAPS || partial_.augments(link.node);
                if ((!is_free && gaps_left == 0) || !is_inside(link.node)) return;
                const double reach = distance + residue_from(from, link, radius - distance);
                if (reach >= radius) return;
                leads_on_.insert(from);
                if (is_free)
                    front.offer(link.node, reach);
                else if (reach < front.distance(link.node))
                    gaps_ahead_.emplace_back(reach, link.node);
            });
        };
        front.clear();
        leads_on_.clear();
        gaps_ahead_.clear();
        for (const Node member : partial_.members()) relax(member, 0);
        for (;; --gaps_left) {
            while (partial_.room() > 1 && front.nearest() < INFINITE_COST) {
                if (pacer_.steps() > last_step) return false;
                const Node node = front.take();
                relax(node, front.distance(node));
            }
            if (gaps_ahead_.empty()) return true;
            for (const auto& [distance, node] : gaps_ahead_) front.offer(node, distance);
            gaps_ahead_.clear();
        }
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
        for (int stride = FIRST_STRIDE; group_count_ > 0; stride *= 4) {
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
        nearest_.clear();
        for (const Node node : group) front_.offer(node, 0);
        // The walk ends here at the latest, so heavier arcs need no look, which spares the hubs.
        double horizon = to_member;
        while (front_.nearest() < horizon) {
            const Node head = front_.take();
            const double distance = front_.distance(head), slack = discount(head) - distance;
            const bool only_fillers = needs_filler(head);
            taken_.push_back(head);
            double limit = horizon + slack;
            rows_.scan(head, limit, [&](const Link& link) {
                const double reach = distance + residue(head, link);
                if (reach >= horizon) return;
                if (partial_.has(link.node)) {
                    horizon = to_member = reach;
                } else if (is_inside(link.node) &&
                           (!only_fillers || partial_.augments(link.node))) {
                    const bool is_new = !front_.has(link.node);
                    front_.offer(link.node, reach);
                    if (is_new && reach > NEGLIGIBLE * link.weight)
                        horizon = std::min(horizon, note_distance(reach, stride));
                }
                limit = horizon + slack;
            });
        }
        if (horizon > 0 && horizon < INFINITE_COST)
            for (const Node head : taken_) charge(head, horizon);
        return {horizon, to_member <= horizon};
    }

    // Returns the `count`-th least of those noted in this walk.
    double note_distance(double distance, int count) {
        nearest_.push_back(distance);
        std::push_heap(nearest_.begin(), nearest_.end());
        if (int(nearest_.size()) > count)
            std::pop_heap(nearest_.begin(), nearest_.end()), nearest_.pop_back();
        return int(nearest_.size()) == count ? nearest_[0] : INFINITE_COST;
    }

    // All arcs into the head pay, and light ones from inside the walk get some back. To overcharge
    // a heavy one only weakens the bound.
    void charge(Node head, double gain) {
        const double own = front_.distance(head), due = gain - own;
        if (due <= 0) return;
        const double total = discount_[head] = discount(head) + due;
        discounted_.insert(head);
        largest_discount_ = std::max(largest_discount_, total);
        rows_.scan(head, total + REFUNDED * due, [&](Link& link) {
            const double back = gain - std::max(front_.distance(link.node), own);
            if (back <= 0) return;
            link.refund = refund(link) + back;
            link.round = round_;
            refunded_.insert(head);
        });
    }

    const Problem& problem_;
    Partial& partial_;
    LightRows& rows_;
    Pacer& pacer_;
    RolePricer pricer_;
    Matching pooled_;  // of the members and the pool
    Front ball_, front_;
    Marks discounted_, refunded_;                             // where discount_ and refunds hold
    Marks leads_on_;                                          // in the last spread
    std::vector<double> discount_;                            // by node
    std::vector<double> lowest_prices_, no_prices_, prices_;  // by slot
    std::vector<double> nearest_;                             // a heap, farthest first
    std::vector<Word> bits_;
    std::vector<Nodes> groups_;
    Nodes everyone_, candidates_, pool_, taken_;
    std::vector<std::pair<double, Node>> gaps_ahead_;
    Backoff ball_backoff_[2], pool_backoff_[2];  // without and with a spare gap
    double cutoff_ = INFINITE_COST;  // an arc that weighs this much after its discount is of no use
    double largest_discount_ = 0;
    uint64_t round_ = 0;
    int group_count_ = 0, spare_ = 0;
    bool has_ball_ = false, has_front_ = false;
};

}  // namespace mp::motif
