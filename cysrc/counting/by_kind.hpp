// The ways to fill the last slots from nodes of which only the kind matters: for each choice of how
// many to take of each kind, a product of binomials.
#pragma once

#include <vector>

#include "counting/host.hpp"
#include "include/big_count.hpp"

namespace mp::counting {

class CompletionsByKind {
public:
    CompletionsByKind(const Slots& slots, Pacer& pacer)
        : slots_(slots), size_(slots.slot_count), pacer_(pacer), supply_(slots.kind_bits.size()) {}

    void offer(int32_t kind) {
        if (supply_[kind]++ == 0) kinds_.push_back(kind);
    }

    // Uses up the nodes offered.
    BigCount count(int members, const Assignment& assignment) {
        total_ = BigCount();
        choose(0, members, assignment, BigCount(1));
        for (int32_t kind : kinds_) supply_[kind] = 0;
        kinds_.clear();
        return total_;
    }

private:
    void choose(size_t first, int members, const Assignment& assignment, const BigCount& ways) {
        if (members == size_) return total_.add(ways);
        for (size_t i = first; i < kinds_.size() && can_complete(i, members, assignment); ++i) {
            const uint64_t supply = supply_[kinds_[i]];
            Assignment grown = assignment;
            BigCount more = ways;
            for (uint64_t taken = 0; taken < supply && admit(i, members + taken, grown);) {
                more.multiply(supply - taken);
                if (++taken > 1) more.divide(taken);
                choose(i + 1, members + taken, grown, more);
            }
        }
    }

    // Matchings form a matroid, so the greedy answer is exact and no branch is taken in vain.
    bool can_complete(size_t first, int members, Assignment assignment) {
        for (size_t i = first; i < kinds_.size() && members < size_; ++i) {
            for (uint64_t left = supply_[kinds_[i]]; left && admit(i, members, assignment); --left)
                ++members;
        }
        return members == size_;
    }

    bool admit(size_t index, int members, Assignment& assignment) {
        pacer_.step();
        if (!(slots_.kind_bits[kinds_[index]] & assignment.open())) return false;
        pacer_.step(8 + members);
        assignment.add(kinds_[index]);
        return true;
    }

    const Slots& slots_;
    const int size_;
    Pacer& pacer_;
    std::vector<uint64_t> supply_;  // by kind
    std::vector<int32_t> kinds_;
    BigCount total_;
};

}  // namespace mp::counting
