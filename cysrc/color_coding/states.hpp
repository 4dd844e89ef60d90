// The containers of the color-coding DP, which holds only the states that it reaches.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <vector>

#include "include/random.hpp"

namespace mp::color_coding {

// What a subtree uses up. `bits` has one bit for each thing that may be used once: a label, a
// slot without twins, a required node. `counts` packs counters, each under a guard bit.
struct Key {
    uint64_t bits, counts;

    bool operator==(const Key& other) const { return bits == other.bits && counts == other.counts; }
    Key operator+(const Key& other) const { return {bits | other.bits, counts + other.counts}; }
    uint64_t hash() const { return mix(bits + counts * 0x9e3779b97f4a7c15ULL); }
};

// A single node has no parts, a branch has only `first`, and a larger tree has both.
struct State {
    Key key;
    double cost;
    double credit;  // the part of the lower bound that its slots account for
    const State* first;
    const State* second;
};

struct States {
    const State* data = nullptr;
    size_t size = 0;

    const State* begin() const { return data; }
    const State* end() const { return data + size; }
};

// Keeps lists of states at fixed addresses, and is rewound in place of freeing them.
class Arena {
public:
    struct Mark {
        size_t block = 0, used = 0;
    };

    Mark mark() const { return top_; }
    void rewind(Mark mark) { top_ = mark; }
    double bytes() const { return bytes_; }

    States keep(const std::vector<State>& states) {
        if (states.empty()) return {};
        while (top_.block < blocks_.size() &&
               top_.used + states.size() > blocks_[top_.block].size) {
            top_ = {top_.block + 1, 0};
        }
        if (top_.block == blocks_.size()) {
            const size_t size =
                std::max(states.size(), size_t{256} << std::min<size_t>(top_.block, 10));
            blocks_.push_back({std::unique_ptr<State[]>(new State[size]), size});
            bytes_ += size * sizeof(State);
        }
        State* place = blocks_[top_.block].states.get() + top_.used;
        std::copy(states.begin(), states.end(), place);
        top_.used += states.size();
        return {place, states.size()};
    }

private:
    struct Block {
        std::unique_ptr<State[]> states;
        size_t size;
    };
    std::vector<Block> blocks_;
    Mark top_;
    double bytes_ = 0;
};

// Collects the cheapest state for each key. On a tie the first one stays.
template <class Item>
class Cheapest {
public:
    Cheapest() { clear(); }

    std::vector<Item>& items() { return items_; }

    // The most that it may hold while it grows once more.
    double bytes_when_grown() const {
        return 3.0 * (items_.capacity() * sizeof(Item) + places_.capacity() * sizeof(uint32_t));
    }

    void clear() {
        items_.clear();
        places_.assign(16, kEmpty);
    }

    void offer(const Item& item) {
        uint32_t& place = place_of(item.key);
        if (place != kEmpty) {
            if (item.cost < items_[place].cost) items_[place] = item;
            return;
        }
        place = static_cast<uint32_t>(items_.size());
        items_.push_back(item);
        if (2 * items_.size() > places_.size()) grow();
    }

private:
    static constexpr uint32_t kEmpty = ~uint32_t{0};

    uint32_t& place_of(const Key& key) {
        const size_t mask = places_.size() - 1;
        size_t at = key.hash() & mask;
        while (places_[at] != kEmpty && !(items_[places_[at]].key == key)) at = (at + 1) & mask;
        return places_[at];
    }

    void grow() {
        places_.assign(4 * places_.size(), kEmpty);
        for (uint32_t i = 0; i < items_.size(); ++i) place_of(items_[i].key) = i;
    }

    std::vector<Item> items_;
    std::vector<uint32_t> places_;
};

// Finds the states of a list that share no bit with a key, 64 states at a time.
class DisjointIndex {
public:
    void build(States states) {
        states_ = states;
        words_ = (states.size + 63) / 64;
        users_.assign(64 * words_, 0);
        for (size_t i = 0; i < states.size; ++i) {
            for (uint64_t bits = states.data[i].key.bits; bits; bits &= bits - 1) {
                users_[__builtin_ctzll(bits) * words_ + i / 64] |= uint64_t{1} << i % 64;
            }
        }
    }

    template <class Visit>
    void for_each_disjoint(uint64_t bits, Visit&& visit) {
        free_.assign(words_, ~uint64_t{0});
        free_.back() >>= 64 * words_ - states_.size;
        for (; bits; bits &= bits - 1) {
            const uint64_t* users = users_.data() + __builtin_ctzll(bits) * words_;
            for (size_t word = 0; word < words_; ++word) free_[word] &= ~users[word];
        }
        for (size_t word = 0; word < words_; ++word) {
            for (uint64_t left = free_[word]; left; left &= left - 1) {
                visit(states_.data[64 * word + __builtin_ctzll(left)]);
            }
        }
    }

private:
    States states_;
    size_t words_ = 0;
    std::vector<uint64_t> users_, free_;
};

}  // namespace mp::color_coding
