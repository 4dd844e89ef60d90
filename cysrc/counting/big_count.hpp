// A count that may pass 64 bits: up to 2^31 nodes taken 64 at a time.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace mp::counting {

class BigCount {
public:
    explicit BigCount(uint64_t value = 0) { words_[0] = value; }

    // Least significant first.
    std::vector<uint64_t> words() const { return {words_, words_ + used_}; }

    void add(uint64_t value, int at = 0) {
        for (; value; ++at) {
            used_ = std::max(used_, at + 1);
            value = __builtin_add_overflow(words_[at], value, &words_[at]);
        }
    }

    void add(const BigCount& other) {
        for (int at = 0; at < other.used_; ++at) add(other.words_[at], at);
    }

    void multiply(uint64_t factor) {
        __uint128_t carry = 0;
        for (int at = 0; at < used_; ++at, carry >>= 64)
            words_[at] = static_cast<uint64_t>(carry += __uint128_t{words_[at]} * factor);
        add(static_cast<uint64_t>(carry), used_);
    }

    // Returns the remainder.
    uint64_t divide(uint64_t divisor) {
        uint64_t rest = 0;
        for (int at = used_; at-- > 0;) {
            const __uint128_t part = __uint128_t{rest} << 64 | words_[at];
            words_[at] = static_cast<uint64_t>(part / divisor);
            rest = static_cast<uint64_t>(part % divisor);
        }
        while (used_ > 1 && !words_[used_ - 1]) --used_;
        return rest;
    }

    uint64_t modulo(uint64_t divisor) const { return BigCount(*this).divide(divisor); }

private:
    uint64_t words_[32] = {};
    int used_ = 1;
};

}  // namespace mp::counting
