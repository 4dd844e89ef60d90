cdef extern from "include/buffer.hpp" namespace "mp" nogil:
    cdef cppclass Buffer[T]:
        Buffer()
        void allocate(size_t count)
        T* data() const
        T& operator[](size_t)
