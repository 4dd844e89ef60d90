// The tree's own polynomial, sieved for multilinear terms (Koutis and Williams; the labels are
// those of Bjorklund, Kaski and Kowalik).
//
//   P_p(v) = z[p][v] x_v  times, for each child c of p, the sum of P_c(u) over the neighbors u of v
//   x_v    = sum over the labels i in the subset of c[v][i]
//
// Summed over all subsets of the w labels, a map f of the pattern gives det(c[f(p)][i]) times the
// product of z[p][f(p)]. The first factor is zero if f repeats a node, and the second tells the
// maps apart, so arcs need no multipliers. A pattern node that shares its candidates with no other
// has no x and no label. One run costs O(2^w k m) and finds a given root with a chance of at
// least (254/255)^k. A block is 64 subsets; memory is O(log k) lines a node.
#pragma once

#include "include/dispatch.hpp"
#include "include/buffer.hpp"
#include "include/control.hpp"
#include "tree_search/instance.hpp"

namespace mp {

class TreeSieve {
public:
    TreeSieve(const TreeInstance& instance, const uint8_t* contested, int32_t root, uint64_t seed,
              uint64_t run, Control& control)
        : instance_(instance),
          contested_(contested),
          n_(instance.n),
          labels_(int32_t(std::count(contested, contested + instance.k, uint8_t{1}))),
          tree_(instance.rooted_at(root)),
          z_(instance.k * n_),
          c_(labels_ * n_),
          high_(n_, 0),
          low_(n_),
          table_of_(instance.k, -1) {
        Random random(seed, run);
        Pacer pacer(control);
        draw(random, pacer);
        schedule();
    }

    // Adds to `sums` the root's polynomial over the blocks first, ... first + count - 1.
    void run(uint64_t first, uint64_t count, int kernel, uint8_t* sums, Control& control) {
        Pacer pacer(control);
        uint64_t subset = 0;
        for (uint64_t block = first; block < first + count; ++block) {
            // In Gray code order, one label changes from block to block.
            for (uint64_t change = subset ^ block ^ block >> 1; change; change &= change - 1)
                toggle(kLaneLabels + __builtin_ctzll(change));
            subset = block ^ block >> 1;
            with_lanes(kernel, [&](auto lanes) { evaluate<decltype(lanes)>(sums, pacer); });
        }
    }

private:
    static constexpr int32_t kLaneLabels = 6;
    static constexpr size_t kStretch = 2048;  // host nodes between two looks at the clock

    // Multiplies a child's sum over neighbors into its parent. A table starts as the single node.
    struct Step {
        int32_t child;
        bool starts_child, starts_parent;
    };

    void draw(Random& random, Pacer& pacer) {
        for (int32_t p = 0; p < instance_.k; ++p) {
            uint8_t* z = z_.data() + p * n_;
            fill_nonzero(random, z, n_);
            for (size_t v = 0; v < n_; ++v) z[v] *= instance_.allows(p, int32_t(v));
            pacer.step(n_);
        }
        for (uint8_t& entry : c_) entry = uint8_t(random.next());
        for (size_t v = 0; v < n_; ++v) {
            uint8_t* lane = low_[v].lane;
            lane[0] = 0;
            for (int32_t i = 0; i < kLaneLabels; ++i) {
                const uint8_t entry = i < labels_ ? c_[i * n_ + v] : 0;
                for (int32_t j = 0; j < 1 << i; ++j) lane[(1 << i) + j] = lane[j] ^ entry;
            }
            pacer.step(8);
        }
    }

    // Gives each pattern node a table, reusing those of the subtrees that are done.
    void schedule() {
        std::vector<int32_t> spare;
        const auto start = [&](int32_t p) {
            if (table_of_[p] >= 0) return false;
            if (spare.empty()) {
                spare.push_back(int32_t(tables_.size()));
                tables_.emplace_back(n_);
            }
            table_of_[p] = spare.back();
            spare.pop_back();
            return true;
        };
        for (const int32_t p : frugal_order(tree_)) {
            steps_.push_back({p, start(p), start(tree_.parent[p])});
            spare.push_back(table_of_[p]);
        }
        start(tree_.order[0]);
    }

