// A random word for each key and directed arc u->v, one at a time or a register full. Words have 32
// bits, since AVX2, NEON and GPUs multiply no wider.
#pragma once

#include "include/lanes.hpp"
#include "include/random.hpp"

namespace mp {

typedef uint32_t FourWords __attribute__((vector_size(STRIP_BYTES)));

// The lowbias32 mixer of Wellons, with the key and the tail added before each round.
template <class W>
MP_INLINE W scramble(W low_key, W high_key, W u, W v) {
    W x = v + (u ^ low_key) * 0x9e3779b9U;
    x = (x ^ x >> 16) * 0x7feb352dU;
    x += u ^ high_key;
    x = (x ^ x >> 15) * 0x846ca68bU;
    return x ^ x >> 16;
}

MP_INLINE uint64_t key_of(uint64_t seed, int size, int word) {
    return Random::at(Random::at(seed, 1), 8 * size + word);
}

MP_INLINE uint32_t word_of(uint64_t key, uint32_t u, uint32_t v) {
    return scramble(uint32_t(key), uint32_t(key >> 32), u, v);
}

struct FourKeys {
    FourWords low, high;
};

MP_INLINE FourKeys four_keys(uint64_t seed, int size, int first_word) {
    FourKeys keys{};
    for (int i = 0; i < 4; ++i) {
        const uint64_t key = key_of(seed, size, first_word + i);
        keys.low[i] = uint32_t(key), keys.high[i] = uint32_t(key >> 32);
    }
    return keys;
}

MP_INLINE Strip four_words_of(const FourKeys& keys, uint32_t u, uint32_t v) {
    return Strip(scramble(keys.low, keys.high, FourWords{} + u, FourWords{} + v));
}

// The top 9 bits of each of `tails`, four times over. This reads 16 bytes.
MP_INLINE Words spread_tails(const uint16_t* tails) {
#if MP_REGISTER_BYTES == 16
    return (Words{} + uint32_t(tails[0])) >> 7;
#else
    constexpr static auto PLACES = by_lane([](int i) { return i & 2 ? 128 : i / 16 * 2 + i % 2; });
    return Words(lookup(tails, part_of(PLACES, 0))) >> 7;
#endif
}

MP_INLINE Words words_of_groups(uint64_t key, uint32_t first_node, const uint16_t* tails,
                                const uint32_t* heads) {
    return scramble(Words{} + uint32_t(key), Words{} + uint32_t(key >> 32),
                    spread_tails(tails) + first_node, load<Words>(heads) >> 3);
}

}  // namespace mp
