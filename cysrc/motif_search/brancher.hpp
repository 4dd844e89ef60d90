// Bounds and branching for the exact search.
//
// The chosen nodes need not be connected yet. A tree node dies when they cannot be joined, or when
// they and the nodes that they can still reach fill too few slots. Otherwise it branches on its
// tightest need: the candidates of one slot, or the neighbors of one part. Needs that have caused
// failures count as tighter (Boussemart, Hemery, Lecoutre and Sais, "Boosting systematic search
// by weighting constraints").
#pragma once

#include "motif_search/tree_walk.hpp"
#include "include/random.hpp"

namespace mp::motif {

enum class Verdict { DEAD, OCCURRENCE, BRANCH };

class Brancher {
public:
    Brancher(const Problem& problem, Partial& partial, Random& random, Pacer& pacer)
        : problem_(problem), partial_(partial), random_(random), pacer_(pacer),
          seen_(problem.graph.nodes), pooled_(problem), blame_(problem.slot_count, 1.0),
          bits_(problem.words) {
        for (Node node = 0; node < problem.graph.nodes; ++node)
            if (problem.is_candidate(node)) candidates_.push_back(node);
        if (problem.gaps > 0 && candidates_.size() < std::size_t(problem.graph.nodes) / 2)
            keep_arcs_to_candidates();
    }

    const Nodes& candidates() const { return candidates_; }

    // After a verdict of "branch": candidates among which are all that may still take a role.
    const Nodes& role_takers() const { return has_pool_ && spare_ == 0 ? pool_ : candidates_; }

    Verdict judge(Branch& branch) {
        pacer_.step(30);
        part_count_ = partial_.group(parts_, part_at_);
        if (partial_.filled() >= problem_.fill && part_count_ <= problem_.components)
            return Verdict::OCCURRENCE;
        if (partial_.room() <= 0) return Verdict::DEAD;
        spare_ = partial_.spare_gaps();
        if (!weigh_parts() || !gather_pool() || (has_pool_ && !pool_can_fill()))
            return Verdict::DEAD;
        const int slot = has_pool_ && partial_.filled() < problem_.fill ? tightest_slot() : -1;
        if (slot >= 0)
            branch_on_slot(slot, branch);
        else if (tightest_part_ >= 0)
            branch_on_part(branch);
        else
            return Verdict::DEAD;
        order(branch.options);
        return Verdict::BRANCH;
    }

    // After a verdict of "branch": whether a neighbor that was ruled out would extend every
    // occurrence below this tree node.
    bool is_always_extendable() {
        if (!has_pool_) return false;
        for (const Node member : partial_.members())
            for (const Node node : neighbors(member, true))
                if (!partial_.has(node) && !partial_.is_available(node) && pooled_.augments(node))
                    return true;
        return false;
    }

private:
    // Past these sizes a bound costs more than it saves, and the search stays local.
    static constexpr uint64_t FLOOD_ARCS = 30000;
    static constexpr std::size_t POOL_NODES = 4000, ORDERED_OPTIONS = 20000;
    enum class Flood { COMPLETE, CUT_OFF, TOO_LARGE };

    // Once no gap is left, only arcs that end in a candidate or a member matter.
    void keep_arcs_to_candidates() {
        std::vector<char> wanted(problem_.graph.nodes, false);
        for (const Node node : candidates_) wanted[node] = true;
        lean_offsets_.assign(1, 0);
        for (Node node = 0; node < problem_.graph.nodes; ++node) {
            for (const Node other : neighbors(node, false))
                if (wanted[other]) lean_neighbors_.push_back(other);
            lean_offsets_.push_back(lean_neighbors_.size());
        }
    }

    NodeRange arcs(Node node, bool candidates_only) const {
        if (!candidates_only || lean_offsets_.size() <= std::size_t(problem_.graph.nodes))
            return problem_.graph.around(node);
        const Node* base = lean_neighbors_.data();
        return {base + lean_offsets_[node], base + lean_offsets_[node + 1]};
    }

    NodeRange neighbors(Node node, bool candidates_only) {
        const NodeRange range = arcs(node, candidates_only);
        pacer_.step(1 + length(range));
        return range;
    }

    bool is_usable(Node node) const {
        return partial_.is_available(node) && (spare_ > 0 || partial_.augments(node));
    }

    void list_frontier(int part, Nodes& frontier) {
        frontier.clear();
        seen_.clear();
        for (const Node member : parts_[part])
            for (const Node node : neighbors(member, spare_ == 0))
                if (is_usable(node) && seen_.insert(node)) frontier.push_back(node);
    }

