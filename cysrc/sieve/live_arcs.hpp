// The part of the graph that matters in one block. A node with no label in the block has x_u = 0,
// so it and its arcs add nothing.
//
// The arcs that are left come in groups that share their tail, padded with arcs to a line of
// zeros. A gather can then run through the groups of several nodes without a branch at the end of
// each node's row, which would be mispredicted every time.
#pragma once

#include <vector>

#include "include/field.hpp"
#include "include/buffer.hpp"
#include "sieve/labels.hpp"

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
        const uint8_t* weights;     // by arc: z to its power; or null
    };

    // A head is eight times its node, since an address can scale an index by 8 but not by 64.
    static const uint8_t* line_at(const Line* table, uint32_t head) {
        return reinterpret_cast<const uint8_t*>(table) + size_t(head) * 8;
    }

    LiveArcs(const SieveQuery& query, const Chunks& chunks)
        : query_(query),
          chunks_(chunks),
          starts_(starts_of(query, chunks)),
          room_(starts_.back()),
          nodes_(query.graph.nodes),
          arcs_ends_(query.graph.nodes),
          node_counts_(chunks.count()),
          heads_(room_),
          tails_(room_ / kGroup),
          weights_(query.arc_powers ? room_ : 0) {}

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
        if (query_.arc_powers) weigh_arcs(chunk, labels.z());
    }

    View view(size_t chunk) const {
        const Node first = chunks_.first(chunk);
        const size_t start = starts_[chunk];
        return {&nodes_[first],
                &arcs_ends_[first],
                node_counts_[chunk],
                &heads_[start],
                &tails_[start / kGroup],
                query_.arc_powers ? &weights_[start] : nullptr};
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
        std::fill_n(tails + listed / kGroup, kTailsAtOnce, 0);
    }

    void weigh_arcs(size_t chunk, const Powers& z) {
        const Csr graph = query_.graph;
        const View live = view(chunk);
        uint8_t* weights = &weights_[starts_[chunk]];
        for (Node i = 0; i < live.node_count; ++i) {
            const Node u = live.nodes[i];
            size_t a = i ? live.arcs_ends[i - 1] : 0;
            const size_t end = live.arcs_ends[i];
            for (Arc arc = graph.offsets[u]; arc < graph.offsets[u + 1] && a < end; ++arc) {
                if (live.heads[a] / 8 != uint32_t(graph.neighbors[arc])) continue;
                weights[a++] = z.of[query_.arc_powers[arc]];
            }
            std::fill(weights + a, weights + end, 0);
        }
    }

    const SieveQuery& query_;
    const Chunks& chunks_;
    const std::vector<size_t> starts_;
    const size_t room_;
    Buffer<Node> nodes_;
    Buffer<uint32_t> arcs_ends_;
    std::vector<Node> node_counts_;
    Buffer<uint32_t> heads_;
    Buffer<uint16_t> tails_;
    Buffer<uint8_t> weights_;
};

}  // namespace mp
