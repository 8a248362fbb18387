# What every kernel shares: options, scratch memory and interruption.

cimport cython
cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.stdint cimport uintptr_t

from rollstat._core.engine.simd cimport (
    RS_ALIGNMENT, RS_KNOWN_SIGMA, RS_MAX_DETAILS, RS_MEAN, RS_MOMENT_DETAILS, RS_PAIR, RS_SHAPE,
    rs_test,
)

# Uses arrays.pxd: Options, Reference, Span, TILE, part


cdef enum:
    HUGE_PAGES_FROM = 1 << 22  # NumPy asks for those, but is slower to allocate

cdef dict MOMENTS = {"mean": RS_MEAN, "known sigma": RS_KNOWN_SIGMA, "shape": RS_SHAPE,
                     "sharpe": RS_SHAPE, "pair": RS_PAIR}


# How many columns of details some kernels write, whatever their tests name.
ALL_DETAILS, MOMENT_DETAILS = RS_MAX_DETAILS, RS_MOMENT_DETAILS


class Cancelled(Exception):
    """Stops a worker thread after another thread has failed or been interrupted."""


@cython.final
cdef class Setup:
    """A test's checked options, in the form that kernels read."""

    def __init__(self, int side, double null_value=0, *, str moments="mean",
                 double sigma=1, bint correction=False):
        cdef rs_test *test = &self.options.test
        test.family, test.sharpe = MOMENTS[moments], moments == "sharpe"
        test.side, test.null_value, test.sigma = side, null_value, sigma
        test.correction = 0.5 * correction

    def against(self, Py_ssize_t reference_rows, cnp.ndarray baselines, lengths_at=None):
        """A copy with a reference. `baselines` is None, or C-ordered float64 with a row for each
        series or one for all."""
        cdef Setup setup = self.copy()
        cdef Reference *reference = &setup.options.reference
        cdef bint is_timed = lengths_at is not None
        reference[0] = Reference(reference_rows, 0, 0, lengths_at or 0, is_timed, NULL)
        setup.baselines = baselines
        if baselines is not None:
            reference.baseline = <const double *>cnp.PyArray_DATA(baselines)
            reference.size = baselines.shape[1]
            reference.pitch = baselines.shape[1] if baselines.shape[0] > 1 else 0
        return setup

    cdef Setup copy(self):
        cdef Setup setup = Setup.__new__(Setup)
        setup.options, setup.baselines, setup.factors = self.options, self.baselines, self.factors
        return setup

    cdef Options for_window(self, Py_ssize_t window, double min_count) noexcept nogil:
        cdef Options options = self.options
        options.test.min_count = min_count
        options.test.slack = max(1.0, window / 1000.0)
        return options


@cython.final
cdef class Interrupt:
    """Lets Ctrl-C reach loops that run without the GIL, in every thread of one call."""

    cdef int check(self) except -1 nogil:
        with gil:
            if self.cancelled:
                raise Cancelled
            return PyErr_CheckSignals()


cdef class Workspace:
    """Owns uninitialised scratch memory, aligned to a cache line, for as long as it lives."""

    cdef void *reserve(self, Py_ssize_t count, Py_ssize_t size) except NULL:
        if count > (PY_SSIZE_T_MAX - 128) // size:
            raise MemoryError
        cdef cnp.npy_intp length = count * size + RS_ALIGNMENT - 1
        cdef uintptr_t start = RS_ALIGNMENT - 1
        cdef void **block
        if length < HUGE_PAGES_FROM:
            block = <void **>PyMem_Malloc(sizeof(void *) + length)
            if not block:
                raise MemoryError
            block[0], self.latest_block = self.latest_block, block
            start += <uintptr_t>(block + 1)
        else:
            array = cnp.PyArray_EMPTY(1, &length, cnp.NPY_UINT8, 0)
            self.arrays = (array, self.arrays)
            start += <uintptr_t>cnp.PyArray_DATA(array)
        return <void *>(start - start % RS_ALIGNMENT)

    def __dealloc__(self):
        cdef void **block = self.latest_block
        while block:
            self.latest_block = <void **>block[0]
            PyMem_Free(block)
            block = self.latest_block

    cdef double *doubles(self, Py_ssize_t count) except NULL:
        return <double *>self.reserve(count, sizeof(double))


cdef class Values(Workspace):
    """One sample, to be read a tile at a time, as often as needed. Here it lies in `whole`."""

    cdef int tile(self, Py_ssize_t index, Span *out) except -1 nogil:
        """Raises nothing here; a subclass may let Ctrl-C in."""
        out[0] = part(self.whole, index * TILE, min((index + 1) * TILE, self.whole.n))
        return 0
