# std::map and std::set without libcpp's `except +`: see control.pxd.

from libcpp.utility cimport pair


cdef extern from "<map>" namespace "std" nogil:
    cdef cppclass map[Key, Value]:
        cppclass iterator:
            pair[Key, Value]& operator*()
            iterator operator++()
            bint operator!=(iterator)

        Value& operator[](const Key&)
        iterator begin()
        iterator end()
        void clear()


cdef extern from "<set>" namespace "std" nogil:
    cdef cppclass set[T]:
        cppclass iterator:
            const T& operator*()
            iterator operator++()
            bint operator!=(iterator)

        iterator begin()
        iterator end()
        void insert(const T&)
