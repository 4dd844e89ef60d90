// Chooses the lane type at run time: with_lanes(kernel, [&](auto lanes) { using L = ...; }).
// The body and all that it calls are inlined into a function of the kernel's target, so keep it
// to the hot loop, and start threads outside it.
#pragma once

#include <stdexcept>

#include "include/lanes.hpp"

namespace mp {

// Fastest first.
enum Kernel { kGfni512, kGfni, kAvx512bw, kAvx2, kNeon, kPortable, kKernelCount };

inline const char* kernel_name(int kernel) {
    static const char* names[] = {"gfni512", "gfni", "avx512bw", "avx2", "neon", "portable"};
    return names[kernel];
}

inline bool kernel_runs_here(int kernel) {
#if defined(MP_X86)
    const bool avx2 = __builtin_cpu_supports("avx2"), gfni = __builtin_cpu_supports("gfni");
    const bool avx512 =
        avx2 && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq");
    const bool runs[] = {avx512 && gfni, avx2 && gfni, avx512, avx2, false, true};
    return runs[kernel];
#elif defined(MP_NEON)
    return kernel == kNeon || kernel == kPortable;
#else
    return kernel == kPortable;
#endif
}

#define MP_KERNEL_ENTRY(name, target, Lanes) \
    template <class Body>                    \
    target __attribute__((flatten, noinline)) void name(Body& body) { body(Lanes{}); }

#ifdef MP_X86
MP_KERNEL_ENTRY(on_gfni512, MP_GFNI512, GfniLanes<Gfni512>)
MP_KERNEL_ENTRY(on_gfni, MP_GFNI256, GfniLanes<Gfni256>)
MP_KERNEL_ENTRY(on_avx512bw, MP_AVX512, ShuffleLanes<Avx512>)
MP_KERNEL_ENTRY(on_avx2, MP_AVX2, ShuffleLanes<Avx2>)
#endif
#ifdef MP_NEON
MP_KERNEL_ENTRY(on_neon, , ShuffleLanes<Neon>)
#endif
MP_KERNEL_ENTRY(on_portable, , PortableLanes)

template <class Body>
void with_lanes(int kernel, Body&& body) {
    switch (kernel) {
#ifdef MP_X86
        case kGfni512: return on_gfni512(body);
        case kGfni: return on_gfni(body);
        case kAvx512bw: return on_avx512bw(body);
        case kAvx2: return on_avx2(body);
#endif
#ifdef MP_NEON
        case kNeon: return on_neon(body);
#endif
        case kPortable: return on_portable(body);
        default: throw std::invalid_argument("no such kernel in this build");
    }
}

}  // namespace mp
