// Numbers distinct names in order of first appearance: open addressing with linear probing.
//
// A large table does not fit in cache, so names are hashed and their slots prefetched some rows
// ahead of the probes. A name of up to 8 bytes is held whole in its slot, and costs one cache miss.
// Names that are small numbers, written plainly, index an array of their own, which is far denser.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <memory>
#include <new>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "include/buffer.hpp"

namespace mp {

// In runs of fixed length, which compilers vectorize at -O2.
inline size_t count_newlines(const char* data, size_t length) {
    constexpr size_t RUN = 128;
    size_t total = 0;
    for (; length >= RUN; data += RUN, length -= RUN) {
        uint8_t count = 0;
        for (size_t i = 0; i < RUN; ++i) count += data[i] == '\n';
        total += count;
    }
    return total + static_cast<size_t>(std::count(data, data + length, '\n'));
}

class Interner {
public:
    // calloc, since only the pages that are touched take memory.
    Interner()
        : numbered_(static_cast<int32_t*>(std::calloc(NUMBERS, sizeof(int32_t))), std::free) {
        if (!numbered_) throw std::bad_alloc();
        grow();
    }

    size_t size() const { return starts_.size() - 1; }
    const char* data(size_t code) const { return text_.data() + starts_[code]; }
    size_t length(size_t code) const { return starts_[code + 1] - starts_[code]; }

    // Whether no name has a space, a control character or a character beyond ASCII.
    bool is_plain() const {
        return std::all_of(text_.begin(), text_.end(), [](char c) { return c > ' ' && c < 0x7F; });
    }

    // Two columns in Arrow's string layout, taken row by row.
    __attribute__((flatten))
    void add_pairs(const char* left, const int32_t* left_offsets, int32_t* left_codes,
                   const char* right, const int32_t* right_offsets, int32_t* right_codes,
                   size_t rows) {
        const auto cell = [this, rows](const char* data, const int32_t* offsets, size_t row) {
            const size_t length = static_cast<size_t>(offsets[row + 1] - offsets[row]);
            return prepare(data + offsets[row], length, data + offsets[rows]);
        };
        Lookup ring[ROWS_AHEAD][2];
        for (size_t row = 0; row < rows + ROWS_AHEAD; ++row) {
            Lookup* pair = ring[row % ROWS_AHEAD];
            if (row >= ROWS_AHEAD) {
                reserve(2);
                left_codes[row - ROWS_AHEAD] = code_of(pair[0]);
                right_codes[row - ROWS_AHEAD] = code_of(pair[1]);
            }
            if (row < rows) {
                pair[0] = cell(left, left_offsets, row);
                pair[1] = cell(right, right_offsets, row);
            }
        }
    }

private:
    static constexpr size_t ROWS_AHEAD = 32;
    static constexpr uint32_t NUMBERS = 10'000'000;
    static constexpr uint64_t ODD_CONSTANT = 0x9E3779B97F4A7C15ULL;

    struct Lookup {
        const char* data;
        uint32_t length;
        uint32_t number;  // `NUMBERS` if the name is not one
        uint64_t digest;
    };

    struct Slot {
        uint64_t digest = 0;
        uint32_t length = 0;
        int32_t code = -1;
    };

    // Bytes up to `readable` may be loaded, whether or not they belong to the name.
    Lookup prepare(const char* data, size_t length, const char* readable) const {
        Lookup lookup{data, static_cast<uint32_t>(length), number(data, length, readable), 0};
        if (lookup.number < NUMBERS) {
            __builtin_prefetch(numbered_.get() + lookup.number);
        } else {
            lookup.digest = digest({data, length});
            __builtin_prefetch(&slots_[home(lookup.digest)]);
        }
        return lookup;
    }

    int32_t code_of(const Lookup& lookup) {
        const std::string_view name(lookup.data, lookup.length);
        if (lookup.number == NUMBERS) return find_or_insert(name, lookup.digest);
        int32_t& known = numbered_.get()[lookup.number];
        if (!known) known = append(name) + 1;
        return known - 1;
    }

    __attribute__((noinline)) int32_t append(std::string_view name) {
        text_.append(name);
        starts_.push_back(text_.size());
        return static_cast<int32_t>(size() - 1);
    }

