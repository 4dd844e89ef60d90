// Numbers distinct names in order of first appearance: open addressing with linear probing.
//
// A large table does not fit in cache, so names are hashed and their slots prefetched a batch
// ahead of the probes. A name of up to 8 bytes is held whole in its slot, and costs one cache miss.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <limits>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace mp {

class Interner {
public:
    Interner() : slots_(1024), starts_{0} {}

    size_t size() const { return starts_.size() - 1; }
    const char* data(size_t code) const { return text_.data() + starts_[code]; }
    size_t length(size_t code) const { return starts_[code + 1] - starts_[code]; }

    int32_t add(const char* data, size_t length) {
        reserve(1);
        const std::string_view name(data, length);
        return find_or_insert(name, digest(name));
    }

    // Two columns in Arrow's string layout, taken row by row.
    void add_pairs(const char* left, const int32_t* left_offsets, int32_t* left_codes,
                   const char* right, const int32_t* right_offsets, int32_t* right_codes,
                   size_t rows) {
        std::string_view names[2 * batch_rows];
        uint64_t digests[2 * batch_rows];
        for (size_t first = 0; first < rows; first += batch_rows) {
            const size_t count = std::min(batch_rows, rows - first);
            reserve(2 * count);
            for (size_t i = 0; i < 2 * count; ++i) {
                const int32_t* offsets = (i % 2 ? right_offsets : left_offsets) + first + i / 2;
                names[i] = std::string_view((i % 2 ? right : left) + offsets[0],
                                            static_cast<size_t>(offsets[1] - offsets[0]));
                digests[i] = digest(names[i]);
                __builtin_prefetch(&slots_[home(digests[i])]);
            }
            for (size_t i = 0; i < 2 * count; ++i)
                (i % 2 ? right_codes : left_codes)[first + i / 2] = find_or_insert(names[i], digests[i]);
        }
    }

private:
    static constexpr size_t batch_rows = 32;

    struct Slot {
        uint64_t digest = 0;
        uint32_t length = 0;
        int32_t code = -1;
    };

    // For names of one length up to 8, distinct names have distinct digests.
    static uint64_t digest(std::string_view name) {
        const char* data = name.data();
        const size_t length = name.size();
        if (length > 8) return std::hash<std::string_view>{}(name);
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
        uint64_t mixed = (digest ^ digest >> 29) * 0xBF58476D1CE4E5B9ULL;
        mixed = (mixed ^ mixed >> 32) * 0x94D049BB133111EBULL;
        return static_cast<size_t>(mixed >> 32) & (slots_.size() - 1);
    }

    int32_t find_or_insert(std::string_view name, uint64_t digest) {
        for (size_t at = home(digest);; at = (at + 1) & (slots_.size() - 1)) {
            Slot& slot = slots_[at];
            if (slot.code < 0) {
                slot = {digest, static_cast<uint32_t>(name.size()), static_cast<int32_t>(size())};
                text_.append(name);
                starts_.push_back(text_.size());
                return slot.code;
            }
            if (slot.digest == digest && slot.length == name.size() &&
                (name.size() <= 8 || std::memcmp(data(slot.code), name.data(), name.size()) == 0))
                return slot.code;
        }
    }

    // Keeps the table at most half full after `more` insertions.
    void reserve(size_t more) {
        if (2 * (size() + more) <= slots_.size()) return;
        if (size() + more > static_cast<size_t>(std::numeric_limits<int32_t>::max()))
            throw std::overflow_error("more names than 32-bit codes can number");
        std::vector<Slot> old(2 * slots_.size());
        old.swap(slots_);
        for (const Slot& slot : old) {
            if (slot.code < 0) continue;
            size_t at = home(slot.digest);
            while (slots_[at].code >= 0) at = (at + 1) & (slots_.size() - 1);
            slots_[at] = slot;
        }
    }

    std::vector<Slot> slots_;
    std::string text_;
    std::vector<size_t> starts_;
};

}  // namespace mp
