// Runs the DP of subtrees.hpp under numbered labelings. A trial depends only on its number and the
// seed, so any worker can run any of them.
#pragma once

#include <cstdint>
#include <vector>

#include "color_coding/subtrees.hpp"
#include "color_coding/family.hpp"
#include "include/control.hpp"
#include "include/random.hpp"

namespace mp::color_coding {

// Nodes that could be mistaken for one another, and the bits of the key that tell them apart.
struct Group {
    std::vector<Node> nodes;
    int labels = 0;
    int first_bit = 0;
};

class Labelings {
public:
    // With `perfect`, the trials run through the product of one perfect family for each group.
    Labelings(const std::vector<Group>& groups, bool perfect, uint64_t seed, Control& control)
        : groups_(groups), seed_(seed) {
        for (const Group& group : groups) {
            if (!perfect) break;
            families_.push_back(
                build_family(FamilyKind::perfect, group.nodes.size(), group.labels, control));
        }
    }

    void assign(uint64_t trial, std::vector<uint64_t>& bits) {
        Random random(seed_, trial);
        for (size_t g = 0; g < groups_.size(); ++g) {
            const Group& group = groups_[g];
            labels_.resize(group.nodes.size());
            if (families_.empty()) {
                // Equal shares of the labels separate a set more often than independent draws do.
                for (size_t i = 0; i < labels_.size(); ++i) labels_[i] = i % group.labels;
                random.shuffle(labels_.data(), labels_.size());
            } else {
                families_[g]->fill(trial % families_[g]->size(), labels_.data());
                trial /= families_[g]->size();
            }
            for (size_t i = 0; i < labels_.size(); ++i) {
                bits[group.nodes[i]] = uint64_t{1} << (group.first_bit + labels_[i]);
            }
        }
    }

private:
    const std::vector<Group>& groups_;
    uint64_t seed_;
    std::vector<FamilyPointer> families_;
    std::vector<uint8_t> labels_;
};

struct Trials {
    std::vector<Group> groups;
    bool perfect = false;
    uint64_t seed = 0, first = 0, count = 0;
};

// Improves `best`, whose cost is the bound to beat.
inline void run_trials(const Problem& problem, const Trials& trials, Solution& best,
                       Control& control) {
    // Narrow passes find most solutions that exist, and give the full pass a bound to prune by.
    constexpr size_t kNarrowWidths[] = {8, 128};
    Pacer pacer(control);
    SubtreeTables tables(problem, pacer);
    Labelings labelings(trials.groups, trials.perfect, trials.seed, control);
    std::vector<uint64_t> labels(problem.graph.nodes);
    const auto is_settled = [&] { return problem.stop_at_first && !best.fillers.empty(); };
    for (uint64_t trial = trials.first; trial < trials.first + trials.count && !is_settled();
         ++trial) {
        labelings.assign(trial, labels);
        bool exact = false;
        for (size_t width : kNarrowWidths) {
            if (trial == 0 && !exact && !is_settled()) exact = tables.improve(labels, width, best);
        }
        if (!exact && !is_settled()) tables.improve(labels, SubtreeTables::kUnlimited, best);
    }
}

}  // namespace mp::color_coding
