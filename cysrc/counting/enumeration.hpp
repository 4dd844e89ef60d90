// Counts the connected node sets that fill all slots, or their spanning trees, one set at a time.
//
// A set grows from its lowest root. The frontier lists the neighbors that may still join; taking
// one of them rules out those before it, so each set is met once. A node joins only if the matching
// to the slots grows, and a branch ends when too few candidates of some slot are within reach. When
// sets are counted, the last two nodes are counted in bulk. So are the nodes that lead nowhere
// further, such as the leaves of a hub. Memory O(k n + m).
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "counting/by_kind.hpp"
#include "counting/host.hpp"
#include "counting/spanning_trees.hpp"

namespace mp::counting {

// One of `shards` parts of the work. With `primes`, spanning trees are counted modulo each.
struct Portion {
    uint64_t shard = 0, shards = 1;
    uint64_t most_steps = std::numeric_limits<uint64_t>::max();
    std::vector<uint64_t> primes;
    std::vector<Node> nodes;  // if any: one count for each, of the sets that hold it
};

struct Tally {
    bool finished = true;
    BigCount sets;
    std::vector<uint64_t> residues;
};

class Enumerator {
public:
    Enumerator(const Host& host, const Slots& slots, const Portion& portion, Pacer& pacer)
        : host_(host),
          graph_(host.graph()),
          slots_(slots),
          portion_(portion),
          size_(slots.slot_count),
          pacer_(pacer),
          dead_ends_(slots, pacer),
          touched_(graph_.nodes),
          seen_(graph_.nodes),
          frontiers_(size_ + 1),
          of_kind_(slots.kind_bits.size()),
          open_after_(of_kind_.size()) {
        for (int32_t kind : host.kinds) fresh_.push_back(slots.kind_bits[kind]);
        for (uint64_t prime : portion.primes) trees_.emplace_back(prime);
    }

    Tally count() {
        for (Node root = 0; root < host_.roots && tally_.finished; ++root) {
            fresh_[lowest_ = root] = 0;
            // Larger sets are shared out by their second node, which evens out the hubs.
            if (size_ > 3 || root % portion_.shards == portion_.shard) grow_from(root);
        }
        return hand_in();
    }

    // Just the sets that hold this node, whichever of theirs is lowest.
    Tally count_around(Node node) {
        fresh_[node] = 0;
        grow_from(node);
        fresh_[node] = slots_of(node);
        if (pacer_.steps() > portion_.most_steps) tally_.finished = false;
        return hand_in();
    }

private:
    void grow_from(Node root) {
        frontiers_[0].assign(1, root_ = root);
        take(0, 0, Assignment(slots_));
    }

    Tally hand_in() {
        for (SpanningTreeSum& sum : trees_) tally_.residues.push_back(sum.take_residue());
        return std::exchange(tally_, {});
    }

    uint64_t slots_of(Node node) const { return slots_.kind_bits[host_.kinds[node]]; }

    // Makes entry `index` of the frontier the member number `depth`. Recursion is at most 64 deep.
    void take(int depth, size_t index, const Assignment& before) {
        const std::vector<Node>& frontier = frontiers_[depth];
        const Node node = members_[depth] = frontier[index];
        if (depth + 1 == size_) return record(0, 1);  // a motif of one slot
        const Assignment after = before.with(host_.kinds[node]);
        pacer_.step(frontier.size() - index + 2 * graph_.degree(node) + 8);

        std::vector<Node>& next = frontiers_[depth + 1];
        next.clear();
        for (size_t i = index + 1; i < frontier.size(); ++i) {
            if (slots_of(frontier[i]) & after.open()) next.push_back(frontier[i]);
        }
        for (Node other : graph_.around(node)) {
            if (fresh_[other] & after.open()) next.push_back(other);
            fresh_[other] = 0;
            touched_[other] |= uint64_t{1} << depth;
        }
        extend(depth + 1, after);
        for (Node other : graph_.around(node)) {
            touched_[other] ^= uint64_t{1} << depth;
            if (!touched_[other] && other >= lowest_ && other != root_)
                fresh_[other] = slots_of(other);
        }
    }

