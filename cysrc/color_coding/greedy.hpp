// Small families, built by the method of conditional expectations.
//
// A demand is a k-subset of the points (perfect hashing), or a k-subset with a 0/1 pattern
// (universal sets). A random function meets a demand with probability p = k!/k^k or 2^-k. Fixing
// one point at a time so that the expected number met never falls gives a function that meets a
// share p of the open demands. Repeating until none is open takes at most ln(demands)/p + 1
// functions.
//
// Source: Naor, Schulman and Srinivasan, "Splitters and near-optimal derandomization".
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "include/control.hpp"

namespace mp {

enum class FamilyKind { perfect, universal };

namespace greedy {

constexpr int kMaxPoints = 64;  // a subset is one machine word
constexpr int kMaxLabels = 12;  // keeps the integer scores below 2^63
constexpr double kMaxDemands = 3e5;
constexpr double kMaxWork = 1.5e7;

inline double demand_count(FamilyKind kind, int n, int k) {
    double count = 1;
    for (int i = 1; i <= k; ++i) count = count * (n - k + i) / i;
    return kind == FamilyKind::universal ? std::ldexp(count, k) : count;
}

inline double share_met(FamilyKind kind, int k) {
    if (kind == FamilyKind::universal) return std::ldexp(1.0, -k);
    double share = 1;
    for (int i = 1; i <= k; ++i) share = share * i / k;
    return share;
}

inline bool is_affordable(FamilyKind kind, int64_t n, int k) {
    if (n > kMaxPoints || k > kMaxLabels) return false;
    const double demands = demand_count(kind, static_cast<int>(n), k);
    return demands <= kMaxDemands && demands / share_met(kind, k) <= kMaxWork;
}

// The number of functions if each meets no more demands than it is sure to.
inline double size_bound(FamilyKind kind, int n, int k) {
    const double share = share_met(kind, k);
    double size = 0;
    for (double open = demand_count(kind, n, k); open > 0; ++size) {
        open -= std::ceil(open * share - 1e-9);
    }
    return size;
}

struct Demand {
    uint64_t points;  // those that have no label yet
    uint32_t id;
    uint16_t
        labels;      // perfect: the labels taken; universal: the bits still wanted, next one lowest
    uint16_t fixed;  // how many points have a label
};

class Builder {
public:
    Builder(FamilyKind kind, int n, int k)
        : perfect_(kind == FamilyKind::perfect), n_(n), k_(k), waiting_(n), chance_(k) {
        list_demands();
        // The chance that a demand is met once j + 1 of its points are right, on a common scale.
        for (int j = 0; j < k; ++j) {
            chance_[j] = 1;
            for (int i = 0; i < j; ++i) chance_[j] *= perfect_ ? k : 2;
            for (int i = 2; perfect_ && i < k - j; ++i) chance_[j] *= i;
        }
    }

    // The functions, one row of n labels each.
    std::vector<uint8_t> build(Pacer& pacer) {
        std::vector<uint8_t> rows;
        while (!open_.empty()) {
            for (uint32_t id = 0; id < open_.size(); ++id) {
                open_[id].id = id;
                wait(open_[id]);
            }
            for (int point = 0; point < n_; ++point) {
                pacer.step(waiting_[point].size() + 1);
                rows.push_back(best_label(point));
                advance(point, rows.back());
            }
            const auto is_met = [](const Demand& demand) { return demand.points == 0; };
            open_.erase(std::remove_if(open_.begin(), open_.end(), is_met), open_.end());
        }
        return rows;
    }

private:
    void list_demands() {
        const uint32_t patterns = perfect_ ? 1 : 1u << k_;
        const uint64_t first = (uint64_t{1} << k_) - 1, last = first << (n_ - k_);
        for (uint64_t subset = first;;) {
            for (uint32_t pattern = 0; pattern < patterns; ++pattern) {
                open_.push_back({subset, 0, static_cast<uint16_t>(pattern), 0});
            }
            if (subset == last) return;
            const uint64_t lowest = subset & -subset, carried = subset + lowest;
            subset = carried | (((subset ^ carried) / lowest) >> 2);
        }
    }

    void wait(const Demand& demand) { waiting_[__builtin_ctzll(demand.points)].push_back(demand); }

    // The labels of its next point that would leave the demand unmet.
    uint32_t harmful(const Demand& demand) const {
        return perfect_ ? demand.labels : 2u >> (demand.labels & 1);
    }

    uint8_t best_label(int point) const {
        std::vector<uint64_t> loss(perfect_ ? k_ : 2);
        for (const Demand& demand : waiting_[point]) {
            for (uint32_t labels = harmful(demand); labels; labels &= labels - 1) {
                loss[__builtin_ctz(labels)] += chance_[demand.fixed];
            }
        }
        return static_cast<uint8_t>(std::min_element(loss.begin(), loss.end()) - loss.begin());
    }

    void advance(int point, int label) {
        for (Demand demand : waiting_[point]) {
            if (harmful(demand) >> label & 1) continue;
            demand.points &= demand.points - 1;
            demand.labels = perfect_ ? demand.labels | 1u << label : demand.labels >> 1;
            ++demand.fixed;
            if (demand.points) {
                wait(demand);
            } else {
                open_[demand.id].points = 0;
            }
        }
        waiting_[point].clear();
    }

    bool perfect_;
    int n_, k_;
    std::vector<Demand> open_;
    std::vector<std::vector<Demand>> waiting_;  // by next point: the demands not yet spoiled
    std::vector<uint64_t> chance_;
};

}  // namespace greedy
}  // namespace mp
