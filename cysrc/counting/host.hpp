// The part of a graph that a count looks at, and the matching of a growing node set to the slots.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "include/control.hpp"
#include "include/csr.hpp"
#include "include/slot_matching.hpp"

namespace mp::counting {

constexpr int MAX_SLOTS = 64;

// Interchangeable slots form a class. Nodes that may fill the same slots are of one kind.
struct Slots {
    int slot_count = 0;
    uint64_t leaders = 0;             // the first slot of each class
    int capacities[MAX_SLOTS] = {};   // by leader
    std::vector<uint64_t> kind_bits;  // by kind: its slots. Kind 0 has none.

    // Adds a class of `capacity` slots, which the kinds with the bit `member` may fill.
    void add_class(int capacity, uint64_t member, const std::vector<uint64_t>& classes_of_kind) {
        kind_bits.resize(classes_of_kind.size());
        leaders |= bits::only(slot_count);
        capacities[slot_count] = capacity;
        for (; capacity > 0; --capacity, ++slot_count)
            for (size_t kind = 0; kind < kind_bits.size(); ++kind)
                if (classes_of_kind[kind] & member) kind_bits[kind] |= bits::only(slot_count);
    }

    const uint64_t* slots_of(int32_t kind) const { return &kind_bits[kind]; }
};

// The nodes that may fill a slot, renumbered so that the candidates of the rarest slot come first.
// Every occurrence holds one of those roots, and is counted at its lowest. A hub that many roots
// would each have to scan is made a root itself, and goes before them.
struct Host {
    Node roots = 0;
    std::vector<Arc> offsets{0};
    std::vector<Node> neighbors;
    std::vector<int32_t> kinds;
    std::vector<Node> renamed;  // by node of the graph; -1 if it may fill no slot

    // The rows of `graph` need not be sorted.
    Host(const Csr& graph, const int32_t* node_kinds, const Slots& slots, Pacer& pacer) {
        const uint64_t rarest = uint64_t{1} << rarest_slot(graph.nodes, node_kinds, slots);
        std::vector<Node> kept;
        renamed.assign(graph.nodes, -1);
        for (Node u = 0; u < graph.nodes; ++u) {
            if (node_kinds[u]) kept.push_back(u);
        }
        const auto is_root = [&](Node u) { return slots.kind_bits[node_kinds[u]] & rarest; };
        const auto is_hub = [&](Node u) {
            const int64_t degree = graph.degree(u), dear = HUB_SCANS * graph.offsets[graph.nodes];
            if (degree * degree <= dear) return false;
            const NodeRange around = graph.around(u);
            return degree * std::count_if(around.begin(), around.end(), is_root) > dear;
        };
        const auto others = std::stable_partition(kept.begin(), kept.end(), is_hub);
        roots = Node(std::stable_partition(others, kept.end(), is_root) - kept.begin());
        for (size_t i = 0; i < kept.size(); ++i) renamed[kept[i]] = static_cast<Node>(i);
        pacer.step(graph.nodes);
        for (Node u : kept) {
            pacer.step(graph.degree(u));
            for (Node v : graph.around(u)) {
                if (renamed[v] >= 0) neighbors.push_back(renamed[v]);
            }
            offsets.push_back(neighbors.size());
            kinds.push_back(node_kinds[u]);
        }
    }

    Csr graph() const {
        return {static_cast<Node>(kinds.size()), offsets.data(), neighbors.data()};
    }

private:
    static constexpr int64_t HUB_SCANS = 4;  // in passes over the whole graph

    static int rarest_slot(Node nodes, const int32_t* node_kinds, const Slots& slots) {
        std::vector<int64_t> of_kind(slots.kind_bits.size()), of_slot(slots.slot_count);
        for (Node u = 0; u < nodes; ++u) ++of_kind[node_kinds[u]];
        for (size_t kind = 0; kind < of_kind.size(); ++kind) {
            bits::each(slots.kind_bits[kind], [&](int slot) { of_slot[slot] += of_kind[kind]; });
        }
        return int(std::min_element(of_slot.begin(), of_slot.end()) - of_slot.begin());
    }
};

// Nodes, named by their kinds, that all have a slot. Each level of a search has its own copy.
class Assignment {
public:
    explicit Assignment(const Slots& slots) : matching_(slots), open_(*matching_.open_slots()) {}

    // A node can join just if it may fill one of these slots.
    uint64_t open() const { return open_; }

    void add(int32_t kind) {
        matching_.add(kind);
        open_ = *matching_.open_slots();
    }

    Assignment with(int32_t kind) const {
        Assignment next = *this;
        next.add(kind);
        return next;
    }

private:
    SlotMatching<Slots, true> matching_;
    uint64_t open_;
};

}  // namespace mp::counting
