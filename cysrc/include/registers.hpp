// The few byte instructions that the field needs, once for each instruction set. Every function
// names its own target, so the module loads on any CPU of its family.
#pragma once

#include <cstdint>

#if defined(__x86_64__)
#include <immintrin.h>
#define MP_X86
#define MP_TARGET(features) __attribute__((target(features)))
#elif defined(__aarch64__)
#include <arm_neon.h>
#define MP_NEON
#endif

namespace mp {

#ifdef MP_X86

#define MP_AVX2 MP_TARGET("avx2")
#define MP_AVX512 MP_TARGET("avx2,avx512f,avx512bw,avx512dq")
#define MP_GFNI256 MP_TARGET("avx2,gfni")
#define MP_GFNI512 MP_TARGET("avx2,avx512f,avx512bw,avx512dq,gfni")

struct Avx2 {
    struct R {
        __m256i bits;
    };
    MP_AVX2 static R load(const uint8_t* p) { return {_mm256_loadu_si256((const __m256i*)p)}; }
    MP_AVX2 static void store(uint8_t* p, R a) { _mm256_storeu_si256((__m256i*)p, a.bits); }
    MP_AVX2 static R splat(uint8_t a) { return {_mm256_set1_epi8(char(a))}; }
    MP_AVX2 static R add(R a, R b) { return {_mm256_xor_si256(a.bits, b.bits)}; }
    MP_AVX2 static R low_nibbles(R a) { return {_mm256_and_si256(a.bits, splat(15).bits)}; }
    MP_AVX2 static R high_nibbles(R a) { return low_nibbles({_mm256_srli_epi16(a.bits, 4)}); }
    // table[index] for an index below 16, and 0 for one of 128 or more.
    MP_AVX2 static R lookup(const uint8_t* table, R index) {
        const __m256i both = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i*)table));
        return {_mm256_shuffle_epi8(both, index.bits)};
    }
    // a + b modulo 15; at least 128 if either is 0xFF.
    MP_AVX2 static R add_logs(R a, R b) {
        const __m256i sum = _mm256_adds_epu8(a.bits, b.bits);
        return {_mm256_min_epu8(sum, _mm256_sub_epi8(sum, splat(15).bits))};
    }
};

struct Avx512 {
    struct R {
        __m512i bits;
    };
    MP_AVX512 static R load(const uint8_t* p) { return {_mm512_loadu_si512(p)}; }
    MP_AVX512 static void store(uint8_t* p, R a) { _mm512_storeu_si512(p, a.bits); }
    MP_AVX512 static R splat(uint8_t a) { return {_mm512_set1_epi8(char(a))}; }
    MP_AVX512 static R add(R a, R b) { return {_mm512_xor_si512(a.bits, b.bits)}; }
    MP_AVX512 static R low_nibbles(R a) { return {_mm512_and_si512(a.bits, splat(15).bits)}; }
    MP_AVX512 static R high_nibbles(R a) { return low_nibbles({_mm512_srli_epi16(a.bits, 4)}); }
    MP_AVX512 static R lookup(const uint8_t* table, R index) {
        const __m128i entries = _mm_loadu_si128((const __m128i*)table);
        return {_mm512_shuffle_epi8(_mm512_maskz_broadcast_i32x4(0xFFFF, entries), index.bits)};
    }
    MP_AVX512 static R add_logs(R a, R b) {
        const __m512i sum = _mm512_adds_epu8(a.bits, b.bits);
        return {_mm512_min_epu8(sum, _mm512_sub_epi8(sum, splat(15).bits))};
    }
};

struct Gfni256 : Avx2 {
    MP_GFNI256 static R transform(R a, uint64_t matrix) {
        return {_mm256_gf2p8affine_epi64_epi8(a.bits, _mm256_set1_epi64x(int64_t(matrix)), 0)};
    }
    MP_GFNI256 static R aes_product(R a, R b) { return {_mm256_gf2p8mul_epi8(a.bits, b.bits)}; }
};

struct Gfni512 : Avx512 {
    MP_GFNI512 static R transform(R a, uint64_t matrix) {
        return {_mm512_gf2p8affine_epi64_epi8(a.bits, _mm512_set1_epi64(int64_t(matrix)), 0)};
    }
    MP_GFNI512 static R aes_product(R a, R b) { return {_mm512_gf2p8mul_epi8(a.bits, b.bits)}; }
};

#endif

#ifdef MP_NEON

struct Neon {
    using R = uint8x16_t;
    static R load(const uint8_t* p) { return vld1q_u8(p); }
    static void store(uint8_t* p, R a) { vst1q_u8(p, a); }
    static R splat(uint8_t a) { return vdupq_n_u8(a); }
    static R add(R a, R b) { return veorq_u8(a, b); }
    static R low_nibbles(R a) { return vandq_u8(a, splat(15)); }
    static R high_nibbles(R a) { return vshrq_n_u8(a, 4); }
    static R lookup(const uint8_t* table, R index) { return vqtbl1q_u8(load(table), index); }
    static R add_logs(R a, R b) {
        const R sum = vqaddq_u8(a, b);
        return vminq_u8(sum, vsubq_u8(sum, splat(15)));
    }
};

#endif

}  // namespace mp
