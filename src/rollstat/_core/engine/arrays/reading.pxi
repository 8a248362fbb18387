# Presents arrays of any real type and layout as contiguous float64 series, a piece at a time.

cimport cython
cimport numpy as cnp
from libc.math cimport NAN
from libc.stdint cimport int16_t, int32_t, int64_t, int8_t, uint16_t, uint32_t, uint64_t, uint8_t
from libc.string cimport memcpy

from rollstat._core.engine.simd cimport RS_GROUP, loops, rs_prefetch

# Uses arrays.pxd: Operand, Span, TILE, padded, part, spend, tile_count
# Uses base.pxi: Interrupt, Values


cdef enum:
    GROUP_CAPACITY = 1 << 16  # past this a group's buffer would outgrow the cache
    ROWS_AHEAD = 16

ctypedef fused number:
    double
    float
    int8_t
    int16_t
    int32_t
    int64_t
    uint8_t
    uint16_t
    uint32_t
    uint64_t

cdef struct Transfer:
    const char *sources[RS_GROUP]
    Py_ssize_t count, step, n, pitch
    bint swapped
    double *out


cdef inline double load(number *value, const char *source, bint swapped) noexcept nogil:
    cdef size_t i
    if swapped:
        for i in range(sizeof(number)):
            (<char *>value)[i] = source[sizeof(number) - 1 - i]
    else:
        memcpy(value, source, sizeof(number))  # it may be unaligned
    return <double>value[0]


cdef void transfer(number value, Transfer job) noexcept nogil:
    cdef Py_ssize_t i, k
    if job.count == 1 and not job.swapped:
        for i in range(job.n):
            job.out[i] = load(&value, job.sources[0] + i * job.step, False)
        return
    for i in range(job.n):
        if i + ROWS_AHEAD < job.n:
            rs_prefetch(job.sources[0] + (i + ROWS_AHEAD) * job.step)
            rs_prefetch(job.sources[job.count >> 1] + (i + ROWS_AHEAD) * job.step)
            rs_prefetch(job.sources[job.count - 1] + (i + ROWS_AHEAD) * job.step)
        for k in range(job.count):
            job.out[k * job.pitch + i] = load(&value, job.sources[k] + i * job.step, job.swapped)


cdef bint is_plain_block(const Transfer *job) noexcept nogil:
    """Whether values of 8 bytes are aligned, in this machine's order, and fill rows of a group."""
    cdef Py_ssize_t k
    if job.count < RS_GROUP or job.swapped or (<size_t>job.sources[0] | <size_t>job.step) % 8:
        return False
    for k in range(1, RS_GROUP):
        if job.sources[k] - job.sources[k - 1] != 8:
            return False
    return True


@cython.final
@cython.no_gc
cdef class Layout:
    """Where each series lies when all are laid end to end, as they are in results.

    `bounds` gives series of unequal lengths: series s takes bounds[s] to bounds[s + 1].
    """

    def __init__(self, Py_ssize_t series_count, Py_ssize_t longest, cnp.ndarray bounds=None):
        self.series_count, self.longest, self.bounds = series_count, longest, bounds
        if bounds is not None:
            self.starts = <const int64_t *>cnp.PyArray_DATA(bounds)
        self.size = self.start(series_count)

    def __reduce__(self):
        return Layout, (self.series_count, self.longest, self.bounds)

    cdef Py_ssize_t start(self, Py_ssize_t series) noexcept nogil:
        return self.starts[series] if self.starts else series * self.longest

    cdef Py_ssize_t length(self, Py_ssize_t series) noexcept nogil:
        return self.start(series + 1) - self.start(series)


