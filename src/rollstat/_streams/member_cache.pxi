# Finds the stream of an integer key without Python.

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport calloc, free

# Uses live_window.pxi: LiveWindow
# Uses stream.pxi: Stream


@cython.final
cdef class Member:
    cdef Stream stream
    cdef LiveWindow window
    cdef int64_t fed_at  # the book's count of ticks, at this key's latest
    cdef int64_t own_ticks  # its count then, which shows any that came to the stream itself
    cdef int64_t batch_time  # its latest time, while a batch is checked
    cdef Py_ssize_t next_tick  # one more than its place, while a batch is taken; otherwise 0


cdef struct CacheEntry:
    int64_t key
    void *member  # null if the entry is free


@cython.final
cdef class MemberCache:
    """An open hash table. It owns no member, so it must be cleared when one is dropped."""

    cdef CacheEntry *entries
    cdef int bits
    cdef Py_ssize_t count

    def __dealloc__(self):
        free(self.entries)

    cdef void clear(self) noexcept nogil:
        free(self.entries)
        self.entries, self.count = NULL, 0

    cdef inline CacheEntry *place(self, int64_t key) noexcept nogil:
        cdef uint64_t at = (<uint64_t>key * 0x9E3779B97F4A7C15ULL) >> (64 - self.bits)
        while self.entries[at].member and self.entries[at].key != key:
            at = (at + 1) & ((<uint64_t>1 << self.bits) - 1)
        return self.entries + at

    cdef inline void *find(self, int64_t key) noexcept nogil:
        return self.place(key).member if self.entries else NULL

    cdef int add(self, int64_t key, Member member, Py_ssize_t expected) except -1:
        """A table that is half full starts again, with room for the members that are expected."""
        if not self.entries or 2 * self.count >= <Py_ssize_t>1 << self.bits:
            self.clear()
            self.bits = (4 * expected + 64).bit_length()
            self.entries = <CacheEntry *>calloc(<size_t>1 << self.bits, sizeof(CacheEntry))
            if not self.entries:
                raise MemoryError
        self.place(key)[0] = CacheEntry(key, <void *>member)
        self.count += 1
        return 0