    void extend(int depth, const Assignment& assignment) {
        const int missing = size_ - depth;
        if (missing == 1) return count_last_one(depth);
        if (missing == 2 && trees_.empty()) return count_last_two(depth, assignment);
        const size_t live = put_dead_ends_last(depth, assignment.open());
        for (size_t i = 0; i <= live && i < frontiers_[depth].size(); ++i) {
            if (depth == 1 && size_ > 3 && (root_ + i) % portion_.shards != portion_.shard)
                continue;
            if (pacer_.steps() > portion_.most_steps) tally_.finished = false;
            if (!tally_.finished || (missing > 3 && !is_completable(depth, i, assignment.open())))
                return;
            if (i < live)
                take(depth, i, assignment);
            else
                count_dead_ends(depth, live, assignment);
        }
    }

    // A dead end brings no new neighbor. For trees it must be a leaf, which adds no cycle either.
    // Returns how many nodes of the frontier are left to be taken one by one.
    size_t put_dead_ends_last(int depth, uint64_t open) {
        constexpr size_t FEWEST_WORTH_IT = 4;
        std::vector<Node>& frontier = frontiers_[depth];
        if (frontier.size() < FEWEST_WORTH_IT) return frontier.size();
        const auto is_live = [&](Node node) {
            pacer_.step();
            if (!trees_.empty()) return graph_.degree(node) > 1;
            const NodeRange around = graph_.around(node);
            const auto is_new = [&](Node other) { return fresh_[other] & open; };
            const Node* first_new = std::find_if(around.begin(), around.end(), is_new);
            pacer_.step(first_new - around.begin());
            return first_new != around.end();
        };
        const size_t live =
            std::partition(frontier.begin(), frontier.end(), is_live) - frontier.begin();
        return frontier.size() - live < FEWEST_WORTH_IT ? frontier.size() : live;
    }

    void count_dead_ends(int depth, size_t first, const Assignment& assignment) {
        const std::vector<Node>& frontier = frontiers_[depth];
        for (size_t i = first; i < frontier.size(); ++i) dead_ends_.offer(host_.kinds[frontier[i]]);
        const BigCount ways = dead_ends_.count(depth, assignment);
        tally_.sets.add(ways);
        uint64_t neighbors[MAX_SLOTS];
        for (int i = 0; i < depth; ++i) neighbors[i] = touched_[members_[i]];
        const uint64_t core = trees_.empty() ? 0 : strip_leaves(neighbors, depth);
        for (size_t i = 0; i < trees_.size(); ++i) {
            pacer_.step(depth * depth * depth);
            trees_[i].add(neighbors, core, ways.modulo(portion_.primes[i]));
        }
    }

    // Whether each class has enough candidates among the members and the nodes within reach.
    bool is_completable(int depth, size_t first, uint64_t open) {
        int wanted[MAX_SLOTS], shortfall = size_;
        std::copy_n(slots_.capacities, size_, wanted);
        const auto supply = [&](uint64_t slots) {
            bits::each(slots & slots_.leaders, [&](int slot) { shortfall -= wanted[slot]-- > 0; });
        };
        for (int member = 0; member < depth; ++member) supply(slots_of(members_[member]));
        ++stamp_;
        queue_.clear();
        const auto reach = [&](Node node) {
            seen_[node] = stamp_;
            queue_.push_back(node);
            supply(slots_of(node));
            return shortfall == 0 && static_cast<int>(queue_.size()) >= size_ - depth;
        };
        pacer_.step(frontiers_[depth].size() - first + size_);
        for (size_t i = first; i < frontiers_[depth].size(); ++i) {
            if (reach(frontiers_[depth][i])) return true;
        }
        size_t head = 0;
        for (int distance = 1; distance < size_ - depth; ++distance) {
            for (const size_t layer_end = queue_.size(); head < layer_end; ++head) {
                pacer_.step(graph_.degree(queue_[head]));
                for (Node other : graph_.around(queue_[head])) {
                    if ((fresh_[other] & open) && seen_[other] != stamp_ && reach(other))
                        return true;
                }
            }
        }
        return false;
    }

