// Several runs in one line, for a motif whose subsets leave lanes over. With R runs, rank j of run
// r is rank (j - 1) R + r + 1 of the sums over arcs, so one sweep over the graph serves them all.
#pragma once

#include <vector>

#include "include/lanes.hpp"
#include "sieve/query.hpp"

namespace mp {

class SideBySide {
public:
    explicit SideBySide(const SieveQuery& query)
        : runs_(query.runs), lanes_(query.lanes()), masks_(runs_, Line{}) {
        for (int run = 0; run < runs_; ++run) {
            std::fill_n(masks_[run].lane + run * lanes_, lanes_, 1);
        }
    }

    // Each run's lanes of rank j, where line_of(rank) is a sum over arcs.
    template <class L, class LineOf>
    typename L::V merge(int j, LineOf line_of) const {
        auto merged = L::zero();
        for (int run = 0; run < runs_; ++run) {
            // 1 is the same byte in every basis.
            const auto mask = L::factor(L::load(masks_[run].lane));
            merged = L::add(merged, L::multiply(line_of((j - 1) * runs_ + run + 1), mask));
        }
        return merged;
    }

    // The sum over the lanes of some run for which it is not zero, if there is one.
    uint8_t any_sum(const Line& line) const {
        uint8_t found = 0;
        for (int run = 0; run < runs_; ++run) {
            const uint8_t sum = byte_sum(line.lane + run * lanes_, lanes_);
            found = sum ? sum : found;
        }
        return found;
    }

private:
    const int runs_, lanes_;
    std::vector<Line> masks_;
};

}  // namespace mp
