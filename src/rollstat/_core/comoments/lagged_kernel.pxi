# The tests that are functions of the co-moments of lagged columns, over samples and windows.

from rollstat._core.comoments.lagged_job cimport has_line
from rollstat._core.engine.arrays.arrays cimport Packer, Reading, Span, Values
from rollstat._core.engine.simd cimport RS_HAS_GAPS, rs_columns
from rollstat._core.engine.windows.windows cimport Kernel

# Uses lagged_blocks.pxi: Blocks


cdef class LaggedKernel(Kernel):
    cdef int prepare_samples(self, Py_ssize_t longest, Py_ssize_t batch) except -1:
        self.packer, self.blocks = Packer(), Blocks()
        self.packer.prepare(longest, has_line(self.options.lagged.kind))
        return self.blocks.prepare(self.options, longest, False, self.interrupt)

    cdef int sample(self, Values values, Reading *out) except -1 nogil:
        cdef Span packed
        self.packer.gather(values, &packed)
        return self.blocks.test(packed, out)

    cdef int prepare_rolling(self) except -1:
        self.packer, self.blocks = Packer(), Blocks()
        self.packer.prepare(self.capacity, has_line(self.options.lagged.kind))
        self.packer.prepare_bounds(&self.bounds)
        return self.blocks.prepare(self.options, max(self.window, self.options.reference.rows),
                                   True,
                                   self.interrupt)

    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil:
        cdef Span packed = self.packer.pack(span, found & RS_HAS_GAPS)
        self.packer.bound(&self.bounds, start, span.n, self.window, self.lengths, NULL)
        return self.blocks.roll(packed, &self.bounds, start, span.n, out)

    cdef int roll_uneven(self, Span span, Py_ssize_t start, int found,
                         const rs_columns *out) except -1 nogil:
        if self.blocks is None:
            with gil:
                self.prepare_rolling()
        return self.roll(span, start, found, out)
