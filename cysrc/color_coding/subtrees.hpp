// The cheapest subtree that fills enough slots with nodes of distinct labels.
//
//   T_1(u)[key]   = the role cost of u in a slot (key: the slot and u's label), or 0 as a gap
//   B_s(u)[key]   = min over neighbors v of w(u, v) + T_s(v)[key]
//   T_l(u)[a + b] = min over s and compatible a, b of T_{l-s}(u)[a] + B_s(u)[b]
//
// Trees are rooted at their centroid and take their smallest branch last, so s <= (l-1)/2 or
// s = l-1, and only sizes up to K/2 are stored for all nodes. Gaps carry no label: a tree that
// repeats one still covers a connected set that is no larger and no heavier. With several
// components, a branch may also come from anywhere, at a cost of 1. Time O(3^k n + 2^k m) for k
// bits of key. Source: Lemmas 7 and 8 of Dondi, Fertin and Vialette, "Maximum Motif Problem in
// Vertex-Colored Graphs", with min-plus in place of or-and.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

#include "color_coding/memory.hpp"
#include "color_coding/slot_classes.hpp"
#include "color_coding/states.hpp"
#include "include/control.hpp"
#include "include/csr.hpp"

namespace mp::color_coding {

// engines/color_keys.py lays out the keys.
struct Problem {
    Csr graph;
    SlotClasses classes;
    int fill = 0, max_size = 0, components = 1;
    int spare_slots = 0;          // how many slots may stay empty
    bool stop_at_first = false;   // any solution below the bound will do
    std::vector<Key> class_keys;  // what filling a slot of each class adds
    uint64_t gap_count = 0;       // what a gap adds to `counts`
    uint64_t bias = 0, guards = 0;
    uint64_t filled_mask = 0;  // the lowest counter is the number of slots filled
    std::vector<Node> required;
    std::vector<uint64_t> required_bits;
    std::vector<double> floors;  // by class: the least that a slot adds to the cost of a tree
    double total_floor = 0;
    MemoryShare memory;
};

struct Solution {
    double cost = std::numeric_limits<double>::infinity();
    std::vector<Node> fillers, gaps;
};

class SubtreeTables {
public:
    static constexpr size_t kUnlimited = std::numeric_limits<size_t>::max();

    SubtreeTables(const Problem& problem, Pacer& pacer)
        : problem_(problem),
          graph_(problem.graph),
          half_(std::max(problem.max_size / 2, 1)),
          pacer_(pacer) {
        // Two lists a level, and at most two levels of reach.
        fixed_bytes_ = (2.0 * sizeof(States) + 16) * graph_.nodes * (half_ + 1);
        require(fixed_bytes_);
        own_bits_.resize(graph_.nodes);
        for (size_t i = 0; i < problem.required.size(); ++i) {
            own_bits_[problem.required[i]] = problem.required_bits[i];
            required_ |= problem.required_bits[i];
        }
        for (const Key& key : problem.class_keys) slot_bits_ |= key.bits;
        measure_reach();
    }

    // Replaces `best` by any cheaper solution under these labels (one bit, or none, for each node).
    // Lists are cut to their `width` most promising states; returns whether none had to be.
    bool improve(const std::vector<uint64_t>& labels, size_t width, Solution& best) {
        best_ = &best;
        width_ = width;
        exact_ = true;
        done_ = false;
        arena_.rewind({});
        trees_.assign(static_cast<size_t>(graph_.nodes) * half_, {});
        branches_.assign(trees_.size(), {});
        plant(labels);
        double earlier = 0;
        for (int size = 1; size <= half_ && !done_; ++size) {
            const double states = fill_level(size);
            if (width == kUnlimited && !done_) project_growth(size, earlier, states);
            earlier = states;
        }
        for (Node u = 0; u < graph_.nodes && !done_; ++u) finish_at(u);
        return exact_;
    }

private:
    States* trees(Node u) { return &trees_[static_cast<size_t>(u) * half_]; }  // index: size - 1
    States* branches(Node u) { return &branches_[static_cast<size_t>(u) * half_]; }

    void require(double bytes) const {
        problem_.memory.require(bytes, "the tables of color coding");
    }

