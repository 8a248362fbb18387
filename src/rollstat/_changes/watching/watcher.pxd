cimport cython
from libc.stdint cimport int64_t

from rollstat._changes.watching.ledger cimport Ledger
from rollstat._changes.watching.smoothing cimport Smoother
from rollstat._changes.watching.usual cimport MOST_BLOCKS, UsualSize

cdef enum:
    SUDDEN  # a quarter window against the one before
    LOCAL  # the window against the two before
    LASTING  # the window against the reference
    CONTRASTS

cdef enum:
    LONGEST = 0x10000000  # of a window, a reference or a period


cdef struct Contrast:
    int front, back  # the rows of its two means
    double front_sum, back_sum  # of the medians less the pivot, whatever changes they span
    double limit  # in usual sizes
    UsualSize usual


cdef struct Alarm:
    int sign
    int age  # the medians from the change on
    double size, before, after
    int earlier  # the medians before the change that the size is measured from
    double reference  # the level of all the known rows before it, or NaN
    double pvalue
    int front  # of the contrast that raised it
    bint is_lasting  # whether that was against the reference
    double standard_error  # of the difference of two means of that length
    double window_error, degrees  # the standard error of the mean of a window


@cython.final
cdef class Watcher:
    cdef int window
    cdef bint heeds_noise  # whether more noise must not pass for a change
    # Limits for a known usual size: on real metrics, on plain noise, and in the first blocks alone,
    # where a large step that was missed would be learnt as usual.
    cdef double z, plain_z, early_z
    cdef Smoother smoother
    cdef Contrast[CONTRASTS] contrasts

    cdef double *medians  # a ring of the latest `span`
    cdef signed char *departures  # beside each, how far its own row was from it, for dating
    cdef int span, head, until_recount
    cdef double pivot, latest_move  # of the median
    cdef int64_t still  # the medians since that move
    cdef int64_t age  # the medians at the present level
    cdef double brief_levels  # a count that fades over the reference

    # The reference, block by block. A median joins it as it leaves the window.
    cdef double[MOST_BLOCKS] sums
    cdef int[MOST_BLOCKS] counts
    cdef double open_sum, closed_sum
    cdef int64_t open_count, closed_count
    cdef int block_rows, block_count, short_blocks, place, rows_left
    cdef bint is_fixed

    cdef int allocate(self, int window) except -1
    cdef bint take(self, double value, Alarm *alarm) noexcept nogil
    cdef void add_median(self, double median) noexcept nogil
    cdef double clipped(self, int back) noexcept nogil
    cdef inline double sum_between(self, int start, int stop) noexcept nogil
    cdef void recount(self) noexcept nogil
    cdef bint compare(self, Alarm *alarm) noexcept nogil
    cdef bint judge(self, const double *values, Alarm *alarm) noexcept nogil
    cdef double usual_size(self, int k, double noise) noexcept nogil
    cdef void describe_alarm(self, Alarm *alarm, int k, double noise) noexcept nogil
    cdef double mean_between(self, int start, int stop) noexcept nogil
    cdef void accept(self, const Alarm *alarm) noexcept nogil
    cdef void restart(self, int age) noexcept nogil
    cdef void begin_block(self) noexcept nogil
    cdef void end_block(self) noexcept nogil
    cdef double limit_for(self, double degrees) noexcept nogil
    cdef void fix_reference(self) noexcept nogil
    cdef int transfer(self, Ledger ledger) except -1

    cdef inline double *median(self, int back) noexcept nogil:
        """The running median so many rows before the latest."""
        return self.medians + (self.head - back + (self.span if back > self.head else 0))
