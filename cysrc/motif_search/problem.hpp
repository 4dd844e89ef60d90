// The motif primitive as the native code sees it: a view of motifplug._motifs.instance.Instance.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <numeric>
#include <vector>

#include "include/control.hpp"
#include "include/csr.hpp"

namespace mp::motif {

using Nodes = std::vector<Node>;
using Word = uint64_t;

constexpr double infinity = std::numeric_limits<double>::infinity();

inline bool has_bit(const Word* bits, int index) { return bits[index >> 6] >> (index & 63) & 1; }
inline void set_bit(Word* bits, int index) { bits[index >> 6] |= Word{1} << (index & 63); }
inline void clear_bit(Word* bits, int index) { bits[index >> 6] &= ~(Word{1} << (index & 63)); }

// The lowest bit that both sets hold, or -1.
inline int first_common(const Word* left, const Word* right, int words) {
    for (int w = 0; w < words; ++w)
        if (const Word both = left[w] & right[w]) return 64 * w + __builtin_ctzll(both);
    return -1;
}

template <class Visit>
void for_each_bit(const Word* bits, int words, Visit visit) {
    for (int w = 0; w < words; ++w)
        for (Word rest = bits[w]; rest; rest &= rest - 1) visit(64 * w + __builtin_ctzll(rest));
}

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
        return first_common(slots_of(node), wanted, words) >= 0;
    }
    bool is_candidate(Node node) const { return may_fill_any(node, slots_of(node)); }
    bool is_required(Node node) const {
        return std::binary_search(required.begin(), required.end(), node);
    }
    double role_cost(Node node, int slot) const {
        if (!has_bit(slots_of(node), slot)) return infinity;
        return role_costs ? role_costs[std::size_t(node) * slot_count + slot] : 0.0;
    }
    // The weight of the arc that a pointer into graph.neighbors stands for.
    double weight(const Node* arc) const {
        return graph.weights ? graph.weights[arc - graph.neighbors] : 0.0;
    }
};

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
