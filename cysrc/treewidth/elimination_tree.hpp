// The tree decomposition that an elimination order defines, and its nice form.
//
// Nodes are named by their place in the order. The separator of i is the set of later nodes that
// touch the part of the graph eliminated with and below i. Its bag is i followed by its separator,
// and its parent is the first node of the separator. Nodes that are not in the order do not exist.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <tuple>
#include <vector>

#include "include/control.hpp"
#include "include/csr.hpp"
#include "include/bits.hpp"
#include "include/prefetch.hpp"

namespace mp {

struct EliminationTree {
    std::vector<int32_t> order, place;  // place is -1 for a node outside the order
    std::vector<int64_t> starts{0};
    std::vector<int32_t> separators;
    std::vector<int32_t> first_child, next_sibling;  // the roots are the children of size()

    EliminationTree() = default;

    EliminationTree(const Csr& graph, std::vector<int32_t> nodes, size_t most_bytes,
                    Control& control)
        : order(std::move(nodes)),
          place(graph.nodes, -1),
          first_child(size() + 1, -1),
          next_sibling(size(), -1) {
        Pacer pacer(control);
        for (int i = 0; i < size(); ++i) place[order[i]] = i;
        std::vector<int32_t> seen(size(), -1);
        for (int i = 0; i < size(); ++i) {
            if (i + 24 < size()) {  // a chain of cache misses, each asked for ahead of time
                prefetch(graph.offsets + order[i + 24]);
                prefetch(graph.neighbors + graph.offsets[order[i + 16]]);
                for (Node w : graph.around(order[i + 8])) prefetch(&place[w]);
            }
            const auto offer = [&](int32_t j) {
                if (j <= i || seen[j] == i) return;
                seen[j] = i;
                separators.push_back(j);
            };
            for (int64_t e = graph.offsets[order[i]]; e < graph.offsets[order[i] + 1]; ++e)
                offer(place[graph.neighbors[e]]);
            for (int child = first_child[i]; child >= 0; child = next_sibling[child])
                for (int64_t e = starts[child]; e < starts[child + 1]; ++e) offer(separators[e]);
            std::sort(separators.begin() + starts[i], separators.end());
            starts.push_back(separators.size());
            if (12 * separators.size() > most_bytes)
                throw OverLimit("the graph's tree decomposition is too wide to fit in memory");
            next_sibling[i] = first_child[parent(i)];
            first_child[parent(i)] = i;
            pacer.step(16 * (1 + separator_size(i)));
        }
    }

    int size() const { return int(order.size()); }
    const int32_t* separator(int i) const { return separators.data() + starts[i]; }
    int separator_size(int i) const { return int(starts[i + 1] - starts[i]); }
    int parent(int i) const { return separator_size(i) ? separator(i)[0] : size(); }

    // The graph node at a slot of the bag of i.
    int32_t node_at(int i, int slot) const { return order[slot ? separator(i)[slot - 1] : i]; }

    // The slots of the parent's bag that the separator of i fills. Bags must have at most 64 nodes.
    uint64_t slots_in_parent(int i) const {
        if (!separator_size(i)) return 0;
        const int32_t* above = separator(parent(i));
        uint64_t slots = 1;
        for (int own = 1, at = 0; own < separator_size(i); ++own) {
            while (above[at] != separator(i)[own]) ++at;
            slots |= bits::only(at + 1);
        }
        return slots;
    }
};

// The bags that lie in no other bag, joined into one tree.
struct MaximalBags {
    std::vector<int64_t> starts{0};
    std::vector<int32_t> nodes, edges;

    MaximalBags() = default;

