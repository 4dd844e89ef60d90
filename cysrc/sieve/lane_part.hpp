// A value that is linear in the subset, kept as its coefficients and expanded to a line on demand.
#pragma once

#include <array>
#include <cstring>

#include "include/lanes.hpp"
#include "sieve/query.hpp"

namespace mp {

// The coefficients of labels 0 to 5, then the sums of those of 0 and 1, and of 2 and 3.
// Expanding one reads 16 bytes.
struct LanePart {
    uint8_t of[8];
};

// For each lane, which bytes of a LanePart add up to its value.
constexpr std::array<Line, 4> kLanePartIndices = [] {
    constexpr uint8_t kNone = 0x80;
    constexpr uint8_t first_two[] = {kNone, 0, 1, 6}, next_two[] = {kNone, 2, 3, 7};
    std::array<Line, 4> indices{};
    for (int lane = 0; lane < kLanes; ++lane) {
        indices[0].lane[lane] = first_two[lane & 3];
        indices[1].lane[lane] = next_two[lane >> 2 & 3];
        indices[2].lane[lane] = lane & 16 ? 4 : kNone;
        indices[3].lane[lane] = lane & 32 ? 5 : kNone;
    }
    return indices;
}();

// Gives each lane the sum of the coefficients of its labels, plus a constant.
template <class L>
typename L::V expand(const LanePart& part, uint8_t constant) {
    const auto* table = reinterpret_cast<const uint8_t*>(&part);
    auto sum = L::splat(constant);
    MP_UNROLL for (int i = 0; i < 3; ++i) {
        sum = L::add(sum, L::lookup(table, L::load_twice(kLanePartIndices[i].lane)));
    }
    return L::add(sum, L::lookup(table, L::load(kLanePartIndices[3].lane)));
}

// One label's coefficient, for each rank. Most queries need only the first half.
struct RankBytes {
    typedef uint8_t Half __attribute__((vector_size(16)));
    static constexpr int kHalf = sizeof(Half);

    alignas(32) uint8_t of[2 * kHalf];

    static Half half_at(const uint8_t* bytes) {
        Half half;
        std::memcpy(&half, bytes, sizeof half);
        return half;
    }

    void add(const uint8_t* other, int ranks) {
        add_half(0, other);
        if (ranks > kHalf) add_half(kHalf, other);
    }

private:
    void add_half(int start, const uint8_t* other) {
        const Half sum = half_at(of + start) ^ half_at(other + start);
        std::memcpy(of + start, &sum, sizeof sum);
    }
};

// The lane parts of 16 ranks from `first` on, out of the coefficients by label: a transposition,
// in three perfect shuffles.
inline void transpose_ranks(const RankBytes* labels, int first, LanePart* parts) {
    RankBytes::Half rows[8], mixed[8];
    MP_UNROLL for (int i = 0; i < kLaneLabels; ++i) {
        rows[i] = RankBytes::half_at(labels[i].of + first);
    }
    rows[6] = rows[0] ^ rows[1];
    rows[7] = rows[2] ^ rows[3];
#if defined(__clang__)
#define MP_ZIP(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define MP_ZIP(a, b, ...) __builtin_shuffle(a, b, RankBytes::Half{__VA_ARGS__})
#endif
    MP_UNROLL for (int round = 0; round < 3; ++round) {
        MP_UNROLL for (int i = 0; i < 4; ++i) {
            const RankBytes::Half a = rows[i], b = rows[i + 4];
            mixed[2 * i] = MP_ZIP(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
            mixed[2 * i + 1] =
                MP_ZIP(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
        }
        MP_UNROLL for (int i = 0; i < 8; ++i) rows[i] = mixed[i];
    }
#undef MP_ZIP
    std::memcpy(parts, rows, sizeof rows);
}

}  // namespace mp
