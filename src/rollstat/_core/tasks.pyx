"""Work that is cut into tasks, which threads can share."""
from rollstat import _threads


cdef class Job:
    def __cinit__(self):
        self.watch = Watch.__new__(Watch)

    cpdef run(self, Py_ssize_t first, Py_ssize_t last):
        """Does those of the `task_count` tasks. It is safe in several threads at once."""
        raise NotImplementedError

    cpdef finish(self, workers, double nanoseconds):
        """Does every task, in up to `workers` threads. `nanoseconds` is a rough cost of all."""
        if self.task_count > 1:
            _threads.run(self, workers, nanoseconds)
        else:
            self.run(0, self.task_count)