    // reach_[r][u]: the slot bits and required bits on offer within r edges of u.
    void measure_reach() {
        std::vector<uint64_t> reach = own_bits_;
        const SlotClasses& classes = problem_.classes;
        for (Node u = 0; u < graph_.nodes; ++u) {
            for (int64_t i = classes.offsets[u]; i < classes.offsets[u + 1]; ++i) {
                reach[u] |= problem_.class_keys[classes.options[i]].bits;
            }
            if (problem_.components > 1) reach[u] = ~uint64_t{0};
        }
        do {
            reach_.push_back(reach);
            for (Node u = 0; u < graph_.nodes; ++u) {
                pacer_.step(graph_.degree(u) + 1);
                for (Node v : graph_.around(u)) reach[u] |= reach_.back()[v];
            }
        } while (static_cast<int>(reach_.size()) < problem_.max_size && reach != reach_.back());
    }

    void plant(const std::vector<uint64_t>& labels) {
        const SlotClasses& classes = problem_.classes;
        singles_.clear();
        single_nodes_.clear();
        singles_.reserve(classes.offsets[graph_.nodes] + graph_.nodes);  // states point into it
        for (Node u = 0; u < graph_.nodes; ++u) {
            pacer_.step();
            const size_t start = singles_.size();
            const auto add = [&](Key key, double cost, double credit) {
                const State state{key, cost, credit, nullptr, nullptr};
                if (!is_promising(state, u, 1)) return;
                singles_.push_back(state);
                single_nodes_.push_back(u);
            };
            for (int64_t i = classes.offsets[u]; i < classes.offsets[u + 1]; ++i) {
                const int32_t option = classes.options[i];
                add(problem_.class_keys[option] + Key{labels[u] | own_bits_[u], 0},
                    classes.costs[i], problem_.floors[option]);
            }
            if (problem_.gap_count) add({own_bits_[u], problem_.gap_count}, 0, 0);
            trees(u)[0] = {singles_.data() + start, singles_.size() - start};
            look_for_solutions(trees(u)[0]);
        }
    }

    // Returns how many states the level holds.
    double fill_level(int size) {
        double states = 0;
        for (Node u = 0; u < graph_.nodes && !done_; ++u) {
            if (size > 1) trees(u)[size - 1] = grow(u, size, trees(u));
            states += trees(u)[size - 1].size;
        }
        const States jumps = gather_jumps(size);
        for (Node u = 0; u < graph_.nodes && !done_; ++u) {
            if (trees(u)[0].size) branches(u)[size - 1] = gather_branches(u, size, jumps);
            states += branches(u)[size - 1].size;
        }
        return states;
    }

    // Refuses early, by carrying the last growth forward at the pace of the binomial coefficients.
    void project_growth(int size, double earlier, double states) const {
        if (size < 3 || states < 1e6 || earlier == 0) return;
        const auto pace = [&](int level) {
            return (problem_.max_size - level + 1.0) / (level - 1);
        };
        const double scale = std::min(1.0, states / earlier / pace(size));
        double bytes = fixed_bytes_ + arena_.bytes();
        for (int level = size + 1; level <= half_; ++level) {
            states *= scale * pace(level);
            bytes += states * sizeof(State);
        }
        require(bytes);
    }

    // The trees of more than K/2 nodes serve only their own root, and are dropped after it.
    void finish_at(Node u) {
        const Arena::Mark mark = arena_.mark();
        rooted_.assign(trees(u), trees(u) + half_);
        for (int size = half_ + 1; size <= problem_.max_size && !done_; ++size) {
            rooted_.push_back(grow(u, size, rooted_.data()));
        }
        arena_.rewind(mark);
    }

    States grow(Node u, int size, const States* smaller) {
        found_.clear();
        for (int s = 1; s <= std::min(half_, size - 1); ++s) {
            if (2 * s < size || s == size - 1) join(smaller[size - s - 1], branches(u)[s - 1]);
        }
        auto& states = found_.items();
        const auto is_hopeless = [&](const State& state) { return !is_promising(state, u, size); };
        states.erase(std::remove_if(states.begin(), states.end(), is_hopeless), states.end());
        look_for_solutions({states.data(), states.size()});
        return keep();
    }

    void join(States stems, States twigs) {
        pacer_.step();
        if (!stems.size || !twigs.size) return;
        const bool indexed = stems.size >= 8 && twigs.size >= 24;
        if (indexed) index_.build(twigs);
        for (const State& stem : stems) {
            make_room(twigs.size);
            const uint64_t biased = stem.key.counts + problem_.bias;
            const double allowance = best_->cost - problem_.total_floor - (stem.cost - stem.credit);
            const auto attach = [&](const State& twig) {
                if ((biased + twig.key.counts) & problem_.guards) return;
                if (problem_.total_floor > 0 && twig.cost - twig.credit >= allowance) return;
                found_.offer({stem.key + twig.key, stem.cost + twig.cost, stem.credit + twig.credit,
                              &stem, &twig});
            };
            if (indexed) {
                index_.for_each_disjoint(stem.key.bits, attach);
                continue;
            }
            for (const State& twig : twigs) {
                if (!(stem.key.bits & twig.key.bits)) attach(twig);
            }
        }
    }

