from rollstat._core.base cimport Watch


cdef class Job:
    cdef public Py_ssize_t task_count
    cdef readonly Watch watch
    cpdef run(self, Py_ssize_t first, Py_ssize_t last)
    cpdef finish(self, workers, double nanoseconds)
