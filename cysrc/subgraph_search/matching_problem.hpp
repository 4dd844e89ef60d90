// A pattern, a host, and which of their nodes and edges may be matched.
//
// Both graphs are simple and undirected here. Direction and edge colors are folded into a relation
// number per adjacency entry, which describes the pair as seen from that end. Node colors and loops
// are folded into kinds: pattern nodes of one kind have the same degree and accept the same host
// nodes. Kinds that differ only in degree have the same color number.
#pragma once

#include <algorithm>
#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include "include/control.hpp"
#include "include/csr.hpp"
#include "include/bits.hpp"
#include "subgraph_search/outcome.hpp"

namespace mp {

class MatchingProblem {
public:
    Csr host, pattern;
    bool induced = false;
    const int32_t* host_relations = nullptr;     // null if all are 0
    const int32_t* pattern_relations = nullptr;  // null if all are 0
    const uint8_t* compatibility = nullptr;      // [pattern relation][host relation]
    size_t host_relation_count = 1;
    std::vector<int32_t> kind, color_of_kind;

    // A pattern node that is no neighbor, and the relation that its image must not have.
    using Bar = std::pair<int32_t, int32_t>;
    std::vector<std::vector<Bar>> bars;  // by pattern node; empty if there are none at all
    // If not empty, the image of p must be greater than that of floor[p], an earlier node or -1.
    // Every copy has a mapping that keeps this rule, and an engine may ignore it.
    std::vector<int32_t> floor;

    // Witnesses that later ones may share at most `most_shared` nodes with, listed by host node.
    std::unordered_map<int32_t, std::vector<int32_t>> avoided;
    int avoided_count = 0, most_shared = 0;

    size_t words() const { return bits::words_for(host.nodes); }
    int kinds() const { return kinds_; }
    int kind_of(int p) const { return kind[p]; }
    int color_of(int of_kind) const { return color_of_kind[of_kind]; }
    int color(int p) const { return color_of_kind[kind[p]]; }
    int host_relation(int64_t entry) const { return host_relations ? host_relations[entry] : 0; }
    int pattern_relation(int64_t entry) const {
        return pattern_relations ? pattern_relations[entry] : 0;
    }
    bool compatible(int wanted, int present) const {
        return compatibility[wanted * host_relation_count + present];
    }
    bool accepts(int of_kind, int v) const { return bits::has(&by_kind_[of_kind * words()], v); }

    const std::vector<Bar>& bars_of(int p) const {
        static const std::vector<Bar> NONE;
        return bars.empty() ? NONE : bars[p];
    }

    void bar(int p, int q, int relation) {
        bars.resize(pattern.nodes);
        bars[p].emplace_back(q, relation);
    }

    // The host nodes to which pattern node p may still be mapped.
    const uint64_t* domain(int p) const {
        return by_node_.empty() ? &by_kind_[kind[p] * words()] : &by_node_[p * words()];
    }

    // Peels off the host nodes that have fewer neighbors left than any pattern node has. The kinds
    // that are added afterwards go by the degrees that remain.
    void peel(Control& control) {
        Node least = INT32_MAX;
        for (int p = 0; p < pattern.nodes; ++p) least = std::min(least, pattern.degree(p));
        if (least < 2) return;
        Pacer pacer(control);
        std::vector<Node> peeled;
        core_degree_.resize(host.nodes);
        for (Node v = 0; v < host.nodes; ++v)
            if ((core_degree_[v] = host.degree(v)) < least) peeled.push_back(v);
        for (size_t i = 0; i < peeled.size(); ++i) {
            for (Node w : host.around(peeled[i]))
                if (core_degree_[w]-- == least) peeled.push_back(w);
            pacer.step(1 + host.degree(peeled[i]));
        }
    }

    // Adds the next kind. Null `candidates` stands for all host nodes.
    void add_kind(const int32_t* candidates, int64_t count, int degree, int color) {
        color_of_kind.push_back(color);
        by_kind_.resize(++kinds_ * words());
        uint64_t* row = &by_kind_[(kinds_ - 1) * words()];
        for (int64_t i = 0; i < count; ++i) {
            const int v = candidates ? candidates[i] : int(i);
            const Node left = core_degree_.empty() ? host.degree(v) : core_degree_[v];
            row[v >> 6] |= uint64_t(left >= degree) << (v & 63);
        }
    }

