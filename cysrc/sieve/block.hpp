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
#include "sieve/live_arcs.hpp"
#include "sieve/pass_plan.hpp"

namespace mp {

// The tables for one block at a time. All chunks must finish a pass before any starts the next;
// within a pass, threads may take different chunks.
class BlockTables {
public:
    BlockTables(const SieveQuery& query, const Chunks& chunks, const Labels& labels, const Leaves& leaves)
        : query_(query),
          labels_(labels),
          leaves_(leaves),
          k_(query.size()),
          stride_(query.table_stride()),
          // From F_2 to the last size that outlives pass 2.
          lines_(stride_ * (std::max({query.largest_child(), k_ - 3, 1}) - 1)),
          x_constants_(query.graph.nodes),
          live_(query, chunks) {
        for (int s = 2; s <= passes(query); ++s) {
            std::vector<const Line*>& used = tables_used_.emplace_back();
            for_each_bit(plans_.emplace_back(query, s).tables, [&](int l) { used.push_back(table(l)); });
        }
    }

    static int passes(const SieveQuery& query) { return std::max(query.largest_child(), 2); }

    // Adds this pass's part of F_k(u), summed over the lanes, to sums[u].
    template <class L>
    void pass(int s, uint64_t block, size_t chunk, uint8_t* sums) {
        const uint32_t constant_columns = query_.constant_columns(block);
        if (s == 1) {
            live_.select(block, chunk, labels_);
            make_pairs<L>(live_.view(chunk), constant_columns);
            return;
        }
        const LiveArcs::View live = live_.view(chunk);
        Batch<L> batch;
        uint32_t arcs_begin = 0;
        for (Node first = 0; first < live.node_count; first += kBatch) {
            batch.nodes = live.nodes + first;
            batch.count = std::min(kBatch, live.node_count - first);
            gather(batch, s, live, live.arcs_ends + first, arcs_begin, constant_columns);
            if (s == 2) {
                make_stars(batch, constant_columns);
            } else {
                make_roots(batch);
            }
            attach(batch, plans_[s - 2], sums);
        }
    }

private:
    // One node's products depend on each other, so each is done for several nodes in turn.
    static constexpr Node kBatch = 8;
    static constexpr Node kInOrder[kBatch] = {0, 1, 2, 3, 4, 5, 6, 7};

    template <class L>
    struct Batch {
        const Node* nodes;
        Node count;
        Line f[kMaxSieveSize + 1][kBatch];
        typename L::Factor n[kMaxSieveSize / 2 + 1][kBatch];
    };

    // F_l for the nodes of a batch, in its table or in the batch itself.
    struct Lines {
        Line* base;
        const Node* places;
        uint8_t* operator[](Node i) const { return base[places[i]].lane; }
    };

    template <class L>
    Lines lines_of(Batch<L>& batch, PassPlan::Operand f) const {
        return f.in_table ? Lines{table(f.size), batch.nodes} : Lines{batch.f[f.size], kInOrder};
    }

    Line* table(int l) const { return &lines_[stride_ * (l - 2)]; }

    // Pass 1 makes only F_2. The larger stars wait for pass 2, which saves storing them.
    template <class L>
    void make_pairs(const LiveArcs::View& live, uint32_t constant_columns) {
        const Leaves::Expander<L> expand;
        const bool is_needed = query_.largest_child() >= 2;
        for (Node i = 0; i < live.node_count; ++i) {
            const Node u = live.nodes[i];
            const RankBytes constant = leaves_.constant_part(u, constant_columns);
            x_constants_[u] = constant.of[0];
            if (!is_needed) continue;
            const auto x = expand(leaves_.subset_sums(0)[u], constant.of[0]);
            const auto leaf = expand(leaves_.subset_sums(1)[u], constant.of[1]);
            L::store(table(2)[u].lane, L::multiply(L::factor(x), L::factor(leaf)));
        }
    }

    template <class L, int Ranks>
    static void gather_ranks(const Line* children, const LiveArcs::View& live, size_t begin, size_t end,
                             int first_rank, typename L::Factor (*n)[kBatch], Node place) {
        typename L::V sums[Ranks];
        MP_UNROLL for (auto& sum : sums) sum = L::zero();
        const uint8_t* y = live.multipliers + begin * live.stride + first_rank - 1;
        for (const uint32_t* head = live.heads + begin; head < live.heads + end; ++head, y += live.stride) {
            __builtin_prefetch(LiveArcs::line_at(children, head[LiveArcs::kLookAhead]));
            const auto child = L::split(L::load(LiveArcs::line_at(children, *head)));
            MP_UNROLL for (int j = 0; j < Ranks; ++j) sums[j] = L::add(sums[j], L::scale(child, y[j]));
        }
        MP_UNROLL for (int j = 0; j < Ranks; ++j) n[first_rank + j][place] = L::factor(sums[j]);
    }

