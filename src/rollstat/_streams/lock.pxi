# Makes the calls on a stream take turns.
#
# A short operation runs in the lock's critical section, which with a GIL is the GIL itself. A
# longer one holds the lock, and other threads wait at its gate.

cimport cython

import os
import threading


cdef enum:
    FREE, HELD, BORROWED

cdef int fork_count = 0  # between the first process and this one


def _count_fork():
    global fork_count
    fork_count += 1


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_count_fork)


cdef inline int claim(Lock lock) except -1:
    """Wait for exclusive access, which lasts until the caller runs Python code or leaves the
    lock's critical section."""
    return lock.wait() if lock.access != FREE else 0


@cython.final
@cython.no_gc
cdef class Lock:
    cdef int access, fork_count
    cdef object gate, holder

    def __enter__(self):
        self.hold()

    def __exit__(self, *_):
        self.release()

    cdef int wait(self) except -1:
        while self.access == HELD:
            gate = self.gate
            if self.fork_count != fork_count:
                raise RuntimeError(
                    "this stream was in the middle of another thread's call when the process "
                    "forked, so here it is unusable; make a new one, or restore a checkpoint"
                )
            if self.holder == threading.get_ident():
                raise RuntimeError("this stream is in the middle of another call in this thread")
            with gate:
                pass
        if self.access == BORROWED:
            raise RuntimeError("this stream is borrowed by compiled code; release the loan first")
        return 0

    cdef int hold(self) except -1:
        """Take exclusive access until `release`."""
        gate, holder = threading.Lock(), threading.get_ident()
        gate.acquire()
        with cython.critical_section(self):
            claim(self)
            self.access, self.gate, self.holder, self.fork_count = HELD, gate, holder, fork_count
        return 0

    cdef int release(self) except -1:
        with cython.critical_section(self):
            gate = self.gate
            self.access = FREE
        gate.release()
        return 0

    cdef int lend(self) except -1:
        """Refuse every call until `take_back`, since a loan can last indefinitely."""
        with cython.critical_section(self):
            claim(self)
            self.access = BORROWED
        return 0

    cdef void take_back(self) noexcept:
        with cython.critical_section(self):
            self.access = FREE
