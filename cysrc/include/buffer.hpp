// An uninitialized array for tables that are read at random. Large ones ask for huge pages, which
// spare the TLB, and go back to the system when freed.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>
#include <new>
#include <utility>

namespace mp {

template <class T>
class Buffer {
public:
    explicit Buffer(size_t count = 0) : bytes_(count * sizeof(T)) {
        if (!is_mapped()) {
            memory_ = ::operator new(bytes_, LINE_ALIGNMENT);
            return;
        }
        memory_ = mmap(nullptr, bytes_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
        if (memory_ == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
        madvise(memory_, bytes_, MADV_HUGEPAGE);
#endif
    }
    Buffer(Buffer&& other) noexcept { *this = std::move(other); }
    Buffer& operator=(Buffer&& other) noexcept {
        std::swap(memory_, other.memory_);
        std::swap(bytes_, other.bytes_);
        return *this;
    }
    ~Buffer() {
        if (is_mapped()) {
            munmap(memory_, bytes_);
        } else {
            ::operator delete(memory_, LINE_ALIGNMENT);
        }
    }

    // Drops the contents first, so that the old and the new are never held together.
    void allocate(size_t count) {
        *this = Buffer();
        *this = Buffer(count);
    }

    T* data() const { return static_cast<T*>(memory_); }
    T& operator[](size_t i) const { return data()[i]; }

private:
    static constexpr std::align_val_t LINE_ALIGNMENT{64};
    static constexpr size_t HUGE_PAGE = size_t(2) << 20;

    bool is_mapped() const { return bytes_ >= HUGE_PAGE; }

    void* memory_ = nullptr;
    size_t bytes_ = 0;
};

}  // namespace mp
