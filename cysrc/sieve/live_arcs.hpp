// The part of the graph that matters in one block. A node with no label in the block has x_u = 0,
// so it and its arcs add nothing.
//
// The arcs that are left come in groups that share their tail, padded with arcs to a line of
// zeros. A gather can then run through the groups of several nodes without a branch at the end of
// each node's row, which would be mispredicted every time.
#pragma once

#include <cstring>
#include <vector>

#include "field/lanes.hpp"
#include "runtime/buffer.hpp"
#include "sieve/labels.hpp"
#include "sieve/multipliers.hpp"

namespace mp {

class LiveArcs {
public:
    static constexpr int kGroup = 4;
    // A gather may read this many heads past a chunk's last arc.
    static constexpr int kLookAhead = 48;

    // One chunk.
    struct View {
        const Node* nodes;
        const uint32_t* arcs_ends;  // by place in `nodes`
        Node node_count;
        const uint32_t* heads;      // by arc
        const uint16_t* tails;      // by group: a place in `nodes`
        // Two bytes an arc: ranks 1 and 2. Those of each further two ranks are a `plane` further.
        const uint8_t* multipliers;
        size_t plane;
    };

    // A head is eight times its node, since an address can scale an index by 8 but not by 64.
    static const uint8_t* line_at(const Line* table, uint32_t head) {
        return reinterpret_cast<const uint8_t*>(table) + size_t(head) * 8;
    }

    LiveArcs(const SieveQuery& query, const Chunks& chunks)
        : query_(query),
          chunks_(chunks),
          planes_((query.ranks(2) + 1) / 2),
          starts_(starts_of(query, chunks)),
          room_(starts_.back()),
          nodes_(query.graph.nodes),
          arcs_ends_(query.graph.nodes),
          node_counts_(chunks.count()),
          heads_(room_),
          tails_(room_ / kGroup),
          multipliers_(room_ * planes_) {}

    template <class L>
    void select(uint64_t block, size_t chunk, const Labels& labels) {
        const uint32_t* supports = labels.supports();
        const uint32_t present = query_.columns_in(block);
        Node* nodes = &nodes_[chunks_.first(chunk)];
        Node count = 0;
        for (Node u = chunks_.first(chunk), last = chunks_.last(chunk); u < last; ++u) {
            nodes[count] = u;
            count += (supports[u] & present) != 0;
        }
        node_counts_[chunk] = count;
        if (query_.largest_child() < 2 || !count) return;
        select_arcs(chunk, supports, present);
        draw_multipliers<L>(chunk, labels.arc_seed());
        if (query_.arc_powers) weigh_multipliers(chunk, labels.z());
    }

    View view(size_t chunk) const {
        const Node first = chunks_.first(chunk);
        const size_t start = starts_[chunk];
        return {&nodes_[first],
                &arcs_ends_[first],
                node_counts_[chunk],
                &heads_[start],
                &tails_[start / kGroup],
                reinterpret_cast<const uint8_t*>(&multipliers_[start]),
                room_ * sizeof(uint16_t)};
    }

private:
    static constexpr int kTailsAtOnce = 8;

    // Where each chunk's arcs start, with room for padding and for loops that overshoot.
    static std::vector<size_t> starts_of(const SieveQuery& query, const Chunks& chunks) {
        std::vector<size_t> starts(chunks.count() + 1);
        for (size_t chunk = 0; chunk < chunks.count() && query.largest_child() >= 2; ++chunk) {
            size_t end = starts[chunk] + std::max(kLookAhead, kGroup * kTailsAtOnce);
            for (Node u = chunks.first(chunk); u < chunks.last(chunk); ++u) {
                end += padded(query.graph.degree(u));
            }
            starts[chunk + 1] = end;
        }
        return starts;
    }

    // Even a node with no arcs has a group.
    static size_t padded(size_t arcs) {
        return (std::max<size_t>(arcs, 1) + kGroup - 1) / kGroup * kGroup;
    }

