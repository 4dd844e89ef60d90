// Arithmetic modulo an odd prime below 2^57, in Montgomery form, which needs no division.
#pragma once

#include <cstdint>

namespace mp::counting {

class Modulus {
public:
    explicit Modulus(uint64_t prime) : prime_(prime) {
        uint64_t inverse = prime;
        for (int i = 0; i < 5; ++i) inverse *= 2 - prime * inverse;
        minus_inverse_ = -inverse;
        one_ = -prime % prime;
        one_squared_ = static_cast<uint64_t>(__uint128_t{one_} * one_ % prime);
    }

    uint64_t one() const { return one_; }
    uint64_t from_integer(uint64_t value) const { return times(value, one_squared_); }
    uint64_t to_integer(uint64_t x) const { return reduce(x); }

    uint64_t plus(uint64_t x, uint64_t y) const { return fold(x + y); }
    uint64_t minus(uint64_t x, uint64_t y) const { return fold(x + prime_ - y); }
    uint64_t times(uint64_t x, uint64_t y) const { return reduce(__uint128_t{x} * y); }

    // Takes a sum of up to 128 plain products, so that a dot product is reduced only once.
    uint64_t reduce(__uint128_t x) const {
        const uint64_t multiple = static_cast<uint64_t>(x) * minus_inverse_;
        return fold(static_cast<uint64_t>((x + __uint128_t{multiple} * prime_) >> 64));
    }

    uint64_t inverse(uint64_t x) const {
        uint64_t power = one_;
        for (uint64_t exponent = prime_ - 2; exponent; exponent >>= 1, x = times(x, x)) {
            if (exponent & 1) power = times(power, x);
        }
        return power;
    }

private:
    uint64_t fold(uint64_t x) const { return x >= prime_ ? x - prime_ : x; }

    uint64_t prime_, minus_inverse_, one_, one_squared_;
};

}  // namespace mp::counting