    States gather_jumps(int size) {
        if (problem_.components == 1) return {};
        found_.clear();
        for (Node v = 0; v < graph_.nodes; ++v) offer_branches(trees(v)[size - 1], 1, 0);
        return keep();
    }

    States gather_branches(Node u, int size, States jumps) {
        found_.clear();
        for (Arc arc = graph_.offsets[u]; arc < graph_.offsets[u + 1]; ++arc) {
            const double weight = graph_.weights ? graph_.weights[arc] : 0;
            offer_branches(trees(graph_.neighbors[arc])[size - 1], weight, clashing_bits(u));
        }
        offer_branches(jumps, 0, clashing_bits(u));
        return keep();
    }

    // The bits that u holds whichever part it plays.
    uint64_t clashing_bits(Node u) {
        uint64_t bits = ~uint64_t{0};
        for (const State& single : trees(u)[0]) bits &= single.key.bits;
        return bits;
    }

    void offer_branches(States children, double weight, uint64_t clashing) {
        make_room(children.size);
        for (const State& child : children) {
            const bool is_useful = (child.key.counts & problem_.filled_mask) || child.key.bits;
            if (!is_useful || (child.key.bits & clashing) || child.cost + weight >= best_->cost)
                continue;
            found_.offer({child.key, child.cost + weight, child.credit, &child, nullptr});
        }
    }

    void make_room(size_t states) {
        pacer_.step(states + 1);
        require(fixed_bytes_ + arena_.bytes() + found_.bytes_when_grown() +
                3.0 * states * sizeof(State));
    }

    // The rest of a solution hangs from u, so what is missing must be near u, and cheap enough.
    bool is_promising(const State& state, Node u, int size) const {
        if (state.cost + (problem_.total_floor - state.credit) >= best_->cost) return false;
        const size_t radius = std::min<size_t>(problem_.max_size - size, reach_.size() - 1);
        const uint64_t lost = ~(state.key.bits | reach_[radius][u]);
        return !(lost & required_) &&
               __builtin_popcountll(lost & slot_bits_) <= problem_.spare_slots;
    }

    States keep() {
        auto& states = found_.items();
        if (states.size() > width_) {
            const auto rank = [](const State& state) {
                return std::make_pair(state.cost - state.credit, state.key.hash());
            };
            std::partial_sort(states.begin(), states.begin() + width_, states.end(),
                              [&](const State& a, const State& b) { return rank(a) < rank(b); });
            states.resize(width_);
            exact_ = false;
        }
        return arena_.keep(states);
    }

    void look_for_solutions(States states) {
        for (const State& state : states) {
            const bool is_full =
                static_cast<int>(state.key.counts & problem_.filled_mask) == problem_.fill;
            if (done_ || !is_full || (required_ & ~state.key.bits) || state.cost >= best_->cost)
                continue;
            *best_ = trace(state);
            done_ = problem_.stop_at_first;
        }
    }

    Solution trace(const State& root) const {
        Solution solution;
        solution.cost = root.cost;
        for (std::vector<const State*> open{&root}; !open.empty();) {
            const State* state = open.back();
            open.pop_back();
            if (state->second) open.push_back(state->second);
            if (state->first) {
                open.push_back(state->first);
                continue;
            }
            auto& part =
                state->key.counts & problem_.filled_mask ? solution.fillers : solution.gaps;
            part.push_back(single_nodes_[state - singles_.data()]);
        }
        return solution;
    }

    const Problem& problem_;
    const Csr graph_;
    const int half_;
    Pacer& pacer_;
    double fixed_bytes_ = 0;
    uint64_t required_ = 0, slot_bits_ = 0;
    std::vector<uint64_t> own_bits_;
    std::vector<std::vector<uint64_t>> reach_;

    Solution* best_ = nullptr;
    size_t width_ = kUnlimited;
    bool exact_ = true, done_ = false;
    std::vector<State> singles_;
    std::vector<Node> single_nodes_;
    std::vector<States> trees_, branches_, rooted_;
    Arena arena_;
    Cheapest<State> found_;
    DisjointIndex index_;
};

}  // namespace mp::color_coding
