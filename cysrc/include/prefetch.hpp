// Asks for a cache line ahead of its use.
#pragma once

namespace mp {

// GCC takes a function that only prefetches to have no effect, and drops the calls to it. The empty
// statement of assembly prevents that.
inline void prefetch(const void* address) {
    __builtin_prefetch(address);
    asm volatile("");
}

}  // namespace mp
