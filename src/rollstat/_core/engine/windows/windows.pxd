cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from rollstat._core.engine.arrays.arrays cimport (
    Interrupt, Options, Reader, Reading, Span, Values, Workspace,
)
from rollstat._core.engine.simd cimport rs_columns


# From tracker.pxi.

# Of a ring: `count` slots from `first`, and so many from the start if it has `wrapped`.
cdef struct Arcs:
    Py_ssize_t first, count, wrapped


cdef class Tracker(Workspace):
    cdef Options options
    cdef Py_ssize_t window, width, pitch, slot
    cdef int64_t ticks, expired  # those numbered below `expired` have left early
    cdef int64_t oldest  # of a reference by duration
    cdef bint two_series
    # Rings of `window` rows, `pitch` apart. `slot` is the latest row; y is x for one series.
    cdef double *x
    cdef double *y
    cdef Values copy  # of the window, for a test that must compute afresh

    cdef int prepare(self) except -1
    cdef void forget(self) noexcept nogil
    cdef void slide(self, double x_out, double y_out, double x, double y) noexcept nogil
    cdef void amend(self, double x_out, double y_out, double x, double y) noexcept nogil
    cdef void leave(self, Py_ssize_t slot, double x_out, double y_out) noexcept nogil
    cdef void read(self, Reading *out) noexcept nogil

    cdef int allocate(self, Options options, Py_ssize_t window, Py_ssize_t width,
                      bint two_series) except -1
    cdef void clear(self, int64_t ticks) noexcept nogil
    cdef void push(self, double x, double y) noexcept nogil
    cdef void expire(self) noexcept nogil
    cdef double update(self, double x, double y) noexcept nogil
    cdef double revise(self, double x, double y) noexcept nogil
    cdef void take_row(self, const double *x, const double *y, bint revising,
                       double *out) noexcept nogil
    cdef void load(self, const double *x, const double *y, Py_ssize_t stride,
                   int64_t ticks, Py_ssize_t count) noexcept nogil
    cdef void history(self, double *x, double *y, Py_ssize_t stride) noexcept nogil
    cdef void start_reference_at(self, int64_t tick, bint is_complete) noexcept nogil
    cdef int prepare_copy(self) except -1
    cdef void copy_window(self) noexcept nogil


cdef inline Py_ssize_t held(Tracker tracker) noexcept nogil:
    """How many rows of the ring have been used."""
    return <Py_ssize_t>min(tracker.ticks, tracker.window)


cdef inline Py_ssize_t live(Tracker tracker) noexcept nogil:
    """How many ticks are in the window."""
    return <Py_ssize_t>min(tracker.ticks - tracker.expired, tracker.window)


cdef inline Py_ssize_t kept(Tracker tracker) noexcept nogil:
    """How many ticks are in the window, or in the reference before it."""
    return <Py_ssize_t>min(tracker.ticks - tracker.oldest,
                           live(tracker) + tracker.options.reference.rows)


cdef inline Py_ssize_t slot_of(Tracker tracker, int64_t tick) noexcept nogil:
    cdef Py_ssize_t slot = tracker.slot - <Py_ssize_t>(tracker.ticks - 1 - tick)
    return slot + tracker.window if slot < 0 else slot


cdef inline void turn(Tracker tracker) noexcept nogil:
    tracker.ticks += 1
    tracker.slot = tracker.slot + 1 if tracker.slot + 1 < tracker.window else 0


cdef inline Arcs arcs_in_use(Tracker tracker, Py_ssize_t block) noexcept nogil:
    """The whole blocks of slots that cover the window and the tick that left last."""
    cdef Py_ssize_t room = (tracker.window + block - 1) & -block, stop, first
    if live(tracker) + 2 * block >= tracker.window:
        return Arcs(0, room, 0)
    first, stop = tracker.slot - live(tracker), (tracker.slot + block) & -block
    if first >= 0:
        return Arcs(first & -block, stop - (first & -block), 0)
    first = (first + tracker.window) & -block
    return Arcs(first, room - first, stop)


# From two_stacks.pxi.

cdef struct Stacks:
    int64_t split, low, reached, latest_tick  # the suffixes go back to `low`
    double *suffixes
    double *prefix  # of the ticks before `reached`
    double *latest  # the prefix and the tick numbered `latest_tick`


cdef class SummaryTracker(Tracker):
    cdef Py_ssize_t size  # of a summary, in doubles
    cdef int64_t step  # between splits, or 0 if they are not evenly spaced
    cdef Stacks present, coming
    cdef double *whole
    cdef double *nodes  # of the tree, where there is no step
    cdef int64_t node_mask

    cdef int prepare_summaries(self, Py_ssize_t size) except -1
    cdef void add(self, double *out, const double *summary, double x, double y) noexcept nogil
    cdef void merge(self, double *out, const double *earlier, const double *later) noexcept nogil
    cdef void read_summary(self, const double *summary, Reading *out) noexcept nogil


# From two_windows.pxi.

# What one step does at a slot of each ring. A value that is missing, or not there, is NaN. The
# slot is -1 if only the reference moves.
cdef struct Move:
    Py_ssize_t slot, reference_slot
    double leaving, entering, reference_leaving, reference_entering


