# Every kind of window from a test's whole-sample function alone, at a window's work a step.

cimport cython

from rollstat._core.engine.arrays.arrays cimport Reading, undefined

# Uses kernel.pxi: Kernel
# Uses tracker.pxi: Tracker


@cython.final
cdef class FreshTracker(Tracker):
    """The kernel's `sample` must not raise, once it is prepared."""

    cdef Kernel kernel

    def __init__(self, type kernel_type):
        self.kernel = kernel_type.__new__(kernel_type)

    def sibling(self):
        """One that shares the kernel's scratch memory."""
        cdef FreshTracker other = FreshTracker.__new__(FreshTracker)
        other.kernel = self.kernel
        return other

    cdef int prepare(self) except -1:
        if not self.kernel.window:
            self.kernel.options, self.kernel.window = self.options, self.window
            self.kernel.prepare_samples(self.window, 1)
        return self.prepare_copy()

    cdef void read(self, Reading *out) noexcept nogil:
        self.copy_window()
        self.kernel.sample(self.copy, out)
        if out.n < self.options.test.min_count:
            undefined(out, out.n)
