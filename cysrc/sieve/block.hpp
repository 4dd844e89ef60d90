// The branching-walk polynomial on one block of 64 label subsets. F_l(u) sums the walks of l nodes
// rooted at u. Pass s attaches the children of size s, for l ascending:
//
//   F_1(u)      = x_u
//   N_{s,j}(u)  = sum over neighbors v of y[j][u->v] F_s(v)
//   F_l(u)     += F_{l-s}(u) N_{s,j}(u),   j = floor((l - 1) / s)
//
// Children of one size get different ranks j, so the orderings of a tree do not cancel. With
// children of at most k/2 nodes, F_k(u) has the trees whose centroid is u: about k ln k products
// by a scalar per arc, and twice as many full products per node. After Björklund, Kaski and
// Kowalik, "Constrained multilinear detection and generalized graph motifs".
#pragma once

#include <vector>

#include "field/lanes.hpp"
#include "runtime/buffer.hpp"
#include "sieve/leaves.hpp"

namespace mp {

// The tables for one block at a time. All chunks must finish a pass before any starts the next;
// within a pass, threads may take different chunks.
class BlockTables {
public:
    BlockTables(const SieveQuery& query, const Chunks& chunks, const Labels& labels, const Leaves& leaves)
        : query_(query),
          chunks_(chunks),
          labels_(labels),
          leaves_(leaves),
          k_(query.size()),
          largest_child_(query.largest_child()),
          // An odd stride keeps the tables from sharing cache sets.
          stride_(size_t(query.graph.nodes) | 1),
          lines_(stride_ * tables(query)),
          active_(query.graph.nodes),
          active_counts_(chunks.count()),
          arcs_(size_t(query.graph.arcs()) + kLookAhead * chunks.count()) {
        for (int s = 2; s <= std::max(largest_child_, 2); ++s) plans_.push_back(plan_of(s));
    }

    // F_2 up to the last size that outlives pass 2.
    static int tables(const SieveQuery& query) {
        return std::max({query.largest_child(), query.size() - 3, 1}) - 1;
    }
    static int passes(const SieveQuery& query) { return std::max(query.largest_child(), 2); }

    // Adds this pass's part of F_k(u), summed over the lanes, to sums[u].
    template <class L>
    void pass(int s, uint64_t block, size_t chunk, uint8_t* sums) {
        if (s == 1) {
            select<L>(block, chunk);
        } else {
            attach<L>(s, block, chunk, sums);
        }
    }

private:
    static constexpr int kLookAhead = 24, kRanksPerSweep = 4;

    // A node whose x_u is not zero in this block, and where its arcs end in the chunk's list.
    struct ActiveNode {
        Node node;
        uint32_t arcs_end;
        uint8_t constant;
    };
    // F_size += F_{size-s} N_{s,rank}
    struct Step {
        int size, rank;
    };
    struct Plan {
        std::vector<Step> steps;
        uint32_t loaded = 0, stored = 0;  // sizes, as bits
    };

    // Whether F_l is of use once only children of size s and more can follow.
    bool is_needed(int l, int s) const { return l <= largest_child_ || k_ - l >= s; }

    Plan plan_of(int s) const {
        Plan plan;
        for (int l = s + 1; l <= k_ && s <= largest_child_; ++l) {
            if (l < k_ && !is_needed(l, s)) continue;
            plan.steps.push_back({l, (l - 1) / s});
            plan.loaded |= 1u << (l - s) | (l < k_ ? 1u << l : 0);
            if (l < k_ && is_needed(l, s + 1) && s < largest_child_) plan.stored |= 1u << l;
        }
        return plan;
    }

    Line* table(int l) const { return &lines_[stride_ * (l - 2)]; }
    uint32_t* arcs_of(size_t chunk) const {
        return &arcs_[query_.graph.offsets[chunks_.first(chunk)] + kLookAhead * chunk];
    }

    // Pass 1. A node with no label in the block has F_l = 0, so list the others and their arcs.
    template <class L>
    void select(uint64_t block, size_t chunk) {
        const Csr graph = query_.graph;
        const uint32_t* supports = labels_.supports();
        const uint32_t present = query_.columns_in(block), constant = query_.constant_columns(block);
        const uint32_t labels = (1u << query_.labels()) - 1;
        const Node first = chunks_.first(chunk), last = chunks_.last(chunk);
        const Node* neighbors = graph.neighbors + graph.offsets[first];
        const uint32_t arc_count = uint32_t(graph.offsets[last] - graph.offsets[first]);
        uint32_t* arcs = arcs_of(chunk);
        uint32_t listed = 0;
        ActiveNode* next = &active_[first];
        for (Node u = first; u < last; ++u) {
            const uint32_t own = supports[u] & ~Labels::kPlain;
            if (!(own & present)) continue;
            const RankBytes part = leaves_.constant_part(u, constant);
            if (largest_child_ >= 2) {
                // Nor can a neighbor whose only label in the block is the one that u must take.
                const uint32_t wanted = present & ~(own & (own - 1) ? 0 : own & labels);
                const uint32_t end = uint32_t(graph.offsets[u + 1] - graph.offsets[first]);
                for (uint32_t a = end - graph.degree(u); a < end; ++a) {
                    __builtin_prefetch(supports + neighbors[std::min(a + kLookAhead, arc_count - 1)]);
                    arcs[listed] = a;
                    listed += (supports[neighbors[a]] & wanted) != 0;
                }
                L::store(table(2)[u].lane, L::multiply(L::factor(leaves_.expand<L>(u, 0, part.of[0])), L::factor(leaves_.expand<L>(u, 1, part.of[1]))));
            }
            *next++ = {u, listed, part.of[0]};
        }
        std::fill_n(arcs + listed, kLookAhead, 0);
        active_counts_[chunk] = Node(next - &active_[first]);
    }

