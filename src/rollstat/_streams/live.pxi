# What streams and panels share: everything but the single tick.
#
# Short operations on the tracker run under the GIL, or the object's critical section where there is
# none. Longer ones `hold` it, and other threads wait at the gate.


cdef enum:
    FREE, HELD, BORROWED


cdef inline void forget_all(Live live) noexcept nogil:
    live.tracker.clear(0)
    if live.timeline is not None:
        live.timeline.overflowed = 0


cdef inline int claim(Live live) except -1:
    """Until the caller next runs Python code or leaves its critical section, the tracker is its."""
    return live.wait() if live.access != FREE or live.tracker is None else 0


cdef inline bint moves_on(Live live, int64_t time) noexcept nogil:
    """Makes room for a tick at that time, unless it is before the last."""
    if is_earlier(live.timeline, live.tracker, time):
        return False
    live.timeline.advance(live.tracker, time)
    return True


cdef inline int move_to(Live live, bint has_time, int64_t time) except -1:
    """Before a tick, with the tracker claimed."""
    if live.timeline is None or not has_time or not moves_on(live, time):
        return live.refuse_time(has_time, time)
    return 0


cdef inline double pvalue_of(Live live, const Reading *reading) noexcept nogil:
    """For a null that has a vector function."""
    cdef double size = reading.detail[RS_TAIL_SIZE] if live.is_sized else reading.n
    if live.tail >= RS_ANY_CHI2_TAIL:
        return rs_evaluate_one_tailed(live.tail, reading.statistic, live.fixed_size, size)
    return rs_evaluate(live.tail, live.tracker.options.test.side, reading.statistic, size)


cdef object NANOSECONDS = np.dtype("M8[ns]")
cdef double PATIENCE = 5e7  # nanoseconds that Ctrl-C may have to wait
cdef int forks = 0  # between the first process and this one


def _count_fork():
    global forks
    forks += 1


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_count_fork)


cdef inline double *data_of(array) noexcept:
    return <double *>cnp.PyArray_DATA(<cnp.ndarray>array)


cdef int64_t as_nanoseconds(time) except? -1:
    cdef int overflow = 0
    cdef int64_t found
    if type(time) is int:
        found = PyLong_AsLongLongAndOverflow(time, &overflow)
        if not overflow and found >= -INT64_MAX:
            return found
    if (cnp.is_datetime64_object(time) and cnp.get_datetime64_unit(time) == cnp.NPY_FR_ns
            and cnp.get_datetime64_value(time) >= -INT64_MAX and time.dtype == NANOSECONDS):
        return cnp.get_datetime64_value(time)
    return durations.moment(time)


cdef void take_rows(Live stream, const double *x, const double *y, const int64_t *times,
                    Py_ssize_t count, double *out) noexcept nogil:
    cdef Py_ssize_t i, width = stream.width
    for i in range(count):
        if times:
            stream.timeline.advance(stream.tracker, times[i])
        stream.tracker.take_row(x + i * width, y + i * width, False, out + i * width)


