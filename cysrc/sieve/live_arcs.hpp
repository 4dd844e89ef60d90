// The part of the graph that matters in one block. A node with no label in the block has x_u = 0,
// so it and its arcs add nothing. Each arc that is left gets its multipliers y, drawn by hashing
// the arc's number: every block sees the same ones, and no run has to store them all.
#pragma once

#include <cstring>
#include <vector>

#include "field/field.hpp"
#include "runtime/buffer.hpp"
#include "sieve/labels.hpp"

namespace mp {

class LiveArcs {
public:
    // A gather may read this many heads past a chunk's last arc.
    static constexpr int kLookAhead = 40;

    // One chunk. An arc's multipliers, of ranks 1, 2, ..., are `stride` bytes from the next arc's.
    struct View {
        const Node* nodes;
        const uint32_t* arcs_ends;
        Node node_count;
        const uint32_t* heads;
        const uint8_t* multipliers;
        size_t stride;
    };

    // A head is eight times its node, since an address can scale an index by 8 but not by 64.
    static const uint8_t* line_at(const Line* table, uint32_t head) {
        return reinterpret_cast<const uint8_t*>(table) + size_t(head) * 8;
    }

    LiveArcs(const SieveQuery& query, const Chunks& chunks)
        : query_(query),
          chunks_(chunks),
          words_((query.ranks(2) + 3) / 4),
          nodes_(query.graph.nodes),
          arcs_ends_(query.graph.nodes),
          node_counts_(chunks.count()),
          heads_(room()),
          multipliers_(room() * words_) {}

    void select(uint64_t block, size_t chunk, const Labels& labels) {
        const Csr graph = query_.graph;
        const uint32_t* supports = labels.supports();
        const uint32_t present = query_.columns_in(block), all_labels = (1u << query_.labels()) - 1;
        const Node first = chunks_.first(chunk), last = chunks_.last(chunk);
        const Arc first_arc = graph.offsets[first];
        const Node* neighbors = graph.neighbors + first_arc;
        const bool has_gather = query_.largest_child() >= 2;
        uint32_t* heads = &heads_[start_of(chunk)];
        uint32_t* arcs = &multipliers_[start_of(chunk) * words_];
        Node next = first;
        size_t listed = 0;
        for (Node u = first; u < last; ++u) {
            const uint32_t own = supports[u] & ~Labels::kUnit;
            if (!(own & present)) continue;
            // Two nodes that both need the same label are never in one occurrence.
            const uint32_t wanted = present & ~(own & (own - 1) ? 0 : own & all_labels);
            const size_t end = has_gather ? size_t(graph.offsets[u + 1] - first_arc) : 0;
            for (size_t a = size_t(graph.offsets[u] - first_arc); a < end; ++a) {
                const Node v = neighbors[a];
                heads[listed] = uint32_t(v) * 8;
                arcs[listed] = uint32_t(a);
                listed += (supports[v] & wanted) != 0;
            }
            nodes_[next] = u;
            arcs_ends_[next++] = uint32_t(listed);
        }
        node_counts_[chunk] = next - first;
        std::fill_n(heads + listed, kLookAhead, 0);
        replace_by_multipliers(arcs, listed, first_arc, labels);
    }

    View view(size_t chunk) const {
        const Node first = chunks_.first(chunk);
        return {&nodes_[first], &arcs_ends_[first], node_counts_[chunk], &heads_[start_of(chunk)],
                reinterpret_cast<const uint8_t*>(&multipliers_[start_of(chunk) * words_]),
                sizeof(uint32_t) * words_};
    }

private:
    size_t room() const { return start_of(chunks_.count()); }
    size_t start_of(size_t chunk) const {
        if (query_.largest_child() < 2) return kLookAhead * chunk;
        return size_t(query_.graph.offsets[chunks_.first(chunk)]) + kLookAhead * chunk;
    }

    // In place, from the back, since multipliers may take more room than an arc's number.
    void replace_by_multipliers(uint32_t* arcs, size_t count, Arc first_arc, const Labels& labels) const {
        const uint64_t seed = labels.seed();
        const size_t words = words_;
        if (words == 1 && !query_.arc_powers) {
            for (size_t i = 0; i < count; ++i) arcs[i] = uint32_t(Random::at(seed, 2 * (first_arc + arcs[i])));
            return;
        }
        for (size_t i = count; i--;) {
            const Arc arc = first_arc + arcs[i];
            uint32_t* y = arcs + i * words;
            for (size_t word = 0; word < words; word += 2) {
                const uint64_t bits = Random::at(seed, 2 * arc + word / 2);
                y[word] = uint32_t(bits);
                if (word + 1 < words) y[word + 1] = uint32_t(bits >> 32);
            }
            if (!query_.arc_powers) continue;
            uint8_t* bytes = reinterpret_cast<uint8_t*>(y);
            const uint8_t weight = labels.z().of[query_.arc_powers[arc]];
            for (size_t j = 0; j < 4 * words; ++j) bytes[j] = field_product(bytes[j], weight);
        }
    }

    const SieveQuery& query_;
    const Chunks& chunks_;
    const size_t words_;
    Buffer<Node> nodes_;
    Buffer<uint32_t> arcs_ends_;
    std::vector<Node> node_counts_;
    Buffer<uint32_t> heads_;
    Buffer<uint32_t> multipliers_;
};

}  // namespace mp
