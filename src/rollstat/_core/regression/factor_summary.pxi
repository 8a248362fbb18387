# The classical regression on factors as a summary, so that a tick's cost is free of the window.
#
# Of the factors and then x, a summary holds the count, a pivot row, the means less that, and the
# lower triangle of the products about the means.

cimport cython
from libc.string cimport memcpy, memmove

from rollstat._core.engine.arrays.arrays cimport Reading, both_present, undefined
from rollstat._core.engine.windows.windows cimport SummaryTracker

# Uses factor_kernel.pxi: FactorKernel, MOST_SUMS
# Uses factor_repair.pxi: MOST_FACTORS


@cython.final
cdef class FactorSummary(SummaryTracker):
    cdef FactorKernel kernel  # which solves the sums, or failing that the window itself
    cdef Py_ssize_t columns

    def __init__(self):
        self.kernel = FactorKernel()

    def sibling(self):
        """One that shares the kernel's scratch memory."""
        cdef FactorSummary other = FactorSummary.__new__(FactorSummary)
        other.kernel = self.kernel
        return other

    cdef int prepare(self) except -1:
        self.columns = self.options.factors.count + 1
        if not self.kernel.window:
            self.kernel.options, self.kernel.window = self.options, self.window
            self.kernel.prepare_samples(self.window, 1)
        self.prepare_copy()
        return self.prepare_summaries(1 + self.columns * (self.columns + 5) // 2)

    cdef void add(self, double *out, const double *summary, double x, double y) noexcept nogil:
        cdef Py_ssize_t j, k = self.columns - 1
        cdef double[MOST_FACTORS + 1] gaps
        if not both_present(x, y):
            memmove(out, summary, self.size * sizeof(double))
            return
        memcpy(gaps, self.options.factors.values + <Py_ssize_t>y * k, k * sizeof(double))
        gaps[k] = x
        for j in range(self.columns):
            out[1 + j] = summary[1 + j] if summary[0] else gaps[j]
            gaps[j] = (gaps[j] - out[1 + j]) - summary[1 + self.columns + j]
        self.pool(out, summary, gaps, 1, NULL)

    cdef void merge(self, double *out, const double *earlier, const double *later) noexcept nogil:
        cdef Py_ssize_t j, means = 1 + self.columns
        cdef double[MOST_FACTORS + 1] gaps
        if not (earlier[0] and later[0]):
            memmove(out, earlier if earlier[0] else later, self.size * sizeof(double))
            return
        for j in range(self.columns):
            gaps[j] = (later[1 + j] - earlier[1 + j]) + (later[means + j] - earlier[means + j])
            out[1 + j] = earlier[1 + j]
        self.pool(out, earlier, gaps, later[0], later)

    cdef inline void pool(self, double *out, const double *earlier, const double *gaps,
                          double count, const double *later) noexcept nogil:
        """Adds `count` rows whose means are `gaps` above the earlier ones. One has no `later`."""
        cdef Py_ssize_t i, j, means = 1 + self.columns, at = means + self.columns
        cdef double share = count / (earlier[0] + count), weight = earlier[0] * share
        out[0] = earlier[0] + count
        for j in range(self.columns):
            out[means + j] = earlier[means + j] + share * gaps[j]
            for i in range(j + 1):
                out[at] = earlier[at] + (later[at] if later else 0) + weight * gaps[j] * gaps[i]
                at += 1

    cdef void read_summary(self, const double *summary, Reading *out) noexcept nogil:
        cdef Py_ssize_t i, j, at = 0, k = self.columns - 1
        cdef const double *means = summary + 1 + self.columns
        cdef const double *products = means + self.columns
        cdef double n = summary[0]
        cdef double[MOST_SUMS] sums  # as the kernel lays them out
        undefined(out, n)
        if n < max(self.options.test.min_count, k + 2):
            return
        for j in range(k):
            for i in range(j + 1):
                sums[2 + 2 * k + at] = products[at] + n * means[j] * means[i]
                at += 1
        for j in range(k):
            sums[2 + j], sums[2 + k + j] = products[at + j] + n * means[k] * means[j], n * means[j]
        sums[0], sums[1] = n * means[k], products[at + k] + n * means[k] * means[k]
        if not self.kernel.test_sums(sums, summary + 1, <Py_ssize_t>n, out):
            self.copy_window()
            self.kernel.sample(self.copy, out)
