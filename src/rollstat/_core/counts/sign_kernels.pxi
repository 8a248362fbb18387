# The sign and runs tests over samples and rolling windows.

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, NAN, ldexp, nextafter
from libc.string cimport memset

from rollstat._core.counts.formulas cimport rs_runs_z, rs_signed_sum_z
from rollstat._core.engine.arrays.arrays cimport (
    Options, Reading, RunsOptions, Setup, Span, Values, advanced, fill, tile_count, undefined,
)
from rollstat._core.engine.simd cimport (
    RS_ABOVE, RS_BELOW, RS_HAS_GAPS, RS_ONLY_DETAIL, RS_RUNS, RS_RUNS_ABOVE, RS_RUNS_BELOW, loops,
    rs_columns, rs_signs,
)
from rollstat._core.engine.windows.windows cimport Kernel
from rollstat._core.moments.moments cimport ExactSum, ScaledFloat, excess_over, sum_exactly


cdef enum:
    TIES_BELOW, TIES_ABOVE, TIES_DROP

cdef enum:
    CENTRE_GIVEN, CENTRE_MEDIAN, CENTRE_MEAN

# The counts of the vector loops. `count_signs` adds to those before the last.
cdef enum:
    ABOVE, BELOW, PRESENT, CROSSINGS

TIES = {"below": TIES_BELOW, "above": TIES_ABOVE, "drop": TIES_DROP}
CENTRES = {"median": CENTRE_MEDIAN, "mean": CENTRE_MEAN}


def with_runs(Setup setup not None, str ties, centre):
    """A setup for the runs test. Without a `centre`, the cutoff is the null value."""
    setup.options.runs = RunsOptions(TIES[ties], CENTRES[centre] if centre else CENTRE_GIVEN)
    return setup


cdef inline int is_above(const Options *options, double x) noexcept nogil:
    cdef double cutoff = options.test.null_value
    return (x >= cutoff) if options.runs.ties == TIES_ABOVE else (x > cutoff)


cdef inline int is_below(const Options *options, double x) noexcept nogil:
    cdef double cutoff = options.test.null_value
    return (x <= cutoff) if options.runs.ties == TIES_BELOW else (x < cutoff)


cdef inline void read_signs(const Options *options, double n, double above, double below,
                            Reading *out) noexcept nogil:
    undefined(out, n)
    if n >= options.test.min_count:
        out.statistic = rs_signed_sum_z(&options.test, above - below, above + below)
        out.detail[RS_ABOVE], out.detail[RS_BELOW] = above, below


cdef inline void read_runs(const Options *options, double n, double runs, double above,
                           double below, Reading *out) noexcept nogil:
    undefined(out, n)
    if n >= options.test.min_count:
        out.statistic = rs_runs_z(&options.test, runs, above, below)
        out.detail[RS_RUNS] = runs
        out.detail[RS_RUNS_ABOVE], out.detail[RS_RUNS_BELOW] = above, below


cdef class SignKernel(Kernel):
    cdef double *discarded
    cdef double *totals

    cdef int prepare_rolling(self) except -1:
        self.discarded = self.doubles(self.window)
        return 0

    cdef int sample(self, Values values, Reading *out) except -1 nogil:
        cdef double[CROSSINGS] counts = [0, 0, 0]
        cdef Py_ssize_t tile
        cdef Span span
        for tile in range(tile_count(values)):
            values.tile(tile, &span)
            loops.count_signs(span.x, span.n, self.options.test.null_value, counts)
        read_signs(&self.options, counts[PRESENT], counts[ABOVE], counts[BELOW], out)
        return 0

    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil:
        cdef rs_signs job = new_job(self, span, found & RS_HAS_GAPS)
        slide(&job, span.n, start, out, self.discarded)
        return 0

    cdef int roll_uneven(self, Span span, Py_ssize_t start, int found,
                         const rs_columns *out) except -1 nogil:
        cdef rs_signs job = new_job(self, span, True)
        self.make_uneven(&job)
        loops.roll_uneven_signs(&job, start, span.n, out)
        return 0

    cdef int make_uneven(self, rs_signs *job) except -1 nogil:
        job.lengths, job.pitch = self.lengths, self.capacity + 9
        if not self.totals:
            with gil:
                self.prepare_rolling()
                self.totals = self.doubles(4 * job.pitch)
        job.totals = self.totals
        return 0


