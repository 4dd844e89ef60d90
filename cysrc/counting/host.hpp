// The part of a graph that a count looks at, and the matching of a growing node set to the slots.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "include/control.hpp"
#include "include/csr.hpp"

namespace mp::counting {

constexpr int kMaxSlots = 64;

// Interchangeable slots form a class. Nodes that may fill the same classes are of one kind.
struct Slots {
    std::vector<int> capacities;      // by class
    std::vector<uint64_t> kind_bits;  // by kind: its classes. Kind 0 has none.

    int count() const { return std::accumulate(capacities.begin(), capacities.end(), 0); }
};

// The nodes that may fill a slot, renumbered so that the candidates of the rarest class come first.
// Every occurrence holds one of those roots, and is counted at its lowest. A hub that many roots
// would each have to scan is made a root itself, and goes before them.
struct Host {
    Node roots = 0;
    std::vector<Arc> offsets{0};
    std::vector<Node> neighbors;
    std::vector<int32_t> kinds;

    // The rows of `graph` need not be sorted.
    Host(const Csr& graph, const int32_t* node_kinds, const Slots& slots, Pacer& pacer) {
        const uint64_t rarest = uint64_t{1} << rarest_class(graph.nodes, node_kinds, slots);
        std::vector<Node> kept, renamed(graph.nodes, -1);
        for (Node u = 0; u < graph.nodes; ++u) {
            if (node_kinds[u]) kept.push_back(u);
        }
        const auto is_root = [&](Node u) { return slots.kind_bits[node_kinds[u]] & rarest; };
        const auto is_hub = [&](Node u) {
            const int64_t degree = graph.degree(u), dear = kHubScans * graph.offsets[graph.nodes];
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
    static constexpr int64_t kHubScans = 4;  // in passes over the whole graph

    static int rarest_class(Node nodes, const int32_t* node_kinds, const Slots& slots) {
        std::vector<int64_t> of_kind(slots.kind_bits.size()), of_class(slots.capacities.size());
        for (Node u = 0; u < nodes; ++u) ++of_kind[node_kinds[u]];
        for (size_t kind = 0; kind < of_kind.size(); ++kind) {
            for (uint64_t bits = slots.kind_bits[kind]; bits; bits &= bits - 1) {
                of_class[__builtin_ctzll(bits)] += of_kind[kind];
            }
        }
        return static_cast<int>(std::min_element(of_class.begin(), of_class.end()) -
                                of_class.begin());
    }
};

// A matching in which every node has a slot. It is small, so each level of a search copies it.
class Assignment {
public:
    explicit Assignment(const Slots& slots) {
        for (size_t c = 0; c < slots.capacities.size(); ++c) {
            room_[c] = static_cast<uint8_t>(slots.capacities[c]);
            free_ |= uint64_t{1} << c;
        }
        open_ = free_;
    }

    // The classes that have room, or can make it. A node can join just if it may fill one of them.
    uint64_t open() const { return open_; }

    // `classes` holds the bits of each member, and at `index` those of the newcomer.
    Assignment with(const uint64_t* classes, int index) const {
        Assignment next = *this;
        const uint64_t direct = classes[index] & free_;
        int member = index, place = __builtin_ctzll(direct ? direct : classes[index] & open_);
        for (; !room_[place]; member = mover_[place], place = move_to_[place])
            next.class_of_[member] = place;
        next.class_of_[member] = place;
        if (--next.room_[place] == 0) next.free_ ^= uint64_t{1} << place;
        next.find_open(classes, index + 1);
        return next;
    }

private:
    void find_open(const uint64_t* classes, int members) {
        open_ = free_;
        for (uint64_t before = 0; open_ != before;) {
            before = open_;
            for (int member = 0; member < members; ++member) {
                const int place = class_of_[member];
                if ((open_ >> place & 1) || !(classes[member] & open_)) continue;
                mover_[place] = member;
                move_to_[place] = __builtin_ctzll(classes[member] & open_);
                open_ |= uint64_t{1} << place;
            }
        }
    }

    uint64_t free_ = 0, open_ = 0;
    uint8_t room_[kMaxSlots] = {}, class_of_[kMaxSlots] = {};
    uint8_t mover_[kMaxSlots] = {}, move_to_[kMaxSlots] = {};  // how a full class makes room
};

}  // namespace mp::counting
