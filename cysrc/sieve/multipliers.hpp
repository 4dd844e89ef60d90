// Draws the random multipliers y of the arcs. Each is a function of the seed and of its arc, so
// every block, thread and worker sees the same ones, and no run has to store them.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "include/lanes.hpp"
#include "sieve/live_arcs.hpp"

namespace mp {

// A word holds four multipliers. It has 32 bits, since AVX2 and NEON multiply no wider.
constexpr int kRanksPerWord = 4;
typedef uint32_t EightWords __attribute__((vector_size(32)));
typedef uint32_t SixteenWords __attribute__((vector_size(64)));

// The lowbias32 mixer of Wellons, with a key added before each round.
template <class Words>
void scramble(Words& x, const Words& first_key, const Words& second_key) {
    x += first_key;
    x = (x ^ x >> 16) * 0x7feb352dU;
    x += second_key;
    x = (x ^ x >> 15) * 0x846ca68bU;
    x ^= x >> 16;
}

// Random bytes for the leaves: a stream of its own for each `place`.
inline void draw_lines(uint64_t seed, uint64_t place, Line* lines, size_t count) {
    const uint64_t key = Random::at(seed, place);
    const EightWords first_key = EightWords{} + uint32_t(key);
    const EightWords second_key = EightWords{} + uint32_t(key >> 32);
    EightWords places{0, 1, 2, 3, 4, 5, 6, 7};
    auto* bytes = reinterpret_cast<uint8_t*>(lines);
    for (size_t i = 0; i < count * kLanes; i += sizeof places, places += 8) {
        EightWords words = places;
        scramble(words, first_key, second_key);
        std::memcpy(bytes + i, &words, sizeof words);
    }
}

// The `word`-th word of each live arc from `begin` to `end`, and of up to three groups more: its
// head, scrambled under keys that the seed and its tail give.
template <class L>
void draw_for_arcs(uint64_t seed, int word, const LiveArcs::View& live, size_t begin, size_t end,
                   uint32_t* words) {
    using Words = std::conditional_t<L::kRegistersPerLine == 1, SixteenWords, EightWords>;
    constexpr int kWidth = sizeof(Words) / sizeof(uint32_t), kGroups = kWidth / LiveArcs::kGroup;
    static constexpr auto kMasks = [] {
        std::array<uint32_t, kGroups * kWidth> masks{};
        for (int i = 0; i < kWidth; ++i) masks[i / LiveArcs::kGroup * kWidth + i] = ~0u;
        return masks;
    }();
    Words masks[kGroups];  // of the words of each group
    std::memcpy(masks, kMasks.data(), sizeof masks);

    const uint64_t key = Random::at(seed, word);
    const uint16_t* tail = live.tails + begin / LiveArcs::kGroup;
    const uint32_t* heads = live.heads + begin;
    const Node* nodes = live.nodes;
    for (size_t a = 0; a < end - begin; a += kWidth, tail += kGroups) {
        Words tails{}, bits;
        MP_UNROLL for (uint32_t group = 0; group < kGroups; ++group) {
            tails |= masks[group] & uint32_t(nodes[tail[group]]);
        }
        std::memcpy(&bits, heads + a, sizeof bits);
        scramble<Words>(bits, (tails ^ uint32_t(key)) * 0x9e3779b9U, tails ^ uint32_t(key >> 32));
        std::memcpy(words + a, &bits, sizeof bits);
    }
    for (size_t a = 0; live.weights && a < end - begin; ++a) {
        auto* y = reinterpret_cast<uint8_t*>(words + a);
        const uint8_t weight = live.weights[begin + a];
        for (int j = 0; j < kRanksPerWord; ++j) y[j] = field_product(weight, y[j]);
    }
}

}  // namespace mp