cdef class Live:
    cdef Tracker tracker
    cdef Timeline timeline  # None unless the window is a duration
    cdef object plan, series, given_minimum
    cdef object labels, baseline_labels  # of a panel's series, once it has met some
    cdef bint knows_unit  # whether the step between integer times has been judged
    cdef Py_ssize_t width
    cdef bint is_panel, takes_one, takes_pair
    cdef int tail, detail_count
    cdef bint is_sized
    cdef double fixed_size  # 0 unless the null has one
    cdef int access, forks
    cdef object gate, holder

    cdef int start(self, plan, window, min_periods, Py_ssize_t width, capacity) except -1:
        if self.plan is not None:
            raise RuntimeError("this stream is initialised already; use reset() to start afresh")
        if self.is_panel and plan.baseline:
            self.baseline_labels = batches.as_labels(plan.baseline.labels)
        plan = batches.for_width(plan, width if self.is_panel else None)
        self.plan, self.series, self.width = plan, plan.test.series, width
        try:
            self.equip(window, min_periods, capacity)
        except BaseException:
            self.plan = None
            raise
        self.given_minimum = None if min_periods is None else int(min_periods)
        self.takes_one = self.series is not Series.TWO
        self.takes_pair = self.series is not Series.ONE
        self.tail, self.detail_count = (<CompiledPlan?>plan).tail, len(plan.test.details)
        self.is_sized, self.fixed_size = plan.null.is_sized, plan.null.fixed_size or 0
        return 0

    cdef int equip(self, window, min_periods, capacity) except -1:
        rows, minimum, duration = batches.check_size(self.plan, window, min_periods, self.width,
                                                     capacity)
        cdef Tracker tracker = batches.new_tracker(self.plan.test, self.width, duration is None)
        tracker.allocate((<Setup?>self.plan.setup).for_window(1 if duration else rows, minimum),
                         rows, self.width, self.series is Series.TWO)
        self.timeline = None if duration is None else Timeline(duration.nanoseconds, rows)
        self.tracker, self.labels = tracker, self.baseline_labels
        return 0

    cdef int refuse_time(self, bint has_time, int64_t time) except -1:
        if self.timeline is None or not has_time:
            raise batches.misplaced("time", has_time)
        raise batches.too_early(time, self.timeline.times[self.tracker.slot])

    cdef int judge_unit(self, time, int64_t now) except -1:
        """Before a tick, until one has moved the time on."""
        with cython.critical_section(self):
            claim(self)
            if self.timeline is None or not live(self.tracker):
                return 0
            latest, duration = self.timeline.times[self.tracker.slot], self.timeline.duration
        if now > latest:
            self.knows_unit = True
            if isinstance(time, (int, np.integer)):
                batches.check_unit(now, latest, duration)
        return 0

    cdef int wait(self) except -1:
        while self.access == HELD:
            gate = self.gate
            if self.forks != forks:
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
        if self.tracker is None:
            raise RuntimeError("this stream has not been initialised")
        return 0

    cdef int hold(self) except -1:
        gate, holder = threading.Lock(), threading.get_ident()
        gate.acquire()
        with cython.critical_section(self):
            claim(self)
            self.access, self.gate, self.holder, self.forks = HELD, gate, holder, forks
        return 0

    cdef int release(self) except -1:
        with cython.critical_section(self):
            gate = self.gate
            self.access = FREE
        gate.release()
        return 0

    cdef int check_revisable(self) except -1:
        if self.tracker.ticks == 0:
            raise ValueError("there is no tick to revise yet; call update first")
        return 0

    # The next seven need the tracker held. `rows` is a (time, series) array for x and perhaps y.

    cdef list history(self):
        cdef Tracker tracker = self.tracker
        rows = [np.empty((kept(tracker), self.width)) for _ in range(1 + tracker.two_series)]
        tracker.history(data_of(rows[0]), data_of(rows[len(rows) - 1]), self.width)
        return rows

    cdef int load(self, list rows, int64_t ticks) except -1:
        cdef const double *x = data_of(rows[0])
        cdef const double *y = data_of(rows[len(rows) - 1])
        cdef Py_ssize_t count = len(rows[0])
        with nogil:
            self.tracker.load(x, y, self.width, ticks, count)
        return 0

    cdef object times_held(self):
        cdef int64_t tick, ticks = self.tracker.ticks
        return np.array([self.timeline.times[slot_of(self.tracker, tick)]
                         for tick in range(ticks - live(self.tracker), ticks)], np.int64)

    cdef object feed(self, list rows, times):
        cdef const int64_t *moments = NULL if times is None else <int64_t *>data_of(times)
        statistics = np.empty_like(rows[0])
        cdef const double *x = data_of(rows[0])
        cdef const double *y = data_of(rows[len(rows) - 1])
        cdef double *out = data_of(statistics)
        cdef Py_ssize_t count = len(statistics), width = self.width, done = 0, at_once
        cdef double cost = width * (100 + self.tracker.window * self.plan.test.sweep)
        if is_brief(count * (cost + width * self.tracker.window / 10.0)):
            take_rows(self, x, y, moments, count, out)
            return statistics
        at_once = <Py_ssize_t>(PATIENCE / cost) + 1
        before = self.state() if count > at_once else None
        while True:
            with nogil:
                take_rows(self, x + done * width, y + done * width,
                          moments + done if moments else NULL, min(at_once, count - done),
                          out + done * width)
            done += at_once
            if done >= count:
                return statistics
            try:
                PyErr_CheckSignals()
            except BaseException:  # all the ticks are taken, or none
                self.take_state(before)
                raise

    cdef object state(self):
        state = checkpoints.State(
            self.plan.name, self.plan.options, self.tracker.window, self.given_minimum,
            self.width if self.is_panel else None, self.tracker.ticks, self.history(),
            labels=self.labels,
        )
        if self.timeline is None:
            return state
        return state._replace(duration=self.timeline.duration, times=self.times_held(),
                              overflowed=self.timeline.overflowed)

    cdef int take_state(self, state) except -1:
        self.load(state.rows, state.ticks)
        self.labels = state.labels
        if self.timeline is not None:
            while live(self.tracker) > len(state.times):  # the rest are the reference
                self.tracker.expire()
            self.timeline.overflowed = state.overflowed
            for tick, time in enumerate(state.times, state.ticks - len(state.times)):
                self.timeline.times[slot_of(self.tracker, tick)] = time
        return 0

    cdef object outcome(self):
        readings = np.empty((self.width, 2 + MAX_DETAILS))
        self.tracker.read(<Reading *>data_of(readings))
        history = self.history() if self.plan.null.needs_values else None
        return batches.outcome(self.plan, readings, history)

    def extend(self, x, y=None, *, times=None):
        """Feed many ticks, continuing from the present state, and return their statistics.

        A window by duration needs their `times`, unless x has a time index.
        """
        self.hold()
        try:
            width, is_timed = self.width if self.is_panel else None, self.timeline is not None
            duration = durations.Duration(self.timeline.duration) if is_timed else None
            data, times = batches.check_ticks(self.series, x, y, width, duration, times)
            labels = batches.labels_after(self.labels, 0, x=x, y=y) if self.is_panel else None
            window, count = self.tracker.window, len(data[0])
            if is_timed and count and is_earlier(self.timeline, self.tracker, times[0]):
                raise batches.too_early(times[0], self.timeline.times[self.tracker.slot])
            if is_timed or count <= max(window + self.plan.reference_rows,
                                        batches.FEWEST_FOR_BATCH):
                statistics = self.feed(batches.as_rows(self.series, data, self.width), times)
            else:
                statistics, rows = batches.roll_on(self.plan, self.history(), data, window,
                                                   int(self.tracker.options.test.min_count))
                self.load(rows, self.tracker.ticks + count)
            self.labels = labels
        finally:
            self.release()
        return statistics.reshape(data[0].shape)

    def reset(self):
        """Forget every tick."""
        with cython.critical_section(self):
            claim(self)
            forget_all(self)
            self.labels = self.baseline_labels

    @property
    def window(self):
        """How many ticks the window spans, or its duration. Assigning it starts afresh."""
        with cython.critical_section(self):
            claim(self)
            rows, timeline = self.tracker.window, self.timeline
        return rows if timeline is None else np.timedelta64(timeline.duration, "ns")

    @window.setter
    def window(self, window):
        self.hold()
        try:
            is_timed = self.timeline is not None and durations.duration(window) is not None
            self.equip(window, self.given_minimum, self.tracker.window if is_timed else None)
        finally:
            self.release()

    @property
    def min_periods(self):
        """The fewest non-missing values that give a result."""
        return self.given_minimum or (self.window if self.timeline is None else 1)

    @property
    def capacity(self):
        """The most ticks that a window by duration can hold; None for a window of rows."""
        with cython.critical_section(self):
            claim(self)
            return None if self.timeline is None else self.tracker.window

    @property
    def overflowed(self):
        """How many ticks have left the window early, for want of capacity."""
        with cython.critical_section(self):
            claim(self)
            return 0 if self.timeline is None else self.timeline.overflowed

    def result(self):
        """A snapshot of the present window, as a `rollstat.Result`."""
        self.hold()
        try:
            return batches.result(self.outcome(), self.is_panel)
        finally:
            self.release()

    def reject(self, alpha=0.05):
        """Whether the present window's p-value is at most `alpha`."""
        return self.result().reject(alpha)

    def critical_value(self, alpha=0.05):
        """The statistic at which the present window would be rejected."""
        return self.result().critical_value(alpha)

    @property
    def df(self):
        """The degrees of freedom of the present window, where the null distribution has them."""
        return self.result().df

    def confidence_interval(self, confidence_level=0.95):
        """`low, high` for the estimate behind the present window's test."""
        return self.result().confidence_interval(confidence_level)

    def checkpoint(self):
        """The whole state as portable bytes, for `rollstat.stream.restore`."""
        self.hold()
        try:
            return checkpoints.encode(self.state())
        finally:
            self.release()

    def _resume(self, plan, state):
        """Initialises from a decoded checkpoint, whose rows match its other fields."""
        self.is_panel = state.n_series is not None
        window, capacity = state.window, None
        if state.duration is not None:
            window, capacity = durations.Duration(state.duration), state.window
        self.start(plan, window, state.min_periods, state.n_series or 1, capacity)
        if plan.baseline and plan.baseline.outer:
            self.baseline_labels = state.labels
        self.hold()
        try:
            self.take_state(state)
        finally:
            self.release()

    def copy(self):
        """An independent stream that carries on as this one would."""
        import copy

        return copy.copy(self)

    def __reduce__(self):
        # Stored pickles name only public things: `restore`, and a user's own subclass.
        subclass = () if type(self).__module__.startswith("rollstat.") else (type(self),)
        restore = importlib.import_module("rollstat.stream").restore
        return restore, (self.checkpoint(), *subclass), getattr(self, "__dict__", None) or None

    def _settings(self):
        settings = {"window": self.window, "min_periods": self.given_minimum} | self.plan.options
        if self.timeline is not None:
            duration = durations.Duration(self.timeline.duration)
            settings |= {"window": str(duration), "capacity": self.capacity}
        return ", ".join([f"{name}={batches.shown(value)}" for name, value in settings.items()])