    // The value of up to 7 digits without a leading zero, all parsed at once; else `NUMBERS`.
    static uint32_t number(const char* data, size_t length, const char* readable) {
        static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
        if (length - 1 >= 7 || (data[0] == '0' && length > 1)) return NUMBERS;
        uint64_t word = 0;
        if (readable - data >= 8) {
            std::memcpy(&word, data, 8);
        } else {
            std::memcpy(&word, data, length);
        }
        word = (word ^ 0x3030303030303030ULL) << 8 * (8 - length);
        if ((word | (word + 0x0606060606060606ULL)) & 0xF0F0F0F0F0F0F0F0ULL) return NUMBERS;
        word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FFULL;
        word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFFULL;
        return static_cast<uint32_t>(word * 10000 + (word >> 32));
    }

    static uint64_t word_at(const char* data) {
        uint64_t word;
        std::memcpy(&word, data, sizeof word);
        return word;
    }

    static uint64_t folded_product(uint64_t a, uint64_t b) {
        const __uint128_t product = __uint128_t{a} * b;
        return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
    }

    // For more than 8 bytes. The last word overlaps the one before, so no byte is read alone.
    static bool are_equal(const char* a, const char* b, size_t length) {
        uint64_t differences = word_at(a + length - 8) ^ word_at(b + length - 8);
        for (size_t i = 0; i + 8 < length; i += 8) differences |= word_at(a + i) ^ word_at(b + i);
        return !differences;
    }

    // For names of one length up to 8, distinct names have distinct digests.
    static uint64_t digest(std::string_view name) {
        const char* data = name.data();
        const size_t length = name.size();
        if (length > 8) {
            uint64_t sum = word_at(data + length - 8);
            for (size_t i = 0; i + 8 < length; i += 8) {
                sum = folded_product(sum, ODD_CONSTANT) + word_at(data + i);
            }
            return sum;
        }
        if (length >= 4) {
            uint32_t head, tail;
            std::memcpy(&head, data, 4);
            std::memcpy(&tail, data + length - 4, 4);
            return uint64_t{head} << 32 | tail;
        }
        if (length == 0) return 0;
        const auto byte = [data](size_t i) { return uint64_t{static_cast<uint8_t>(data[i])}; };
        return byte(0) << 16 | byte(length / 2) << 8 | byte(length - 1);
    }

    size_t home(uint64_t digest) const {
        return static_cast<size_t>(folded_product(digest, ODD_CONSTANT) * ODD_CONSTANT >> shift_);
    }

    int32_t find_or_insert(std::string_view name, uint64_t digest) {
        for (size_t at = home(digest);; at = (at + 1) & (capacity_ - 1)) {
            Slot& slot = slots_[at];
            if (slot.code < 0) {
                slot = {digest, static_cast<uint32_t>(name.size()), append(name)};
                ++hashed_;
                return slot.code;
            }
            if (slot.digest == digest && slot.length == name.size() &&
                (name.size() <= 8 || are_equal(data(slot.code), name.data(), name.size())))
                return slot.code;
        }
    }

    void reserve(size_t more) {
        if (size() + more > static_cast<size_t>(std::numeric_limits<int32_t>::max()))
            throw std::overflow_error("more names than 32-bit codes can number");
        if (hashed_ + more > most_hashed_) grow();
    }

    __attribute__((noinline)) void grow() {
        const size_t old_capacity = capacity_, capacity = std::max<size_t>(2 * capacity_, 1024);
        Buffer<Slot> old(capacity);
        std::uninitialized_fill_n(old.data(), capacity, Slot{});
        std::swap(old, slots_);
        capacity_ = capacity;
        // A further probe is a mispredicted branch, so a table that fits in cache stays sparse.
        most_hashed_ = capacity / (capacity <= 1 << 17 ? 4 : 2);
        shift_ = 64 - __builtin_ctzll(capacity);
        for (size_t place = 0; place < old_capacity; ++place) {
            const Slot& slot = old[place];
            if (slot.code < 0) continue;
            size_t at = home(slot.digest);
            while (slots_[at].code >= 0) at = (at + 1) & (capacity_ - 1);
            slots_[at] = slot;
        }
    }

    std::unique_ptr<int32_t, void (*)(void*)> numbered_;  // code + 1, by value
    Buffer<Slot> slots_;
    size_t capacity_ = 0, most_hashed_ = 0;
    int shift_ = 0;
    size_t hashed_ = 0;
    std::string text_;
    std::vector<size_t> starts_{0};
};

}  // namespace mp
