// GF(2^8), built as GF(16)[Y] / (Y^2 + Y + 8) over GF(2)[x] / (x^4 + x + 1). The byte 0xHL is
// H Y + L. With this tower, the product of two vectors takes three byte shuffles; in the usual
// polynomial basis it takes eight shift-and-add steps.
#pragma once

#include <cstdint>

namespace mp {

struct FieldTables {
    // For shuffles: the products of a with each low nibble, then with each high nibble.
    alignas(64) uint8_t by_nibble[256][32];
    // Logarithms in GF(16); that of 0 is 0xFF, which a shuffle turns back into 0.
    alignas(16) uint8_t log16[16];
    // What Karatsuba's three products in GF(16) add to the result, by their logarithms.
    alignas(16) uint8_t exp_low[16], exp_high[16], exp_mixed[16];

    // GFNI multiplies in the basis of AES. These are the bit matrices that take a byte there, and
    // that multiply it there by our a; and for each element the way back.
    uint64_t to_aes, matrix_in_aes[256];
    uint8_t out_of_aes[256];

    // product[a][b] = a b.
    alignas(64) uint8_t product[256][256];
    uint8_t inverse[256];

    // Cold, or -O3 spends seconds on unrolling it in every kernel.
    __attribute__((cold)) FieldTables() {
        fill_products();
        fill_shuffle_tables();
        fill_matrices();
    }

private:
    static constexpr int LAMBDA = 8;

    static uint8_t polynomial_product(int a, int b, int modulus, int top_bit) {
        int sum = 0;
        for (; b; b >>= 1, a = a & top_bit ? (a << 1) ^ modulus : a << 1) sum ^= b & 1 ? a : 0;
        return uint8_t(sum);
    }
    static uint8_t product16(int a, int b) { return polynomial_product(a, b, 0x13, 0x08); }

    __attribute__((cold)) void fill_products() {
        uint8_t small[16][16];
        for (int a = 0; a < 256; ++a) small[a >> 4][a & 15] = product16(a >> 4, a & 15);
        inverse[0] = 0;
        for (int a = 0; a < 256; ++a) {
            for (int b = 0; b < 256; ++b) {
                const int low = small[a & 15][b & 15], high = small[a >> 4][b >> 4];
                const int mixed = small[(a ^ a >> 4) & 15][(b ^ b >> 4) & 15];
                product[a][b] = uint8_t((mixed ^ low) << 4 | (low ^ small[high][LAMBDA]));
                if (product[a][b] == 1) inverse[a] = uint8_t(b);
            }
        }
    }

    __attribute__((cold)) void fill_shuffle_tables() {
        for (int a = 0; a < 256; ++a) {
            for (int nibble = 0; nibble < 16; ++nibble) {
                by_nibble[a][nibble] = product[a][nibble];
                by_nibble[a][16 + nibble] = product[a][nibble << 4];
            }
        }
        log16[0] = 0xFF;
        for (int log = 0, power = 1; log < 16; ++log, power = product16(power, 2)) {
            log16[power] = uint8_t(log % 15);
            exp_low[log] = uint8_t(power * 0x11);
            exp_high[log] = product16(power, LAMBDA);
            exp_mixed[log] = uint8_t(power << 4);
        }
    }

    // In the layout of gf2p8affine: byte 7 - i selects the input bits that make output bit i.
    __attribute__((cold)) static uint64_t matrix_of(const uint8_t* linear_map) {
        uint64_t bits = 0;
        for (int out = 0; out < 8; ++out) {
            for (int in = 0; in < 8; ++in) {
                bits |= uint64_t(linear_map[1 << in] >> out & 1) << (8 * (7 - out) + in);
            }
        }
        return bits;
    }

    __attribute__((cold)) void fill_matrices() {
        // The isomorphism sends the x of AES to a root of x^8 + x^4 + x^3 + x + 1 in this field.
        uint8_t power[9] = {1}, in_aes[256];
        for (int root = 2; root == 2 || power[8] ^ power[4] ^ power[3] ^ power[1] ^ 1; ++root) {
            for (int i = 1; i <= 8; ++i) power[i] = product[power[i - 1]][root];
        }
        for (int a = 0; a < 256; ++a) {
            out_of_aes[a] = 0;
            for (int i = 0; i < 8; ++i) out_of_aes[a] ^= a >> i & 1 ? power[i] : 0;
            in_aes[out_of_aes[a]] = uint8_t(a);
        }
        to_aes = matrix_of(in_aes);
        for (int a = 0; a < 256; ++a) {
            uint8_t times_a[256];
            for (int b = 1; b < 256; b *= 2) times_a[b] = in_aes[product[a][out_of_aes[b]]];
            matrix_in_aes[a] = matrix_of(times_a);
        }
    }
};

static const FieldTables FIELD;

static inline uint8_t field_product(uint8_t a, uint8_t b) { return FIELD.product[a][b]; }
static inline uint8_t field_inverse(uint8_t a) { return FIELD.inverse[a]; }

}  // namespace mp
