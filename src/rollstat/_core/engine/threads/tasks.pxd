from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.base cimport Watch


cdef class Job:
    cdef public Py_ssize_t task_count
    cdef readonly Watch watch
    cdef bint keeps_gil
    cdef object equip(self)
    cdef int64_t do_task(self, object tools, Py_ssize_t task) except -1 nogil
    cpdef run(self, Py_ssize_t first, Py_ssize_t last)
    cpdef finish(self, workers, double nanoseconds)
