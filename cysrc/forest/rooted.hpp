// The rooted trees that the forest algorithms work on.
#pragma once

#include <vector>

#include "motif_search/problem.hpp"
#include "include/control.hpp"

namespace mp::forest {

using motif::Nodes;
using motif::Problem;

// A tree in preorder: the subtree at position i is the positions from i up to `end`.
struct Position {
    Node node;
    int parent, end, depth;
    double weight;  // of the edge to the parent
    bool forced;    // a required node lies in its subtree
};
using RootedTree = std::vector<Position>;

class Rooter {
public:
    Rooter() = default;  // Cython declares a variable before it assigns it
    Rooter(const Problem& problem, Pacer& pacer)
        : problem_(&problem), pacer_(&pacer), removed_(problem.graph.nodes) {}

    // The nodes less than `levels` edges from the root, in what is left of the forest.
    RootedTree hang(Node root, int levels) {
        RootedTree tree;
        for (RootedTree open{{root, -1, 0, 0, 0, false}}; !open.empty();) {
            const Position here = open.back();
            open.pop_back();
            const int index = static_cast<int>(tree.size());
            tree.push_back(here);
            if (here.depth + 1 >= levels) continue;
            const Node above = here.parent < 0 ? -1 : tree[here.parent].node;
            pacer_->step(problem_->graph.degree(here.node) + 1);
            for (const Node& child : problem_->graph.around(here.node)) {
                if (child == above || removed_[child]) continue;
                open.push_back({child, index, 0, here.depth + 1, problem_->weight(&child), false});
            }
        }
        for (int i = static_cast<int>(tree.size()) - 1; i >= 0; --i) {
            Position& here = tree[i];
            here.end = std::max(here.end, i + 1);
            here.forced = here.forced || problem_->is_required(here.node);
            if (i == 0) break;
            tree[here.parent].end = std::max(tree[here.parent].end, here.end);
            tree[here.parent].forced |= here.forced;
        }
        return tree;
    }

    // Gives trees such that every connected occurrence holds the root of one and lies inside it. An
    // occurrence either holds the centroid of its tree or lies in one of the pieces left without
    // it, so each node is in O(log n) trees, and not in n. Returns false after the last.
    bool next_root(RootedTree& tree) {
        const Problem& problem = *problem_;
        if (!problem.required.empty()) {
            if (removed_[problem.required[0]]) return false;
            take_root(problem.required[0], tree);
            size_t inside = 0;
            for (const Position& here : tree) inside += problem.is_required(here.node);
            return inside == problem.required.size();
        }
        while (next_piece(tree)) {
            if (static_cast<int>(tree.size()) >= problem.fill) {
                take_root(centroid(tree), tree);
                return true;
            }
            remove(tree);
        }
        return false;
    }

    // Gives each whole tree of the forest in turn.
    bool next_tree(RootedTree& tree) {
        if (!next_piece(tree)) return false;
        remove(tree);
        return true;
    }

private:
    bool next_piece(RootedTree& tree) {
        while (start_ < problem_->graph.nodes && removed_[start_]) ++start_;
        if (start_ == problem_->graph.nodes) return false;
        tree = hang(start_, problem_->graph.nodes);
        return true;
    }

    void take_root(Node root, RootedTree& tree) {
        tree = hang(root, problem_->max_size());
        removed_[root] = true;
    }

    void remove(const RootedTree& tree) {
        for (const Position& here : tree) removed_[here.node] = true;
    }

    // The deepest node with more than half of the tree below it.
    static Node centroid(const RootedTree& tree) {
        const int size = static_cast<int>(tree.size());
        int deepest = 0;
        for (int i = 1; i < size; ++i) {
            if (tree[i].end - i > size / 2) deepest = i;
        }
        return tree[deepest].node;
    }

    const Problem* problem_ = nullptr;
    Pacer* pacer_ = nullptr;
    Node start_ = 0;  // the nodes before it are all removed
    std::vector<char> removed_;
};

}  // namespace mp::forest
