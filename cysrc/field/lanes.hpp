// Field arithmetic on the 64 lanes of a Line. A recurrence is a template over one of these types:
//
//   V        zero(), splat(byte), load(p), store(p, v), add(v, w), lookup(table of 16, indices)
//   scale    scale(split(v), byte)            split once, to scale by several bytes
//   product  multiply(factor(v), factor(w))   factor once, to use in several products
#pragma once

#include "field/field.hpp"
#include "field/registers.hpp"

#define MP_UNROLL _Pragma("GCC unroll 8")

namespace mp {

template <class Isa>
struct VectorLanes {
    using R = typename Isa::R;
    static constexpr int kWidth = sizeof(R), kParts = kLanes / kWidth;
    struct V {
        R part[kParts];
    };

    template <class Make>
    static V each(Make make) {
        V v;
        MP_UNROLL for (int i = 0; i < kParts; ++i) v.part[i] = make(i);
        return v;
    }

    static V splat(uint8_t a) { return each([&](int) { return Isa::splat(a); }); }
    static V zero() { return splat(0); }
    static V load(const uint8_t* p) { return each([&](int i) { return Isa::load(p + i * kWidth); }); }
    static void store(uint8_t* p, const V& v) {
        MP_UNROLL for (int i = 0; i < kParts; ++i) Isa::store(p + i * kWidth, v.part[i]);
    }
    static V add(const V& v, const V& w) {
        return each([&](int i) { return Isa::add(v.part[i], w.part[i]); });
    }
    static V lookup(const uint8_t* table, const V& indices) {
        return each([&](int i) { return Isa::lookup(table, indices.part[i]); });
    }
};

// AVX2, AVX-512BW and NEON: all products are lookups by nibble.
template <class Isa>
struct ShuffleLanes : VectorLanes<Isa> {
    using Base = VectorLanes<Isa>;
    using Base::add, Base::each, Base::lookup;
    using typename Base::V;
    struct Split {
        V low, high;
    };
    struct Factor {
        V log_low, log_high, log_mixed;
    };

    static Split split(const V& v) {
        return {each([&](int i) { return Isa::low_nibbles(v.part[i]); }),
                each([&](int i) { return Isa::high_nibbles(v.part[i]); })};
    }
    static V scale(const Split& v, uint8_t a) {
        const uint8_t* products = kField.by_nibble[a];
        return add(lookup(products, v.low), lookup(products + 16, v.high));
    }
    static Factor factor(const V& v) {
        const Split halves = split(v);
        return {lookup(kField.log16, halves.low), lookup(kField.log16, halves.high),
                lookup(kField.log16, add(halves.low, halves.high))};
    }
    static V multiply(const Factor& v, const Factor& w) {
        return add(add(term(kField.exp_low, v.log_low, w.log_low),
                       term(kField.exp_high, v.log_high, w.log_high)),
                   term(kField.exp_mixed, v.log_mixed, w.log_mixed));
    }

private:
    static V term(const uint8_t* exp, const V& v, const V& w) {
        return lookup(exp, each([&](int i) { return Isa::add_logs(v.part[i], w.part[i]); }));
    }
};

// GFNI multiplies in the basis of AES, one bit matrix away from ours.
template <class Isa>
struct GfniLanes : VectorLanes<Isa> {
    using Base = VectorLanes<Isa>;
    using Base::each;
    using typename Base::V;
    using Split = V;
    using Factor = V;

    static Split split(const V& v) { return v; }
    static V scale(const Split& v, uint8_t a) { return transform(v, kField.matrix[a]); }
    static Factor factor(const V& v) { return transform(v, kField.to_aes); }
    static V multiply(const Factor& v, const Factor& w) {
        const V product = each([&](int i) { return Isa::aes_product(v.part[i], w.part[i]); });
        return transform(product, kField.from_aes);
    }

private:
    static V transform(const V& v, uint64_t matrix) {
        return each([&](int i) { return Isa::transform(v.part[i], matrix); });
    }
};

struct PortableLanes {
    struct V {
        uint8_t lane[kLanes];
    };
    using Split = V;
    using Factor = V;

    template <class Make>
    static V each(Make make) {
        V v;
        for (int i = 0; i < kLanes; ++i) v.lane[i] = uint8_t(make(i));
        return v;
    }

    static V splat(uint8_t a) { return each([&](int) { return a; }); }
    static V zero() { return splat(0); }
    static V load(const uint8_t* p) { return each([&](int i) { return p[i]; }); }
    static void store(uint8_t* p, const V& v) { std::memcpy(p, v.lane, kLanes); }
    static V add(const V& v, const V& w) { return each([&](int i) { return v.lane[i] ^ w.lane[i]; }); }
    static V lookup(const uint8_t* table, const V& indices) {
        return each([&](int i) { return table[indices.lane[i]]; });
    }
    static Split split(const V& v) { return v; }
    static V scale(const Split& v, uint8_t a) { return lookup(kField.product[a], v); }
    static Factor factor(const V& v) { return v; }
    static V multiply(const Factor& v, const Factor& w) {
        return each([&](int i) { return field_product(v.lane[i], w.lane[i]); });
    }
};

// The sum of the first `count` lanes, a power of two.
template <class L>
uint8_t lane_sum(const typename L::V& v, int count = kLanes) {
    uint64_t words[kLanes / 8], sum = 0;
    L::store(reinterpret_cast<uint8_t*>(words), v);
    if (count == kLanes) {
        typedef uint64_t Pair __attribute__((vector_size(16)));
        Pair pairs[4];
        std::memcpy(pairs, words, sizeof pairs);
        const Pair folded = pairs[0] ^ pairs[1] ^ pairs[2] ^ pairs[3];
        sum = folded[0] ^ folded[1];
    } else {
        for (int i = 0; i * 8 < count; ++i) sum ^= words[i];
        if (count < 8) sum &= (uint64_t(1) << 8 * count) - 1;
    }
    for (int shift = 32; shift >= 8; shift /= 2) sum ^= sum >> shift;
    return uint8_t(sum);
}

}  // namespace mp
