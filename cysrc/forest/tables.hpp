// The DP for forests, with a perfect hash from the slots of the motif to `fill` labels.
//
// In preorder, P(v)[L] is the least cost of a subtree that holds the root and v, has no node past
// v's subtree, and fills slots of the labels L. It starts as the table of v's parent with one label
// of v added, and takes in the table of each child in turn. Every node is met once, so nodes need
// no labels. Time O(k 2^k n log n) for each hash function.
//
// With several components each child is solved twice, with and without its parent, except the
// largest, which goes first and needs neither: O(k 2^k n^1.59).
//
// Source: Lemma 6 of Dondi, Fertin and Vialette, "Maximum Motif Problem in Vertex-Colored Graphs".
#pragma once

#include <numeric>
#include <utility>
#include <vector>

#include "color_coding/memory.hpp"
#include "color_coding/slot_classes.hpp"
#include "color_coding/family.hpp"
#include "forest/rooted.hpp"
#include "forest/trails.hpp"

namespace mp::forest {

class LabelTables {
public:
    LabelTables(const Problem& problem, const SlotClasses& classes, MemoryShare memory,
                Pacer& pacer)
        : problem_(problem),
          classes_(classes),
          memory_(memory),
          pacer_(pacer),
          best_cost_(problem.components > 1 ? problem.components + 1 : motif::INFINITE_COST) {}

    const Nodes& best() const { return best_; }
    bool is_settled() const {
        return !best_.empty() && (problem_.components > 1 || best_cost_ == 0);
    }

    // `labels` has one for each slot, class by class. With `distinct`, no two slots share one, so
    // the labels of a class are interchangeable and only the lowest free one need be tried.
    void improve(const std::vector<uint8_t>& labels, bool distinct) {
        distinct_ = distinct;
        class_labels_.assign(classes_.count, 0);
        for (int c = 0, slot = 0; c < classes_.count; ++c) {
            for (int i = 0; i < classes_.capacities[c]; ++i)
                class_labels_[c] |= uint64_t{1} << labels[slot++];
        }
        Rooter rooter(problem_, pacer_);
        if (problem_.components == 1) {
            rooter.for_each_root([&](const RootedTree& tree) { return sweep(tree); });
            return;
        }
        Table table = nothing_taken();
        rooter.for_each_tree(
            [&](const RootedTree& tree) { table = either(descend(tree, 0, table, true), 0); });
        if (!is_settled()) record_solutions(table);
    }

private:
    struct Outcomes {
        Table with, without;  // the node itself
    };

    Table nothing_taken() {
        Table table(trails_);
        table.offer({{0, 0}, 0, 0});
        return table;
    }

    bool sweep(const RootedTree& tree) {
        const int size = static_cast<int>(tree.size());
        int last_forced = 0;
        for (int i = 0; i < size; ++i) last_forced = tree[i].forced ? i : last_forced;
        std::vector<std::pair<int, Table>> open;  // the path down to the current node
        open.emplace_back(-1, nothing_taken());
        for (int i = 0; i < size && !is_settled();) {
            for (; open.back().first != tree[i].parent; open.pop_back()) {
                Table& parent = open[open.size() - 2].second;
                if (tree[open.back().first].forced) parent.clear();
                absorb(parent, open.back().second, 0);
            }
            tables_held_ = open.size() + 1;
            Table table = take(open.back().second, tree[i].node, tree[i].weight, best_cost_);
            if (i >= last_forced) record_solutions(table);
            const bool is_stuck = table.items().empty();
            open.emplace_back(i, std::move(table));
            i = is_stuck ? tree[i].end : i + 1;
        }
        return is_settled();
    }

