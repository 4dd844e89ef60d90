// The motif primitive as the native code sees it: a view of motifplug._motifs.instance.Instance.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <numeric>
#include <vector>

#include "include/bits.hpp"
#include "include/control.hpp"
#include "include/csr.hpp"
#include "include/slot_matching.hpp"

namespace mp::motif {

using Nodes = std::vector<Node>;
using Word = uint64_t;

constexpr double INFINITE_COST = std::numeric_limits<double>::infinity();

inline int64_t length(NodeRange range) { return range.end() - range.begin(); }

struct Problem {
    Csr graph;
    const Word* slots = nullptr;
    const double* role_costs = nullptr;
    int words = 1, slot_count = 0, fill = 0, gaps = 0, components = 1;
    Nodes required;

    int max_size() const { return fill + gaps; }
    const Word* slots_of(Node node) const { return slots + std::size_t(node) * words; }
    bool may_fill_any(Node node, const Word* wanted) const {
        return bits::first_common(slots_of(node), wanted, words) >= 0;
    }
    bool is_candidate(Node node) const { return may_fill_any(node, slots_of(node)); }
    bool is_required(Node node) const {
        return std::binary_search(required.begin(), required.end(), node);
    }
    double role_cost(Node node, int slot) const {
        if (!bits::has(slots_of(node), slot)) return INFINITE_COST;
        return role_costs ? role_costs[std::size_t(node) * slot_count + slot] : 0.0;
    }
    // The weight of the arc that a pointer into graph.neighbors stands for.
    double weight(const Node* arc) const {
        return graph.weights ? graph.weights[arc - graph.neighbors] : 0.0;
    }
};

using Matching = SlotMatching<Problem>;

// A set of nodes that empties in constant time.
class Marks {
public:
    explicit Marks(Node node_count) : stamps_(node_count, 0) {}
    void clear() {
        if (++now_ != 0) return;
        std::fill(stamps_.begin(), stamps_.end(), 0);
        now_ = 1;
    }
    bool has(Node node) const { return stamps_[node] == now_; }
    bool insert(Node node) {
        if (has(node)) return false;
        stamps_[node] = now_;
        return true;
    }

private:
    std::vector<uint32_t> stamps_;
    uint32_t now_ = 1;
};

// Spaces out the tries of something that keeps failing.
class Backoff {
public:
    bool is_due() { return skips_ == 0 || (--skips_, false); }
    bool note(bool success) {
        skips_ = wait_ = success ? 0 : std::min(2 * wait_ + 1, 31);
        return success;
    }

private:
    int wait_ = 0, skips_ = 0;
};

class DisjointSets {
public:
    void reset(int count) {
        parent_.resize(count);
        std::iota(parent_.begin(), parent_.end(), 0);
    }
    int find(int item) {
        while (parent_[item] != item) item = parent_[item] = parent_[parent_[item]];
        return item;
    }
    bool unite(int left, int right) {
        left = find(left), right = find(right);
        parent_[std::max(left, right)] = std::min(left, right);
        return left != right;
    }

private:
    std::vector<int> parent_;
};

}  // namespace mp::motif
