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

#include "include/buffer.hpp"
#include "sieve/gather.hpp"
#include "sieve/leaves.hpp"
#include "sieve/pass_plan.hpp"
#include "sieve/side_by_side.hpp"

namespace mp {

// The tables for one block at a time. All chunks must finish a pass before any starts the next;
// within a pass, threads may take different chunks.
class BlockTables {
public:
    BlockTables(const SieveQuery& query, const Chunks& chunks, const Labels& labels,
                const Leaves& leaves)
        : query_(query),
          labels_(labels),
          leaves_(leaves),
          k_(query.size()),
          stride_(query.table_stride()),
          // From F_2 to the last size that outlives pass 2.
          lines_(stride_ * (std::max({query.largest_child(), k_ - 3, 1}) - 1)),
          x_constants_(query.graph.nodes),
          live_(query, chunks),
          runs_(query) {
        for (int s = 2; s <= query.passes(); ++s) {
            std::vector<const Line*>& used = tables_used_.emplace_back();
            for_each_bit(plans_.emplace_back(query, s).tables,
                         [&](int l) { used.push_back(table(l)); });
            // The line that padding arcs lead to.
            if (s <= query.largest_child()) table(s)[query.graph.nodes] = {};
        }
    }

    // Adds this pass's part of F_k(u), summed over the lanes, to sums[s - 2][u].
    template <class L>
    void pass(int s, uint64_t block, size_t chunk, uint8_t* sums) {
        const Leaves::ConstantPart constant_part(leaves_, query_.constant_columns(block));
        if (s == 1) {
            live_.select(block, chunk, labels_);
            make_pairs<L>(live_.view(chunk), constant_part);
            return;
        }
        const LiveArcs::View live = live_.view(chunk);
        const PassPlan& plan = plans_[s - 2];
        Batch<L> batch;
        for (Node first = 0; first < live.node_count; first += kBatch) {
            batch.nodes = live.nodes + first;
            batch.count = std::min(kBatch, live.node_count - first);
            prefetch(batch, s, constant_part);
            if (plan.ranks) gather(batch, s, live, first);
            if (s == 2) {
                make_stars(batch, constant_part);
            } else {
                make_roots(batch);
            }
            attach(batch, plan, sums + size_t(s - 2) * query_.graph.nodes);
        }
    }

private:
    static constexpr Node kBatch = kNodeBatch;
    static constexpr std::array<Node, kBatch> kInOrder = [] {
        std::array<Node, kBatch> places{};
        for (Node i = 0; i < kBatch; ++i) places[i] = i;
        return places;
    }();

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
        if (f.in_table) return {table(f.size), batch.nodes};
        return {batch.f[f.size], kInOrder.data()};
    }

    Line* table(int l) const { return &lines_[stride_ * (l - 2)]; }

    // What the products of a batch will read: too many streams for the CPU to foresee.
    template <class L>
    void prefetch(const Batch<L>& batch, int s, const Leaves::ConstantPart& constant_part) const {
        for (const Line* lines : tables_used_[s - 2]) {
            for (Node i = 0; i < batch.count; ++i) __builtin_prefetch(lines + batch.nodes[i]);
        }
        const Node first = batch.nodes[0];
        const Node span = std::min(batch.nodes[batch.count - 1] + 1 - first, 2 * kBatch);
        for (int rank = 0, last = s == 2 ? query_.ranks(1) : 0; rank <= last; ++rank) {
            prefetch_range(leaves_.lane_parts(rank) + first, span * sizeof(LanePart));
        }
        if (s == 2) constant_part.prefetch(first, span);
    }

    // Pass 1 makes only F_2. The larger stars wait for pass 2, which saves storing them.
    template <class L>
    void make_pairs(const LiveArcs::View& live, const Leaves::ConstantPart& constant_part) {
        if (query_.largest_child() < 2) return;
        const LanePart *own = leaves_.lane_parts(0), *leaves = leaves_.lane_parts(1);
        uint8_t* x_constants = x_constants_.data();
        Line* pairs = table(2);
        const bool is_merged = query_.runs > 1;
        for (Node i = 0; i < live.node_count; ++i) {
            const Node u = live.nodes[i];
            const RankBytes constant = constant_part(u);
            x_constants[u] = constant.of[0];
            const auto x = expand<L>(own[u], constant.of[0]);
            const auto leaf =
                is_merged ? merged_leaves<L>(1, u) : expand<L>(leaves[u], constant.of[1]);
            L::store(pairs[u].lane, L::multiply(L::factor(x), L::factor(leaf)));
        }
    }

    template <class L>
    void gather(Batch<L>& batch, int s, const LiveArcs::View& live, Node first) const {
        const int ranks = plans_[s - 2].ranks;
        auto keep = [&](int j, Node i, const auto& n) { batch.n[j][i] = L::factor(n); };
        const Gather<L> arcs(live, first, batch.count, table(s), labels_.arc_seed());
        arcs.sum(ranks * query_.runs, keep);
        for (int j = 1; j <= ranks && query_.runs > 1; ++j) {
            for (Node i = 0; i < batch.count; ++i) {
                auto sum_of = [&](int rank) { return batch.n[rank][i]; };
                batch.n[j][i] = L::factor(runs_.merge<L>(j, sum_of));
            }
        }
    }

    // N_{1,j}(u), with several runs.
    template <class L>
    typename L::V merged_leaves(int j, Node u) const {
        return runs_.merge<L>(
            j, [&](int rank) { return L::factor(expand<L>(leaves_.lane_parts(rank)[u], 0)); });
    }

    // F_l = x_u N_{1,1} ... N_{1,l-1}
    template <class L>
    void make_stars(Batch<L>& batch, const Leaves::ConstantPart& constant_part) const {
        const Node count = batch.count;
        const Node* nodes = batch.nodes;
        const bool is_merged = query_.runs > 1;
        RankBytes constants[kBatch];
        for (Node i = 0; i < count; ++i) {
            constants[i] = constant_part(nodes[i]);
            const auto x = expand<L>(leaves_.lane_parts(0)[nodes[i]], constants[i].of[0]);
            L::store(batch.f[1][i].lane, x);
        }
        for (int rank = 1, k = k_; rank < k; ++rank) {
            const LanePart* sums = leaves_.lane_parts(rank);
            for (Node i = 0; i < count; ++i) {
                const auto leaf = is_merged ? merged_leaves<L>(rank, nodes[i])
                                            : expand<L>(sums[nodes[i]], constants[i].of[rank]);
                const auto star = L::load(batch.f[rank][i].lane);
                L::store(batch.f[rank + 1][i].lane, L::multiply(L::factor(star), L::factor(leaf)));
            }
        }
    }

    // F_1, and F_k as zero: earlier passes have added their part of it to the sums already.
    template <class L>
    void make_roots(Batch<L>& batch) const {
        const LanePart* sums = leaves_.lane_parts(0);
        const uint8_t* constants = x_constants_.data();
        const Node* nodes = batch.nodes;
        Line* totals = batch.f[k_];
        for (Node i = 0, count = batch.count; i < count; ++i) {
            L::store(batch.f[1][i].lane, expand<L>(sums[nodes[i]], constants[nodes[i]]));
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
        const bool is_merged = query_.runs > 1;
        const Node* nodes = batch.nodes;
        const Line* totals = batch.f[k_];
        for (Node i = 0; i < count; ++i) {
            const uint8_t sum =
                is_merged ? runs_.any_sum(totals[i]) : byte_sum(totals[i].lane, lanes);
            sums[nodes[i]] ^= L::leave(sum);
        }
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
    const SideBySide runs_;
};

}  // namespace mp
