// What a table holds for each state: mere existence, a 128-bit count, or a count of any size.
#pragma once

#include <cstdint>
#include <vector>

namespace mp {

using Wide = unsigned __int128;

struct Exists {
    explicit Exists(uint64_t = 0) {}
    void add(const Exists&) {}
    Exists times(const Exists&) const { return *this; }
};

struct CountOverflow {};

struct WideCount {
    explicit WideCount(uint64_t start = 0) : value(start) {}

    void add(const WideCount& other) {
        if (__builtin_add_overflow(value, other.value, &value)) throw CountOverflow{};
    }

    WideCount times(const WideCount& other) const {
        WideCount product;
        if (!((value | other.value) >> 64))
            product.value = Wide(uint64_t(value)) * uint64_t(other.value);
        else if (value && other.value > ~Wide(0) / value)
            throw CountOverflow{};
        else
            product.value = value * other.value;
        return product;
    }

    std::vector<uint64_t> limbs() const { return {uint64_t(value), uint64_t(value >> 64)}; }

    Wide value;
};

class BigCount {
public:
    explicit BigCount(uint64_t start = 0) : limbs_(start ? 1 : 0, start) {}

    void add(const BigCount& other) {
        if (limbs_.size() < other.limbs_.size()) limbs_.resize(other.limbs_.size());
        Wide carry = 0;
        for (size_t i = 0; i < limbs_.size(); ++i, carry >>= 64) {
            carry += Wide(limbs_[i]) + (i < other.limbs_.size() ? other.limbs_[i] : 0);
            limbs_[i] = uint64_t(carry);
        }
        if (carry) limbs_.push_back(uint64_t(carry));
    }

    BigCount times(const BigCount& other) const {
        BigCount product;
        product.limbs_.resize(limbs_.size() + other.limbs_.size());
        for (size_t i = 0; i < limbs_.size(); ++i) {
            Wide carry = 0;
            for (size_t j = 0; j < other.limbs_.size(); ++j, carry >>= 64) {
                carry += Wide(limbs_[i]) * other.limbs_[j] + product.limbs_[i + j];
                product.limbs_[i + j] = uint64_t(carry);
            }
            product.limbs_[i + other.limbs_.size()] = uint64_t(carry);
        }
        while (!product.limbs_.empty() && !product.limbs_.back()) product.limbs_.pop_back();
        return product;
    }

    // Least significant first.
    std::vector<uint64_t> limbs() const { return limbs_; }

private:
    std::vector<uint64_t> limbs_;
};

}  // namespace mp
