// Draws the random multipliers y of the arcs. Each is a function of the seed and of its place, so
// every block, thread and worker sees the same ones, and no run has to store them.
#pragma once

#include <cstdint>
#include <cstring>

#include "field/field.hpp"

namespace mp {

constexpr int kWordsAtOnce = 8;
typedef uint64_t Words __attribute__((vector_size(kWordsAtOnce * 8)));
typedef uint32_t HalfWords __attribute__((vector_size(kWordsAtOnce * 4)));
typedef uint16_t QuarterWords __attribute__((vector_size(kWordsAtOnce * 2)));

// Only AVX-512 multiplies 64-bit words in a vector; elsewhere one at a time is faster.
template <class L>
constexpr bool kDrawsVectors = L::kRegistersPerLine == 1;

// Replaces a place, or each of Words, by SplitMix64's value there. The seed must be well mixed.
template <class Places>
void draw_at(uint64_t seed, Places& places) {
    Places x = seed + places * 0x9e3779b97f4a7c15ULL;
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
    places = x ^ (x >> 31);
}

template <class L>
void draw_line(uint64_t seed, uint64_t place, Line& line) {
    if constexpr (kDrawsVectors<L>) {
        Words words = Words{0, 1, 2, 3, 4, 5, 6, 7} + place * kWordsAtOnce;
        draw_at(seed, words);
        std::memcpy(line.lane, &words, sizeof words);
    } else {
        for (int i = 0; i < kWordsAtOnce; ++i) {
            uint64_t word = place * kWordsAtOnce + i;
            draw_at(seed, word);
            std::memcpy(line.lane + i * sizeof word, &word, sizeof word);
        }
    }
}

}  // namespace mp
