# Many series, a row at a time.

cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t

import numpy as np

from rollstat._basics import checks
from rollstat._inputs.baselines import has_columns
from rollstat._streams import batches, sizing
from rollstat._tables.unpacking import floats

# Uses arguments.pxi: data_of, is_plain_row
# Uses live.pxi: Live, enter, time_of_tick
# Uses live_window.pxi: LiveWindow, begin_tick, take_row
# Uses stream.pxi: Stream


cdef bint overlap(cnp.ndarray a, cnp.ndarray b) noexcept:
    cdef size_t first = <size_t>cnp.PyArray_DATA(a), second = <size_t>cnp.PyArray_DATA(b)
    return (second - first < <size_t>cnp.PyArray_NBYTES(a)
            or first - second < <size_t>cnp.PyArray_NBYTES(b))


def check_kind(kind):
    if not (isinstance(kind, type) and issubclass(kind, Stream) and kind is not Stream):
        raise TypeError(
            f"kind must be a stream class such as rs.stream.TTest; got {checks.shown(kind)}"
        )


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
        check_kind(kind)
        width = checks.integer("n_series", n_series, 1, sizing.MAX_SERIES)
        # One stream could not take a baseline for each series.
        has_baselines = has_columns(options.get("reference"))
        shared = options | one_baseline(options) if has_baselines else options
        cdef Stream model = kind(**shared)
        plan = model.current().plan
        if has_baselines:
            plan = plan.given(reference=options["reference"])
        self.is_panel = True
        try:
            self.start(plan, model.window, model.given_minimum, width, model.capacity)
            return
        except MemoryError:  # whose traceback would hold on to what was allocated
            pass
        raise sizing.too_large(lambda count: Panel(kind, count, **shared), width)

    cdef object take(self, x, y, out, bint revising, time):
        cdef int64_t now = time_of_tick(self, time)
        cdef LiveWindow contents = self.current()
        cdef cnp.npy_intp width = contents.width
        labels = None
        if not (is_plain_row(x, width) and (
            is_plain_row(y, contents.y_width) if contents.tracker.two_series else y is None
        )):
            second, shared_row = contents.plan.inputs.shared_row(y)
            rows = batches.check_row(contents.plan.inputs, x, second, width)
            labels = batches.labels_after(self.labels, None, x=x, y=second)
            x, y = rows[0], rows[1] if shared_row is None else shared_row
        if out is not None and not (is_plain_row(out, width) and cnp.PyArray_ISWRITEABLE(out)):
            batches.check_out(out, width)
        statistics = out
        # The kernel writes straight into `out` only if that cannot disturb a row it is reading.
        if not is_plain_row(out, width) or overlap(out, x) or y is not None and overlap(out, y):
            statistics = cnp.PyArray_EMPTY(1, &width, cnp.NPY_DOUBLE, 0)
        with cython.critical_section(self.lock):
            enter(self)
            begin_tick(self.contents, revising, time is not None, now)
            if labels is not None:
                self.labels = labels
            take_row(self.contents, data_of(x), data_of(x if y is None else y), revising,
                     data_of(statistics))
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
        return self.current().width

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
        plan = None if self.contents is None else self.contents.plan
        if plan is not None and (name in plan.details or name in plan.inputs.mappings):
            return getattr(self.result(), name)
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def __repr__(self):
        name = self.current().plan.name
        return f"{type(self).__name__}({name}, {self.n_series}, {self._shown_settings()})"


cdef dict one_baseline(dict options):
    return {"reference": np.zeros(floats("reference", options["reference"]).shape[0])}