    void select_arcs(size_t chunk, const uint32_t* supports, uint32_t present) {
        const Csr graph = query_.graph;
        const uint32_t all_labels = (1u << query_.labels()) - 1;
        const uint32_t padding = uint32_t(graph.nodes) * 8;
        const Node* nodes = &nodes_[chunks_.first(chunk)];
        uint32_t* arcs_ends = &arcs_ends_[chunks_.first(chunk)];
        uint32_t* heads = &heads_[starts_[chunk]];
        uint16_t* tails = &tails_[starts_[chunk] / kGroup];
        size_t listed = 0;
        for (Node i = 0, count = node_counts_[chunk]; i < count; ++i) {
            const uint32_t own = supports[nodes[i]] & ~Labels::kUnit;
            // Two nodes that both need the same label are never in one occurrence. Their walks
            // cancel only over all blocks, so the arc must go from all of them or from none.
            const uint32_t apart = ~Labels::kUnit & ~(own & (own - 1) ? 0 : own & all_labels);
            const size_t begin = listed;
            for (const Node v : graph.around(nodes[i])) {
                heads[listed] = uint32_t(v) * 8;
                listed += ((supports[v] & present) != 0) & ((supports[v] & apart) != 0);
            }
            std::fill_n(heads + listed, kGroup, padding);
            listed = begin + padded(listed - begin);
            for (size_t group = begin / kGroup; group < listed / kGroup; group += kTailsAtOnce) {
                std::fill_n(tails + group, kTailsAtOnce, uint16_t(i));
            }
            arcs_ends[i] = uint32_t(listed);
        }
        std::fill_n(heads + listed, kLookAhead, padding);
        tails[listed / kGroup] = 0;
    }

    // An arc's multipliers are the bytes of the words that its two ends draw, four planes a word.
    template <class L>
    void draw_multipliers(size_t chunk, uint64_t seed) {
        const View live = view(chunk);
        const size_t arcs = live.arcs_ends[live.node_count - 1], room = room_;
        for (int plane = 0; plane < planes_; plane += 4) {
            uint16_t* pairs = &multipliers_[room * plane + starts_[chunk]];
            const int planes = std::min(planes_ - plane, 4);
            for (size_t a = 0; a < arcs; a += kDrawsVectors<L> ? kWordsAtOnce : kGroup) {
                const uint32_t u = live.nodes[live.tails[a / kGroup]];
                if constexpr (kDrawsVectors<L>) {
                    const uint32_t w = live.nodes[live.tails[a / kGroup + 1]];
                    const HalfWords tails{u, u, u, u, w, w, w, w};
                    HalfWords heads;
                    std::memcpy(&heads, live.heads + a, sizeof heads);
                    Words bits = __builtin_convertvector(tails, Words) << 32 |
                                 __builtin_convertvector(heads | uint32_t(plane), Words);
                    draw_at(seed, bits);
                    for (int i = 0; i < planes; ++i, bits >>= 16) {
                        const auto quarters = __builtin_convertvector(bits, QuarterWords);
                        std::memcpy(pairs + room * i + a, &quarters, sizeof quarters);
                    }
                } else {
                    uint64_t bits[kGroup];
                    MP_UNROLL for (int arc = 0; arc < kGroup; ++arc) {
                        bits[arc] = uint64_t(u) << 32 | live.heads[a + arc] | uint32_t(plane);
                        draw_at(seed, bits[arc]);
                    }
                    for (int i = 0; i < planes; ++i) {
                        MP_UNROLL for (int arc = 0; arc < kGroup; ++arc) {
                            pairs[room * i + a + arc] = uint16_t(bits[arc]);
                            bits[arc] >>= 16;
                        }
                    }
                }
            }
        }
    }

    void weigh_multipliers(size_t chunk, const Powers& z) {
        const Csr graph = query_.graph;
        const View live = view(chunk);
        auto* multipliers = reinterpret_cast<uint8_t*>(&multipliers_[starts_[chunk]]);
        for (size_t i = 0, a = 0; i < size_t(live.node_count); a = live.arcs_ends[i++]) {
            const Node u = live.nodes[i];
            for (Arc arc = graph.offsets[u]; arc < graph.offsets[u + 1]; ++arc) {
                if (a == live.arcs_ends[i] || live.heads[a] / 8 != uint32_t(graph.neighbors[arc])) {
                    continue;
                }
                const uint8_t weight = z.of[query_.arc_powers[arc]];
                for (int j = 0; j < 2 * planes_; ++j) {
                    uint8_t& y = multipliers[live.plane * (j / 2) + 2 * a + j % 2];
                    y = field_product(y, weight);
                }
                ++a;
            }
        }
    }

    const SieveQuery& query_;
    const Chunks& chunks_;
    const int planes_;
    const std::vector<size_t> starts_;
    const size_t room_;
    Buffer<Node> nodes_;
    Buffer<uint32_t> arcs_ends_;
    std::vector<Node> node_counts_;
    Buffer<uint32_t> heads_;
    Buffer<uint16_t> tails_;
    Buffer<uint16_t> multipliers_;
};

}  // namespace mp
