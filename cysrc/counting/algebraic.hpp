// Counts the subtrees with one node of each color, modulo a prime.
//
// For a set S of colors, let F_u(z) count by size the trees that hang from u and use colors of S:
//
//   F_u = z * exp(A_u),  A_u = sum of F_v over the neighbors v whose color is in S
//
// exp counts each set of children once, as a fixed order of children would; its other terms repeat
// a color. Trees are rooted at their node of color 0, which is in no S. The signed sum over all S
// of the coefficients of z^k at the roots leaves just the trees that use every color. With E =
// exp(A), i E_i = sum over j of j A_j E_{i-j}. Time O(2^k (k m + k^2 n)), memory O(k n).
//
// Source: Propositions 4 and 5 of Guillemot and Sikora, "Finding and counting vertex-colored
// subtrees".
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "counting/modular.hpp"
#include "include/control.hpp"
#include "include/csr.hpp"

namespace mp::counting {

class ColorfulTrees {
public:
    ColorfulTrees(const Csr& graph, const int32_t* colors, int color_count, uint64_t prime)
        : graph_(graph),
          colors_(colors),
          k_(color_count),
          field_(prime),
          exp_(static_cast<size_t>(graph.nodes) * k_),
          slope_(exp_.size()),
          top_(graph.nodes) {
        for (int i = 0; i < k_; ++i) {
            numbers_.push_back(field_.from_integer(i));
            inverses_.push_back(field_.inverse(numbers_[i]));
        }
    }

    // By root: the terms of the sets `first` to `last` - 1, whose bit c - 1 stands for color c.
    std::vector<uint64_t> sum(uint64_t first, uint64_t last, Pacer& pacer) {
        std::vector<uint64_t> totals(std::count(colors_, colors_ + graph_.nodes, 0));
        for (uint64_t subset = first; subset < last; ++subset) {
            const bool is_negative = (k_ - 1 - __builtin_popcountll(subset)) % 2;
            expand(subset << 1 | 1, pacer);
            uint64_t* total = totals.data();
            for (size_t u = 0; u < active_.size(); ++u) {
                if (colors_[active_[u]] != 0) continue;
                const uint64_t value = exp_[u * k_ + k_ - 1];
                *total = is_negative ? field_.minus(*total, value) : field_.plus(*total, value);
                ++total;
            }
        }
        for (uint64_t& total : totals) total = field_.to_integer(total);
        return totals;
    }

private:
    void expand(uint64_t colors, Pacer& pacer) {
        restrict_to(colors, pacer);
        for (size_t u = 0; u < active_.size(); ++u) exp_[u * k_] = field_.one();
        for (int i = 1; i < k_; ++i) {
            for (size_t u = 0; u < active_.size(); ++u) top_[active_[u]] = exp_[u * k_ + i - 1];
            for (size_t u = 0; u < active_.size(); ++u) {
                if (i + 1 < k_ || colors_[active_[u]] == 0) extend(u, i, pacer);
            }
        }
    }

    void restrict_to(uint64_t colors, Pacer& pacer) {
        active_.clear();
        children_.clear();
        starts_.assign(1, 0);
        for (Node u = 0; u < graph_.nodes; ++u) {
            pacer.step(graph_.degree(u) + 1);
            if (!(colors >> colors_[u] & 1)) continue;
            const uint64_t wanted = colors & ~uint64_t{1} & ~(uint64_t{1} << colors_[u]);
            for (Node v : graph_.around(u)) {
                if (wanted >> colors_[v] & 1) children_.push_back(v);
            }
            active_.push_back(u);
            starts_.push_back(children_.size());
        }
    }

    void extend(size_t u, int i, Pacer& pacer) {
        pacer.step(starts_[u + 1] - starts_[u] + i);
        __uint128_t around = 0;
        for (size_t arc = starts_[u]; arc < starts_[u + 1]; ++arc) around += top_[children_[arc]];
        uint64_t* exp = &exp_[u * k_];
        uint64_t* slope = &slope_[u * k_];
        // Reducing a plain sum takes it out of Montgomery form, and from_integer puts it back.
        slope[i] = field_.times(field_.from_integer(field_.reduce(around)), numbers_[i]);
        __uint128_t products = 0;
        for (int j = 1; j <= i; ++j) products += __uint128_t{slope[j]} * exp[i - j];
        exp[i] = field_.times(field_.reduce(products), inverses_[i]);
    }

    const Csr graph_;
    const int32_t* colors_;
    const int k_;
    const Modulus field_;
    std::vector<uint64_t> exp_, slope_;  // E_i and i A_i, for each active node
    std::vector<uint64_t> top_;          // F_i, by node
    std::vector<uint64_t> numbers_, inverses_;
    std::vector<Node> active_, children_;
    std::vector<size_t> starts_;
};

inline std::vector<uint64_t> sum_colorful_trees(const Csr& graph, const int32_t* colors,
                                                int color_count, uint64_t prime, uint64_t first,
                                                uint64_t last, Control& control) {
    Pacer pacer(control);
    return ColorfulTrees(graph, colors, color_count, prime).sum(first, last, pacer);
}

}  // namespace mp::counting
