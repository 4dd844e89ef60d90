"""What Python needs to know of the field and its kernels."""

from libc.stdint cimport uint8_t


cdef extern from "include/dispatch.hpp" namespace "mp":
    ctypedef struct Kernel:
        const char* name
        bint runs_here

    int KERNEL_COUNT
    Kernel kernel_at(int number)


cdef extern from "include/field.hpp" namespace "mp":
    uint8_t field_product(uint8_t a, uint8_t b)


def kernel_name(int number):
    if not 0 <= number < KERNEL_COUNT or not kernel_at(number).runs_here:
        raise ValueError(f"this CPU runs no kernel of number {number}")
    return kernel_at(number).name.decode()


def usable_kernels():
    return {kernel_name(i): i for i in range(KERNEL_COUNT) if kernel_at(i).runs_here}


def products():
    return bytes([field_product(a, b) for a in range(256) for b in range(256)])
