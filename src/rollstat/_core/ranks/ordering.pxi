# Counts how a value compares with the rest of a window, when ticks come one at a time.

cimport cython
from libc.math cimport INFINITY, NAN, sqrt
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy, memmove

from rollstat._core.engine.arrays.arrays cimport Workspace, fill, padded
from rollstat._core.engine.simd cimport loops


cdef enum:
    MAX_DEPTH = 16

# What `count_around` writes.
cdef enum:
    BELOW, EQUAL, EQUAL_TO_OTHER, AROUND


cdef inline void add(Ordering ordering, Py_ssize_t slot, double value) noexcept nogil:
    """Holds a value that is not NaN, for a ring slot that holds none."""
    if ordering.depth:
        ordering.equal[ordering.zero + <Py_ssize_t>value] += 1
        loops.count_code(ordering.levels, ordering.depth, ordering.zero + <Py_ssize_t>value, True)
    else:
        ordering.add(slot, value)


cdef inline void remove(Ordering ordering, Py_ssize_t slot, double value) noexcept nogil:
    """`value` must have been added for that slot."""
    if ordering.depth:
        ordering.equal[ordering.zero + <Py_ssize_t>value] -= 1
        loops.count_code(ordering.levels, ordering.depth, ordering.zero + <Py_ssize_t>value, False)
    else:
        ordering.remove(slot, value)


cdef inline void count_around(Ordering ordering, double value, double other, double departing,
                              int64_t *counts) noexcept nogil:
    """How many values are below `value`, equal it, and equal `other`, leaving out `departing`.

    Any of the three may be NaN. Counting before a removal saves waiting for its stores.
    """
    cdef Py_ssize_t code
    cdef int level
    cdef int64_t[AROUND] found = [0, 0, 0]
    if not ordering.depth:
        ordering.count_around(value, other, found)
    else:
        if value == value:
            code = ordering.zero + <Py_ssize_t>value
            found[EQUAL] = ordering.equal[code]
            for level in range(ordering.depth):
                found[BELOW] += ordering.levels[level][code]
                code >>= 4
        if other == other:
            found[EQUAL_TO_OTHER] = ordering.equal[ordering.zero + <Py_ssize_t>other]
    counts[BELOW] = found[BELOW] - (departing < value)
    counts[EQUAL] = found[EQUAL] - (departing == value)
    counts[EQUAL_TO_OTHER] = found[EQUAL_TO_OTHER] - (departing == other)


cdef inline Py_ssize_t search(const double *values, Py_ssize_t n, double value,
                              bint past_equals) noexcept nogil:
    """How many sorted values come before `value`. No branch depends on the data."""
    cdef Py_ssize_t half, base = 0
    if n == 0:
        return 0
    while n > 1:
        half = n >> 1
        base += half & -precedes(values[base + half - 1], value, past_equals)
        n -= half
    return base + precedes(values[base], value, past_equals)


cdef inline Py_ssize_t precedes(double held, double value, bint past_equals) noexcept nogil:
    return held <= value if past_equals else held < value


cdef enum:
    SCANNED_VECTORS = 80  # where the sorted form starts to win

cdef struct Place:
    Py_ssize_t bucket, index


cdef Ordering for_ticks(Py_ssize_t window):
    return Scanned(window) if window <= SCANNED_VECTORS * loops.lanes else Sorted(window)


cdef class Ordering(Workspace):
    """Callers use `clear` and the functions of this file, which describe the other methods."""

    # Only for codes, whose counting is so quick that it has to be inlined. They are shifted to
    # start from 0. Level k counts, for each value of code // 16^k, the lesser ones that share its
    # block of 16.
    cdef int depth
    cdef Py_ssize_t zero
    cdef int32_t *equal
    cdef int32_t *levels[MAX_DEPTH]

    cdef void expect(self, Py_ssize_t largest) noexcept nogil:
        """Tells the tree of code_tree.pxi the largest code to come. `clear` must follow."""

    cdef void clear(self) noexcept nogil:
        pass

    cdef void add(self, Py_ssize_t slot, double value) noexcept nogil:
        pass

    cdef void remove(self, Py_ssize_t slot, double value) noexcept nogil:
        pass

    cdef void count_around(self, double value, double other, int64_t *counts) noexcept nogil:
        pass


@cython.final
cdef class Scanned(Ordering):
    """A short window, compared whole by a vector loop. Its values are kept together, in no order,
    so that spare capacity costs no time."""

    cdef Py_ssize_t window, size
    cdef double *values
    cdef int32_t *place_of_slot
    cdef int32_t *slot_of_place

    def __init__(self, Py_ssize_t window):
        self.window = window
        self.values = self.doubles(padded(window))
        self.place_of_slot = <int32_t *>self.reserve(2 * window, sizeof(int32_t))
        self.slot_of_place = self.place_of_slot + window

    cdef void clear(self) noexcept nogil:
        fill(self.values, padded(self.window), NAN)
        self.size = 0

    cdef inline void put(self, Py_ssize_t place, Py_ssize_t slot, double value) noexcept nogil:
        self.values[place] = value
        self.place_of_slot[slot], self.slot_of_place[place] = <int32_t>place, <int32_t>slot

    cdef void add(self, Py_ssize_t slot, double value) noexcept nogil:
        self.put(self.size, slot, value)
        self.size += 1

    cdef void remove(self, Py_ssize_t slot, double value) noexcept nogil:
        self.size -= 1
        self.put(self.place_of_slot[slot], self.slot_of_place[self.size], self.values[self.size])
        self.values[self.size] = NAN

    cdef void count_around(self, double value, double other, int64_t *counts) noexcept nogil:
        loops.count_around(self.values, self.size, value, other, counts)