cdef class TwoWindows(Tracker):
    cdef Tracker reference  # None beside a fixed baseline
    cdef bint is_complete  # whether a reference by duration has passed

    cdef Tracker new_reference(self)
    cdef void follow(self, const Move *move) noexcept nogil
    cdef void step(self, Py_ssize_t slot, double leaving, double entering,
                   bint passes) noexcept nogil


cdef inline bint has_passed(TwoWindows tracker) noexcept nogil:
    if tracker.options.reference.is_timed:
        return tracker.is_complete
    return tracker.reference is None or live(tracker.reference) == tracker.options.reference.rows


# From timeline.pxi.

@cython.final
cdef class Timeline(Workspace):
    cdef int64_t *times  # nanoseconds, by the tick's lowest bits
    cdef int64_t mask, overflowed
    cdef uint64_t duration, reference_duration
    cdef bint is_complete  # whether the reference has passed

    cdef void clear(self) noexcept nogil
    cdef void advance(self, Tracker tracker, int64_t time) noexcept nogil
    cdef void advance_reference(self, Tracker tracker, int64_t time) noexcept nogil


cdef inline int64_t time_of(Timeline timeline, int64_t tick) noexcept nogil:
    return timeline.times[tick & timeline.mask]


cdef inline uint64_t age_of(Timeline timeline, int64_t tick, int64_t now) noexcept nogil:
    return <uint64_t>now - <uint64_t>time_of(timeline, tick)


cdef inline bint is_earlier(Timeline timeline, Tracker tracker, int64_t time) noexcept nogil:
    return live(tracker) and time < time_of(timeline, tracker.ticks - 1)


# From seasons.pxi.

cdef enum:
    SEASONS = 3  # the earlier periods that a value is compared with


@cython.final
cdef class Seasons(Workspace):
    cdef uint64_t period
    cdef Py_ssize_t room, width
    cdef double *values  # a ring of rows
    cdef double *reduced
    cdef int64_t *times  # null if the period is in rows
    cdef int64_t ticks
    cdef int64_t sources[SEASONS]  # the latest row's earlier ones; negative where there is none
    cdef int64_t cursors[SEASONS]

    cdef void clear(self) noexcept nogil
    cdef bint advance(self, int64_t time) noexcept nogil
    cdef uint64_t age(self, int64_t tick, int64_t time) noexcept nogil
    cdef int64_t nearest(self, int64_t *cursor, int64_t time, uint64_t age) noexcept nogil
    cdef const double *reduce(self, const double *row) noexcept nogil


# From kernel.pxi.

cdef class Kernel(Workspace):
    cdef Options options
    cdef Py_ssize_t window, capacity
    cdef Py_ssize_t series  # the one in hand
    cdef Py_ssize_t piece  # the rows that `roll_piece` takes after its history
    cdef int detail_count
    cdef Reader reader
    cdef Interrupt interrupt
    cdef int64_t spent
    cdef const int64_t *lengths  # by the span's rows; null if every window has `window` of them
    cdef const uint8_t *wanted  # by the span's rows, for one that `skips_rows`; null if all are
    cdef double *further  # columns beyond the details, `further_pitch` apart; or null
    cdef Py_ssize_t further_pitch
    # For the plain path.
    cdef object tracker_type
    cdef Tracker follower
    cdef bint two_series
    cdef Py_ssize_t tracked

    cdef int prepare_samples(self, Py_ssize_t longest, Py_ssize_t batch) except -1
    cdef int sample(self, Values values, Reading *out) except -1 nogil
    cdef int samples(self, Py_ssize_t first, Py_ssize_t count, Reading *out) except -1 nogil

    cdef int prepare_rolling(self) except -1
    cdef bint skips_rows(self) noexcept nogil
    cdef bint roll_unsurveyed(self, Span span, Py_ssize_t start,
                              const rs_columns *out) except -1 nogil
    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil
    cdef int roll_uneven(self, Span span, Py_ssize_t start, int found,
                         const rs_columns *out) except -1 nogil

    cdef int roll_in_pieces(self, Span span, Py_ssize_t start, int found,
                            const rs_columns *out) except -1 nogil
    cdef int roll_piece(self, Span span, Py_ssize_t start, int found,
                        const rs_columns *out) except -1 nogil

    cdef int roll_plainly(self, Span span, Py_ssize_t start, const rs_columns *out) except -1 nogil
    cdef Py_ssize_t rows_at(self, Py_ssize_t row) noexcept nogil
    cdef Py_ssize_t reference_rows_at(self, Py_ssize_t row) noexcept nogil
    cdef Py_ssize_t longest_window(self, Py_ssize_t start, Py_ssize_t stop) noexcept nogil
    cdef Tracker new_tracker(self, Py_ssize_t window)
    cdef Tracker allocated_tracker(self, Py_ssize_t window)
    cdef int start_tracking(self, Py_ssize_t longest) except -1 nogil
    cdef int track_to(self, Span span, Py_ssize_t end, Reading *out) except -1 nogil
