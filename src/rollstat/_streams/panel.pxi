# Many series, a row at a time.


cdef bint overlap(cnp.ndarray a, cnp.ndarray b) noexcept:
    cdef size_t first = <size_t>cnp.PyArray_DATA(a), second = <size_t>cnp.PyArray_DATA(b)
    return max(first, second) - min(first, second) < <size_t>cnp.PyArray_NBYTES(a)


cdef class Panel(Live):
    """Panel(kind, n_series, **options)
--

Many streams of one class, updated together.

It has the members of a stream, with an array of one value a series in place of each number.

Parameters
----------
kind
    A stream class.
n_series
    How many.
**options
    Those of that class.

Examples
--------
>>> panel = rs.stream.Panel(rs.stream.TTest, 2, window=3)
>>> panel.extend([[4, 1], [5, -1], [6, 0]])[-1].round(2)
array([8.66, 0.  ])
"""

    def __init__(self, kind, n_series, **options):
        if not (isinstance(kind, type) and issubclass(kind, Stream) and kind is not Stream):
            raise TypeError(
                f"kind must be a stream class such as rs.stream.TTest; got {checks.shown(kind)}"
            )
        width = checks.integer("n_series", n_series, 1, sizing.MAX_SERIES)
        # One stream could not take a baseline for each series.
        has_baselines = has_columns(options.get("reference"))
        shared = options | one_baseline(options) if has_baselines else options
        cdef Stream model = kind(**shared)
        plan = model.plan.against(options["reference"]) if has_baselines else model.plan
        self.is_panel = True
        try:
            self.start(plan, model.window, model.given_minimum, width, model.capacity)
            return
        except MemoryError:  # whose traceback would hold on to what was allocated
            pass
        raise sizing.too_large(lambda count: Panel(kind, count, **shared), width)

    cdef inline bint is_plain_row(self, row) noexcept:
        return is_plain_row(row, self.width)

    cdef object take(self, x, y, out, bint revising, time):
        cdef int64_t now = 0 if time is None else as_nanoseconds(time)
        if time is not None and not self.knows_unit:
            self.judge_unit(time, now)
        labels = None
        if self.factors is not None:
            y = factor_ticks.checked_row(self.plan, y)
            labels = batches.labels_after(self.labels, None, x=x)
            x = batches.check_row(Series.ONE, x, None, self.width)[0]
        elif not (self.is_plain_row(x) and (
            self.is_plain_row(y) if self.series is Series.TWO else y is None
        )):
            rows = batches.check_row(self.series, x, y, self.width)
            labels = batches.labels_after(self.labels, None, x=x, y=y)
            x, y = rows
        if out is not None and not (self.is_plain_row(out) and cnp.PyArray_ISWRITEABLE(out)):
            batches.check_out(out, self.width)
        cdef cnp.npy_intp width = self.width
        statistics = out
        # The kernel writes straight into `out` only if that cannot disturb a row it is reading.
        if not self.is_plain_row(out) or overlap(out, x) or y is not None and overlap(out, y):
            statistics = cnp.PyArray_EMPTY(1, &width, cnp.NPY_DOUBLE, 0)
        with cython.critical_section(self):
            claim(self)
            self.get_ready(revising, time is not None, now)
            if labels is not None:
                self.labels = labels
            take_row(self, <double *>cnp.PyArray_DATA(x),
                     <double *>cnp.PyArray_DATA(x if y is None else y), revising,
                     <double *>cnp.PyArray_DATA(statistics))
        if out is None or out is statistics:
            return statistics
        out[...] = statistics
        return out

    def update(self, x, y=None, *, out=None, time=None):
        """Add a tick to every series. Returns the statistics, in ``out`` if that is given."""
        return self.take(x, y, out, False, time)

    def revise(self, x, y=None, *, out=None):
        """Replace the latest row. Returns the statistics, in ``out`` if that is given."""
        return self.take(x, y, out, True, None)

    @property
    def n_series(self):
        """How many series it holds."""
        return self.width

    @property
    def statistic(self):
        """The statistic of each present window; NaN where it is undefined."""
        return self.result().statistic

    @property
    def pvalue(self):
        """The p-value of each present window."""
        return self.result().pvalue

    @property
    def n(self):
        """The number of non-missing values in each window."""
        return self.result().n

    @property
    def ready(self):
        """Whether each window has ``min_periods`` non-missing values."""
        return self.n >= self.min_periods

    def __getattr__(self, name):
        if self.plan is not None and (name in self.plan.test.details or self.factors is not None
                                      and name in ("coefficients", "stderrs")):
            return getattr(self.result(), name)
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def __repr__(self):
        settings = self._settings()
        return f"{type(self).__name__}({self.plan.name}, {self.width}, {settings})"


cdef dict one_baseline(dict options):
    return {"reference": np.zeros(floats("reference", options["reference"]).shape[0])}
