// Min-plus arithmetic on a cache line of small costs. Left to themselves, compilers fuse such loops
// with those around them, and lose the vectors.
#pragma once

#include "include/registers.hpp"

namespace mp::costs {

constexpr int LANES = 32;

struct alignas(64) Lanes {
    int16_t of[LANES];
};

// The least so far in each lane, held in registers.
class Least {
public:
    void start(int16_t ceiling) {
        MP_UNROLL
        for (int i = 0; i < PARTS; ++i) parts_[i] = Costs{} + ceiling;
    }
    void offer(const Lanes& costs, int16_t extra) {
        MP_UNROLL
        for (int i = 0; i < PARTS; ++i) lower(i, part(costs, i) + extra);
    }
    void offer_sum(const Lanes& left, const Lanes& right) {
        MP_UNROLL
        for (int i = 0; i < PARTS; ++i) lower(i, part(left, i) + part(right, i));
    }
    void store(Lanes* costs) const {
        MP_UNROLL
        for (int i = 0; i < PARTS; ++i) {
            const Costs least = parts_[i];
            std::memcpy(costs->of + i * WIDTH, &least, sizeof least);
        }
    }

private:
    typedef int16_t Costs __attribute__((vector_size(REGISTER_BYTES)));
    static constexpr int WIDTH = REGISTER_BYTES / 2, PARTS = LANES / WIDTH;

    static Costs part(const Lanes& costs, int i) { return load<Costs>(costs.of + i * WIDTH); }
    void lower(int i, Costs other) {
        const Costs own = parts_[i];
        parts_[i] = other < own ? other : own;
    }

    Costs parts_[PARTS];
};

}  // namespace mp::costs
