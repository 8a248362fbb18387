"""Distribution functions over flat float64 arrays."""
cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t

from rollstat._core.engine.base cimport TILE
from rollstat._core.engine.simd cimport (RS_CHI2_TAIL, RS_CHUNK, RS_DENSITY, RS_ERFC,
                                         RS_NORMAL_TAIL, RS_PEARSON_TAIL, RS_SPEARMAN_TAIL,
                                         RS_STUDENT_TAIL, loops, rs_will_write)

cnp.import_array()

ERFC, DENSITY, NORMAL_TAIL, CHI2_TAIL = RS_ERFC, RS_DENSITY, RS_NORMAL_TAIL, RS_CHI2_TAIL
STUDENT_TAIL, PEARSON_TAIL, SPEARMAN_TAIL = RS_STUDENT_TAIL, RS_PEARSON_TAIL, RS_SPEARMAN_TAIL


@cython.final
cdef class TailJob(Job):
    cdef int64_t do_task(self, object tools, Py_ssize_t task) except -1 nogil:
        cdef const int64_t *counts = NULL
        if self.counts is not None:
            counts = <const int64_t *>cnp.PyArray_DATA(self.counts)
        cdef Py_ssize_t start = task * RS_CHUNK, stop = min(start + RS_CHUNK, self.size)
        cdef const double *x = <const double *>cnp.PyArray_DATA(self.x)
        cdef double *out = <double *>cnp.PyArray_DATA(self.out)
        cdef double[2 * TILE] sizes
        cdef Py_ssize_t i, n
        rs_will_write(out + start, stop - start)
        while start < stop:
            n = min(2 * TILE, stop - start) if counts else stop - start
            for i in range(n if counts else 0):
                sizes[i] = counts[start + i]
            loops.gang.evaluate(self.function, self.side, x + start,
                                &sizes[0] if counts else NULL, self.count, n, out + start)
            start += n
        return 8 * RS_CHUNK


cpdef TailJob tail_job(int function, int side, x, double count=0, counts=None):
    """Evaluates one function of `x` into `out`, for samples of `count` values.

    Given `counts`, one for each x, `count` need only be the usual one, or 0.
    """
    cdef TailJob job = TailJob.__new__(TailJob)
    job.function, job.side, job.count = function, side, count
    job.x = as_plain(x, cnp.NPY_DOUBLE)
    job.out = cnp.PyArray_SimpleNew(job.x.ndim, job.x.shape, cnp.NPY_DOUBLE)
    if counts is not None:
        job.counts = as_plain(counts, cnp.NPY_INT64)
    job.size = cnp.PyArray_SIZE(job.x)
    job.task_count = (job.size + RS_CHUNK - 1) // RS_CHUNK
    return job


cdef cnp.ndarray as_plain(cnp.ndarray values, int kind):
    if cnp.PyArray_TYPE(values) == kind and cnp.PyArray_ISCARRAY_RO(values):
        return values
    return cnp.PyArray_FROM_OTF(values, kind, cnp.NPY_ARRAY_IN_ARRAY)