    // Either both are in the frontier, where only their kinds matter, or one leads to the other.
    void count_last_two(int depth, const Assignment& assignment) {
        kinds_.clear();
        uint64_t pairs = 0;
        for (Node node : frontiers_[depth]) {
            const int32_t kind = host_.kinds[node];
            if (of_kind_[kind]++ == 0) {
                kinds_.push_back(kind);
                open_after_[kind] = assignment.with(kind).open();
            }
            pacer_.step(graph_.degree(node) + 1);
            uint64_t beyond = 0;
            for (Node other : graph_.around(node))
                beyond += (fresh_[other] & open_after_[kind]) != 0;
            pairs += beyond;
        }
        for (int32_t kind : kinds_) {
            pacer_.step(kinds_.size());
            const uint64_t many = std::exchange(of_kind_[kind], 0);
            if (slots_.kind_bits[kind] & open_after_[kind]) pairs += many * (many - 1) / 2;
            for (int32_t other : kinds_) {
                if (slots_.kind_bits[other] & open_after_[kind]) pairs += many * of_kind_[other];
            }
        }
        tally_.sets.add(pairs);
        if (pacer_.steps() > portion_.most_steps) tally_.finished = false;
    }

    // Last nodes that touch the same members complete the same graph, so they share a determinant.
    void count_last_one(int depth) {
        constexpr size_t MOST_SHAPES = 16;
        pacer_.step(frontiers_[depth].size());
        for (Node node : frontiers_[depth]) {
            size_t shape = 0;
            while (shape < shapes_.size() && shapes_[shape].first != touched_[node]) ++shape;
            if (shape < shapes_.size()) {
                ++shapes_[shape].second;
            } else if (shape < MOST_SHAPES) {
                shapes_.emplace_back(touched_[node], 1);
            } else {
                record(touched_[node], 1);
            }
        }
        for (const auto& [links, copies] : shapes_) record(links, copies);
        shapes_.clear();
    }

    // Counts sets whose last node is beside the members `links`.
    void record(uint64_t links, uint64_t copies) {
        tally_.sets.add(copies);
        const int last = size_ - 1;
        uint64_t neighbors[MAX_SLOTS];
        neighbors[last] = links;
        for (int i = 0; i < last; ++i)
            neighbors[i] = touched_[members_[i]] | (links >> i & 1) << last;
        const uint64_t core = strip_leaves(neighbors, size_), order = __builtin_popcountll(core);
        for (SpanningTreeSum& sum : trees_) {
            pacer_.step(order * order * order + size_);
            sum.add(neighbors, core, copies);
        }
    }

    const Host& host_;
    const Csr graph_;
    const Slots& slots_;
    const Portion& portion_;
    const int size_;
    Pacer& pacer_;
    CompletionsByKind dead_ends_;
    Tally tally_;
    std::vector<SpanningTreeSum> trees_;

    Node root_ = 0, lowest_ = 0;
    Node members_[MAX_SLOTS];
    std::vector<uint64_t> touched_;  // by node: the members beside it
    std::vector<uint64_t> fresh_;    // by node: its slots, or 0 if it is touched or a past root
    std::vector<uint64_t> seen_;
    uint64_t stamp_ = 0;
    std::vector<std::vector<Node>> frontiers_;
    std::vector<Node> queue_;
    std::vector<std::pair<uint64_t, uint64_t>> shapes_;
    std::vector<int32_t> kinds_;
    std::vector<uint64_t> of_kind_, open_after_;
};

// If the steps were too few, the last tally is not finished.
inline std::vector<Tally> count_by_enumeration(const Csr& graph, const int32_t* kinds,
                                               const Slots& slots, const Portion& portion,
                                               Control& control) {
    Pacer pacer(control);
    const Host host(graph, kinds, slots, pacer);
    Enumerator enumerator(host, slots, portion, pacer);
    if (portion.nodes.empty()) return {enumerator.count()};
    std::vector<Tally> tallies;
    for (Node node : portion.nodes) {
        pacer.step(1 + 128 * portion.primes.size());
        tallies.push_back(enumerator.count_around(host.renamed[node]));
        if (!tallies.back().finished) break;
    }
    return tallies;
}

}  // namespace mp::counting
