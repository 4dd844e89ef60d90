// Which products pass s of block.hpp needs on the way to F_k, and where their operands lie.
#pragma once

#include <vector>

#include "sieve/query.hpp"

namespace mp {

struct PassPlan {
    // F_size, in its table or else in the scratch lines of a batch of nodes.
    struct Operand {
        int size;
        bool in_table;
    };
    // sum = before + smaller N_{s,rank}
    struct Step {
        Operand sum, before, smaller;
        int rank;
    };

    std::vector<Step> steps;
    int ranks = 0;
    uint32_t tables = 0;  // the sizes that are read from or written to a table, as bits

    PassPlan(const SieveQuery& query, int s) {
        const int k = query.size(), largest = query.largest_child();
        // Whether F_l is of use once only children of `least` nodes and more can follow.
        auto is_needed = [&](int l, int least) { return l <= largest || k - l >= least; };
        // Pass 2 starts from the stars, which it makes itself. F_1 and F_k never have a table.
        uint32_t in_table = s == 2 ? 0 : (1u << k) - 4;
        auto operand = [&](int l) {
            tables |= in_table & 1u << l;
            return Operand{l, bool(in_table >> l & 1)};
        };
        for (int l = s + 1; l <= k && s <= largest; ++l) {
            if (l < k && !is_needed(l, s)) continue;
            const Operand before = operand(l), smaller = operand(l - s);
            const bool outlives_pass = l < k && s < largest && is_needed(l, s + 1);
            in_table = (in_table & ~(1u << l)) | uint32_t(outlives_pass) << l;
            ranks = (l - 1) / s;
            steps.push_back({operand(l), before, smaller, ranks});
        }
    }
};

}  // namespace mp