    int64_t frontier_size(int part) {
        if (spare_ == 0) return list_frontier(part, scratch_), scratch_.size();
        int64_t degrees = 0;
        for (const Node member : parts_[part]) degrees += problem_.graph.degree(member);
        return degrees;
    }

    template <class Visit>
    void for_each_slot_in(int part, Visit visit) {
        const Matching& matching = partial_.matching();
        for (int slot = 0; slot < problem_.slot_count; ++slot) {
            const Node holder = matching.holder(slot);
            if (holder >= 0 && part_at_[partial_.position(holder)] == part) visit(slot);
        }
    }

    void blame_part(int part) {
        for_each_slot_in(part, [&](int slot) { blame_[slot] += 1.0 / parts_[part].size(); });
    }

    // Finds the part with the fewest ways to grow. False if too many cannot grow at all.
    bool weigh_parts() {
        tightest_part_ = -1;
        tightest_ = INFINITE_COST;
        is_closed_.assign(part_count_, false);
        closed_count_ = 0;
        for (int part = 0; part < part_count_; ++part) {
            const int64_t ways = frontier_size(part);
            if (ways == 0) {
                is_closed_[part] = true;
                if (++closed_count_ == problem_.components) return blame_part(part), false;
                continue;
            }
            double blame = 1;
            for_each_slot_in(part, [&](int slot) { blame = std::max(blame, blame_[slot]); });
            if (ways / blame < tightest_) tightest_ = ways / blame, tightest_part_ = part;
        }
        return true;
    }

    bool parts_must_join() const { return closed_count_ == problem_.components - 1; }

    // Lists the candidates that may still join, if they are few. False if a part is cut off.
    bool gather_pool() {
        has_pool_ = true;
        if (tightest_part_ >= 0 && parts_must_join()) {
            const Flood flood = try_flood();
            if (flood == Flood::CUT_OFF) return blame_part(tightest_part_), false;
            if (flood == Flood::COMPLETE) return true;
        }
        has_pool_ = candidates_.size() <= POOL_NODES || tightest_part_ < 0;
        if (!has_pool_) return true;
        pool_.clear();
        pacer_.step(candidates_.size());
        for (const Node node : candidates_)
            if (partial_.is_available(node) && partial_.augments(node)) pool_.push_back(node);
        return true;
    }

    // Floods that keep running over are tried less and less often.
    Flood try_flood() {
        Backoff& backoff = backoff_[std::min(spare_, 2)];
        if (!backoff.is_due()) return Flood::TOO_LARGE;
        const Flood result = flood();
        backoff.note(result != Flood::TOO_LARGE);
        return result;
    }

    // Breadth first from one part. With no gaps left a level is one more node, else one more gap.
    Flood flood() {
        const uint64_t last_step = pacer_.steps() + FLOOD_ARCS;
        pool_.clear();
        level_.clear();
        next_level_.clear();
        seen_.clear();
        int parts_left = part_count_ - closed_count_;
        const auto enter = [&](int part) {
            for (const Node member : parts_[part]) seen_.insert(member), level_.push_back(member);
            --parts_left;
        };
        enter(tightest_part_);
        const int depth = spare_ > 0 ? spare_ : partial_.room();
        for (int level = 0; level <= depth && !level_.empty(); ++level) {
            for (std::size_t head = 0; head < level_.size(); ++head) {
                if (pacer_.steps() > last_step) return Flood::TOO_LARGE;
                if (spare_ == 0 && level == depth && parts_left == 0) break;
                const Node from = level_[head];
                for (const Node node : neighbors(from, spare_ == 0 || level == depth)) {
                    if (!seen_.insert(node)) continue;
                    if (partial_.has(node))
                        enter(part_at_[partial_.position(node)]);
                    else if (partial_.is_available(node))
                        admit(node, level < depth);
                }
                if (parts_left > 0 && !lean_offsets_.empty()) enter_through_gaps(from, enter);
            }
            level_.swap(next_level_);
            next_level_.clear();
        }
        return parts_left == 0 ? Flood::COMPLETE : Flood::CUT_OFF;
    }

    void admit(Node node, bool has_next_level) {
        const bool augments = partial_.augments(node);
        if (augments && spare_ > 0)
            pool_.push_back(node), level_.push_back(node);
        else if (augments && has_next_level)
            pool_.push_back(node), next_level_.push_back(node);
        else if (spare_ > 0 && has_next_level)
            next_level_.push_back(node);
    }

