from cpython.pycapsule cimport PyCapsule_GetPointer


cdef inline void* functions_of(str source, int kernel) except NULL:
    """The functions of `source`.pyx, as compiled for a kernel that this CPU runs."""
    from importlib import import_module

    name = import_module("motifplug._native.runtime.field").kernel_name(kernel)
    module = import_module(f"motifplug._native.sieve.{source}_{name}")
    return PyCapsule_GetPointer(module.FUNCTIONS, NULL)
