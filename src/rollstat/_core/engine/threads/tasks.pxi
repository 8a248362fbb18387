# Work that is cut into tasks, which threads can share.

from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.arrays cimport Interrupt, is_brief, spend

from rollstat._core.engine.threads import pool


cdef class Job:
    def __cinit__(self):
        self.interrupt = Interrupt.__new__(Interrupt)

    cdef object equip(self):
        """The tools that one thread needs, if any."""
        return None

    cdef int64_t do_task(self, object tools, Py_ssize_t task) except -1 nogil:
        """Returns roughly how many nanoseconds it took, less any that it has accounted for."""
        raise NotImplementedError

    cpdef run(self, Py_ssize_t first, Py_ssize_t last):
        """Does those of the `task_count` tasks. It is safe in several threads at once."""
        tools = self.equip()
        if self.keeps_gil:
            do_tasks(self, tools, first, last)
        else:
            with nogil:
                do_tasks(self, tools, first, last)

    cpdef finish(self, workers, double nanoseconds):
        """Does every task, in up to `workers` threads. `nanoseconds` is a rough cost of all."""
        if self.task_count > 1:
            pool.run(self, workers, nanoseconds)
        else:
            self.keeps_gil = is_brief(nanoseconds)
            self.run(0, self.task_count)


cdef int do_tasks(Job job, object tools, Py_ssize_t first, Py_ssize_t last) except -1 nogil:
    cdef int64_t spent = 0
    cdef Py_ssize_t task
    for task in range(first, last):
        spend(job.interrupt, &spent, job.do_task(tools, task))
    return 0
