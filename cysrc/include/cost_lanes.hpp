// Min-plus arithmetic on a cache line of small costs. Left to themselves, compilers fuse such loops
// with those around them, and lose the vectors.
#pragma once

#include "include/registers.hpp"

namespace mp::costs {

typedef int16_t Costs __attribute__((vector_size(REGISTER_BYTES)));
constexpr int LANES = 32, IN_A_REGISTER = REGISTER_BYTES / 2;

struct alignas(64) Lanes {
    int16_t of[LANES];
};

MP_INLINE void lower(int16_t* best, Costs other) {
    const Costs own = load<Costs>(best), least = other < own ? other : own;
    std::memcpy(best, &least, sizeof least);
}

MP_INLINE void lower_to_sum(Lanes* best, const Lanes* left, const Lanes* right) {
    MP_UNROLL
    for (int i = 0; i < LANES; i += IN_A_REGISTER)
        lower(best->of + i, load<Costs>(left->of + i) + load<Costs>(right->of + i));
}

MP_INLINE void lower_to(Lanes* best, const Lanes* other, int16_t extra) {
    MP_UNROLL
    for (int i = 0; i < LANES; i += IN_A_REGISTER)
        lower(best->of + i, load<Costs>(other->of + i) + extra);
}

}  // namespace mp::costs
