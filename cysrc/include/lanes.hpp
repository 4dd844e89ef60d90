// Field arithmetic on the 64 lanes of a Line. A recurrence is a template over one of these types:
//
//   V        zero(), splat(byte), load(p), store(p, v), add(v, w), lookup(table of 16, indices)
//   scale    scale(split(v), byte)            split once, to scale by several bytes
//   product  multiply(factor(v), factor(w))   factor once, to use in several products
//
// L::Fastest is such a type too, but may hold its lanes in another basis: values go in through
// `enter` and come out through `leave`. The byte of `scale` stays in the basis of field.hpp.
#pragma once

#include "include/field.hpp"
#include "include/registers.hpp"

#define MP_UNROLL _Pragma("GCC unroll 8")

namespace mp {

template <class Isa>
struct VectorLanes {
    using R = typename Isa::R;
    static constexpr int kWidth = sizeof(R), kRegistersPerLine = kLanes / kWidth;
    struct V {
        R part[kRegistersPerLine];
    };

    template <class Make>
    static V each(Make make) {
        V v;
        MP_UNROLL for (int i = 0; i < kRegistersPerLine; ++i) v.part[i] = make(i);
        return v;
    }

    static V splat(uint8_t a) { return each([&](int) { return Isa::splat(a); }); }
    static V zero() { return splat(0); }
    static V load(const uint8_t* p) {
        return each([&](int i) { return Isa::load(p + i * kWidth); });
    }
    // For a line whose halves are equal: the compiler then works on one of them only.
    static V load_twice(const uint8_t* p) {
        return each([&](int i) { return Isa::load(p + i * kWidth % (kLanes / 2)); });
    }
    static void store(uint8_t* p, const V& v) {
        MP_UNROLL for (int i = 0; i < kRegistersPerLine; ++i) Isa::store(p + i * kWidth, v.part[i]);
    }
    static V add(const V& v, const V& w) {
        return each([&](int i) { return Isa::add(v.part[i], w.part[i]); });
    }
    static V lookup(const uint8_t* table, const V& indices) {
        return each([&](int i) { return Isa::lookup(table, indices.part[i]); });
    }
};

template <class Lanes>
struct InOurBasis {
    using Fastest = Lanes;
    template <class T>
    static T enter(const T& value) { return value; }
    static uint8_t leave(uint8_t a) { return a; }
};

// AVX2, AVX-512BW and NEON: all products are lookups by nibble.
template <class Isa>
struct ShuffleLanes : VectorLanes<Isa>, InOurBasis<ShuffleLanes<Isa>> {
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
struct AesLanes : VectorLanes<Isa> {
    using Base = VectorLanes<Isa>;
    using Base::each;
    using typename Base::V;
    using Split = V;
    using Factor = V;

    static V enter(const V& v) { return transform(v, kField.to_aes); }
    static uint8_t enter(uint8_t a) { return kField.in_aes[a]; }
    static uint8_t leave(uint8_t a) { return kField.out_of_aes[a]; }
    static Split split(const V& v) { return v; }
    static V scale(const Split& v, uint8_t a) { return transform(v, kField.matrix_in_aes[a]); }
    static Factor factor(const V& v) { return v; }
    static V multiply(const Factor& v, const Factor& w) {
        return each([&](int i) { return Isa::aes_product(v.part[i], w.part[i]); });
    }
    static V transform(const V& v, uint64_t matrix) {
        return each([&](int i) { return Isa::transform(v.part[i], matrix); });
    }
};

template <class Isa>
struct GfniLanes : VectorLanes<Isa> {
    using Fastest = AesLanes<Isa>;
    using typename VectorLanes<Isa>::V;
    using Split = V;
    using Factor = V;

    static Split split(const V& v) { return v; }
    static V scale(const Split& v, uint8_t a) { return Fastest::transform(v, kField.matrix[a]); }
    static Factor factor(const V& v) { return Fastest::enter(v); }
    static V multiply(const Factor& v, const Factor& w) {
        return Fastest::transform(Fastest::multiply(v, w), kField.from_aes);
    }
};

struct PortableLanes : InOurBasis<PortableLanes> {
    static constexpr int kRegistersPerLine = 8;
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
    static V load_twice(const uint8_t* p) { return load(p); }
    static void store(uint8_t* p, const V& v) { std::memcpy(p, v.lane, kLanes); }
    static V add(const V& v, const V& w) {
        return each([&](int i) { return v.lane[i] ^ w.lane[i]; });
    }
    static V lookup(const uint8_t* table, const V& indices) {
        return each([&](int i) { return indices.lane[i] & 0x80 ? 0 : table[indices.lane[i]]; });
    }
    static Split split(const V& v) { return v; }
    static V scale(const Split& v, uint8_t a) {
        return each([&](int i) { return field_product(a, v.lane[i]); });
    }
    static Factor factor(const V& v) { return v; }
    static V multiply(const Factor& v, const Factor& w) {
        return each([&](int i) { return field_product(v.lane[i], w.lane[i]); });
    }
};

// The sum of `count` bytes, a power of two. It reads at least 8.
inline uint8_t byte_sum(const uint8_t* bytes, int count) {
    uint64_t sum = 0;
    if (count == kLanes) {
        typedef uint64_t Pair __attribute__((vector_size(16)));
        Pair pairs[4];
        std::memcpy(pairs, bytes, sizeof pairs);
        const Pair folded = pairs[0] ^ pairs[1] ^ pairs[2] ^ pairs[3];
        sum = folded[0] ^ folded[1];
    } else {
        for (int i = 0; i < count; i += 8) {
            uint64_t word;
            std::memcpy(&word, bytes + i, sizeof word);
            sum ^= word;
        }
        if (count < 8) sum &= (uint64_t(1) << 8 * count) - 1;
    }
    for (int shift = 32; shift >= 8; shift /= 2) sum ^= sum >> shift;
    return uint8_t(sum);
}

// The sum of the first `count` lanes.
template <class L>
uint8_t lane_sum(const typename L::V& v, int count = kLanes) {
    Line line;
    L::store(line.lane, v);
    return byte_sum(line.lane, count);
}

}  // namespace mp
