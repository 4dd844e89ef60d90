// SplitMix64 (Steele, Lea and Flood). The standard distributions differ between C++ libraries,
// and a seed must mean the same everywhere.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

namespace mp {

inline uint64_t mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
    return x ^ (x >> 31);
}

class Random {
public:
    // Different streams of one seed are independent: give each trial or node its own.
    explicit Random(uint64_t seed = 0, uint64_t stream = 0)
        : state_(mix(mix(seed + INCREMENT) + stream * INCREMENT)) {}

    uint64_t next() { return mix(state_ += INCREMENT); }

    // The value at any place of a stream, in constant time. The seed must be well mixed.
    static uint64_t at(uint64_t seed, uint64_t place) { return mix(seed + place * INCREMENT); }

    uint64_t below(uint64_t bound) { return uint64_t((__uint128_t(next()) * bound) >> 64); }

    // Uniform in [0, 1).
    double fraction() { return double(next() >> 11) * 0x1p-53; }

    template <class T>
    void shuffle(T* items, size_t count) {
        for (; count > 1; --count) std::swap(items[count - 1], items[below(count)]);
    }

private:
    static constexpr uint64_t INCREMENT = 0x9e3779b97f4a7c15ULL;
    uint64_t state_;
};

}  // namespace mp
