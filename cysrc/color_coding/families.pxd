from libc.stdint cimport int64_t, uint8_t, uint64_t


# A family as a loop without the GIL holds it. Valid while the Family lives.
cdef struct FamilyView:
    void* members
    int64_t points
    uint64_t size


cdef class Members:
    cdef FamilyView view
    cdef void fill(self, uint64_t index, uint8_t* labels, int64_t count) noexcept nogil


cdef class Family:
    cdef Members members
    cdef FamilyView view


cdef inline void fill_member(FamilyView family, uint64_t index, uint8_t* labels) noexcept nogil:
    """Write the label of every point under member `index`."""
    (<Members>family.members).fill(index, labels, family.points)
