// What the kernels use of CUDA, for a C++ compiler: a loop stands for the grid.

#define __global__
#define __device__
#define __forceinline__ inline
#define __launch_bounds__(threads)
#define __popc __builtin_popcount
#define __popcll __builtin_popcountll

static thread_local struct { unsigned x; } blockIdx, threadIdx;

static void atomicXor(unsigned* at, unsigned value) { *at ^= value; }

struct Arguments;

// Blocks run from last to first, and threads from first to last: neither order may matter.
template <class Record>
static void run_grid(void (*kernel)(Record), unsigned blocks, const Record* arguments) {
    for (blockIdx.x = blocks; blockIdx.x--;) {
        for (threadIdx.x = 0; threadIdx.x < THREADS; ++threadIdx.x) kernel(*arguments);
    }
}

#define ENTRY_POINTS                                                                          \
    extern "C" void launch(void (*kernel)(Arguments), unsigned blocks, const Arguments* at) { \
        run_grid(kernel, blocks, at);                                                         \
    }                                                                                         \
    extern "C" int size_of_arguments() { return sizeof(Arguments); }
