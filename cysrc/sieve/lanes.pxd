# All that the sieves take from C: vector operations in GF(2^8), and a vector of random words.
# setup.py compiles each *_kernel.pyx once for each instruction set, which decides what these are.

from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t


cdef extern from "include/lanes.hpp" namespace "mp" nogil:
    enum:
        LANE_LABELS
        LANES
        STRIP_BYTES
        LINES_IN_REGISTERS
        WORDS_AT_ONCE

    uint8_t field_product(uint8_t a, uint8_t b)
    uint8_t field_inverse(uint8_t a)

    # One element for each subset of the first six labels. A kernel may hold lines and strips in a
    # basis of its own: plain bytes go in through `enter`, and `lane_sum` gives a plain byte back.
    # 0 and 1 are the same in every basis.
    ctypedef struct Line:
        pass
    # A line that is ready to be scaled by several bytes.
    ctypedef struct Split:
        pass
    # A line that is ready for several products.
    ctypedef struct Factor:
        pass

    Line splat(uint8_t a)
    Line enter(Line v)
    Line add(Line v, Line w)
    # The same, for a long sum that is to stay in registers.
    Line add_on(Line total, Line v)
    Line masked(Line v, const uint8_t* mask)
    Split split(Line v)
    Line scale(Split v, uint8_t plain)
    Factor factor(Line v)
    Line multiply(Factor v, Factor w)
    # `count` is a power of two.
    uint8_t lane_sum(const Line* line, int first, int count)

    # So many words of four plain bytes.
    ctypedef struct Words:
        pass

    Words load_words(const uint32_t* words)
    void store_words(uint32_t* place, Words words)
    # One byte of each word, in the shape in which `times` scales by it fastest.
    Words scalars_of(Words words, int byte)
    Line times(Split v, uint32_t scalar)

    # Sixteen elements.
    ctypedef struct Strip:
        pass

    Strip zero_strip()
    Strip load_strip(const uint8_t* bytes)
    Strip enter_strip "mp::enter"(Strip v)
    Strip add_strips "mp::add"(Strip v, Strip w)
    Strip masked_strip "mp::masked"(Strip v, Strip mask)
    Strip scale_strip "mp::scale"(Strip v, uint8_t plain)

    # A coefficient for each of the first six labels, in 8 bytes.
    ctypedef struct Form:
        pass

    # Sixteen forms, from a strip of their coefficients for each label.
    void pack_forms(const Strip* by_label, Form* forms)
    # In each lane, `constant` plus the coefficients of its labels. It may read the next form too.
    Line expand(const Form* form, uint8_t constant)


cdef extern from "include/arc_words.hpp" namespace "mp" nogil:
    uint64_t key_of(uint64_t seed, int size, int word)
    uint32_t word_of(uint64_t key, uint32_t u, uint32_t v)

    ctypedef struct FourKeys:
        pass

    FourKeys four_keys(uint64_t seed, int size, int first_word)
    Strip four_words_of(FourKeys keys, uint32_t u, uint32_t v)
    # For WORDS_AT_ONCE arcs, listed as in LiveArcs of motif_tables.pxd.
    Words words_of_groups(
        uint64_t key, uint32_t first_node, const uint16_t* tails, const uint32_t* heads
    )
