// GF(2^8), bit-sliced: a line holds 32 elements, and bit i of plane b is bit b of element i.
// The element 0xHL is H Y + L, where Y^2 = Y + 8 over GF(2)[x] / (x^4 + x + 1).

typedef unsigned char u8;
typedef unsigned int u32;
typedef unsigned long long u64;

#define INLINE __device__ __forceinline__
#define UNROLL _Pragma("unroll")
#define ROLLED _Pragma("unroll 1")

struct alignas(16) Nibbles { u32 plane[4]; };
struct Line { Nibbles low, high; };
// Karatsuba's three parts. A sum of products stays in this form, at 48 operations for each.
struct Parts { Nibbles low, high, both; };

// The same value, but the optimizer can neither look into it nor move it into a loop.
INLINE u32 pinned(u32 word) {
    asm volatile("" : "+r"(word));
    return word;
}

// One instruction. Left to itself, the assembler regroups a sum of these into a third more.
INLINE u32 plus_masked(u32 sum, u32 a, u32 mask) {
#ifdef __CUDA_ARCH__
    constexpr u32 TRUTH_TABLE = 0xf0 ^ (0xcc & 0xaa);
    asm("lop3.b32 %0, %0, %1, %2, %3;" : "+r"(sum) : "r"(a), "r"(mask), "n"(TRUTH_TABLE));
    return sum;
#else
    return sum ^ (a & mask);
#endif
}

INLINE Nibbles operator^(Nibbles a, const Nibbles& b) {
    UNROLL for (int i = 0; i < 4; ++i) a.plane[i] ^= b.plane[i];
    return a;
}

INLINE Line operator^(const Line& a, const Line& b) { return {a.low ^ b.low, a.high ^ b.high}; }

INLINE Nibbles times_x(const Nibbles& a) {
    return {{a.plane[3], a.plane[0] ^ a.plane[3], a.plane[1], a.plane[2]}};
}

INLINE void add_product(Nibbles& sum, Nibbles a, const Nibbles& b) {
    UNROLL for (int bit = 0; bit < 4; ++bit) {
        UNROLL for (int i = 0; i < 4; ++i) {
            sum.plane[i] = plus_masked(sum.plane[i], a.plane[i], b.plane[bit]);
        }
        a = times_x(a);
    }
}

// Products that share `a` share its multiples too.
INLINE void add_product(Parts& sum, const Line& a, const Line& b) {
    add_product(sum.low, a.low, b.low);
    add_product(sum.high, a.high, b.high);
    add_product(sum.both, a.low ^ a.high, b.low ^ b.high);
}

INLINE Line joined(const Parts& sum) {
    return {sum.low ^ times_x(times_x(times_x(sum.high))), sum.both ^ sum.low};
}

INLINE Line operator*(const Line& a, const Line& b) {
    Parts sum{};
    add_product(sum, a, b);
    return joined(sum);
}

INLINE u32& plane(Line& a, int b) { return (b < 4 ? a.low : a.high).plane[b % 4]; }

INLINE u32 spread(u32 word, int bit) { return pinned(u32(int(word << (31 - bit)) >> 31)); }

// The lowest byte of `element`, in every lane.
INLINE Line splat(u32 element) {
    Line a;
    UNROLL for (int b = 0; b < 8; ++b) plane(a, b) = spread(element, b);
    return a;
}

// The sum of the elements in `lanes`.
INLINE u32 lane_sum(Line a, u32 lanes) {
    u32 sum = 0;
    UNROLL for (int b = 0; b < 8; ++b) sum |= (__popc(plane(a, b) & lanes) & 1) << b;
    return sum;
}

INLINE u32 nonzero_lanes(Line a) {
    u32 lanes = 0;
    UNROLL for (int b = 0; b < 8; ++b) lanes |= plane(a, b);
    return lanes;
}

// `width` lines lie as all their low halves and then all their high ones, so that a warp reads
// consecutive addresses, 16 bytes a thread.
INLINE Line load(const Nibbles* at, u32 width) { return {at[0], at[width]}; }

INLINE void store(Nibbles* at, u32 width, const Line& a) {
    at[0] = a.low;
    at[width] = a.high;
}