    explicit MaximalBags(const EliminationTree& tree) {
        std::vector<int32_t> bag_of(tree.size(), -1);
        for (int i = 0; i < tree.size(); ++i) {
            for (int child = tree.first_child[i]; child >= 0; child = tree.next_sibling[child])
                if (tree.separator_size(child) == tree.separator_size(i) + 1)
                    bag_of[i] = bag_of[child];
            if (bag_of[i] >= 0) continue;
            bag_of[i] = int32_t(starts.size() - 1);
            for (int slot = 0; slot <= tree.separator_size(i); ++slot)
                nodes.push_back(tree.node_at(i, slot));
            starts.push_back(nodes.size());
        }
        for (int i = 0; i + 1 < tree.size(); ++i) {
            const int above =
                std::min(tree.parent(i), tree.size() - 1);  // other roots hang from the last
            if (bag_of[i] != bag_of[above]) edges.insert(edges.end(), {bag_of[i], bag_of[above]});
        }
    }
};

inline MaximalBags maximal_bags(const Csr& graph, std::vector<int32_t> order, size_t most_bytes,
                                Control& control) {
    return MaximalBags(EliminationTree(graph, std::move(order), most_bytes, control));
}

// One node of a nice decomposition. In postorder they form a program for a stack of tables.
struct NiceStep {
    enum Type : int32_t { LEAF, INTRODUCE, FORGET, JOIN } type;
    // INTRODUCE: a child whose separator grows into its parent's bag. FORGET: the node that goes.
    // JOIN: the step that made one operand; the step before this one made the other.
    int32_t argument;
};

// Largest subtrees come first, so only O(log n) tables wait on the stack. They are joined last,
// and children with equal separators are joined before they grow, so that most joins are small.
class NiceForm {
public:
    static std::vector<NiceStep> of(const EliminationTree& tree, Control& control) {
        Pacer pacer(control);
        NiceForm form(tree, pacer);
        std::vector<NiceStep> steps;
        std::vector<int32_t> made;
        form.expand(tree.size());
        while (!form.agenda_.empty()) {
            NiceStep step = form.agenda_.back();
            form.agenda_.pop_back();
            pacer.step(16);
            if (step.type == NiceStep::LEAF && step.argument >= 0) {
                form.expand(step.argument);
                continue;
            }
            if (step.type == NiceStep::JOIN) made.pop_back(), step.argument = made.back();
            if (step.type == NiceStep::LEAF) made.emplace_back();
            made.back() = int32_t(steps.size());
            steps.push_back(step);
        }
        return steps;
    }

private:
    struct Child {
        uint64_t slots;
        int32_t weight, node;
    };
    struct Group {
        int32_t weight, begin, end;
    };

    // Lists each node's children side by side, in passes whose cache misses can overlap.
    NiceForm(const EliminationTree& tree, Pacer& pacer)
        : tree_(tree), starts_(tree.size() + 3), children_(tree.size()) {
        std::vector<int32_t> weight(tree.size() + 1, 1);
        for (int i = 0; i < tree.size(); ++i)
            weight[tree.parent(i)] += weight[i], ++starts_[tree.parent(i) + 2];
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        for (int i = 0; i < tree.size(); ++i, pacer.step(4))
            children_[starts_[tree.parent(i) + 1]++] = {tree.slots_in_parent(i), weight[i], i};
    }

    // On the agenda, a LEAF with a node stands for that node's whole subtree.
    void expand(int node) {
        const size_t start = agenda_.size();
        group_children(node);
        if (groups_.empty()) agenda_.push_back({NiceStep::LEAF, -1});
        join_all(0, int(groups_.size()), [&](int g) {
            const Group group = groups_[g];
            join_all(group.begin, group.end,
                     [&](int c) { agenda_.push_back({NiceStep::LEAF, children_[c].node}); });
            const Child& child = children_[group.begin];
            if (child.slots & (child.slots + 1))
                agenda_.push_back({NiceStep::INTRODUCE, child.node});
        });
        if (node < tree_.size()) agenda_.push_back({NiceStep::FORGET, node});
        std::reverse(agenda_.begin() + start, agenda_.end());
    }

    // The operands are sorted by rising weight.
    template <class Emit>
    void join_all(int begin, int end, Emit emit) {
        if (begin == end) return;
        emit(end - 1);
        for (int i = begin; i < end - 1; ++i) {
            emit(i);
            if (i > begin) agenda_.push_back({NiceStep::JOIN, -1});
        }
        if (end - begin > 1) agenda_.push_back({NiceStep::JOIN, -1});
    }

    void group_children(int node) {
        groups_.clear();
        const int begin = starts_[node], end = starts_[node + 1];
        std::sort(
            children_.begin() + begin, children_.begin() + end, [](const Child& a, const Child& b) {
                return std::tie(a.slots, a.weight, a.node) < std::tie(b.slots, b.weight, b.node);
            });
        for (int i = begin; i < end; ++i) {
            prefetch(&starts_[children_[i].node]);
            if (i == begin || children_[i].slots != children_[i - 1].slots)
                groups_.push_back({0, i, i});
            groups_.back().weight += children_[i].weight;
            ++groups_.back().end;
        }
        std::sort(groups_.begin(), groups_.end(), [](const Group& a, const Group& b) {
            return std::tie(a.weight, a.begin) < std::tie(b.weight, b.begin);
        });
    }

    const EliminationTree& tree_;
    std::vector<int32_t> starts_;
    std::vector<Child> children_;
    std::vector<NiceStep> agenda_;
    std::vector<Group> groups_;
};

}  // namespace mp