    // One chunk's arcs in one pass.
    struct Sweep {
        const Line* children;
        const uint32_t* arcs;
        const Node* neighbors;
        const uint8_t* multipliers;
        size_t stored_ranks;
    };

    template <class L, int Ranks>
    static void gather(const Sweep& sweep, uint32_t begin, uint32_t end, int first_rank, typename L::Factor* n) {
        typename L::V sums[Ranks];
        MP_UNROLL for (auto& sum : sums) sum = L::zero();
        const uint8_t* multipliers = sweep.multipliers + first_rank - 1;
        for (size_t i = begin; i < end; ++i) {
            __builtin_prefetch(sweep.children + sweep.neighbors[sweep.arcs[i + kLookAhead]]);
            const size_t arc = sweep.arcs[i];
            const auto child = L::split(L::load(sweep.children[sweep.neighbors[arc]].lane));
            const uint8_t* y = multipliers + arc * sweep.stored_ranks;
            MP_UNROLL for (int j = 0; j < Ranks; ++j) sums[j] = L::add(sums[j], L::scale(child, y[j]));
        }
        MP_UNROLL for (int j = 0; j < Ranks; ++j) n[first_rank + j] = L::factor(sums[j]);
    }

    template <class L>
    static void gather_ranks(const Sweep& sweep, uint32_t begin, uint32_t end, int ranks, typename L::Factor* n) {
        for (int rank = 1; rank <= ranks; rank += kRanksPerSweep) {
            switch (ranks - rank) {
                case 0: gather<L, 1>(sweep, begin, end, rank, n); break;
                case 1: gather<L, 2>(sweep, begin, end, rank, n); break;
                case 2: gather<L, 3>(sweep, begin, end, rank, n); break;
                default: gather<L, 4>(sweep, begin, end, rank, n);
            }
        }
    }

    // The stars F_l = x_u N_{1,1} ... N_{1,l-1}. Making them in pass 2 saves storing them.
    template <class L>
    void attach_leaves(Node u, uint32_t constant, typename L::V* f) const {
        const RankBytes part = leaves_.constant_part(u, constant);
        for (int l = 2; l <= k_; ++l) {
            f[l] = L::multiply(L::factor(f[l - 1]), L::factor(leaves_.expand<L>(u, l - 1, part.of[l - 1])));
        }
    }

    template <class L>
    void attach(int s, uint64_t block, size_t chunk, uint8_t* sums) {
        const Plan& plan = plans_[s - 2];
        const Node first = chunks_.first(chunk);
        const Arc first_arc = query_.graph.offsets[first];
        const Sweep sweep{table(s), arcs_of(chunk), query_.graph.neighbors + first_arc,
                          leaves_.multipliers() + first_arc * leaves_.stored_ranks(), size_t(leaves_.stored_ranks())};
        const uint32_t constant = query_.constant_columns(block);
        const int k = k_, lanes = query_.lanes(), ranks = plan.steps.empty() ? 0 : query_.ranks(s);
        const ActiveNode* end = &active_[first] + active_counts_[chunk];
        typename L::V f[kMaxSieveSize + 1];
        typename L::Factor n[kMaxSieveSize / 2 + 1];
        uint32_t arcs_begin = 0;
        for (const ActiveNode* node = &active_[first]; node < end; arcs_begin = node++->arcs_end) {
            const Node u = node->node;
            gather_ranks<L>(sweep, arcs_begin, node->arcs_end, ranks, n);
            f[k] = L::zero();
            f[1] = leaves_.expand<L>(u, 0, node->constant);
            if (s == 2) {
                attach_leaves<L>(u, constant, f);
            } else {
                for_each_bit(plan.loaded & ~2u, [&](int l) { f[l] = L::load(table(l)[u].lane); });
            }
            for (const Step step : plan.steps) {
                f[step.size] = L::add(f[step.size], L::multiply(L::factor(f[step.size - s]), n[step.rank]));
            }
            for_each_bit(plan.stored, [&](int l) { L::store(table(l)[u].lane, f[l]); });
            sums[u] ^= lane_sum<L>(f[k], lanes);
        }
    }

    const SieveQuery& query_;
    const Chunks& chunks_;
    const Labels& labels_;
    const Leaves& leaves_;
    const int k_, largest_child_;
    const size_t stride_;
    std::vector<Plan> plans_;  // from pass 2 on
    Buffer<Line> lines_;
    Buffer<ActiveNode> active_;
    std::vector<Node> active_counts_;
    Buffer<uint32_t> arcs_;  // per chunk, counted from its first arc
};

}  // namespace mp
