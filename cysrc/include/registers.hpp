// The few byte instructions that the field needs, for the instruction set that the compiler's flags
// name. Each takes a whole Register or a Strip of 16 bytes.
#pragma once

#include <cstdint>
#include <cstring>

#if defined(__AVX2__) && !defined(MP_PORTABLE)
#include <immintrin.h>
#define MP_X86
#elif defined(__aarch64__) && !defined(MP_PORTABLE)
#include <arm_neon.h>
#define MP_NEON
#endif

#define MP_INLINE static inline __attribute__((always_inline))
#define MP_UNROLL _Pragma("GCC unroll 8")

namespace mp {

#if defined(MP_X86) && defined(__AVX512BW__)
#define MP_REGISTER_BYTES 64
#define MP_WIDEST(name, ...) Register(_mm512_##name(__VA_ARGS__))
typedef __m512i Bits;
#elif defined(MP_X86)
#define MP_REGISTER_BYTES 32
#define MP_WIDEST(name, ...) Register(_mm256_##name(__VA_ARGS__))
typedef __m256i Bits;
#else
#define MP_REGISTER_BYTES 16
#endif

constexpr int STRIP_BYTES = 16, REGISTER_BYTES = MP_REGISTER_BYTES;
typedef uint8_t Strip __attribute__((vector_size(STRIP_BYTES)));
typedef uint8_t Register __attribute__((vector_size(REGISTER_BYTES)));

template <class Vector>
MP_INLINE Vector load(const void* bytes) {
    Vector v;
    std::memcpy(static_cast<void*>(&v), bytes, sizeof v);
    return v;
}

#ifdef MP_X86

// table[index] for an index below 16, and 0 for one of 128 or more.
MP_INLINE Strip lookup(const void* table, Strip index) {
    return Strip(_mm_shuffle_epi8(load<__m128i>(table), __m128i(index)));
}
MP_INLINE Register lookup(const void* table, Register index) {
#if MP_REGISTER_BYTES == 64
    const Bits repeated = _mm512_maskz_broadcast_i32x4(0xFFFF, load<__m128i>(table));
#else
    const Bits repeated = _mm256_broadcastsi128_si256(load<__m128i>(table));
#endif
    return MP_WIDEST(shuffle_epi8, repeated, Bits(index));
}

// a + b modulo 15; at least 128 if either is 0xFF.
MP_INLINE Register add_logs(Register a, Register b) {
    const Register sum = MP_WIDEST(adds_epu8, Bits(a), Bits(b));
    return MP_WIDEST(min_epu8, Bits(sum), Bits(sum - 15));
}

#ifdef __GFNI__
#define MP_GFNI

// Each byte times the bit matrix in its 8 bytes of `matrices`.
MP_INLINE Strip transform(Strip a, Strip matrices) {
    return Strip(_mm_gf2p8affine_epi64_epi8(__m128i(a), __m128i(matrices), 0));
}
MP_INLINE Strip transform(Strip a, uint64_t matrix) {
    return transform(a, Strip(__m128i{} + int64_t(matrix)));
}
MP_INLINE Register transform(Register a, uint64_t matrix) {
    return MP_WIDEST(gf2p8affine_epi64_epi8, Bits(a), Bits{} + int64_t(matrix), 0);
}
MP_INLINE Register aes_product(Register a, Register b) {
    return MP_WIDEST(gf2p8mul_epi8, Bits(a), Bits(b));
}
#endif

#elif defined(MP_NEON)

MP_INLINE Register lookup(const void* table, Register index) {
    return Register(vqtbl1q_u8(load<uint8x16_t>(table), uint8x16_t(index)));
}
MP_INLINE Register add_logs(Register a, Register b) {
    const uint8x16_t sum = vqaddq_u8(uint8x16_t(a), uint8x16_t(b));
    return Register(vminq_u8(sum, vsubq_u8(sum, vdupq_n_u8(15))));
}

#endif

#ifdef __clang__
#define MP_SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define MP_SHUFFLE(a, b, ...) __builtin_shuffle(a, b, Strip{__VA_ARGS__})
#endif

// Eight rows of 16 bytes become 16 rows of 8, in three perfect shuffles.
MP_INLINE void transpose(Strip (&rows)[8]) {
    MP_UNROLL for (int round = 0; round < 3; ++round) {
        Strip mixed[8];
        MP_UNROLL for (int i = 0; i < 4; ++i) {
            const Strip a = rows[i], b = rows[i + 4];
            mixed[2 * i] = MP_SHUFFLE(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
            mixed[2 * i + 1] =
                MP_SHUFFLE(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
        }
        MP_UNROLL for (int i = 0; i < 8; ++i) rows[i] = mixed[i];
    }
}

}  // namespace mp
