// Out-trees and out-branchings with many internal nodes, by local search and branch and bound.
//
// An out-tree extends to everything that its root reaches and loses no internal node, so each
// strong component that may hold the root gives one spanning problem. There a largest arc
// matching M bounds the answer. Let H keep, at each head of M, only the arc of M. If M has no
// cycle and H has one source component, a branching of H meets the bound. Otherwise some arc of
// M into the offending components must go, and the search branches on which.
#pragma once

#include "tree_search/arc_matching.hpp"
#include "tree_search/leaf_moves.hpp"
#include "tree_search/strong_components.hpp"

namespace mp {

// A digraph that owns its arrays, with unsorted rows. Add each node's arcs, close the node, and
// call `finish` at the end.
class Digraph {
public:
    int32_t n = 0;
    Csr forward{}, backward{};

    Digraph() = default;
    Digraph(const Digraph&) = delete;

    void add_arc(int32_t head) { heads_.push_back(head); }
    void close_node() { out_.push_back(int64_t(heads_.size())); }
    uint64_t size() const { return n + heads_.size(); }

    void finish(Pacer& pacer) {
        n = int32_t(out_.size()) - 1;
        in_.assign(n + 2, 0);
        tails_.resize(heads_.size());
        for (const int32_t v : heads_) ++in_[v + 2];
        for (int32_t v = 0; v < n; ++v) in_[v + 2] += in_[v + 1];
        for (int32_t u = 0; u < n; ++u) {
            for (int64_t a = out_[u]; a < out_[u + 1]; ++a) tails_[in_[heads_[a] + 1]++] = u;
            pacer.step(1 + out_[u + 1] - out_[u]);
        }
        forward = {n, out_.data(), heads_.data(), nullptr};
        backward = {n, in_.data(), tails_.data(), nullptr};
    }

private:
    std::vector<int64_t> out_{0}, in_;
    std::vector<int32_t> heads_, tails_;
};

// The best out-tree so far, and what is asked: at least `wanted` internal nodes, `enough` to stop.
struct BestOutTree {
    int32_t wanted = 0, enough = 0, internal = -1;
    std::vector<int32_t> nodes, parents;  // in host indices; the root's parent is -1

    int32_t needed() const { return std::max(wanted, internal + 1); }
    bool out_of_reach(int32_t bound) const { return internal >= enough || bound < needed(); }

    void offer(const std::vector<int32_t>& names, const std::vector<int32_t>& parent,
               int32_t count) {
        if (count <= internal) return;
        internal = count;
        nodes = names;
        parents.clear();
        for (const int32_t p : parent) parents.push_back(p < 0 ? -1 : names[p]);
    }
};

// The spanning problem on a digraph whose node 0 reaches every node.
class BranchingSearch {
public:
    BranchingSearch(const Digraph& graph, const std::vector<int32_t>& names, bool directed,
                    BestOutTree& best, Pacer& pacer)
        : graph_(graph),
          names_(names),
          directed_(directed),
          best_(best),
          pacer_(pacer),
          matching_(graph.forward, graph.n) {}

    // Returns whether nothing better is left here. Each of its two searches gets `budget` steps.
    bool run(uint64_t budget, Random& random) {
        LeafMoves deep = offer(depth_first_tree(graph_, 0));
        if (best_.out_of_reach(graph_.n - 1)) return true;
        const int32_t bound = bound_with_pendants();
        if (best_.out_of_reach(bound)) return true;
        LeafMoves matched = offer(follow_matching());
        climb(matched.internal() >= deep.internal() ? matched : deep, bound, budget, random);
        budget_ = int64_t(std::min<uint64_t>(budget, INT64_MAX));
        if (!branch_and_bound(bound)) return false;
        for (const TailArc pendant : pendants_) {
            if (best_.out_of_reach(bound)) break;
            matching_.lock(pendant.tail, pendant.index);
            if (!branch_and_bound(bound)) return false;
            matching_.locked[pendant.tail] = 0;
            matching_.ban(pendant.tail, pendant.index);
        }
        return true;
    }

private:
    struct TailArc {
        int32_t tail;
        int64_t index;
    };
    struct Choice {  // the arc before `next` is banned, and those before it are locked
        std::vector<TailArc> arcs;
        size_t next = 0;
    };

    // Records a branching if it is the best so far, and returns it ready for local search.
    LeafMoves offer(std::vector<int32_t> parents) {
        LeafMoves tree(graph_.forward, directed_, std::move(parents));
        best_.offer(names_, tree.parent, tree.internal());
        return tree;
    }

    std::vector<int32_t> depth_first_tree(const Digraph& graph, int32_t root) {
        std::vector<int32_t> parent(graph.n, -1);
        std::vector<uint8_t> seen(graph.n, 0);
        depth_first(
            graph.forward, root, seen, pacer_, [&](int32_t u, int32_t v) { parent[v] = u; },
            [](int32_t) {});
        return parent;
    }

    void climb(LeafMoves& tree, int32_t bound, uint64_t patience, Random& random) {
        const auto keep = [&] { best_.offer(names_, tree.parent, tree.internal()); };
        try {
            while (tree.internal() < std::min(bound, best_.enough) && !best_.out_of_reach(bound) &&
                   tree.improve(patience, random, pacer_)) {
            }
        } catch (const Stopped&) {
            keep();
            throw;
        }
        keep();
    }

