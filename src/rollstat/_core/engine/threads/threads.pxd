cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.arrays cimport (
    Data, Gaps, Interrupt, Layout, Options, Setup, Span,
)
from rollstat._core.engine.simd cimport rs_columns
from rollstat._core.engine.windows.windows cimport Kernel


# From tasks.pxi.

cdef class Job:
    cdef public Py_ssize_t task_count
    cdef readonly Interrupt interrupt
    cdef bint keeps_gil
    cdef object equip(self)
    cdef int64_t do_task(self, object tools, Py_ssize_t task) except -1 nogil
    cpdef run(self, Py_ssize_t first, Py_ssize_t last)
    cpdef finish(self, workers, double nanoseconds)


# From compiled_plan.pxi.

cdef enum:
    NO_TAIL = -1  # the null has no vector function

cdef class CompiledPlan:
    cdef readonly Setup setup
    cdef readonly object null, inputs
    cdef readonly int side
    cdef readonly tuple details  # their names
    cdef readonly dict derived  # the last of those, each with its function of an outcome
    cdef readonly bint keeps_values  # for them
    cdef readonly int detail_count  # the columns that the kernel writes, with any private ones
    cdef int further_count  # those that it adds as it rolls, in place of the inputs' further runs
    cdef int tail
    cdef bint is_sized, needs_values, limits_sizes  # as the null has them
    cdef bint needs_y, subtracts  # as the inputs have them
    cdef bint has_data  # whether its options hold a reference or factors
    cdef public bint limits_windows  # whether some kinds of window must be refused
    cdef bint ordered
    cdef type kernel
    cdef object tracker
    cdef Py_ssize_t cost


# From kernel_jobs.pxi.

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


cdef class RollingJob(KernelJob):
    cdef Gaps gaps
    cdef object counts  # those gaps, or an array
    cdef int detail_count, further_count
    cdef double *further  # the columns after the details, one after the other
    cdef Py_ssize_t reach, chunk, chunks_per_series, capacity, group
    cdef int roll(self, object tools, Py_ssize_t series, Py_ssize_t start,
                  Py_ssize_t stop) except -1 nogil
    cdef int test_span(self, Kernel kernel, Py_ssize_t series, Span span, Py_ssize_t start,
                       const rs_columns *out) except -1 nogil


cdef SampleJob sample_job(CompiledPlan plan, Data data, bint omit)
cdef RollingJob rolling_job(CompiledPlan plan, Data data, Py_ssize_t window, double min_count,
                            int detail_count, int further_count, lengths, picks)
