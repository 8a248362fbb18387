# What streams and panels share: everything but the single tick.
#
# Short operations on the tracker run under the GIL, or the object's critical section where there is
# none. Longer ones `hold` it, and other threads wait at the gate.


cdef enum:
    FREE, HELD, BORROWED


cdef inline void forget_all(Live live) noexcept nogil:
    live.tracker.clear(0)
    if live.timeline is not None:
        live.timeline.overflowed, live.timeline.is_complete = 0, False
    if live.seasons is not None:
        live.seasons.clear()


cdef inline int claim(Live live) except -1:
    """Until the caller next runs Python code or leaves its critical section, the tracker is its."""
    return live.wait() if live.access != FREE or live.tracker is None else 0


cdef inline bint moves_on(Live live, int64_t time) noexcept nogil:
    """Makes room for a tick at that time, unless it is before the last."""
    if is_earlier(live.timeline, live.tracker, time):
        return False
    live.timeline.advance(live.tracker, time)
    return True


cdef inline const double *reduced(Live live, const double *row, bint revising) noexcept nogil:
    """As the tracker is to take it: with a period, less the cycle. The time has moved on."""
    if live.seasons is None:
        return row
    if not revising and live.seasons.advance(
        0 if live.timeline is None else time_of(live.timeline, live.tracker.ticks)
    ):
        live.timeline.overflowed += 1
    return live.seasons.reduce(row)


cdef inline double take_tick(Live live, double x, double y, bint revising) noexcept nogil:
    if live.seasons is not None:
        x = y = reduced(live, &x, revising)[0]
    return live.tracker.revise(x, y) if revising else live.tracker.update(x, y)


cdef inline void take_row(Live live, const double *x, const double *y, bint revising,
                          double *out) noexcept nogil:
    """With factors, `y` is a row of those."""
    if live.seasons is not None:
        x = y = reduced(live, x, revising)
    elif live.factors is not None:
        y = live.factors.numbered(y, live.tracker.ticks - revising)
    live.tracker.take_row(x, y, revising, out)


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
    cdef int side = live.tracker.options.test.side
    cdef double pvalue = rs_evaluate(live.tail, side, reading.statistic, size)
    if not live.has_kurtosis or pvalue != pvalue:
        return pvalue
    cdef double kurtosis = reading.detail[RS_TAIL_KURTOSIS]
    return max(pvalue, rs_evaluate(live.tail, side, reading.statistic * fat_tail_scale(kurtosis),
                                   fat_tail_size(kurtosis, size)))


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


cdef bint is_plain_row(row, Py_ssize_t width) noexcept:
    return (
        cnp.PyArray_CheckExact(row) and cnp.PyArray_TYPE(row) == cnp.NPY_DOUBLE
        and cnp.PyArray_ISCARRAY_RO(row) and cnp.PyArray_NDIM(row) == 1
        and cnp.PyArray_DIM(row, 0) == width
    )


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
        take_row(stream, x + i * width, y + i * stream.y_width, False, out + i * width)


