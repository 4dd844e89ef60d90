# Parts of <algorithm> without libcpp's `except +`: see control.pxd.

cdef extern from "<algorithm>" namespace "std" nogil:
    void sort(...)
    void reverse(...)
    void swap(...)
    void push_heap(...)
    void pop_heap(...)
    bint equal(...)
    bint lexicographical_compare(...)
    Place lower_bound[Place, T](Place first, Place last, T value)
