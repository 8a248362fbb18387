"""Every kind of window from a test's whole-sample function alone, at a window's work a step."""
cimport cython

from rollstat._core.engine.base cimport Reading, Span, Values, fill, undefined
from rollstat._core.engine.kernel cimport Kernel
from rollstat._core.engine.tracker cimport Tracker, live


@cython.final
cdef class FreshTracker(Tracker):
    """The kernel's `sample` must not raise, once it is prepared."""

    cdef Kernel kernel
    cdef Values values

    def __init__(self, type kernel_type):
        self.kernel = kernel_type.__new__(kernel_type)

    cdef int prepare(self) except -1:
        cdef double *copies = self.doubles((1 + self.two_series) * self.window)
        fill(copies, (1 + self.two_series) * self.window, 0)
        self.values = Values()
        self.values.whole = Span(copies, copies + self.two_series * self.window, 0)
        self.kernel.options = self.options
        return self.kernel.prepare_samples(self.window, 1)

    cdef void read(self, Reading *out) noexcept nogil:
        self.values.whole.n = live(self)
        self.history(<double *>self.values.whole.x, <double *>self.values.whole.y, 1)
        self.kernel.sample(self.values, out)
        if out.n < self.options.test.min_count:
            undefined(out, out.n)
