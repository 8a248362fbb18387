cimport cython
cimport numpy as cnp

from rollstat._core.engine.arrays.base cimport Options, Watch
from rollstat._core.engine.threads.compiled_plan cimport CompiledPlan
from rollstat._core.engine.arrays.gaps cimport Gaps
from rollstat._core.engine.windows.kernel cimport Kernel
from rollstat._core.engine.arrays.reading cimport Data, Layout
from rollstat._core.engine.simd cimport rs_columns
from rollstat._core.engine.threads.tasks cimport Job


cdef class KernelJob(Job):
    cdef cnp.ndarray statistic
    cdef object details
    cdef rs_columns out
    cdef CompiledPlan plan
    cdef Options options
    cdef Py_ssize_t window
    cdef Data data
    cdef Layout layout
    cdef int begin(self, CompiledPlan plan, Data data, Py_ssize_t size) except -1
    cdef Kernel new_kernel(self, Py_ssize_t capacity)


@cython.final
cdef class SampleJob(KernelJob):
    cdef cnp.ndarray counts
    cdef Py_ssize_t batch
    cdef bint omit
    cdef int test_batch(self, Kernel kernel, Py_ssize_t series) except -1 nogil


@cython.final
cdef class RollingJob(KernelJob):
    cdef Gaps gaps
    cdef Py_ssize_t reach, chunk, chunks_per_series, capacity, group
    cdef int roll(self, Kernel kernel, Py_ssize_t series, Py_ssize_t start) except -1 nogil


cdef SampleJob sample_job(CompiledPlan plan, Data data, bint omit)
cdef RollingJob rolling_job(CompiledPlan plan, Data data, Py_ssize_t window, double min_count,
                            int detail_count, lengths)
