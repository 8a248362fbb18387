"""What every kernel shares: options, scratch memory and interruption."""
cimport cython
cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.stdint cimport uintptr_t

from rollstat._core.engine.simd cimport RS_ALIGNMENT, RS_KNOWN_SIGMA, RS_MEAN, RS_PAIR, RS_SHAPE

cnp.import_array()

cdef enum:
    HUGE_PAGES_FROM = 1 << 22  # NumPy asks for those, but is slower to allocate

MEAN, KNOWN_SIGMA, SHAPE, PAIR = RS_MEAN, RS_KNOWN_SIGMA, RS_SHAPE, RS_PAIR


class Cancelled(Exception):
    """Stops a worker thread after another thread has failed or been interrupted."""


@cython.final
cdef class Setup:
    """A test's checked options, in the form that kernels read."""

    def __init__(self, int detail_count, int side=0, double null_value=0, *, int family=RS_MEAN,
                 double sigma=1, bint correction=False, int variant=0, int centre=CENTRE_GIVEN,
                 Py_ssize_t lookahead=1, double ddof=0, double grid=0, int kind=0, int trends=0,
                 Py_ssize_t lags=0):
        self.detail_count = detail_count
        self.options.test.family = family
        self.options.test.side = side
        self.options.test.null_value = null_value
        self.options.test.sigma = sigma
        self.options.test.correction = 0.5 * correction
        self.options.variant = self.options.test.variant = variant
        self.options.centre = centre
        self.options.lookahead = lookahead
        self.options.ddof = ddof
        self.options.grid = grid
        self.options.kind, self.options.trends, self.options.lags = kind, trends, lags

    def against(self, Py_ssize_t lead, cnp.ndarray baselines):
        """The same with a reference. `baselines` is None, or C-ordered float64 with a row for each
        series or one for all."""
        cdef Setup setup = Setup.__new__(Setup)
        setup.options, setup.detail_count = self.options, self.detail_count
        setup.options.lead, setup.baselines = lead, baselines
        if baselines is not None:
            setup.options.baseline = <const double *>cnp.PyArray_DATA(baselines)
            setup.options.baseline_size = baselines.shape[1]
            setup.options.baseline_pitch = baselines.shape[1] if baselines.shape[0] > 1 else 0
        return setup

    cdef Options for_window(self, Py_ssize_t window, double min_count) noexcept nogil:
        cdef Options options = self.options
        options.test.min_count = min_count
        options.test.slack = max(1.0, window / 1000.0)
        return options


@cython.final
cdef class Watch:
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