    template <class L>
    void gather(Batch<L>& batch, int s, const LiveArcs::View& live, const uint32_t* ends, uint32_t& begin, uint32_t constant_columns) const {
        const PassPlan& plan = plans_[s - 2];
        const Line* children = table(s);
        for (Node i = 0; i < batch.count; ++i) {
            const Node u = batch.nodes[i];
            const uint32_t end = ends[i];
            for (const Line* lines : tables_used_[s - 2]) __builtin_prefetch(lines + u);
            if (s == 2) leaves_.prefetch(u, constant_columns);
            for (int rank = 1; rank <= plan.ranks; rank += 4) {
                switch (plan.ranks - rank) {
                    case 0: gather_ranks<L, 1>(children, live, begin, end, rank, batch.n, i); break;
                    case 1: gather_ranks<L, 2>(children, live, begin, end, rank, batch.n, i); break;
                    case 2: gather_ranks<L, 3>(children, live, begin, end, rank, batch.n, i); break;
                    default: gather_ranks<L, 4>(children, live, begin, end, rank, batch.n, i);
                }
            }
            begin = end;
        }
    }

    // F_l = x_u N_{1,1} ... N_{1,l-1}
    template <class L>
    void make_stars(Batch<L>& batch, uint32_t constant_columns) const {
        const Leaves::Expander<L> expand;
        const Node count = batch.count;
        RankBytes constants[kBatch];
        for (Node i = 0; i < count; ++i) {
            const Node u = batch.nodes[i];
            constants[i] = leaves_.constant_part(u, constant_columns);
            L::store(batch.f[1][i].lane, expand(leaves_.subset_sums(0)[u], constants[i].of[0]));
        }
        for (int rank = 1; rank < k_; ++rank) {
            const Leaves::SubsetSums* sums = leaves_.subset_sums(rank);
            for (Node i = 0; i < count; ++i) {
                const auto leaf = expand(sums[batch.nodes[i]], constants[i].of[rank]);
                const auto star = L::load(batch.f[rank][i].lane);
                L::store(batch.f[rank + 1][i].lane, L::multiply(L::factor(star), L::factor(leaf)));
            }
        }
    }

    // F_1, and F_k as zero: earlier passes have added their part of it to the sums already.
    template <class L>
    void make_roots(Batch<L>& batch) const {
        const Leaves::Expander<L> expand;
        const Leaves::SubsetSums* sums = leaves_.subset_sums(0);
        const uint8_t* constants = x_constants_.data();
        Line* totals = batch.f[k_];
        for (Node i = 0, count = batch.count; i < count; ++i) {
            const Node u = batch.nodes[i];
            L::store(batch.f[1][i].lane, expand(sums[u], constants[u]));
            L::store(totals[i].lane, L::zero());
        }
    }

    template <class L>
    void attach(Batch<L>& batch, const PassPlan& plan, uint8_t* sums) const {
        const Node count = batch.count;
        for (const PassPlan::Step& step : plan.steps) {
            const Lines sum = lines_of(batch, step.sum), before = lines_of(batch, step.before);
            const Lines smaller = lines_of(batch, step.smaller);
            const typename L::Factor* n = batch.n[step.rank];
            for (Node i = 0; i < count; ++i) {
                const auto product = L::multiply(L::factor(L::load(smaller[i])), n[i]);
                L::store(sum[i], L::add(L::load(before[i]), product));
            }
        }
        const int lanes = query_.lanes();
        const Node* nodes = batch.nodes;
        const Line* totals = batch.f[k_];
        for (Node i = 0; i < count; ++i) sums[nodes[i]] ^= lane_sum<L>(L::load(totals[i].lane), lanes);
    }

    const SieveQuery& query_;
    const Labels& labels_;
    const Leaves& leaves_;
    const int k_;
    const size_t stride_;
    std::vector<PassPlan> plans_;  // from pass 2 on
    std::vector<std::vector<const Line*>> tables_used_;
    Buffer<Line> lines_;
    Buffer<uint8_t> x_constants_;
    LiveArcs live_;
};

}  // namespace mp
