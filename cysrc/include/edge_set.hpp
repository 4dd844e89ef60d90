// What the walks that rewire a graph share.
#pragma once

#include <algorithm>
#include <cstdint>

#include "include/buffer.hpp"
#include "include/csr.hpp"
#include "include/random.hpp"

namespace mp {

constexpr size_t TRIES_PER_EDGE = 10, LEAST_TRIES = 1000;

// A set of edges that stays the same size: open addressing, with no tombstones.
class EdgeSet {
public:
    // From four to eight cells for each edge.
    void allocate(size_t edges) {
        mask_ = (size_t{8} << (63 - __builtin_clzll(edges | 1))) - 1;
        cells_.allocate(mask_ + 1);
        std::fill_n(cells_.data(), mask_ + 1, 0);
    }

    bool has(Node u, Node v) const { return cells_[find(code(u, v))] != 0; }
    const uint64_t* home(Node u, Node v) const { return &cells_[mix(code(u, v)) & mask_]; }
    void insert(Node u, Node v) { cells_[find(code(u, v))] = code(u, v); }

    void erase(Node u, Node v) {
        size_t hole = find(code(u, v));
        for (size_t at = (hole + 1) & mask_; cells_[at]; at = (at + 1) & mask_) {
            if (((at - mix(cells_[at])) & mask_) < ((at - hole) & mask_)) continue;
            cells_[hole] = cells_[at];
            hole = at;
        }
        cells_[hole] = 0;
    }

private:
    // Never 0, since there are no loops.
    static uint64_t code(Node u, Node v) {
        return uint64_t(std::min(u, v)) << 32 | uint64_t(std::max(u, v));
    }

    size_t find(uint64_t code) const {
        size_t at = mix(code) & mask_;
        while (cells_[at] && cells_[at] != code) at = (at + 1) & mask_;
        return at;
    }

    size_t mask_ = 0;
    Buffer<uint64_t> cells_;
};

}  // namespace mp