    // If v is the only way into u, then only as the root can u have the child v. Such arcs are
    // banned, and tried one at a time at the end.
    int32_t bound_with_pendants() {
        matching_.maximize(pacer_);
        const int32_t plain = std::min(matching_.size, graph_.n - 1);
        const Csr &out = graph_.forward, &in = graph_.backward;
        may_be_root_.assign(graph_.n, 0);
        depth_first(in, 0, may_be_root_, pacer_, [](int32_t, int32_t) {}, [](int32_t) {});
        for (int32_t u = 0; u < graph_.n; ++u) {
            if (in.degree(u) != 1) continue;
            for (int64_t a = out.offsets[u]; a < out.offsets[u + 1]; ++a) {
                if (out.neighbors[a] != in.neighbors[in.offsets[u]]) continue;
                matching_.ban(u, a);
                if (may_be_root_[u]) pendants_.push_back({u, a});
            }
        }
        matching_.maximize(pacer_);
        return std::min(plain, matching_.size + !pendants_.empty());
    }

    // A branching that enters a path or cycle of the matching in its middle only when it must.
    std::vector<int32_t> follow_matching() {
        int32_t root = 0;
        for (int32_t v = 0; v < graph_.n; ++v)
            if (may_be_root_[v] && matching_.tail_into[v] < 0) root = v;
        const Csr& arcs = graph_.forward;
        std::vector<int32_t> parent(graph_.n, -2);
        std::vector<std::pair<int32_t, int32_t>> free{{-1, root}}, costly;
        while (!free.empty() || !costly.empty()) {
            auto& steps = free.empty() ? costly : free;
            const auto [from, u] = steps.back();
            steps.pop_back();
            if (parent[u] != -2) continue;
            parent[u] = from;
            for (int64_t a = arcs.offsets[u]; a < arcs.offsets[u + 1]; ++a)
                (keeps_matching(u, arcs.neighbors[a]) ? free : costly)
                    .emplace_back(u, arcs.neighbors[a]);
            pacer_.step(1 + arcs.degree(u));
        }
        return parent;
    }

    bool keeps_matching(int32_t u, int32_t v) const {
        return matching_.tail_into[v] < 0 || matching_.tail_into[v] == u;
    }

    // Returns false if the budget ran out.
    bool branch_and_bound(int32_t bound) {
        std::vector<Choice> stack;
        while (!best_.out_of_reach(bound)) {
            if (budget_ <= 0) return false;
            budget_ -= int64_t(graph_.size()) * (4 + matching_.maximize(pacer_)) + 200;
            if (!best_.out_of_reach(matching_.size)) stack.push_back({conflict(), 0});
            while (!stack.empty() && !advance(stack.back())) stack.pop_back();
            if (stack.empty()) break;
        }
        return true;
    }

    bool advance(Choice& choice) {
        if (choice.next > 0) {
            const TailArc done = choice.arcs[choice.next - 1];
            matching_.banned[done.index] = 0;
            matching_.lock(done.tail, done.index);
        }
        if (choice.next == choice.arcs.size()) {
            for (const TailArc arc : choice.arcs) matching_.locked[arc.tail] = 0;
            return false;
        }
        const TailArc arc = choice.arcs[choice.next++];
        matching_.ban(arc.tail, arc.index);
        return true;
    }

    // Unlocked arcs of the matching that no branching has all of. If a branching holds the
    // whole matching, that is recorded and there are none.
    std::vector<TailArc> conflict() {
        Digraph kept;
        for (int32_t u = 0; u < graph_.n; ++u, kept.close_node())
            for (int64_t a = graph_.forward.offsets[u]; a < graph_.forward.offsets[u + 1]; ++a)
                if (keeps_matching(u, graph_.forward.neighbors[a]))
                    kept.add_arc(graph_.forward.neighbors[a]);
        kept.finish(pacer_);
        const StrongComponents parts(kept.forward, kept.backward, kept.n, pacer_);
        std::vector<int32_t> unmatched(parts.size.size(), -1), sources;
        for (int32_t v = 0; v < graph_.n; ++v)
            if (matching_.tail_into[v] < 0) unmatched[parts.of_node[v]] = v;
        std::vector<std::vector<TailArc>> ways = ways_to_open(parts, unmatched);
        for (size_t part = 0; part < ways.size(); ++part)
            if (parts.is_source[part]) sources.push_back(int32_t(part));
        std::stable_sort(sources.begin(), sources.end(),
                         [&](int32_t a, int32_t b) { return ways[a].size() < ways[b].size(); });
        for (const int32_t part : sources)
            if (unmatched[part] < 0 || !may_be_root_[unmatched[part]]) return ways[part];
        if (sources.size() == 1) {
            offer(depth_first_tree(kept, unmatched[sources[0]]));
            return {};
        }
        std::vector<TailArc>& either = ways[sources[0]];
        either.insert(either.end(), ways[sources[1]].begin(), ways[sources[1]].end());
        return either;
    }

    // By source component: the unlocked arcs that close its cycle, or bar a way into it.
    std::vector<std::vector<TailArc>> ways_to_open(const StrongComponents& parts,
                                                   const std::vector<int32_t>& unmatched) const {
        std::vector<std::vector<TailArc>> ways(parts.size.size());
        const Csr& in = graph_.backward;
        for (int32_t v = 0; v < graph_.n; ++v) {
            const int32_t part = parts.of_node[v], tail = matching_.tail_into[v];
            if (!parts.is_source[part] || tail < 0 || matching_.locked[tail]) continue;
            bool opens = unmatched[part] < 0;
            for (int64_t a = in.offsets[v]; !opens && a < in.offsets[v + 1]; ++a)
                opens = parts.of_node[in.neighbors[a]] != part;
            if (opens) ways[part].push_back({tail, matching_.arc_from[tail]});
        }
        return ways;
    }

    const Digraph& graph_;
    const std::vector<int32_t>& names_;
    bool directed_;
    BestOutTree& best_;
    Pacer& pacer_;
    ArcMatching matching_;
    std::vector<TailArc> pendants_;
    std::vector<uint8_t> may_be_root_;
    int64_t budget_ = 0;
};

}  // namespace mp
