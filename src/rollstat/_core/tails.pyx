"""Distribution functions over flat float64 arrays."""
cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t

from rollstat._core.base cimport TILE, Watch, spend
from rollstat._core.simd cimport (RS_CHI2_TAIL, RS_CHUNK, RS_DENSITY, RS_ERFC, RS_NORMAL_TAIL,
                                  RS_PEARSON_TAIL, RS_SPEARMAN_TAIL, RS_STUDENT_TAIL, loops,
                                  rs_will_write)

cnp.import_array()

ERFC, DENSITY, NORMAL_TAIL, CHI2_TAIL = RS_ERFC, RS_DENSITY, RS_NORMAL_TAIL, RS_CHI2_TAIL
STUDENT_TAIL, PEARSON_TAIL, SPEARMAN_TAIL = RS_STUDENT_TAIL, RS_PEARSON_TAIL, RS_SPEARMAN_TAIL


@cython.final
cdef class TailJob:
    """Evaluates one function of `x` into `out`. `counts` is one sample size, or one for each x."""

    cdef readonly Py_ssize_t task_count
    cdef readonly Watch watch
    cdef readonly cnp.ndarray out
    cdef cnp.ndarray x, counts
    cdef double count
    cdef int function, side

    def __init__(self, int function, int side, x, counts=0):
        self.function, self.side = function, side
        self.x = cnp.PyArray_FROM_OTF(x, cnp.NPY_DOUBLE, cnp.NPY_ARRAY_IN_ARRAY)
        self.out = cnp.PyArray_EMPTY(self.x.ndim, self.x.shape, cnp.NPY_DOUBLE, 0)
        if cnp.PyArray_Check(counts):
            self.counts = cnp.PyArray_FROM_OTF(counts, cnp.NPY_INT64, cnp.NPY_ARRAY_IN_ARRAY)
        else:
            self.count = counts
        self.watch = Watch.__new__(Watch)
        self.task_count = (cnp.PyArray_SIZE(self.x) + TILE - 1) // TILE

    def run(self, Py_ssize_t first, Py_ssize_t last):
        cdef const double *x = <const double *>cnp.PyArray_DATA(self.x)
        cdef double *out = <double *>cnp.PyArray_DATA(self.out)
        cdef const int64_t *counts = NULL
        cdef Py_ssize_t task, start, i, n, size = cnp.PyArray_SIZE(self.x)
        cdef double[TILE] sizes
        cdef int64_t spent = 0
        if self.counts is not None:
            counts = <const int64_t *>cnp.PyArray_DATA(self.counts)
        with nogil:
            for task in range(first, last):
                start = task * TILE
                if (task - first) % (RS_CHUNK // TILE) == 0:
                    rs_will_write(out + start, min(RS_CHUNK, size - start))
                n = min(TILE, size - start)
                for i in range(n if counts else 0):
                    sizes[i] = counts[start + i]
                loops.gang.evaluate(self.function, self.side, x + start,
                                    &sizes[0] if counts else NULL, self.count, n, out + start)
                spend(self.watch, &spent, 8 * n)
