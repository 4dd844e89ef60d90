// A largest matching of nodes to slots, kept up as nodes arrive.
#pragma once

#include "motif_search/problem.hpp"

namespace mp::motif {

// A slot is open if it is free, or if its holder can move to an open slot. A node enlarges the
// matching exactly when it may fill an open slot, and slots never reopen as nodes are added.
class Matching {
public:
    explicit Matching(const Problem& problem)
        : problem_(&problem), holder_(problem.slot_count), move_to_(problem.slot_count) {
        clear();
    }

    void clear() {
        std::fill(holder_.begin(), holder_.end(), -1);
        free_.assign(problem_->words, 0);
        for (int slot = 0; slot < problem_->slot_count; ++slot) set_bit(free_.data(), slot);
        open_ = free_;
        size_ = 0;
        stale_ = false;
    }

    int size() const { return size_; }
    Node holder(int slot) const { return holder_[slot]; }
    const Word* free_slots() const { return free_.data(); }

    const Word* open_slots() {
        if (stale_) {
            open_ = free_;
            close_under_moves(open_.data(), move_to_.data());
            stale_ = false;
        }
        return open_.data();
    }

    bool augments(Node node) { return problem_->may_fill_any(node, open_slots()); }

    bool add(Node node) {
        if (shared(node, open_.data()) < 0) return false;
        int slot = shared(node, free_.data());
        if (slot < 0 && (slot = shared(node, open_slots())) < 0) return false;
        for (; holder_[slot] >= 0; slot = move_to_[slot]) std::swap(node, holder_[slot]);
        holder_[slot] = node;
        clear_bit(free_.data(), slot);
        ++size_;
        stale_ = true;
        return true;
    }

    // The slots by which a newcomer can get this free one filled: their holders move along.
    void entries_to(int slot, Word* entries) const {
        std::fill_n(entries, problem_->words, 0);
        set_bit(entries, slot);
        close_under_moves(entries, nullptr);
    }

private:
    // Adds to `slots` each slot whose holder can make room by moving into one of them.
    void close_under_moves(Word* slots, int* move_to) const {
        for (bool grew = true; grew;) {
            grew = false;
            for (int slot = 0; slot < problem_->slot_count; ++slot) {
                if (holder_[slot] < 0 || has_bit(slots, slot)) continue;
                const int target = shared(holder_[slot], slots);
                if (target < 0) continue;
                set_bit(slots, slot);
                if (move_to) move_to[slot] = target;
                grew = true;
            }
        }
    }

    int shared(Node node, const Word* slots) const {
        return first_common(problem_->slots_of(node), slots, problem_->words);
    }

    const Problem* problem_;
    Nodes holder_;
    std::vector<int> move_to_;
    std::vector<Word> free_, open_;
    int size_ = 0;
    bool stale_ = false;  // open_ is then a superset of the open slots
};

}  // namespace mp::motif
