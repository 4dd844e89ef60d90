// The lightest simple paths on k nodes, by depth-first branch and bound.
//
// A step is tried in order of (weight so far + a bound on the rest), and cut when that cannot
// beat the heaviest path kept. With the walk bound this is an exact search. With the colorful
// bound it lists the lightest colorful paths of one coloring, and meets no dead end.
#pragma once

#include <cmath>
#include <set>
#include <utility>

#include "include/hash_tables.hpp"
#include "tree_search/overlap.hpp"
#include "tree_search/path_bounds.hpp"

namespace mp {

class LightestPaths {
public:
    using Path = std::pair<double, std::vector<int32_t>>;
    std::set<Path> kept;

    // Keeps the `count` lightest paths that weigh less than `ceiling` and are not `listed`. Paths
    // there and in `kept` hold the numbers that `original` gives to the nodes, unless it is null.
    LightestPaths(const TreeInstance& instance, const int32_t* original,
                  const SequenceIds<int32_t>& listed, size_t count, double ceiling)
        : instance_(instance), original_(original), listed_(listed), count_(count),
          on_path_(instance.n, 0) {
        lower_ceiling(ceiling);
    }

    void avoid(const std::vector<int32_t>& nodes, int32_t most) {
        guard_.avoid(nodes, most, instance_.n, [](int32_t) { return false; });
    }

    // Returns whether the search ended within `budget` steps.
    bool search(int32_t layers, uint64_t budget, Control& control) {
        const WalkBound bound(instance_, layers, false, control);
        Pacer pacer(control);
        return explore(bound, budget, pacer);
    }

    // `colorings` holds n colors below k for each trial.
    void color(const uint8_t* colorings, size_t trials, Control& control) {
        ColorfulBound bound(instance_);
        Pacer pacer(control);
        for (size_t trial = 0; trial < trials; ++trial) {
            bound.recolor(colorings + trial * instance_.n, pacer);
            explore(bound, UINT64_MAX, pacer);
        }
    }

private:
    struct Step {
        double estimate, weight;
        int32_t node, position;
        uint32_t state;
        bool operator<(const Step& other) const {  // the best comes last, on top of the stack
            return estimate != other.estimate ? estimate > other.estimate : node > other.node;
        }
    };

    // Sums of the same weights differ in their last bits. Without the margin, every tie would
    // look like an improvement and be explored.
    void lower_ceiling(double ceiling) {
        ceiling_ = ceiling < NO_PATH ? ceiling - 1e-13 * std::abs(ceiling) : NO_PATH;
    }

    template <class Bound>
    bool explore(const Bound& bound, uint64_t budget, Pacer& pacer) {
        stack_.clear();
        for (int32_t v = 0; v < instance_.n; ++v) offer(bound, v, -1, 0, bound.start());
        sort_from(0, pacer);
        for (uint64_t steps = 0; !stack_.empty() && steps < budget;) {
            const Step step = stack_.back();
            stack_.pop_back();
            if (!(step.estimate < ceiling_)) continue;
            cut_to(step.position);
            path_.push_back(step.node);
            on_path_[step.node] = 1;
            uint64_t work = 1 + (instance_.counts(step.position) ? guard_.enter(step.node) : 0);
            if (!guard_.exceeded())
                work += step.position + 1 == instance_.k ? keep(step.weight)
                                                         : branch(bound, step, pacer);
            steps += work;
            pacer.step(4 * work);
        }
        cut_to(0);
        return stack_.empty();
    }

    template <class Bound>
    void offer(const Bound& bound, int32_t v, int32_t from, double weight, uint32_t state) {
        const int32_t position = int32_t(path_.size());
        const double estimate = weight + bound.rest(position, v, from, state);
        if (estimate < ceiling_) stack_.push_back({estimate, weight, v, position, state});
    }

    template <class Bound>
    uint64_t branch(const Bound& bound, const Step& step, Pacer& pacer) {
        const Csr& arcs = instance_.down(instance_.way_after(step.position));
        const size_t first = stack_.size();
        const uint32_t state = bound.after(step.state, step.node);
        for (int64_t a = arcs.offsets[step.node]; a < arcs.offsets[step.node + 1]; ++a) {
            const int32_t v = arcs.neighbors[a];
            if (!on_path_[v]) offer(bound, v, step.node, step.weight + arcs.weights[a], state);
        }
        sort_from(first, pacer);
        return arcs.degree(step.node);
    }

    // Sorting the row of a huge hub takes long enough to need a look at the clock.
    void sort_from(size_t first, Pacer& pacer) {
        if (stack_.size() - first < 1 << 14) return std::sort(stack_.begin() + first, stack_.end());
        std::sort(stack_.begin() + first, stack_.end(), [&](const Step& a, const Step& b) {
            pacer.step();
            return a < b;
        });
    }

    uint64_t keep(double weight) {
        renamed_ = path_;
        if (original_)
            for (int32_t& v : renamed_) v = original_[v];
        if (listed_.has(renamed_)) return 0;
        kept.emplace(weight, renamed_);
        if (kept.size() > count_) kept.erase(std::prev(kept.end()));
        if (kept.size() == count_) lower_ceiling(kept.rbegin()->first);
        return path_.size();
    }

    void cut_to(size_t length) {
        for (; path_.size() > length; path_.pop_back()) {
            on_path_[path_.back()] = 0;
            if (instance_.counts(int32_t(path_.size()) - 1)) guard_.leave(path_.back());
        }
    }

    const TreeInstance& instance_;
    const int32_t* original_;
    const SequenceIds<int32_t>& listed_;
    size_t count_;
    double ceiling_ = NO_PATH;
    OverlapGuard guard_;
    std::vector<uint8_t> on_path_;
    std::vector<int32_t> path_, renamed_;
    std::vector<Step> stack_;
};

}  // namespace mp