@cython.final
cdef class Sorted(Ordering):
    """A long window, in sorted buckets of about sqrt(window) values. Bucket b holds those up to
    tops[b], and before[b] values precede it. Unused buckets wait at the end of `buckets`."""

    cdef Py_ssize_t bucket_limit, bucket_count, pool_size
    cdef double *tops
    cdef double **buckets
    cdef Py_ssize_t *before

    def __init__(self, Py_ssize_t window):
        # A bucket splits on reaching the limit, and joins a neighbour below a quarter of it.
        self.bucket_limit = padded(max(128, <Py_ssize_t>(2 * sqrt(window))))
        self.pool_size = window // (self.bucket_limit // 4) + 2
        cdef Py_ssize_t b, room = self.bucket_limit + self.bucket_limit // 4
        cdef double *pool = self.doubles(self.pool_size * room)
        fill(pool, self.pool_size * room, 0)  # so that no tick meets a fresh page
        self.tops = self.doubles(self.pool_size)
        self.before = <Py_ssize_t *>self.reserve(self.pool_size + 1, sizeof(Py_ssize_t))
        self.buckets = <double **>self.reserve(self.pool_size, sizeof(double *))
        for b in range(self.pool_size):
            self.buckets[b] = pool + b * room

    cdef void clear(self) noexcept nogil:
        self.bucket_count = 1
        self.before[0] = self.before[1] = 0
        self.tops[0] = INFINITY

    cdef void add(self, Py_ssize_t slot, double value) noexcept nogil:
        cdef Place place = self.find(value, True)
        cdef double *at = self.buckets[place.bucket] + place.index
        memmove(at + 1, at, (self.size(place.bucket) - place.index) * sizeof(double))
        at[0] = value
        self.resized(place.bucket, 1)

    cdef void remove(self, Py_ssize_t slot, double value) noexcept nogil:
        cdef Place place = self.find(value, False)
        cdef double *at = self.buckets[place.bucket] + place.index
        memmove(at, at + 1, (self.size(place.bucket) - place.index - 1) * sizeof(double))
        self.resized(place.bucket, -1)

    cdef void count_around(self, double value, double other, int64_t *counts) noexcept nogil:
        cdef Place first = self.find(value, False), first_other = self.find(other, False)
        counts[BELOW] = self.before[first.bucket] + first.index
        counts[EQUAL] = self.count_equal(value, first)
        counts[EQUAL_TO_OTHER] = self.count_equal(other, first_other)

    cdef inline Py_ssize_t size(self, Py_ssize_t bucket) noexcept nogil:
        return self.before[bucket + 1] - self.before[bucket]

    cdef inline Place find(self, double value, bint past_equals) noexcept nogil:
        cdef Place place
        place.bucket = search(self.tops, self.bucket_count - 1, value, past_equals)
        place.index = search(self.buckets[place.bucket], self.size(place.bucket), value,
                             past_equals)
        return place

    cdef inline Py_ssize_t count_equal(self, double value, Place first) noexcept nogil:
        if (first.index == self.size(first.bucket)
                or self.buckets[first.bucket][first.index] != value):
            return 0
        cdef Place past = self.find(value, True)
        return self.before[past.bucket] + past.index - self.before[first.bucket] - first.index

    cdef void resized(self, Py_ssize_t bucket, Py_ssize_t change) noexcept nogil:
        cdef Py_ssize_t *before = self.before
        cdef Py_ssize_t b
        for b in range(bucket + 1, self.bucket_count + 1):
            before[b] += change
        if self.size(bucket):
            self.tops[bucket] = self.buckets[bucket][self.size(bucket) - 1]
        if self.size(bucket) < self.bucket_limit // 4 and self.bucket_count > 1:
            bucket = min(bucket, self.bucket_count - 2)
            self.join(bucket)
        if self.size(bucket) >= self.bucket_limit:
            self.split(bucket)

    cdef void split(self, Py_ssize_t bucket) noexcept nogil:
        cdef Py_ssize_t b, size = self.size(bucket), kept = size // 2
        cdef double *spare = self.buckets[self.bucket_count]
        for b in range(self.bucket_count, bucket, -1):
            self.buckets[b] = self.buckets[b - 1]
            self.tops[b] = self.tops[b - 1]
            self.before[b + 1] = self.before[b]
        self.bucket_count += 1
        self.buckets[bucket + 1] = spare
        memcpy(spare, self.buckets[bucket] + kept, (size - kept) * sizeof(double))
        self.before[bucket + 1] = self.before[bucket] + kept
        self.tops[bucket] = self.buckets[bucket][kept - 1]

    cdef void join(self, Py_ssize_t bucket) noexcept nogil:
        """Moves the next bucket's values into this one."""
        cdef Py_ssize_t b
        cdef double *freed = self.buckets[bucket + 1]
        memcpy(self.buckets[bucket] + self.size(bucket), freed,
               self.size(bucket + 1) * sizeof(double))
        self.bucket_count -= 1
        self.tops[bucket] = self.tops[bucket + 1]
        self.before[bucket + 1] = self.before[bucket + 2]
        for b in range(bucket + 1, self.bucket_count):
            self.buckets[b] = self.buckets[b + 1]
            self.tops[b] = self.tops[b + 1]
            self.before[b + 1] = self.before[b + 2]
        self.buckets[self.bucket_count] = freed
