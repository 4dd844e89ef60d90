// Which kernels this CPU runs. setup.py compiles one module for each, with the same features.
#pragma once

namespace mp {

struct Kernel {
    const char* name;
    bool runs_here;
};

constexpr int KERNEL_COUNT = 6;

// Fastest first.
inline Kernel kernel_at(int number) {
    bool avx2 = false, avx512 = false, gfni = false, neon = false;
#if defined(__x86_64__)
    avx2 = __builtin_cpu_supports("avx2");
    avx512 = avx2 && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
    gfni = avx2 && __builtin_cpu_supports("gfni");
#elif defined(__aarch64__)
    neon = true;
#endif
    const Kernel kernels[KERNEL_COUNT] = {
        {"gfni512", avx512 && gfni}, {"gfni", gfni}, {"avx512bw", avx512},
        {"avx2", avx2},              {"neon", neon}, {"portable", true},
    };
    return kernels[number];
}

}  // namespace mp
