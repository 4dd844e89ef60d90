// A largest matching of nodes to slots, kept up as nodes arrive.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "include/bits.hpp"
#include "include/csr.hpp"

namespace mp {

// A slot is open if it is free, or if its holder can move to an open slot. A node enlarges the
// matching exactly when it may fill an open slot, and slots never reopen as nodes are added.
//
// `Slots` has `slot_count`, and `slots_of(node)` as a set of `words` words. With ONE_WORD there are
// at most 64 slots, and a copy allocates nothing.
template <class Slots, bool ONE_WORD = false>
class SlotMatching {
    using Word = uint64_t;
    using Slot = std::conditional_t<ONE_WORD, uint8_t, int>;
    template <class T, size_t MOST>
    using Array = std::conditional_t<ONE_WORD, std::array<T, MOST>, std::vector<T>>;

public:
    explicit SlotMatching(const Slots& slots) : slots_(&slots) {
        if constexpr (!ONE_WORD) {
            holder_.resize(slots.slot_count), move_to_.resize(slots.slot_count);
            free_.resize(slots.words), held_.resize(slots.words);
        }
        clear();
    }

    void clear() {
        std::fill(holder_.begin(), holder_.end(), -1);
        std::fill(held_.begin(), held_.end(), 0);
        for (int slot = 0; slot < slots_->slot_count; ++slot) bits::add(free_.data(), slot);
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

    bool augments(Node node) { return shared(node, open_slots()) >= 0; }

    bool add(Node node) {
        if (shared(node, open_.data()) < 0) return false;
        int slot = shared(node, free_.data());
        if (slot < 0 && (slot = shared(node, open_slots())) < 0) return false;
        for (; holder_[slot] >= 0; slot = move_to_[slot]) std::swap(node, holder_[slot]);
        holder_[slot] = node;
        bits::remove(free_.data(), slot);
        bits::add(held_.data(), slot);
        ++size_;
        stale_ = true;
        return true;
    }

    // The slots by which a newcomer can get this free one filled: their holders move along.
    void entries_to(int slot, Word* entries) const {
        std::fill_n(entries, free_.size(), 0);
        bits::add(entries, slot);
        close_under_moves(entries, nullptr);
    }

private:
    // Adds to `slots` each slot whose holder can make room by moving into one of them.
    void close_under_moves(Word* slots, Slot* move_to) const {
        for (bool grew = true; grew;) {
            grew = false;
            for (size_t i = 0; i < held_.size(); ++i)
                bits::each(held_[i] & ~slots[i], [&](int bit) {
                    const int slot = int(64 * i) + bit, target = shared(holder_[slot], slots);
                    if (target < 0) return;
                    bits::add(slots, slot);
                    if (move_to) move_to[slot] = target;
                    grew = true;
                });
        }
    }

    int shared(Node node, const Word* slots) const {
        return bits::first_common(slots_->slots_of(node), slots, int(free_.size()));
    }

    const Slots* slots_;
    Array<Node, 64> holder_{};
    Array<Slot, 64> move_to_{};
    Array<Word, 1> free_{}, held_{}, open_{};
    int size_ = 0;
    bool stale_ = false;  // open_ is then a superset of the open slots
};

}  // namespace mp