@cython.final
@cython.no_gc
cdef class Data:
    """Arrays of one shape, as series along `axis` or as the stretches of one array in `bounds`."""

    def __init__(self, cnp.ndarray x not None, y, x_mask, y_mask, bint subtract, int axis, bounds):
        self.take(x, y, x_mask, y_mask, subtract, axis, bounds)

    cdef int take(self, cnp.ndarray x, y, x_mask, y_mask, bint subtract, int axis,
                  bounds) except -1:
        cdef Py_ssize_t series_count = 1
        cdef int k
        self.arrays = (x, y, x_mask, y_mask)
        self.subtract = subtract
        for k in range(x.ndim):
            if k != axis:
                self.outer_shape[self.outer_count] = x.shape[k]
                self.outer_count += 1
                series_count *= x.shape[k]
        if bounds is None:
            self.layout = Layout.__new__(Layout)
            self.layout.series_count, self.layout.longest = series_count, x.shape[axis]
            self.layout.size = self.layout.start(series_count)
        else:
            bounds = bounds.astype("int64")
            longest = (bounds[1:] - bounds[:len(bounds) - 1]).max(initial=0)
            self.layout = Layout(len(bounds) - 1, longest, bounds)

        self.in_place = x_mask is None and y_mask is None and not (subtract and y is not None)
        self.describe(&self.x, x, axis)
        self.describe(&self.y, y, axis)
        self.describe(&self.x_mask, x_mask, axis)
        self.describe(&self.y_mask, y_mask, axis)
        self.interleaved = (
            series_count > 1 and abs(self.x.strides[self.outer_count - 1]) < abs(self.x.step)
        )
        return 0

    cdef int describe(self, Operand *operand, object array, int axis) except -1:
        if array is None:
            return 0
        cdef cnp.ndarray values = array
        cdef int k
        operand.data = <const char *>cnp.PyArray_DATA(values)
        operand.kind = values.descr.kind
        operand.size = <int>cnp.PyArray_ITEMSIZE(values)
        operand.swapped = cnp.PyArray_ISBYTESWAPPED(values)
        operand.step = values.strides[axis]
        for k in range(self.outer_count):
            operand.strides[k] = values.strides[k + (k >= axis)]
        if (cnp.PyArray_TYPE(values) != cnp.NPY_DOUBLE or operand.step != sizeof(double)
                or operand.swapped or not cnp.PyArray_ISALIGNED(values)):
            self.in_place = False
        return 0

    cdef const char *locate(self, const Operand *operand, Py_ssize_t series,
                            Py_ssize_t start) noexcept nogil:
        if self.layout.starts:
            return operand.data + (self.layout.starts[series] + start) * operand.step
        cdef Py_ssize_t offset = start * operand.step
        cdef int k
        for k in range(self.outer_count - 1, 0, -1):
            offset += series % self.outer_shape[k] * operand.strides[k]
            series //= self.outer_shape[k]
        return operand.data + offset + series * operand.strides[0]

    cdef Py_ssize_t group_size(self, Py_ssize_t capacity) noexcept nogil:
        if self.in_place or not self.interleaved or capacity > GROUP_CAPACITY:
            return 1
        return min(RS_GROUP, self.layout.series_count)

    def to_array(self, spare=None):
        """A float64 copy of the values that a one-series test sees, laid end to end.

        `spare` is an earlier result, to be overwritten if it has the same size.
        """
        cdef cnp.npy_intp size = self.layout.size
        values = spare
        if spare is None or len(spare) != size:
            values = cnp.PyArray_EMPTY(1, &size, cnp.NPY_DOUBLE, 0)
        cdef double *out = <double *>cnp.PyArray_DATA(values)
        cdef Reader reader = new_reader(self, 0, Interrupt())
        cdef Py_ssize_t series, tile
        cdef Span span
        with nogil:
            for series in range(self.layout.series_count if size else 0):
                reader.select(series)
                for tile in range(tile_count(reader)):
                    reader.tile(tile, &span)
                    memcpy(out, span.x, span.n * sizeof(double))
                    out += span.n
        return values


cdef Reader new_reader(Data data, Py_ssize_t capacity, Interrupt interrupt):
    """Reads at most `capacity` values of a series at once; 0 stands for whole samples."""
    cdef Reader reader = Reader.__new__(Reader)
    reader.data, reader.interrupt, reader.held_group = data, interrupt, -1
    reader.group = data.group_size(capacity or data.layout.longest)
    reader.capacity = capacity or (data.layout.longest if reader.group > 1 else TILE)
    # An odd number of cache lines apart, the rows of a group do not evict each other.
    reader.pitch = padded(reader.capacity) | 8
    if not data.in_place:
        reader.x = reader.y = reader.doubles(reader.group * reader.pitch)
        if data.y.data:
            reader.y = reader.doubles(reader.group * reader.pitch)
        if data.x_mask.data or data.y_mask.data:
            reader.mask = reader.doubles(reader.group * reader.pitch)
    return reader