    // Costs count components here. Recursion follows only the smaller children: depth log2 n.
    // The costs in `before` are final unless they count on an ancestor that is yet to be taken.
    Outcomes descend(const RootedTree& tree, int top, const Table& before, bool is_final) {
        if (is_settled()) return {Table(trails_), Table(trails_)};
        std::vector<int> path{top};
        while (tree[path.back()].end > path.back() + 1)
            path.push_back(largest_child(tree, path.back()));
        tables_held_ += 4;
        Outcomes below{Table(trails_), before};
        for (int heavy = -1; !path.empty() && !is_settled(); heavy = path.back(), path.pop_back()) {
            const int i = path.back();
            Table with = either(below, -1), without = either(std::move(below), 0);
            if (problem_.is_required(tree[i].node)) without.clear();
            for (int child = i + 1; child < tree[i].end; child = tree[child].end) {
                if (child == heavy) continue;
                without = either(descend(tree, child, without, is_final), 0);
                with = either(descend(tree, child, with, false), -1);
            }
            below = {take(with, tree[i].node, 1, motif::INFINITE_COST), std::move(without)};
            if (is_final && problem_.required.empty()) record_solutions(below.with);
        }
        tables_held_ -= 4;
        return below;
    }

    static int largest_child(const RootedTree& tree, int i) {
        int largest = i + 1;
        for (int child = i + 1; child < tree[i].end; child = tree[child].end) {
            if (tree[child].end - child > tree[largest].end - largest) largest = child;
        }
        return largest;
    }

    Table either(Outcomes outcomes, double surcharge) {
        absorb(outcomes.without, outcomes.with, surcharge);
        return std::move(outcomes.without);
    }

    void absorb(Table& table, Table& other, double surcharge) {
        make_room(table.items().size() + other.items().size());
        for (Entry& entry : other.items()) {
            pacer_.step(4);
            entry.cost += surcharge;
            table.offer(entry);
        }
    }

    // Every entry with `node` added, in each part that it may play.
    Table take(Table& before, Node node, double weight, double bound) {
        trails_.collect(pacer_);
        Table after(trails_);
        for (const Entry& entry : before.items()) {
            pacer_.step(8);
            size_t trail = 0;
            const auto offer = [&](color_coding::Key used, double price) {
                if (entry.cost + weight + price >= bound) return;
                if (!trail) trail = trails_.extend(entry.trail, node);
                make_room(after.items().size() + 1);
                after.offer({entry.key + used, entry.cost + weight + price, trail});
            };
            if (entry.key.counts < static_cast<uint64_t>(problem_.gaps)) offer({0, 1}, 0);
            if (is_full(entry)) continue;
            for (int64_t i = classes_.offsets[node]; i < classes_.offsets[node + 1]; ++i) {
                for (uint64_t free = class_labels_[classes_.options[i]] & ~entry.key.bits; free;) {
                    offer({free & -free, 0}, classes_.costs[i]);
                    free = distinct_ ? 0 : free & (free - 1);
                }
            }
        }
        return after;
    }

    void make_room(size_t entries) const {
        constexpr double ENTRY_BYTES = 2 * sizeof(Entry) + 32;  // with spare capacity and the index
        memory_.require(ENTRY_BYTES * entries * tables_held_ + trails_.bytes(),
                        "the tables of the forest DP");
    }

    bool is_full(const Entry& entry) const {
        return __builtin_popcountll(entry.key.bits) == problem_.fill;
    }

    void record_solutions(Table& table) {
        for (const Entry& entry : table.items()) {
            if (!is_full(entry) || entry.cost >= best_cost_) continue;
            best_cost_ = entry.cost;
            best_ = trails_.nodes(entry.trail);
        }
    }

    const Problem& problem_;
    const SlotClasses& classes_;
    MemoryShare memory_;
    Pacer& pacer_;
    double best_cost_;
    Nodes best_;
    Trails trails_;
    bool distinct_ = true;
    std::vector<uint64_t> class_labels_;
    size_t tables_held_ = 1;
};

// The cheapest occurrence, or none. With as many labels as slots, the one hash is the identity.
inline Nodes cheapest_by_tables(const Problem& problem, const SlotClasses& classes, int label_count,
                                double memory_limit, Control& control) {
    const int slots = std::accumulate(classes.capacities, classes.capacities + classes.count, 0);
    const FamilyPointer family = build_family(FamilyKind::perfect, slots, label_count, control);
    Pacer pacer(control);
    LabelTables tables(problem, classes, {memory_limit, 1}, pacer);
    std::vector<uint8_t> labels(slots);
    for (uint64_t member = 0; member < family->size() && !tables.is_settled(); ++member) {
        family->fill(member, labels.data());
        tables.improve(labels, label_count == slots);
    }
    return tables.best();
}

}  // namespace mp::forest
