// Chooses how to build an (n, k) family, and bounds its size F(n, k) without building anything.
//
//   direct   n <= k or k <= 1                 1 function, or all 2^k patterns
//   greedy   few enough subsets               see greedy.hpp
//   bits     k = 2                            ceil(log2 n) * F(2, 2)
//   code     splitter into q (about k^2)      (C(k,2) (d - 1) + 1) * F(q, k), where n <= q^d
//   cuts     every cut, half the subset left  (n - k + 1) * F(n - k2, k1) * F(n - k1, k2)
//   halves   one cut, every share j left      sum over j of F(n/2, j) * F(n - n/2, k - j)
//
// The likely smallest wins. `code` and `cuts` are the two splitter levels of Naor, Schulman and
// Srinivasan, "Splitters and near-optimal derandomization"; `halves` is the second with the roles
// of cut and share exchanged.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <map>
#include <utility>

#include "color_coding/greedy.hpp"

namespace mp {

constexpr int kMaxFamilyLabels = 64;

enum class Construction { direct, greedy, bits, code, cuts, halves };

// Greedy tables come out at about this share of their bound.
constexpr double kUsualGreedyShare = 0.4;

struct FamilySize {
    double bound, likely;

    static FamilySize exactly(double size) { return {size, size}; }
    FamilySize operator+(FamilySize other) const {
        return {bound + other.bound, likely + other.likely};
    }
    FamilySize operator*(FamilySize other) const {
        return {bound * other.bound, likely * other.likely};
    }
};

struct FamilyPlan {
    Construction construction = Construction::direct;
    FamilySize size = FamilySize::exactly(std::numeric_limits<double>::infinity());
    int64_t base = 0;  // bits and code: a point is written with `digits` digits in this base
    int digits = 0;
    int64_t maps = 0;  // bits and code: the size of the splitter
};

class FamilyPlanner {
public:
    explicit FamilyPlanner(FamilyKind kind) : kind_(kind) {}

    // The recursion is shallow: each step halves n or k, or takes a root of n.
    FamilyPlan plan(int64_t n, int k) {
        if (n <= k || k <= 1) {
            const int width = static_cast<int>(std::min<int64_t>(n, k));
            const double members = kind_ == FamilyKind::perfect ? 1 : std::ldexp(1.0, width);
            return {Construction::direct, FamilySize::exactly(members)};
        }
        if (k > kMaxFamilyLabels) return {};
        const auto known = plans_.find({n, k});
        if (known != plans_.end()) return known->second;
        FamilyPlan best;
        const auto consider = [&best](const FamilyPlan& other) {
            if (other.size.likely < best.size.likely) best = other;
        };
        if (k == 2 && kind_ == FamilyKind::perfect) return by_bits(n);  // no family is smaller
        if (k == 2) consider(by_bits(n));
        if (greedy::is_affordable(kind_, n, k)) {
            const double bound = greedy::size_bound(kind_, static_cast<int>(n), k);
            consider({Construction::greedy, {bound, kUsualGreedyShare * bound}});
        }
        for (int digits = 2; digits < 32; ++digits) {
            const FamilyPlan code = by_code(n, k, digits);
            consider(code);
            if (covers(code.maps - 1, digits, n)) break;  // more digits only raise the base
        }
        if (n <= 2 * k * k + greedy::kMaxPoints) {
            consider(by_halves(n, k));
            if (k > 6) consider(by_cuts(n, k));
        }
        return plans_[{n, k}] = best;
    }

private:
    FamilySize size(int64_t n, int k) { return plan(n, k).size; }

    static bool covers(int64_t base, int digits, int64_t n) {
        int64_t reach = 1;
        for (int i = 0; i < digits && reach < n; ++i) reach *= base;
        return reach >= n;
    }

    static bool is_prime(int64_t q) {
        for (int64_t divisor = 2; divisor * divisor <= q; ++divisor) {
            if (q % divisor == 0) return false;
        }
        return q >= 2;
    }

    FamilyPlan by_bits(int64_t n) {
        int digits = 1;
        while (!covers(2, digits, n)) ++digits;
        return {Construction::bits, FamilySize::exactly(digits) * size(2, 2), 2, digits, digits};
    }

    // Two polynomials of d coefficients agree in at most d - 1 of the q + 1 projective places, so
    // the pairs of a subset spoil at most C(k,2) (d - 1) places, and one more is enough.
    FamilyPlan by_code(int64_t n, int k, int digits) {
        FamilyPlan code{Construction::code};
        code.digits = digits;
        code.maps = int64_t{k} * (k - 1) / 2 * (digits - 1) + 1;
        const auto root = static_cast<int64_t>(std::pow(static_cast<double>(n), 1.0 / digits));
        code.base = std::max(code.maps - 1, root - 1);
        while (!is_prime(code.base) || !covers(code.base, digits, n)) ++code.base;
        if (code.base < n) code.size = FamilySize::exactly(code.maps) * size(code.base, k);
        return code;
    }

    FamilyPlan by_cuts(int64_t n, int k) {
        const int left = k / 2, right = k - left;
        const FamilySize cuts = FamilySize::exactly(n - k + 1);
        return {Construction::cuts, cuts * size(n - right, left) * size(n - left, right)};
    }

    FamilyPlan by_halves(int64_t n, int k) {
        const int64_t cut = n / 2;
        FamilySize total = FamilySize::exactly(0);
        for (int left = 0; left <= k && left <= cut; ++left) {
            if (k - left <= n - cut) total = total + size(cut, left) * size(n - cut, k - left);
        }
        return {Construction::halves, total};
    }

    FamilyKind kind_;
    std::map<std::pair<int64_t, int>, FamilyPlan> plans_;
};

inline FamilyPlan plan_family(FamilyKind kind, int64_t n, int k) {
    thread_local FamilyPlanner perfect(FamilyKind::perfect), universal(FamilyKind::universal);
    return (kind == FamilyKind::perfect ? perfect : universal).plan(n, k);
}

// An upper bound on the size of build_family(kind, n, k); infinite if there is no construction.
inline double family_bound(FamilyKind kind, int64_t n, int k) {
    return plan_family(kind, n, k).size.bound;
}

}  // namespace mp
