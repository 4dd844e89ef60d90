// The exact search for occurrences: a few greedy tries, then branch and bound with restarts.
#pragma once

#include "motif_search/brancher.hpp"
#include "motif_search/node_set.hpp"
#include "motif_search/role_bound.hpp"

namespace mp::motif {

// Which occurrences are wanted. By default, any.
struct Wish {
    int size = 0;             // if set, only those of this size from which no node can be dropped
    int extension_gaps = -1;  // if set, only those that so many gaps in all cannot extend
    std::vector<Cap> caps;
};

class Search {
public:
    Search(const Problem& problem, const Wish& wish, uint64_t seed, Control& control)
        : problem_(problem), wish_(wish), pacer_(control), random_(seed),
          partial_(problem_, wish.caps, pacer_), grower_(problem_, partial_, pacer_),
          brancher_(problem_, partial_, random_, pacer_), walk_(partial_),
          roles_(problem_, partial_, pacer_) {
        start_from(problem_.required);
    }

    const Nodes& found() const { return found_; }

    // Holds from now on, and the search goes on where it was.
    void add_cap(const Cap& cap) { partial_.add_cap(cap); }

    // Goes on to the next occurrence, for about `budget` steps. The first may come once more.
    Outcome next(uint64_t budget) { return resume(pacer_.steps() + budget); }

    // The same, for one whose roles cost less than `bound`, which never rises. Any may come again.
    Outcome next_cheaper(double bound, uint64_t budget) {
        is_priced_ = true;
        bound_ = bound * (1 - 1e-12);
        return next(budget);
    }

    // Sets covered[v] for each candidate v that lies in an occurrence.
    Outcome cover(uint8_t* covered, uint64_t budget) {
        const uint64_t last_step = pacer_.steps() + budget;
        if (found_.empty()) {
            // One proof that there is no occurrence at all spares one for each node.
            const Outcome outcome = resume(last_step);
            if (outcome != Outcome::FOUND) return outcome;
        }
        const Nodes& nodes = brancher_.candidates();
        for (; next_cover_ < nodes.size(); ++next_cover_) {
            const Node node = nodes[next_cover_];
            if (covered[node]) continue;
            start_from({node});
            const Outcome outcome = resume(last_step);
            if (outcome == Outcome::PAUSED) return outcome;
            start_from({});
            if (outcome == Outcome::FINISHED)
                partial_.exclude(node);
            else
                for (const Node member : found_) covered[member] = problem_.is_candidate(member);
        }
        return Outcome::FINISHED;
    }

private:
    static constexpr int GREEDY_TRIES = 16, FIRST_RESTART = 64;

    void start_from(const Nodes& required) {
        walk_.reset();
        partial_.pop_to(0);
        is_viable_ = true;
        for (const Node node : required) {
            is_viable_ = is_viable_ && partial_.may_add(node);
            if (is_viable_) partial_.push(node);
        }
        tries_left_ = required.empty() ? GREEDY_TRIES : required.size() == 1;
        restart_after_ = visits_left_ = FIRST_RESTART;
        may_restart_ = true;
    }

    Outcome resume(uint64_t last_step) {
        if (!is_viable_) return Outcome::FINISHED;
        while (tries_left_ > 0 && pacer_.steps() < last_step)
            if (--tries_left_, try_greedily()) return Outcome::FOUND;
        while (pacer_.steps() < last_step) {
            if (may_restart_ && --visits_left_ == 0) {
                walk_.restart();
                visits_left_ = restart_after_ += restart_after_ / 2;
            }
            if (!walk_.advance()) return Outcome::FINISHED;
            if (partial_.breaks_a_cap()) continue;
            const Verdict verdict = brancher_.judge(branch_);
            if (verdict == Verdict::OCCURRENCE && take_if_wanted())
                return may_restart_ = is_priced_, Outcome::FOUND;
            if (verdict == Verdict::BRANCH &&
                !(wish_.extension_gaps >= 0 && brancher_.is_always_extendable()) &&
                (!is_priced_ || roles_.narrow(brancher_.role_takers(), bound_, branch_)))
                walk_.descend(branch_);
        }
        return Outcome::PAUSED;
    }

    bool try_greedily() {
        const int fixed = partial_.size();
        const Nodes& candidates = brancher_.candidates();
        if (fixed == 0 && !candidates.empty()) {
            const Node root = candidates[random_.below(candidates.size())];
            if (partial_.may_add(root)) partial_.push(root);
        }
        while (partial_.filled() < problem_.fill && grower_.grow()) {
        }
        const bool taken = partial_.filled() >= problem_.fill && take_if_wanted();
        partial_.pop_to(fixed);
        if (taken) tries_left_ = 0;
        return taken;
    }

    bool take_if_wanted() {
        const int size = partial_.size();
        if (wish_.size > 0 && size != wish_.size) return false;
        if (is_priced_ && roles_.members_price() >= bound_) return false;
        if (wish_.extension_gaps >= 0 &&
            grower_.could_grow(wish_.extension_gaps - (size - partial_.filled())))
            return false;
        if (wish_.size > problem_.fill &&
            int(NodeSet(problem_, partial_.members(), pacer_).trimmed().size()) < size)
            return false;
        found_ = partial_.members();
        std::sort(found_.begin(), found_.end());
        return true;
    }

    const Problem problem_;
    const Wish wish_;
    Pacer pacer_;
    Random random_;
    Partial partial_;
    Grower grower_;
    Brancher brancher_;
    TreeWalk walk_;
    RoleBound roles_;
    Branch branch_;
    Nodes found_;
    int64_t restart_after_ = 0, visits_left_ = 0;
    std::size_t next_cover_ = 0;
    int tries_left_ = 0;
    double bound_ = INFINITE_COST;
    bool is_viable_ = true, may_restart_ = true, is_priced_ = false;
};

}  // namespace mp::motif
