// Two small hash tables: one numbers sequences of words, one caches a number per 64-bit key.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "include/prefetch.hpp"

namespace mp {

constexpr uint32_t NO_ID = UINT32_MAX;

inline uint64_t scramble(uint64_t word) {
    word *= 0x9E3779B97F4A7C15ull;
    return word ^ (word >> 29);
}

// Gives equal sequences the same number, counting from 0.
template <class Word>
class SequenceIds {
public:
    bool has(const std::vector<Word>& words) const {
        return cells_[place_of(words, hash_of(words))].id != NO_ID;
    }

    uint32_t intern(const std::vector<Word>& words) {
        const uint32_t hash = hash_of(words);
        const size_t at = place_of(words, hash);
        if (cells_[at].id != NO_ID) return cells_[at].id;
        const uint32_t id = count();
        cells_[at] = {hash, id};
        words_.insert(words_.end(), words.begin(), words.end());
        starts_.push_back(words_.size());
        if (2 * starts_.size() > cells_.size()) grow();
        return id;
    }

    // These pointers last until the next call of intern().
    const Word* begin(uint32_t id) const { return words_.data() + starts_[id]; }
    const Word* end(uint32_t id) const { return words_.data() + starts_[id + 1]; }

    uint32_t count() const { return uint32_t(starts_.size() - 1); }
    size_t bytes() const {
        return words_.capacity() * sizeof(Word) + (starts_.capacity() + cells_.size()) * 8;
    }

private:
    struct Cell {
        uint32_t hash = 0, id = NO_ID;
    };

    static uint32_t hash_of(const std::vector<Word>& words) {
        uint64_t mixed = words.size();
        for (Word word : words) mixed = scramble(mixed ^ uint64_t(word)) + 1;
        return uint32_t(scramble(mixed) >> 32);
    }

    // The cell that has these words, or else the free one where they belong.
    size_t place_of(const std::vector<Word>& words, uint32_t hash) const {
        size_t at = hash & (cells_.size() - 1);
        for (; cells_[at].id != NO_ID; at = (at + 1) & (cells_.size() - 1)) {
            const Cell cell = cells_[at];
            if (cell.hash == hash &&
                std::equal(words.begin(), words.end(), begin(cell.id), end(cell.id)))
                break;
        }
        return at;
    }

    void grow() {
        std::vector<Cell> larger(2 * cells_.size());
        for (const Cell cell : cells_) {
            if (cell.id == NO_ID) continue;
            size_t at = cell.hash & (larger.size() - 1);
            while (larger[at].id != NO_ID) at = (at + 1) & (larger.size() - 1);
            larger[at] = cell;
        }
        cells_.swap(larger);
    }

    std::vector<Word> words_;
    std::vector<size_t> starts_{0};
    std::vector<Cell> cells_{16};
};

// A cache from pairs of numbers to a number. When it is full it forgets everything.
class PairCache {
public:
    const uint32_t* find(uint32_t first, uint32_t second) const {
        const Cell& cell = cells_[locate(first, second)];
        return cell.first == NO_ID ? nullptr : &cell.value;
    }

    void prefetch(uint32_t first, uint32_t second) const {
        mp::prefetch(&cells_[home(first, second)]);
    }

    // The pair must not be present, and `first` must not be NO_ID.
    void put(uint32_t first, uint32_t second, uint32_t value) {
        if (3 * ++count_ > cells_.size()) make_room();
        cells_[locate(first, second)] = {first, second, value};
    }

    size_t bytes() const { return cells_.size() * sizeof(Cell); }

private:
    static constexpr size_t MOST_CELLS = size_t(1) << 23;

    struct Cell {
        uint32_t first = NO_ID, second = 0, value = 0;
    };

    size_t home(uint32_t first, uint32_t second) const {
        return ((uint64_t(first) << 32 | second) * 0x9E3779B97F4A7C15ull) >> shift_;
    }

    size_t locate(uint32_t first, uint32_t second) const {
        const size_t mask = cells_.size() - 1;
        size_t at = home(first, second);
        while (cells_[at].first != NO_ID &&
               (cells_[at].first != first || cells_[at].second != second))
            at = (at + 1) & mask;
        return at;
    }

    void make_room() {
        if (cells_.size() == MOST_CELLS) {
            std::fill(cells_.begin(), cells_.end(), Cell{});
            count_ = 1;
            return;
        }
        std::vector<Cell> old(2 * cells_.size());
        old.swap(cells_);
        --shift_;
        for (const Cell& cell : old)
            if (cell.first != NO_ID) cells_[locate(cell.first, cell.second)] = cell;
    }

    std::vector<Cell> cells_{64};
    int shift_ = 64 - 6;
    size_t count_ = 0;
};

}  // namespace mp
