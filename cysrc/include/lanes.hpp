// Field arithmetic on the 64 lanes of a Line. sieve/lanes.pxd says what each operation means.
#pragma once

#include <array>

#include "include/field.hpp"
#include "include/registers.hpp"

namespace mp {

constexpr int LANE_LABELS = 6, LANES = 1 << LANE_LABELS, PARTS = LANES / REGISTER_BYTES;
// Half of the registers may hold sums. NEON has twice as many as AVX2, of half the size.
constexpr int LINES_IN_REGISTERS = PARTS == 1 ? 8 : 4;

struct alignas(LANES) Line {
    Register part[PARTS];

    // Left to itself, GCC copies a line through the stack, 16 bytes at a time.
    __attribute__((always_inline)) Line& operator=(const Line& other) {
        MP_UNROLL for (int i = 0; i < PARTS; ++i) part[i] = other.part[i];
        return *this;
    }
};

typedef uint32_t Words __attribute__((vector_size(REGISTER_BYTES)));
constexpr int WORDS_AT_ONCE = REGISTER_BYTES / 4;

struct Form {
    uint8_t bytes[8];
};

// Returns the line whose part i is `value`.
#define MP_RETURN_PARTS(value)                                          \
    Line result;                                                        \
    MP_UNROLL for (int i = 0; i < PARTS; ++i) result.part[i] = (value); \
    return result

template <class Make>
constexpr std::array<uint8_t, LANES> by_lane(Make make) {
    std::array<uint8_t, LANES> bytes{};
    for (int lane = 0; lane < LANES; ++lane) bytes[lane] = uint8_t(make(lane));
    return bytes;
}

constexpr auto LANE_NUMBERS = by_lane([](int lane) { return lane; });

MP_INLINE Register part_of(const std::array<uint8_t, LANES>& bytes, int i) {
    return load<Register>(&bytes[i * REGISTER_BYTES]);
}

MP_INLINE Line splat(uint8_t a) { MP_RETURN_PARTS(Register{} + a); }
MP_INLINE Line add(const Line& v, const Line& w) { MP_RETURN_PARTS(v.part[i] ^ w.part[i]); }
// GCC would regroup a long sum, and then keep more of its terms than AVX2 has registers.
MP_INLINE Register settled(Register r) {
#if MP_REGISTER_BYTES == 32
    asm("" : "+x"(r));
#endif
    return r;
}
MP_INLINE Line add_on(const Line& sum, const Line& v) {
    MP_RETURN_PARTS(settled(sum.part[i] ^ v.part[i]));
}
MP_INLINE Line masked(const Line& v, const uint8_t* mask) {
    MP_RETURN_PARTS(v.part[i] & load<Register>(mask + i * REGISTER_BYTES));
}

MP_INLINE Words load_words(const uint32_t* words) { return load<Words>(words); }
MP_INLINE void store_words(uint32_t* to, Words words) { std::memcpy(to, &words, sizeof words); }

MP_INLINE Strip load_strip(const uint8_t* bytes) { return load<Strip>(bytes); }
MP_INLINE Strip zero_strip() { return Strip{}; }
MP_INLINE Strip add(Strip v, Strip w) { return v ^ w; }
MP_INLINE Strip masked(Strip v, Strip mask) { return v & mask; }

#ifdef MP_GFNI

// One instruction a product, in the basis of AES.
using Split = Line;
using Factor = Line;

MP_INLINE Line enter(const Line& v) { MP_RETURN_PARTS(transform(v.part[i], FIELD.to_aes)); }
MP_INLINE Strip enter(Strip v) { return transform(v, FIELD.to_aes); }
MP_INLINE uint8_t leave(uint8_t a) { return FIELD.out_of_aes[a]; }
MP_INLINE Split split(const Line& v) { MP_RETURN_PARTS(v.part[i]); }
MP_INLINE Factor factor(const Line& v) { MP_RETURN_PARTS(v.part[i]); }
MP_INLINE Strip scale(Strip v, uint8_t a) { return transform(v, FIELD.matrix_in_aes[a]); }
MP_INLINE Line scale(const Split& v, uint8_t a) {
    MP_RETURN_PARTS(transform(v.part[i], FIELD.matrix_in_aes[a]));
}
MP_INLINE Line multiply(const Factor& v, const Factor& w) {
    MP_RETURN_PARTS(aes_product(v.part[i], w.part[i]));
}

// A scalar is its byte four times over, which a load alone spreads over a register.
MP_INLINE Words scalars_of(Words words, int byte) {
    constexpr static auto FIRST_BYTES = by_lane([](int lane) { return lane & 12; });
    const Register entered = transform(Register(words), FIELD.to_aes);
    const Register places = part_of(FIRST_BYTES, 0) + uint8_t(byte);
    return Words(MP_WIDEST(shuffle_epi8, Bits(entered), Bits(places)));
}
MP_INLINE Line times(const Split& v, uint32_t scalar) {
    MP_RETURN_PARTS(aes_product(v.part[i], Register(Words{} + scalar)));
}

// A form is the bit matrix that takes a lane's number to its value.
MP_INLINE void pack_forms(const Strip* by_label, Form* forms) {
    const Strip bits{128, 64, 32, 16, 8, 4, 2, 1, 128, 64, 32, 16, 8, 4, 2, 1};
    Strip rows[8] = {};
    MP_UNROLL for (int i = 0; i < LANE_LABELS; ++i) rows[7 - i] = by_label[i];
    transpose(rows);
    MP_UNROLL for (Strip& row : rows) row = transform(bits, row);
    std::memcpy(forms, rows, sizeof rows);
}
MP_INLINE Line expand(const Form* form, uint8_t constant) {
    MP_RETURN_PARTS(transform(part_of(LANE_NUMBERS, i), load<uint64_t>(form)) ^ constant);
}

#else

MP_INLINE Line enter(const Line& v) { MP_RETURN_PARTS(v.part[i]); }
MP_INLINE Strip enter(Strip v) { return v; }
MP_INLINE uint8_t leave(uint8_t a) { return a; }

// A form is the coefficients of the six labels, then the sums of the first two and the next two.
MP_INLINE void pack_forms(const Strip* by_label, Form* forms) {
    Strip rows[8];
    MP_UNROLL for (int i = 0; i < LANE_LABELS; ++i) rows[i] = by_label[i];
    rows[6] = rows[0] ^ rows[1];
    rows[7] = rows[2] ^ rows[3];
    transpose(rows);
    std::memcpy(forms, rows, sizeof rows);
}

#if defined(MP_X86) || defined(MP_NEON)

// All products are lookups by nibble.
struct Split {
    Line low, high;
};
struct Factor {
    Line log_low, log_high, log_mixed;
};

MP_INLINE Line low_nibbles(const Line& v) { MP_RETURN_PARTS(v.part[i] & 15); }
MP_INLINE Line high_nibbles(const Line& v) { MP_RETURN_PARTS(v.part[i] >> 4); }
MP_INLINE Line lookup(const uint8_t* table, const Line& indices) {
    MP_RETURN_PARTS(lookup(table, indices.part[i]));
}
MP_INLINE Line term(const uint8_t* exp, const Line& v, const Line& w) {
    MP_RETURN_PARTS(lookup(exp, add_logs(v.part[i], w.part[i])));
}

MP_INLINE Split split(const Line& v) { return {low_nibbles(v), high_nibbles(v)}; }
// A scalar is where its products lie in the table.
MP_INLINE Words scalars_of(Words words, int byte) { return (words >> 8 * byte & 255) << 5; }
MP_INLINE Line times(const Split& v, uint32_t scalar) {
    const uint8_t* products = reinterpret_cast<const uint8_t*>(&FIELD.by_nibble) + scalar;
    return add(lookup(products, v.low), lookup(products + 16, v.high));
}
MP_INLINE Line scale(const Split& v, uint8_t a) { return times(v, uint32_t(a) << 5); }
MP_INLINE Strip scale(Strip v, uint8_t a) {
    return lookup(FIELD.by_nibble[a], Strip(v & 15)) ^
           lookup(FIELD.by_nibble[a] + 16, Strip(v >> 4));
}
MP_INLINE Factor factor(const Line& v) {
    const Split halves = split(v);
    return {lookup(FIELD.log16, halves.low), lookup(FIELD.log16, halves.high),
            lookup(FIELD.log16, add(halves.low, halves.high))};
}
MP_INLINE Line multiply(const Factor& v, const Factor& w) {
    return add(add(term(FIELD.exp_low, v.log_low, w.log_low),
                   term(FIELD.exp_high, v.log_high, w.log_high)),
               term(FIELD.exp_mixed, v.log_mixed, w.log_mixed));
}

// For each lane, the four bytes of a form that add up to its value. 128 stands for none.
constexpr std::array<uint8_t, LANES> FORM_BYTES[] = {
    by_lane([](int lane) { return std::array{128, 0, 1, 6}[lane & 3]; }),
    by_lane([](int lane) { return std::array{128, 2, 3, 7}[lane >> 2 & 3]; }),
    by_lane([](int lane) { return lane & 16 ? 4 : 128; }),
    by_lane([](int lane) { return lane & 32 ? 5 : 128; }),
};

// The first two lookups are the same in every part. This reads 16 bytes.
MP_INLINE Line expand(const Form* form, uint8_t constant) {
    const Register shared = lookup(form, part_of(FORM_BYTES[0], 0)) ^
                            lookup(form, part_of(FORM_BYTES[1], 0)) ^ constant;
    MP_RETURN_PARTS(shared ^ lookup(form, part_of(FORM_BYTES[2], i % ((PARTS + 1) / 2))) ^
                    lookup(form, part_of(FORM_BYTES[3], i)));
}

#else

// A lookup for each lane. Inlining those loops would only cost time to compile.
#define MP_OUTLINE [[maybe_unused]] static __attribute__((noinline))
using Split = Line;
using Factor = Line;

template <class Vector, class Make>
MP_INLINE Vector each_byte(Make make) {
    uint8_t bytes[sizeof(Vector)];
    _Pragma("GCC unroll 4") for (size_t i = 0; i < sizeof bytes; ++i) bytes[i] = make(i);
    return load<Vector>(bytes);
}
MP_INLINE uint8_t byte_of(const Line& v, size_t i) {
    return reinterpret_cast<const uint8_t*>(&v)[i];
}

MP_INLINE Split split(const Line& v) { return v; }
MP_INLINE Factor factor(const Line& v) { return v; }
MP_INLINE Strip scale(Strip v, uint8_t a) {
    return each_byte<Strip>([&](size_t i) { return field_product(a, v[i]); });
}
MP_OUTLINE Line scale(const Split& v, uint8_t a) {
    return each_byte<Line>([&](size_t i) { return field_product(a, byte_of(v, i)); });
}
MP_INLINE Words scalars_of(Words words, int byte) { return words >> 8 * byte; }
MP_INLINE Line times(const Split& v, uint32_t scalar) { return scale(v, uint8_t(scalar)); }
MP_OUTLINE Line multiply(const Factor& v, const Factor& w) {
    return each_byte<Line>([&](size_t i) { return field_product(byte_of(v, i), byte_of(w, i)); });
}
MP_INLINE Line expand(const Form* form, uint8_t constant) {
    Line sum = splat(constant);
    MP_UNROLL for (int label = 0; label < LANE_LABELS; ++label) {
        const uint8_t bit = 1 << label;
        MP_UNROLL for (int i = 0; i < PARTS; ++i) {
            const auto has_label = (part_of(LANE_NUMBERS, i) & bit) != 0;
            sum.part[i] ^= Register(has_label) & form->bytes[label];
        }
    }
    return sum;
}

#endif
#endif

MP_INLINE uint8_t lane_sum(const Line* line, int first, int count) {
    const uint8_t* bytes = reinterpret_cast<const uint8_t*>(line) + first;
    uint64_t sum = 0;
    if (count == LANES) {
        typedef uint64_t Pair __attribute__((vector_size(16)));
        const Pair folded = load<Pair>(bytes) ^ load<Pair>(bytes + 16) ^ load<Pair>(bytes + 32) ^
                            load<Pair>(bytes + 48);
        sum = folded[0] ^ folded[1];
    } else if (count >= 8) {
        for (int i = 0; i < count; i += 8) sum ^= load<uint64_t>(bytes + i);
    } else {
        sum = load<uint64_t>(bytes) & ((uint64_t(1) << 8 * count) - 1);
    }
    MP_UNROLL for (int shift = 32; shift >= 8; shift /= 2) sum ^= sum >> shift;
    return leave(uint8_t(sum));
}

}  // namespace mp
