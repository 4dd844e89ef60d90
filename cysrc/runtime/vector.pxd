# std::vector without libcpp's `except +`, so that a failed allocation unwinds: see control.pxd.

cdef extern from "<vector>" namespace "std" nogil:
    cdef cppclass vector[T, ALLOCATOR=*]:
        cppclass iterator:
            T& operator*()
            iterator operator++()
            iterator operator+(size_t)
            bint operator!=(iterator)

        vector()
        vector(size_t)
        vector(size_t, const T&)
        T& operator[](size_t)
        bint operator==(const vector&)
        bint operator!=(const vector&)
        T* data()
        T& front()
        T& back()
        iterator begin()
        iterator end()
        size_t size() const
        size_t capacity() const
        bint empty() const
        void assign(size_t, const T&)
        void assign_range "assign"(const T* first, const T* last)
        void insert(iterator, const T* first, const T* last)
        void reserve(size_t)
        void resize(size_t)
        void resize(size_t, const T&)
        void push_back(const T&)
        T& emplace_back()
        void pop_back()
        void clear()
        void shrink_to_fit()
        void swap(vector&)