@cython.final
cdef class Reader(Values):
    """One thread's access to the data."""

    cdef Span read(self, Py_ssize_t series, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
        cdef Span span
        cdef Py_ssize_t first, count, i, k
        span.n = stop - start
        if self.data.in_place:
            span.x = span.y = <const double *>self.data.locate(&self.data.x, series, start)
            if self.data.y.data:
                span.y = <const double *>self.data.locate(&self.data.y, series, start)
            return span

        first = series - series % self.group
        if first != self.held_group or start != self.held_start or stop != self.held_stop:
            self.held_group, self.held_start, self.held_stop = first, start, stop
            count = min(self.group, self.data.layout.series_count - first)
            self.convert(&self.data.x, &self.data.x_mask, count, self.x)
            if self.data.y.data:
                self.convert(&self.data.y, &self.data.y_mask, count, self.y)
                for k in range(count if self.data.subtract else 0):
                    for i in range(k * self.pitch, k * self.pitch + span.n):
                        self.x[i] -= self.y[i]
        span.x = self.x + (series - first) * self.pitch
        span.y = span.x if self.data.subtract else self.y + (series - first) * self.pitch
        return span

    cdef void select(self, Py_ssize_t series) noexcept nogil:
        """Makes one series the sample that `tile` reads."""
        cdef Py_ssize_t length = self.data.layout.length(series)
        self.series = series
        self.whole.x = self.whole.y = NULL
        self.whole.n = length
        if length <= self.capacity or self.data.in_place:
            self.whole = self.read(series, 0, length)

    cdef int tile(self, Py_ssize_t index, Span *out) except -1 nogil:
        cdef Py_ssize_t start = index * TILE, stop = min(start + TILE, self.whole.n)
        if self.whole.x:
            out[0] = part(self.whole, start, stop)
        else:
            out[0] = self.read(self.series, start, stop)
        return spend(self.interrupt, &self.spent, 4 * out.n)

    cdef void convert(self, const Operand *operand, const Operand *mask, Py_ssize_t count,
                      double *out) noexcept nogil:
        cdef Py_ssize_t i, k
        self.copy(operand, count, out)
        if mask.data:
            self.copy(mask, count, self.mask)
            for k in range(count):
                for i in range(k * self.pitch, k * self.pitch + self.held_stop - self.held_start):
                    out[i] = NAN if self.mask[i] else out[i]

    cdef void copy(self, const Operand *operand, Py_ssize_t count, double *out) noexcept nogil:
        cdef Transfer job
        cdef Py_ssize_t k
        for k in range(count):
            job.sources[k] = self.data.locate(operand, self.held_group + k, self.held_start)
        job.count, job.n, job.pitch = count, self.held_stop - self.held_start, self.pitch
        job.step, job.swapped, job.out = operand.step, operand.swapped, out
        if operand.kind == b"f" and operand.size == 8 and is_plain_block(&job):
            loops.unrolled.transpose(<const double *>job.sources[0], job.step // 8, job.n, out,
                                     job.pitch)
        elif operand.kind == b"f" and operand.size == 8:
            transfer[double](0, job)
        elif operand.kind == b"f":
            transfer[float](0, job)
        elif operand.kind == b"i":
            if operand.size == 8:
                transfer[int64_t](0, job)
            elif operand.size == 4:
                transfer[int32_t](0, job)
            elif operand.size == 2:
                transfer[int16_t](0, job)
            else:
                transfer[int8_t](0, job)
        elif operand.size == 8:
            transfer[uint64_t](0, job)
        elif operand.size == 4:
            transfer[uint32_t](0, job)
        elif operand.size == 2:
            transfer[uint16_t](0, job)
        else:
            transfer[uint8_t](0, job)