cdef class Live:
    cdef Tracker tracker
    cdef Timeline timeline  # None unless the window, the reference or the period is a duration
    cdef Seasons seasons  # None without a period
    cdef FactorRing factors  # None without any
    cdef object sizes
    cdef object plan, series, given_minimum
    cdef object labels, baseline_labels  # of a panel's series, once it has met some
    cdef bint knows_unit  # whether the step between integer times has been judged
    cdef Py_ssize_t width, y_width
    cdef bint is_panel, takes_one, takes_pair
    cdef int tail, detail_count
    cdef bint is_sized, has_kurtosis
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
        self.takes_pair = self.series is not Series.ONE and self.factors is None
        self.tail = (<CompiledPlan?>plan).tail
        self.detail_count = len(plan.test.stream._detail_names)
        self.is_sized, self.fixed_size = plan.null.is_sized, plan.null.fixed_size or 0
        self.has_kurtosis = plan.null.has_kurtosis
        return 0

    cdef int equip(self, window, min_periods, capacity) except -1:
        sizes = sizing.sizes_of(self.plan, window, min_periods, self.width, capacity)
        cdef Tracker tracker = batches.new_tracker(self.plan.test, self.width, not sizes.duration)
        cdef Setup setup = self.plan.setup
        cdef FactorRing factors = None
        if sizes.factor_count:
            factors = FactorRing(sizes.rows, sizes.factor_count, self.width)
            setup = self.plan.on_factors(factors.rows).setup
        if sizes.reference_duration:
            setup = setup.against(sizes.reference_rows, None, 0)
        cdef Options options = setup.for_window(1 if sizes.duration else sizes.rows, sizes.minimum)
        options.by_rows = not sizes.duration
        tracker.allocate(options, sizes.rows, self.width, self.series is Series.TWO)
        timeline = seasons = None
        if sizes.shortest:
            timeline = Timeline(sizes.duration, sizes.reference_duration,
                                sizes.rows + sizes.reference_rows * bool(sizes.reference_duration))
        if sizes.season_rows:
            seasons = cycles.seasons_for(self.plan.period, sizes.season_rows, self.width)
        self.timeline, self.seasons, self.sizes = timeline, seasons, sizes
        self.factors, self.y_width = factors, sizes.factor_count or self.width
        self.tracker, self.labels = tracker, self.baseline_labels
        return 0

    cdef int refuse_time(self, bint has_time, int64_t time) except -1:
        if self.timeline is None or not has_time:
            raise batches.misplaced("time", has_time)
        raise batches.too_early(time, self.latest_time())

    cdef int64_t latest_time(self) noexcept:
        return time_of(self.timeline, self.tracker.ticks - 1)

    cdef int judge_unit(self, time, int64_t now) except -1:
        """Before a tick, until one has moved the time on."""
        with cython.critical_section(self):
            claim(self)
            if self.timeline is None or not live(self.tracker):
                return 0
            latest, sizes = self.latest_time(), self.sizes
        if now > latest:
            self.knows_unit = True
            if isinstance(time, (int, np.integer)):
                batches.check_unit(now, latest, sizes.shortest.nanoseconds)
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

    cdef int get_ready(self, bint revising, bint has_time, int64_t time) except -1:
        """For a row, with the tracker claimed."""
        if revising:
            return self.check_revisable()
        return move_to(self, has_time, time) if has_time or self.timeline is not None else 0

    # The next seven need the tracker held. `rows` is a (time, series) array for x and perhaps y.

    cdef list history(self):
        cdef Tracker tracker = self.tracker
        rows = [np.empty((kept(tracker), self.width)) for _ in range(1 + tracker.two_series)]
        tracker.history(data_of(rows[0]), data_of(rows[len(rows) - 1]), self.width)
        if self.factors is not None:
            rows[1] = self.factors.latest(len(rows[0]), tracker.ticks)
        return rows

    cdef int load(self, list rows, int64_t ticks) except -1:
        if self.factors is not None:
            rows = [rows[0], self.factors.loaded(rows[1], ticks)]
        cdef const double *x = data_of(rows[0])
        cdef const double *y = data_of(rows[len(rows) - 1])
        cdef Py_ssize_t count = len(rows[0])
        with nogil:
            self.tracker.load(x, y, self.width, ticks, count)
        return 0

    cdef object times_held(self):
        cdef int64_t tick, ticks = self.tracker.ticks
        count = kept(self.tracker) if self.timeline.reference_duration else live(self.tracker)
        return np.array([time_of(self.timeline, tick) for tick in range(ticks - count, ticks)],
                        np.int64)

    cdef object feed(self, list rows, times):
        cdef const int64_t *moments = NULL if times is None else <int64_t *>data_of(times)
        statistics = np.empty_like(rows[0])
        cdef const double *x = data_of(rows[0])
        cdef const double *y = data_of(rows[len(rows) - 1])
        cdef double *out = data_of(statistics)
        cdef Py_ssize_t count = len(statistics), width = self.width, done = 0, at_once
        cdef double cost = width * self.sizes.tick_cost
        if is_brief(count * (cost + width * self.tracker.window / 10.0)):
            take_rows(self, x, y, moments, count, out)
            return statistics
        at_once = <Py_ssize_t>(PATIENCE / cost) + 1
        before = self.state() if count > at_once else None
        while True:
            with nogil:
                take_rows(self, x + done * width, y + done * self.y_width,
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
        if self.seasons is not None:
            state = state._replace(seasons=checkpoints.Seasons(*self.seasons.held()))
        if self.timeline is None:
            return state
        return state._replace(
            duration=self.sizes.duration or None, capacity=self.sizes.capacity,
            held=live(self.tracker), times=self.times_held(), overflowed=self.timeline.overflowed,
            is_complete=self.timeline.is_complete,
        )

    cdef int take_state(self, state) except -1:
        cdef int64_t tick
        if len(state.rows[0]) > self.sizes.rows + self.sizes.reference_rows:
            raise ValueError("it holds more rows than its capacity allows")
        self.load(state.rows, state.ticks)
        self.labels = state.labels
        if self.seasons is not None:
            self.seasons.reduced_afresh(*state.seasons)
        if self.timeline is not None:
            while live(self.tracker) > state.held:  # the rest are the reference
                self.tracker.expire()
            self.timeline.overflowed = state.overflowed
            self.timeline.is_complete = state.is_complete
            for tick, time in enumerate(state.times, state.ticks - len(state.times)):
                self.timeline.times[tick & self.timeline.mask] = time
            if self.timeline.reference_duration:
                self.tracker.start_reference_at(state.ticks - len(state.times), state.is_complete)
        return 0

    cdef object outcome(self):
        if self.factors is not None:
            return factor_ticks.outcome(self.plan, *self.history(), self.sizes.minimum)
        readings = np.empty((self.width, 2 + MAX_DETAILS))
        self.tracker.read(<Reading *>data_of(readings))
        history = self.history() if self.plan.null.needs_values else None
        return batches.outcome(self.plan, readings, history)

    def extend(self, x, y=None, *, times=None):
        """Feed many ticks, continuing from the present state, and return their statistics.

        A window by duration needs their ``times``, unless x has a time index.
        """
        self.hold()
        try:
            width, is_timed = self.width if self.is_panel else None, self.timeline is not None
            series, factor_rows = self.series, []
            if self.factors is not None:
                factor_rows = [factor_ticks.checked_rows(self.plan, x, y)]
                series, y = Series.ONE, None
            data, times = batches.check_ticks(series, x, y, width, self.sizes.shortest, times)
            labels = batches.labels_after(self.labels, 0, x=x, y=y) if self.is_panel else None
            window, count = self.tracker.window, len(data[0])
            if is_timed and count and is_earlier(self.timeline, self.tracker, times[0]):
                raise batches.too_early(times[0], self.latest_time())
            is_few = count <= max(window + self.plan.reference_rows, batches.FEWEST_FOR_BATCH)
            if is_few or is_timed or self.seasons is not None or factor_rows:
                rows = batches.as_rows(series, data, self.width) + factor_rows
                statistics = self.feed(rows, times)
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
            sizes = self.sizes
        return np.timedelta64(sizes.duration, "ns") if sizes.duration else sizes.rows

    @window.setter
    def window(self, window):
        self.hold()
        try:
            is_timed = self.plan.durations or durations.duration(window) is not None
            self.equip(window, self.given_minimum, self.sizes.capacity if is_timed else None)
        finally:
            self.release()

    @property
    def min_periods(self):
        """The fewest non-missing values that give a result."""
        return self.given_minimum or (self.window if type(self.window) is int else 1)

    @property
    def capacity(self):
        """The most ticks that the first of its durations can hold; None if it has none."""
        with cython.critical_section(self):
            claim(self)
            sizes = self.sizes
        return sizes.capacity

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
        """Whether the present window's p-value is at most ``alpha``."""
        return self.result().reject(alpha)

    def critical_value(self, alpha=0.05):
        """The statistic at which the present window would be rejected."""
        return self.result().critical_value(alpha)

    @property
    def df(self):
        """The degrees of freedom of the present window, where the null distribution has them."""
        return self.result().df

    def confidence_interval(self, confidence_level=0.95):
        """``low, high`` for the estimate behind the present window's test."""
        return self.result().confidence_interval(confidence_level)

    def summary(self, alpha=0.05):
        """The present window's test in words, as `rollstat.Result.summary` gives it."""
        return self.result()._summary(alpha, True)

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
        window = state.window if state.duration is None else durations.Duration(state.duration)
        self.start(plan, window, state.min_periods, state.n_series or 1, state.capacity)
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
        if self.sizes.duration:
            settings["window"] = str(durations.Duration(self.sizes.duration))
        if self.timeline is not None:
            settings["capacity"] = self.capacity
        return ", ".join([f"{name}={batches.shown(value)}" for name, value in settings.items()])