    // The lean arcs leave out members that have no slot, so those are looked up.
    template <class Enter>
    void enter_through_gaps(Node from, Enter enter) {
        if (partial_.size() == partial_.filled()) return;
        const NodeRange all = problem_.graph.around(from);
        for (const Node member : partial_.members())
            if (!seen_.has(member) && !problem_.is_candidate(member) &&
                std::binary_search(all.begin(), all.end(), member))
                enter(part_at_[partial_.position(member)]);
    }

    bool pool_can_fill() {
        pacer_.step(pool_.size() + 4 * problem_.slot_count);
        pooled_ = partial_.matching();
        for (const Node node : pool_) pooled_.add(node);
        if (pooled_.size() >= problem_.fill) return true;
        bits::each(pooled_.free_slots(), problem_.words, [&](int slot) { blame_[slot] += 1; });
        return false;
    }

    const Word* entries_to(int slot) {
        partial_.matching().entries_to(slot, bits_.data());
        return bits_.data();
    }

    // The free slot that is a tighter need than any part, or -1.
    int tightest_slot() {
        int best = -1;
        const Word* optional = pooled_.open_slots();
        const bool has_slack = pooled_.size() > problem_.fill;
        bits::each(partial_.matching().free_slots(), problem_.words, [&](int slot) {
            const Word* entries = entries_to(slot);
            const double enough = tightest_ * blame_[slot];
            int ways = 0;
            auto node = pool_.begin();
            for (; node != pool_.end() && ways < enough; ++node)
                ways += problem_.may_fill_any(*node, entries);
            pacer_.step(problem_.slot_count + (node - pool_.begin()) / 2);
            if (ways == 0) return;
            if (has_slack || bits::has(optional, slot)) ways += 1;
            if (ways < enough) tightest_ = ways / blame_[slot], best = slot;
        });
        return best;
    }

    void branch_on_slot(int slot, Branch& branch) {
        const Word* entries = entries_to(slot);
        branch.options.clear();
        for (const Node node : pool_)
            if (problem_.may_fill_any(node, entries)) branch.options.push_back(node);
        branch.may_take_none = problem_.fill < problem_.slot_count;
        branch.fills_a_slot = !branch.may_take_none;
    }

    void branch_on_part(Branch& branch) {
        list_frontier(tightest_part_, branch.options);
        branch.may_take_none = !parts_must_join();
        branch.fills_a_slot = false;
    }

    // First the nodes that fill a slot, then those that touch more parts, then more open slots.
    double promise(Node node) {
        const Word* open = partial_.matching().open_slots();
        std::fill(bits_.begin(), bits_.end(), 0);
        touched_.assign(part_count_, false);
        int parts = 0, slots = 0;
        for (const Node other : neighbors(node, true)) {
            if (partial_.has(other)) {
                const int part = part_at_[partial_.position(other)];
                parts += !touched_[part];
                touched_[part] = true;
            } else if (partial_.is_available(other)) {
                for (int w = 0; w < problem_.words; ++w) bits_[w] |= problem_.slots_of(other)[w];
            }
        }
        for (int w = 0; w < problem_.words; ++w) slots += __builtin_popcountll(bits_[w] & open[w]);
        const double noise = random_.below(1024) / 512.0;
        return (partial_.augments(node) ? 1e6 : 0) + 1e3 * parts + slots + noise;
    }

    void order(Nodes& options) {
        if (options.size() < 2 || options.size() > ORDERED_OPTIONS) return;
        ranked_.clear();
        for (const Node node : options) ranked_.emplace_back(-promise(node), node);
        std::sort(ranked_.begin(), ranked_.end());
        pacer_.step(8 * options.size());
        for (std::size_t i = 0; i < options.size(); ++i) options[i] = ranked_[i].second;
    }

    const Problem& problem_;
    Partial& partial_;
    Random& random_;
    Pacer& pacer_;
    Marks seen_;
    Matching pooled_;            // of the members and the pool
    std::vector<double> blame_;  // by slot
    std::vector<Word> bits_;
    Nodes candidates_, pool_, level_, next_level_, scratch_, lean_neighbors_;
    std::vector<int64_t> lean_offsets_;
    std::vector<Nodes> parts_;
    std::vector<int> part_at_;
    std::vector<char> is_closed_, touched_;
    std::vector<std::pair<double, Node>> ranked_;
    Backoff backoff_[3];
    int part_count_ = 0, closed_count_ = 0, tightest_part_ = -1, spare_ = 0;
    double tightest_ = INFINITE_COST;
    bool has_pool_ = false;
};

}  // namespace mp::motif
