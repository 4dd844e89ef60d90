// A count of any size. Below 2^128 it allocates nothing.
#pragma once

#include <cstdint>
#include <vector>

namespace mp {

class BigCount {
public:
    BigCount(uint64_t start = 0) : low_{start, 0} {}

    void add(const BigCount& other) {
        add_at(0, other.low());
        for (size_t i = 0; i < other.high_.size(); ++i) add_at(2 + i, other.high_[i]);
    }

    // Neither factor may be this count itself.
    void add_product(const BigCount& a, const BigCount& b) {
        if (a.is_word() && b.is_word()) return add_at(0, Wide(a.low_[0]) * b.low_[0]);
        add_long_product(a, b);
    }

    void multiply(uint64_t factor) {
        Wide carry = 0;
        const auto scale = [&](uint64_t& limb) {
            limb = uint64_t(carry += Wide(limb) * factor);
            carry >>= 64;
        };
        scale(low_[0]), scale(low_[1]);
        for (uint64_t& limb : high_) scale(limb);
        if (carry) carry_into(size(), carry);
    }

    // Returns the remainder.
    uint64_t divide(uint64_t divisor) {
        uint64_t rest = 0;
        for (size_t i = is_word() ? 1 : size(); i-- > 0;) {
            const Wide part = Wide(rest) << 64 | limb(i);
            limb(i) = uint64_t(part / divisor);
            rest = uint64_t(part % divisor);
        }
        while (!high_.empty() && !high_.back()) high_.pop_back();
        return rest;
    }

    uint64_t modulo(uint64_t divisor) const { return BigCount(*this).divide(divisor); }

    // The count has `size()` limbs of 64 bits, the least significant first.
    size_t size() const { return 2 + high_.size(); }
    uint64_t operator[](size_t i) const { return i < 2 ? low_[i] : high_[i - 2]; }

private:
    using Wide = unsigned __int128;

    Wide low() const { return Wide(low_[1]) << 64 | low_[0]; }
    bool is_word() const { return !low_[1] && high_.empty(); }
    uint64_t& limb(size_t i) { return i < 2 ? low_[i] : high_[i - 2]; }

    void add_at(size_t place, Wide value) {
        if (place) return carry_into(place, value);
        const Wide sum = low() + value;
        low_[0] = uint64_t(sum), low_[1] = uint64_t(sum >> 64);
        if (sum < value) carry_into(2, 1);
    }

    __attribute__((noinline)) void carry_into(size_t place, Wide value) {
        for (; value; ++place) {
            if (place >= size()) high_.resize(place - 1);
            uint64_t& sum = limb(place);
            value = (value >> 64) + __builtin_add_overflow(sum, uint64_t(value), &sum);
        }
    }

    __attribute__((noinline)) void add_long_product(const BigCount& a, const BigCount& b) {
        for (size_t i = 0; i < a.size(); ++i)
            for (size_t j = 0; a[i] && j < b.size(); ++j) carry_into(i + j, Wide(a[i]) * b[j]);
    }

    uint64_t low_[2];
    std::vector<uint64_t> high_;
};

}  // namespace mp
