// Sets of small numbers as arrays of 64-bit words.
#pragma once

#include <cstddef>
#include <cstdint>

namespace mp::bits {

inline size_t words_for(size_t count) { return (count + 63) / 64; }
inline uint64_t only(int index) { return uint64_t(1) << (index & 63); }
inline bool has(const uint64_t* set, int index) { return set[index >> 6] >> (index & 63) & 1; }
inline void add(uint64_t* set, int index) { set[index >> 6] |= only(index); }
inline void remove(uint64_t* set, int index) { set[index >> 6] &= ~only(index); }
inline int lowest(uint64_t word) { return __builtin_ctzll(word); }

// Baseline x86-64 has no population count, and the compiler's stand-in is a slow library call.
inline int count(uint64_t word) {
    word -= (word >> 1) & 0x5555555555555555ull;
    word = (word & 0x3333333333333333ull) + ((word >> 2) & 0x3333333333333333ull);
    return int((((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0Full) * 0x0101010101010101ull) >> 56);
}

inline int64_t count(const uint64_t* set, size_t words) {
    int64_t total = 0;
    for (size_t i = 0; i < words; ++i) total += count(set[i]);
    return total;
}

// The lowest number that both sets hold, or -1.
inline int first_common(const uint64_t* left, const uint64_t* right, int words) {
    for (int i = 0; i < words; ++i)
        if (const uint64_t both = left[i] & right[i]) return 64 * i + lowest(both);
    return -1;
}

template <class Visit>
void each(uint64_t word, Visit visit) {
    for (; word; word &= word - 1) visit(lowest(word));
}

template <class Visit>
void each(const uint64_t* set, size_t words, Visit visit) {
    for (size_t i = 0; i < words; ++i) each(set[i], [&](int bit) { visit(int(i * 64) + bit); });
}

// Moves bit i of `word` to the place of the i-th set bit of `places`.
inline uint64_t spread(uint64_t word, uint64_t places) {
    uint64_t result = 0;
    for (; word; word >>= 1, places &= places - 1)
        if (word & 1) result |= places & -places;
    return result;
}

}  // namespace mp::bits
