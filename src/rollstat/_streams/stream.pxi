# One series, a tick at a time.

cimport cython
from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_Check
from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.arrays cimport Reading
from rollstat._core.engine.simd cimport RS_MAX_DETAILS

from rollstat._basics import checks

# Uses arguments.pxi: as_double, data_of, is_plain_row
# Uses c_interface.pxi: lend, loan_of
# Uses live.pxi: Live, enter, time_of_tick
# Uses live_window.pxi: LiveWindow, begin_tick, take_numbers, take_row


cdef class Stream(Live):
    """A test of the latest window: so many ticks, or a duration with a ``capacity``.

    Use one of the subclasses. Each also has its test's details as attributes, such as ``mean``.

    Examples
    --------
    >>> live = rs.stream.TTest(window=3)
    >>> [round(live.update(x), 2) for x in (4, 5, 6)]
    [nan, nan, 8.66]
    """

    def _begin(self, plan, window, min_periods, capacity):
        self.start(plan, window, min_periods, 1, capacity)

    def update(self, x, y=None, *, time=None):
        """Add a tick and return the statistic. A window by duration needs its ``time``."""
        return take_one(self, x, y, False, time)

    def revise(self, x, y=None):
        """Replace the latest tick, leaving no trace of it, and return the statistic."""
        return take_one(self, x, y, True, None)

    cdef Reading read(self) except *:
        cdef Reading reading
        with cython.critical_section(self.lock):
            enter(self)
            self.contents.tracker.read(&reading)
        return reading

    cdef double read_pvalue(self) except? -1:
        cdef Reading reading
        with cython.critical_section(self.lock):
            enter(self)
            if self.contents.tail is not None:
                self.contents.tracker.read(&reading)
                return self.contents.tail.pvalue(&reading)
        return self.result().pvalue

    @property
    def statistic(self):
        """The statistic of the present window; NaN where it is undefined."""
        return self.read().statistic

    @property
    def pvalue(self):
        """The p-value of the present window, computed when asked for."""
        return self.read_pvalue()

    def reject(self, alpha=0.05):
        """Whether the present window's p-value is at most ``alpha``."""
        if not (PyFloat_Check(alpha) and 0 < PyFloat_AS_DOUBLE(alpha) < 1):
            alpha = checks.between("alpha", alpha, 0, 1)
        return self.read_pvalue() <= PyFloat_AS_DOUBLE(alpha)

    @property
    def n(self):
        """The number of non-missing values in the window."""
        return <Py_ssize_t>self.read().n

    @property
    def ready(self):
        """Whether the window has ``min_periods`` non-missing values."""
        return self.n >= self.min_periods

    def borrow(self):
        """Lend the stream to compiled code, as a capsule. The loan ends when that is dropped."""
        return lend(self)

    def _lend(self):
        return loan_of(self)

    def __repr__(self):
        return f"{type(self).__name__}({self._shown_settings()})"


@cython.final
cdef class Detail:
    """Declares a detail, in the body of a stream class. Kernels write them in that order."""

    cdef int index

    def __set_name__(self, owner, name):
        names = owner.__dict__.get("_detail_names", ())
        if len(names) == RS_MAX_DETAILS:
            raise IndexError(name)
        self.index, owner._detail_names = len(names), (*names, name)

    def __get__(self, Stream stream, kind):
        if stream is None:
            return self
        cdef Reading reading = stream.read()
        return reading.detail[self.index]

    def __set__(self, stream, value):
        raise AttributeError("a stream's details are read-only")


@cython.final
cdef class Derived:
    """Declares a detail that no kernel writes. When it is read, a function finds it from the
    outcome."""

    cdef object function, name

    def __init__(self, function):
        self.function = function

    def __set_name__(self, owner, name):
        self.name = name
        owner._derived_details = owner.__dict__.get("_derived_details", {}) | {name: self.function}

    def __get__(self, Stream stream, kind):
        return self if stream is None else stream.result()._detail(self.name)

    def __set__(self, stream, value):
        raise AttributeError("a stream's details are read-only")


# A tick's numbers. With factors, their row goes beside it.
cdef struct Tick:
    double x, y
    bint is_pair


cdef inline Tick parse_tick(LiveWindow contents, x, y) except *:
    cdef bint is_pair = y is not None and contents.factors is None
    if contents.factors is None and not (contents.takes_pair if is_pair else contents.takes_one):
        contents.plan.inputs.check_tick(y)
    return Tick(as_double("x", x), as_double("y", y) if is_pair else 0, is_pair)


cdef inline object factor_row(LiveWindow contents, y):
    return y if is_plain_row(y, contents.y_width) else contents.plan.inputs.shared_row(y)[1]


cdef inline double take_parsed(LiveWindow contents, Tick tick, row, bint revising) noexcept:
    cdef double statistic
    if contents.factors is None:
        return take_numbers(contents, tick.x, tick.y, tick.is_pair, revising)
    take_row(contents, &tick.x, data_of(row), revising, &statistic)
    return statistic


cdef inline double take_one(Stream stream, x, y, bint revising, time) except? -1:
    """Takes a tick whose values are plain floats; any others are converted first."""
    cdef bint is_pair = y is not None
    cdef int64_t now = time_of_tick(stream, time)
    if PyFloat_Check(x) and (not is_pair or PyFloat_Check(y)):
        with cython.critical_section(stream.lock):
            enter(stream)
            if stream.contents.takes_pair if is_pair else stream.contents.takes_one:
                begin_tick(stream.contents, revising, time is not None, now)
                return take_numbers(stream.contents, PyFloat_AS_DOUBLE(x),
                                    PyFloat_AS_DOUBLE(y) if is_pair else 0, is_pair, revising)
    return convert_and_take(stream, x, y, revising, time is not None, now)


cdef double convert_and_take(Stream stream, x, y, bint revising, bint has_time,
                             int64_t time) except? -1:
    cdef LiveWindow contents = stream.current()
    cdef Tick tick = parse_tick(contents, x, y)
    if contents.factors is not None:
        y = factor_row(contents, y)
    with cython.critical_section(stream.lock):
        enter(stream)
        begin_tick(stream.contents, revising, has_time, time)
        return take_parsed(stream.contents, tick, y, revising)