    void avoid(const std::vector<int32_t>& nodes, int shared) {
        for (int32_t v : nodes) avoided[v].push_back(avoided_count);
        ++avoided_count;
        most_shared = shared;
    }

    // Drops candidates whose neighbors cannot take the pattern node's neighbors. Stopping early is
    // sound.
    void narrow(uint64_t budget, Control& control) {
        Pacer pacer(control);
        std::vector<uint64_t> rows;
        for (int p = 0; p < pattern.nodes; ++p)
            rows.insert(rows.end(), domain(p), domain(p) + words());
        by_node_.swap(rows);
        std::vector<char> stale(pattern.nodes, true);
        for (bool changed = true; changed && pacer.steps() < budget;) {
            changed = false;
            for (int p = 0; p < pattern.nodes && pacer.steps() < budget; ++p) {
                if (!stale[p]) continue;
                stale[p] = false;
                if (!revise(p, pacer)) continue;
                changed = true;
                for (int64_t e = pattern.offsets[p]; e < pattern.offsets[p + 1]; ++e)
                    stale[pattern.neighbors[e]] = true;
            }
        }
        std::fill(by_kind_.begin(), by_kind_.end(), 0);
        for (int p = 0; p < pattern.nodes; ++p)
            for (size_t i = 0; i < words(); ++i) by_kind_[kind[p] * words() + i] |= domain(p)[i];
    }

    // The host nodes that some pattern node may take, or none if some pattern node can take
    // nothing.
    std::vector<int32_t> usable_nodes() const {
        std::vector<uint64_t> any(words());
        std::vector<int32_t> nodes;
        for (int p = 0; p < pattern.nodes; ++p) {
            uint64_t some = 0;
            for (size_t i = 0; i < words(); ++i) any[i] |= domain(p)[i], some |= domain(p)[i];
            if (!some) return nodes;
        }
        bits::each(any.data(), words(), [&](int v) { nodes.push_back(v); });
        return nodes;
    }

private:
    bool revise(int p, Pacer& pacer) {
        uint64_t* row = &by_node_[p * words()];
        bool changed = false;
        pacer.step(words());
        bits::each(row, words(), [&](int v) {
            if (supported(p, v, pacer)) return;
            bits::remove(row, v);
            changed = true;
        });
        return changed;
    }

    // Looks at the first 64 neighbors of p: each needs a taker, and there must be enough takers in
    // all.
    bool supported(int p, int v, Pacer& pacer) const {
        const int wanted = std::min<int>(pattern.degree(p), 64);
        const int64_t first = pattern.offsets[p];
        uint64_t unserved = wanted == 64 ? ~uint64_t(0) : bits::only(wanted) - 1;
        int takers = 0;
        int64_t e = host.offsets[v];
        for (; e < host.offsets[v + 1] && (unserved || takers < wanted); ++e) {
            uint64_t served = 0;
            for (int i = 0; i < wanted; ++i)
                if (bits::has(domain(pattern.neighbors[first + i]), host.neighbors[e]) &&
                    compatible(pattern_relation(first + i), host_relation(e)))
                    served |= bits::only(i);
            unserved &= ~served;
            takers += served != 0;
        }
        pacer.step(1 + (e - host.offsets[v]) * wanted);
        return !unserved && takers >= wanted;
    }

    int kinds_ = 0;
    std::vector<Node> core_degree_;
    std::vector<uint64_t> by_kind_, by_node_;
};

// How many nodes a growing witness shares with each witness that it must keep away from.
class Overlap {
public:
    // Starts again from no nodes, taking in the witnesses avoided since.
    void reset(const MatchingProblem& problem) {
        problem_ = &problem;
        shared_.assign(problem.avoided_count, 0);
        excess_ = 0;
    }

    void add(int v) { change(v, 1); }
    void remove(int v) { change(v, -1); }
    bool too_large() const { return excess_ > 0; }

private:
    void change(int v, int by) {
        if (shared_.empty()) return;
        const auto found = problem_->avoided.find(v);
        if (found == problem_->avoided.end()) return;
        for (int32_t witness : found->second) {
            excess_ -= shared_[witness] > problem_->most_shared;
            shared_[witness] += by;
            excess_ += shared_[witness] > problem_->most_shared;
        }
    }

    const MatchingProblem* problem_ = nullptr;
    std::vector<int> shared_;
    int excess_ = 0;
};

}  // namespace mp
