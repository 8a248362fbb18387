# Distribution functions over flat float64 arrays.

cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t

import numpy as np

from rollstat._core.engine.arrays.arrays cimport TILE
from rollstat._core.engine.simd cimport (
    RS_ANY_CHI2_TAIL, RS_CHI2_TAIL, RS_CHUNK, RS_DENSITY, RS_ERFC, RS_KOLMOGOROV_TAIL,
    RS_MACKINNON_TAIL, RS_NORMAL_TAIL, RS_PEARSON_TAIL, RS_SPEARMAN_TAIL, RS_STUDENT_TAIL,
    RS_TAIL_KURTOSIS, RS_TAIL_SIZE, RS_UNTIED_COUNT, loops, rs_will_write,
)
from rollstat._core.engine.threads.threads cimport Job
from rollstat._core.tails.formulas cimport fat_tail_scale, fat_tail_size


ERFC, DENSITY, NORMAL_TAIL, CHI2_TAIL = RS_ERFC, RS_DENSITY, RS_NORMAL_TAIL, RS_CHI2_TAIL
STUDENT_TAIL, PEARSON_TAIL, SPEARMAN_TAIL = RS_STUDENT_TAIL, RS_PEARSON_TAIL, RS_SPEARMAN_TAIL
ANY_CHI2_TAIL, KOLMOGOROV_TAIL = RS_ANY_CHI2_TAIL, RS_KOLMOGOROV_TAIL
MACKINNON_TAIL = RS_MACKINNON_TAIL
# How many columns of details a kernel must write for a null to find that one.
WITH_TAIL_SIZE, WITH_KURTOSIS = RS_TAIL_SIZE + 1, RS_TAIL_KURTOSIS + 1
WITH_UNTIED_COUNT = RS_UNTIED_COUNT + 1


@cython.final
cdef class TailJob(Job):
    cdef int64_t do_task(self, object tools, Py_ssize_t task) except -1 nogil:
        cdef const void *counts = NULL if self.counts is None else cnp.PyArray_DATA(self.counts)
        cdef const double *given = NULL
        cdef Py_ssize_t start = task * RS_CHUNK, stop = min(start + RS_CHUNK, self.size)
        cdef const double *x = <const double *>cnp.PyArray_DATA(self.x)
        cdef double *out = <double *>cnp.PyArray_DATA(self.out)
        cdef double[2 * TILE] sizes
        cdef Py_ssize_t i, n
        rs_will_write(out + start, stop - start)
        while start < stop:
            n = min(2 * TILE, stop - start) if counts else stop - start
            if counts and cnp.PyArray_TYPE(self.counts) == cnp.NPY_DOUBLE:
                given = <const double *>counts + start
            elif counts:
                given = sizes
                for i in range(n):
                    sizes[i] = (<const int64_t *>counts)[start + i]
            if self.function >= RS_ANY_CHI2_TAIL:
                loops.evaluate_one_tailed(self.function, x + start, given, self.count, n,
                                          out + start)
            else:
                loops.unrolled.evaluate(self.function, self.side, x + start, given, self.count, n,
                                        out + start)
            if self.kurtosis is not None:
                self.allow_for_fat_tails(start, n, sizes)
            start += n
        return (8 + (<int64_t>self.count if self.function == RS_ANY_CHI2_TAIL else 0)) * RS_CHUNK

    cdef void allow_for_fat_tails(self, Py_ssize_t start, Py_ssize_t n,
                                  double *sizes) noexcept nogil:
        """Each p-value becomes the larger of itself and that of a Student with its kurtosis."""
        cdef const double *x = <const double *>cnp.PyArray_DATA(self.x) + start
        cdef const double *given = <const double *>cnp.PyArray_DATA(self.counts) + start
        cdef const double *kurtosis = <const double *>cnp.PyArray_DATA(self.kurtosis) + start
        cdef double *out = <double *>cnp.PyArray_DATA(self.out) + start
        cdef double[2 * TILE] scaled, fat
        cdef Py_ssize_t i
        if n <= 0:
            return
        for i in range(n):
            scaled[i] = x[i] * fat_tail_scale(kurtosis[i])
            sizes[i] = fat_tail_size(kurtosis[i], given[i])
        loops.unrolled.evaluate(self.function, self.side, scaled, sizes, 0, n, fat)
        for i in range(n):
            out[i] = max(out[i], fat[i])


cpdef TailJob tail_job(int function, int side, x, double count=0, counts=None,
                       kurtosis=None):
    """Evaluates one function of `x` into `out`, for samples of `count` values.

    Given `counts`, one for each x, `count` need only be the usual one, or 0. A `kurtosis` for each
    needs them as floats.
    """
    cdef TailJob job = TailJob.__new__(TailJob)
    job.function, job.side, job.count = function, side, count
    job.x = as_plain(x, cnp.NPY_DOUBLE)
    job.out = cnp.PyArray_SimpleNew(job.x.ndim, job.x.shape, cnp.NPY_DOUBLE)
    if counts is not None:
        job.counts = as_plain(counts, cnp.NPY_DOUBLE if counts.dtype.kind == "f" else cnp.NPY_INT64)
    if kurtosis is not None:
        job.kurtosis = as_plain(kurtosis, cnp.NPY_DOUBLE)
    job.size = cnp.PyArray_SIZE(job.x)
    job.task_count = (job.size + RS_CHUNK - 1) // RS_CHUNK
    return job


cdef cnp.ndarray as_plain(cnp.ndarray values, int kind):
    if cnp.PyArray_TYPE(values) == kind and cnp.PyArray_ISCARRAY_RO(values):
        return values
    return cnp.PyArray_FROM_OTF(values, kind, cnp.NPY_ARRAY_IN_ARRAY)


def fat_tails(kurtosis, sizes):
    """Each statistic's scale of the statistic and the size at which a fat tail is read."""
    found = np.empty((2, len(sizes)))
    kurtosis, sizes = as_plain(kurtosis, cnp.NPY_DOUBLE), as_plain(sizes, cnp.NPY_DOUBLE)
    cdef const double *k = <const double *>cnp.PyArray_DATA(kurtosis)
    cdef const double *size = <const double *>cnp.PyArray_DATA(sizes)
    cdef double *out = <double *>cnp.PyArray_DATA(found)
    cdef Py_ssize_t i, count = min(len(kurtosis), len(sizes))
    for i in range(count):
        out[i], out[count + i] = fat_tail_scale(k[i]), fat_tail_size(k[i], size[i])
    return found
