"""What Python needs to know of the field and its kernels."""

from libc.stdint cimport uint8_t


cdef extern from "include/dispatch.hpp" namespace "mp":
    int kKernelCount
    const char* kernel_name(int kernel)
    bint kernel_runs_here(int kernel)
    uint8_t field_product(uint8_t a, uint8_t b)


def usable_kernels():
    return {
        kernel_name(kernel).decode(): kernel
        for kernel in range(kKernelCount)
        if kernel_runs_here(kernel)
    }


def products():
    return bytes([field_product(a, b) for a in range(256) for b in range(256)])
