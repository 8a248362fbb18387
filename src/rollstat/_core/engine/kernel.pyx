"""The interface between a test's arithmetic and the jobs that feed it data."""


cdef class Kernel(Workspace):
    """One thread's worker for one test. A job sets the fields, then calls one `prepare`."""

    cdef int prepare_samples(self, Py_ssize_t longest, Py_ssize_t batch) except -1:
        """Allocates for `batch` series at a time, none longer than `longest`."""
        return 0

    cdef int sample(self, Values values, Reading *out) except -1 nogil:
        """Tests the non-missing values of one series."""
        raise NotImplementedError

    cdef int samples(self, Py_ssize_t first, Py_ssize_t count, Reading *out) except -1 nogil:
        """Tests a batch of series. Kernels that sort override this, to sort them in one call."""
        cdef Py_ssize_t k
        for k in range(count):
            self.reader.select(first + k)
            self.sample(self.reader, out + k)
        return 0

    cdef int prepare_rolling(self) except -1:
        """Allocates for spans of up to `capacity` values, and `detail_count` columns."""
        return 0

    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil:
        """Tests the windows that end from `start` on, writing from the beginning of `out`.

        `start` is 0 where the series begins and one whole window otherwise. `found` is what a
        survey of the span found.
        """
        raise NotImplementedError

    cdef bint roll_unsurveyed(self, Span span, Py_ssize_t start,
                              const rs_columns *out) except -1 nogil:
        """May try to save the survey. True if it did the work of `roll`, and met no gap."""
        return False