    void toggle(int32_t label) {
        const uint8_t* entries = c_.data() + label * n_;
        for (size_t v = 0; v < n_; ++v) high_[v] ^= entries[v];
    }

    template <class L>
    void evaluate(uint8_t* sums, Pacer& pacer) {
        const int32_t root = tree_.order[0];
        const auto by_stretches = [&](auto pass) {
            for (size_t first = 0; first < n_; first += kStretch) {
                pass(first, std::min(n_, first + kStretch));
                pacer.step(4 * std::min(n_, kStretch));
            }
        };
        const auto start = [&](int32_t p) {
            by_stretches([&](size_t first, size_t last) { start_table<L>(p, first, last); });
        };
        if (steps_.empty()) start(root);
        for (const Step& step : steps_) {
            if (step.starts_child) start(step.child);
            by_stretches([&](size_t first, size_t last) { attach<L>(step, first, last); });
        }
        const Line* whole = tables_[table_of_[root]].data();
        const int lanes = 1 << std::min(labels_, kLaneLabels);
        for (size_t v = 0; v < n_; ++v) sums[v] ^= lane_sum<L>(L::load(whole[v].lane), lanes);
    }

    // The factor z x of a pattern node on its own.
    struct Single {
        const uint8_t *z, *high;
        const Line* low;
        bool labeled;

        template <class L>
        typename L::V at(size_t v) const {
            if (!labeled) return L::splat(z[v]);
            return L::scale(L::split(L::add(L::load(low[v].lane), L::splat(high[v]))), z[v]);
        }
    };

    Single single(int32_t p) const {
        return {z_.data() + p * n_, high_.data(), low_.data(), contested_[p] != 0};
    }

    template <class L>
    void start_table(int32_t p, size_t first, size_t last) {
        const Single node = single(p);
        Line* table = tables_[table_of_[p]].data();
        for (size_t v = first; v < last; ++v) L::store(table[v].lane, node.at<L>(v));
    }

    template <class L>
    void attach(const Step step, size_t first, size_t last) {
        const int32_t parent = tree_.parent[step.child];
        const Single node = single(parent);
        const Csr arcs = instance_.down(tree_.against[step.child]);
        const Line* below = tables_[table_of_[step.child]].data();
        Line* above = tables_[table_of_[parent]].data();
        for (size_t v = first; v < last; ++v) {
            if (node.z[v] == 0) {
                if (step.starts_parent) L::store(above[v].lane, L::zero());
                continue;
            }
            auto sum = L::zero(), other = L::zero();
            const int32_t *u = arcs.neighbors + arcs.offsets[v],
                          *end = arcs.neighbors + arcs.offsets[v + 1];
            for (; end - u >= 2; u += 2) {
                sum = L::add(sum, L::load(below[u[0]].lane));
                other = L::add(other, L::load(below[u[1]].lane));
            }
            if (u != end) sum = L::add(sum, L::load(below[*u].lane));
            const auto so_far = step.starts_parent ? node.at<L>(v) : L::load(above[v].lane);
            L::store(above[v].lane, L::multiply(L::factor(so_far), L::factor(L::add(sum, other))));
        }
    }

    const TreeInstance& instance_;
    const uint8_t* contested_;
    size_t n_;
    int32_t labels_;
    Rooting tree_;
    std::vector<uint8_t> z_, c_;  // z is zero where a node is not allowed
    std::vector<uint8_t> high_;   // x is low_, over the labels that vary by lane, plus high_
    Buffer<Line> low_;
    std::vector<Buffer<Line>> tables_;
    std::vector<int32_t> table_of_;
    std::vector<Step> steps_;
};

}  // namespace mp