@cython.final
cdef class RunsKernel(SignKernel):
    cdef double *sortable
    cdef double *latest
    cdef double *following

    cdef int prepare_samples(self, Py_ssize_t longest, Py_ssize_t batch) except -1:
        if self.options.runs.centre == CENTRE_MEDIAN:
            self.sortable = self.doubles(longest + 1)
        return 0

    cdef int sample(self, Values values, Reading *out) except -1 nogil:
        cdef Options options = self.options
        cdef Py_ssize_t tile, i, n = 0, above = 0, below = 0, runs = 0
        cdef int up, down, category, latest = 0
        cdef double[CROSSINGS] counts
        cdef Span span
        if options.runs.centre == CENTRE_MEAN:
            cut_at_mean(&options, values)
        elif options.runs.centre == CENTRE_MEDIAN:
            cut_at_median(&options, values, self.sortable)
        for tile in range(tile_count(values)):
            values.tile(tile, &span)
            fill(counts, CROSSINGS, 0)
            loops.count_signs(span.x, span.n, options.test.null_value, counts)
            n += <Py_ssize_t>counts[PRESENT]
            if counts[PRESENT] == span.n and (
                options.runs.ties == TIES_BELOW or counts[ABOVE] + counts[BELOW] == span.n
            ):
                # Every value is either above the cutoff or in the other category.
                runs += loops.count_crossings(span.x, span.n, options.test.null_value)
                runs += 2 * is_above(&options, span.x[0]) - 1 != latest
                latest = 2 * is_above(&options, span.x[span.n - 1]) - 1
                above += <Py_ssize_t>counts[ABOVE]
                below += span.n - <Py_ssize_t>counts[ABOVE]
                continue
            for i in range(span.n):
                up, down = is_above(&options, span.x[i]), is_below(&options, span.x[i])
                category = up - down + (latest & (up + down - 1))  # a gap repeats the latest
                runs += category != latest
                latest = category
                above += up
                below += down
        read_runs(&options, n, runs, above, below, out)
        return 0

    cdef int prepare_rolling(self) except -1:
        self.latest = self.doubles(self.capacity + 1) + 1
        self.following = self.doubles(self.capacity + 1) + 1
        return SignKernel.prepare_rolling(self)

    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil:
        cdef bint gaps = found & RS_HAS_GAPS or self.options.runs.ties == TIES_DROP
        cdef rs_signs job = new_job(self, span, gaps)
        self.categorise(&job)
        if not counts_at_once(&job, start):
            # Without gaps this is needed only to fill the first window.
            self.bridge(&job, span.n if gaps else min(self.window, span.n))
        slide(&job, span.n, start, out, self.discarded)
        return 0

    cdef int roll_uneven(self, Span span, Py_ssize_t start, int found,
                         const rs_columns *out) except -1 nogil:
        cdef rs_signs job = new_job(self, span, True)
        self.make_uneven(&job)
        self.categorise(&job)
        self.bridge(&job, span.n)
        loops.roll_uneven_signs(&job, start, span.n, out)
        return 0

    cdef void categorise(self, rs_signs *job) noexcept nogil:
        job.ties_above = self.options.runs.ties == TIES_ABOVE
        job.ties_below = self.options.runs.ties == TIES_BELOW
        job.latest, job.next = self.latest, self.following

    cdef void bridge(self, const rs_signs *job, Py_ssize_t count) noexcept nogil:
        cdef double dropped = job.test.null_value if self.options.runs.ties == TIES_DROP else NAN
        loops.bridge_gaps(job.x, count, dropped, self.latest, self.following)


cdef rs_signs new_job(Kernel kernel, Span span, bint gaps) noexcept nogil:
    cdef rs_signs job
    memset(&job, 0, sizeof(job))
    job.test, job.x, job.window, job.gaps = kernel.options.test, span.x, kernel.window, gaps
    return job


cdef inline bint counts_at_once(const rs_signs *job, Py_ssize_t start) noexcept nogil:
    """Whether the first window can be counted whole, rather than filled a value at a time."""
    return start and (not job.latest or job.ties_below and not job.gaps)


cdef void slide(rs_signs *job, Py_ssize_t length, Py_ssize_t start, const rs_columns *out,
                double *discarded) noexcept nogil:
    """Fills the first window, keeping those results only where they open the series."""
    cdef Py_ssize_t full = min(job.window, length)
    cdef rs_columns first = out[0], later = advanced(out, full - start)
    cdef bint gaps = job.gaps
    if counts_at_once(job, start):
        loops.count_signs(job.x, full, job.test.null_value, job.counts)
        if job.latest:
            job.counts[CROSSINGS] = loops.count_crossings(job.x, full, job.test.null_value)
    else:
        if start:
            first.statistic, first.detail[RS_ONLY_DETAIL] = discarded, NULL
        job.gaps = True
        loops.unrolled.roll_signs(job, 0, full, &first)
        job.gaps = gaps
    loops.unrolled.roll_signs(job, full, length, &later)


cdef void cut(Options *options, double level, bint exact) noexcept nogil:
    """A centre that falls between floats lies just above `level`, and ties with nothing."""
    options.test.null_value = level
    if not exact:
        options.runs.ties = TIES_BELOW


cdef int cut_at_median(Options *options, Values values, double *kept) except -1 nogil:
    cdef Py_ssize_t tile, i
    cdef cnp.npy_intp n = 0
    cdef Span span
    for tile in range(tile_count(values)):
        values.tile(tile, &span)
        for i in range(span.n):
            kept[n] = span.x[i]
            n += span.x[i] == span.x[i]
    if n == 0:
        return 0
    # NumPy is about three times as quick to place one value as two.
    with gil:
        cnp.PyArray_SimpleNewFromData(1, &n, cnp.NPY_DOUBLE, kept).partition((n - 1) // 2)
    cdef double lower = kept[(n - 1) // 2]
    cdef bint exact = n % 2
    for i in range(n // 2, n):
        exact |= kept[i] == lower
    cut(options, lower, exact)
    return 0


cdef int cut_at_mean(Options *options, Values values) except -1 nogil:
    """The mean is exact, so that rounding cannot decide which side a value falls on."""
    cdef Py_ssize_t tile, i
    cdef double level = 0, higher
    cdef Span span
    for tile in range(tile_count(values)):
        values.tile(tile, &span)
        for i in range(span.n):
            if span.x[i] == INFINITY or span.x[i] == -INFINITY:
                level += span.x[i]
    if level != 0:
        cut(options, level, True)
        return 0
    cdef ExactSum total
    sum_exactly(values, &total)
    if total.count == 0:
        cut(options, NAN, True)
        return 0
    cdef ScaledFloat rough = excess_over(total, 0)
    level = nextafter(ldexp(rough.mantissa / total.count, rough.exponent), 0)
    while excess_over(total, level).mantissa < 0:
        level = nextafter(level, -INFINITY)
    while True:
        higher = nextafter(level, INFINITY)
        if higher == INFINITY or excess_over(total, higher).mantissa < 0:
            break
        level = higher
    cut(options, level, excess_over(total, level).mantissa == 0)
    return 0
