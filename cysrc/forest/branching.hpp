// The exact branching search for an occurrence in a forest.
//
// Grow a set S from the root. Take the next internal node beside S, or drop it with its subtree:
// Z(n) = Z(n-1) + Z(n-2), which is O(1.62^n). Leaves are never branched on, since a matching
// fills them in. A node is taken without branching if one of its colors has no more internal nodes
// left than slots, and taking a node drops the subtrees that can no longer be matched; for a
// colorful motif that gives O(1.33^n). A matching of all that is left bounds the search.
//
// Source: Lemmas 5 and 9 of Dondi, Fertin and Vialette, "Maximum Motif Problem in Vertex-Colored
// Graphs", with matchings in place of color counts, so that a node may have several colors.
#pragma once

#include <cstdint>
#include <vector>

#include "forest/rooted.hpp"
#include "include/slot_classes.hpp"
#include "motif_search/problem.hpp"

namespace mp::forest {

class Brancher {
public:
    Brancher(const Problem& problem, const SlotClasses& classes, Pacer& pacer)
        : problem_(problem), classes_(classes), pacer_(pacer), matching_(problem) {}

    // Returns whether the question is settled: false if the pacer passed `most_steps` first.
    // `found` gets an occurrence that holds the root, if there is one.
    bool search(const RootedTree& tree, uint64_t most_steps, Nodes& found) {
        tree_ = &tree;
        taken_.resize(tree.size());
        gaps_above_.resize(tree.size());
        for (size_t i = 0; i < tree.size(); ++i) taken_[i] = i == 0 || tree[i].forced;
        std::vector<Choice> choices;
        for (int decided = 1; pacer_.steps() <= most_steps;) {
            const int next = examine(decided);
            if (next == SOLVED) {
                found = members_;
                return true;
            }
            if (next != HOPELESS) {
                choices.push_back({next, !is_harmless(tree[next].node)});
                taken_[next] = true;
                decided = next + 1;
                continue;
            }
            for (; !choices.empty() && !choices.back().may_drop; choices.pop_back()) {
                taken_[choices.back().position] = false;
            }
            if (choices.empty()) return true;
            taken_[choices.back().position] = false;
            decided = tree[choices.back().position].end;
            choices.pop_back();
        }
        return false;
    }

private:
    static constexpr int SOLVED = -1, HOPELESS = -2;

    struct Choice {
        int position;
        bool may_drop;
    };

    bool is_leaf(int i) const { return (*tree_)[i].end == i + 1; }
    bool is_full() const { return matching_.size() >= problem_.fill; }

    // The position to branch on, given that the internal nodes before `decided` are settled.
    int examine(int decided) {
        const RootedTree& tree = *tree_;
        pacer_.step(2 * tree.size() + problem_.slot_count);
        members_.clear();
        matching_.clear();
        for (size_t i = 0; i < tree.size(); i = taken_[i] ? i + 1 : tree[i].end) {
            if (!taken_[i]) continue;
            members_.push_back(tree[i].node);
            matching_.add(tree[i].node);
        }
        const int size = static_cast<int>(members_.size());
        if (is_full()) return size <= problem_.max_size() ? SOLVED : HOPELESS;
        if (size - matching_.size() > problem_.gaps) return HOPELESS;

        const int next = survey(decided, problem_.gaps - (size - matching_.size()));
        for (Node leaf : leaves_) {
            if (matching_.add(leaf)) members_.push_back(leaf);
            if (is_full()) return SOLVED;
        }
        for (Node node : further_) {
            pacer_.step(1 + problem_.slot_count / 8);
            if (matching_.add(node) && is_full()) return next;
        }
        return HOPELESS;
    }

    // Lists the nodes that could still fill a slot. Returns the child of S above the first of them
    // that is not a leaf of S.
    int survey(int decided, int spare_gaps) {
        const RootedTree& tree = *tree_;
        leaves_.clear();
        further_.clear();
        rivals_.assign(classes_.count, 0);
        int next = HOPELESS, child = 0;
        for (int i = 0; i < static_cast<int>(tree.size());) {
            const Position& here = tree[i];
            const bool fills = !taken_[i] && matching_.augments(here.node);
            gaps_above_[i] = taken_[i] ? 0 : gaps_above_[here.parent] + !fills;
            if (gaps_above_[i] > spare_gaps || (!taken_[i] && !is_leaf(i) && i < decided)) {
                i = here.end;
                continue;
            }
            if (taken_[i] || !is_leaf(i)) count_rival(here.node);
            if (!taken_[i] && taken_[here.parent]) child = i;
            if (fills && child == i && is_leaf(i)) {
                leaves_.push_back(here.node);
            } else if (fills) {
                further_.push_back(here.node);
                if (next == HOPELESS) next = child;
            }
            ++i;
        }
        return next;
    }

    void count_rival(Node node) {
        for (int64_t i = classes_.offsets[node]; i < classes_.offsets[node + 1]; ++i) {
            ++rivals_[classes_.options[i]];
        }
    }

    // Any solution without this node has a slot for it that is empty or filled by a leaf.
    bool is_harmless(Node node) const {
        for (int64_t i = classes_.offsets[node]; i < classes_.offsets[node + 1]; ++i) {
            if (rivals_[classes_.options[i]] <= classes_.capacities[classes_.options[i]])
                return true;
        }
        return false;
    }

    const Problem& problem_;
    const SlotClasses& classes_;
    Pacer& pacer_;
    motif::Matching matching_;
    const RootedTree* tree_ = nullptr;
    std::vector<char> taken_;
    std::vector<int> gaps_above_;
    std::vector<int> rivals_;  // by class: its nodes that are taken, or internal and not dropped
    Nodes members_, leaves_, further_;
};

inline bool branch(const Problem& problem, const SlotClasses& classes, uint64_t most_steps,
                   Nodes& found, Control& control) {
    Pacer pacer(control);
    Brancher brancher(problem, classes, pacer);
    Rooter rooter(problem, pacer);
    for (RootedTree tree; found.empty() && rooter.next_root(tree);)
        if (!brancher.search(tree, most_steps, found)) return false;
    return true;
}

}  // namespace mp::forest
