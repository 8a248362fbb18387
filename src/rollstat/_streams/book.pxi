# A stream for each key: the part of `Keyed` that takes ticks.

cimport cython
cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_GET_ITEM
from libc.stdint cimport INT64_MIN, int64_t

import numpy as np

from rollstat._core.engine.arrays.arrays cimport Reading, is_brief
from rollstat._core.engine.windows.windows cimport live

from rollstat._streams import batches, keys as key_rules

# Uses arguments.pxi: as_nanoseconds, data_of
# Uses c_interface.pxi: new_loan
# Uses live_window.pxi: LiveWindow, PATIENCE, begin_tick
# Uses lock.pxi: Lock, claim
# Uses member_cache.pxi: Member, MemberCache
# Uses stream.pxi: Stream, Tick, factor_row, parse_tick, take_parsed


cdef Py_ssize_t GROUPED = 2 ** 14  # ticks at a time, which then stay in the cache


cdef inline object plain_key(key):
    """A key whose hash and equality run no Python code. An integer's size is checked if it is
    new."""
    if type(key) is str or type(key) is int:
        return key
    if type(key) is not tuple:
        return key_rules.checked(key)
    for part in <tuple>key:
        if type(part) is not str and type(part) is not int:
            return key_rules.checked(key)
    return key


cdef inline void count_tick(Book book, Member member) noexcept nogil:
    """For a tick that the member is about to take."""
    book.ticks += 1
    member.fed_at, member.own_ticks = book.ticks, member.window.tracker.ticks + 1


cdef class Book:
    """Its streams share its lock."""

    cdef Lock lock
    cdef Stream model  # which takes no tick; None until the book is initialised
    cdef dict members
    cdef MemberCache cache
    cdef Py_ssize_t limit
    cdef int64_t ticks
    cdef bint knows_unit

    def __cinit__(self):
        self.lock, self.members, self.cache = Lock.__new__(Lock), {}, MemberCache()

    def _begin(self, Stream model not None, Py_ssize_t limit):
        if self.model is not None:
            raise RuntimeError("this book is initialised already; use reset() to start afresh")
        self.model, self.limit = model, limit

    cdef LiveWindow template(self):
        if self.model is None:
            raise RuntimeError("this book has not been initialised")
        return self.model.contents

    cdef Member new_member(self, key, Py_ssize_t waiting):
        """One that is yet to be added, as so many others are."""
        key_rules.checked(key)
        if len(self.members) + waiting >= self.limit:
            raise key_rules.too_many(key, self.limit)
        plan, sizes = self.template().plan, self.template().sizes
        cdef Member member = Member.__new__(Member)
        cdef Stream stream = plan.test.stream.__new__(plan.test.stream)
        stream.lock, stream.given_minimum = self.lock, self.model.given_minimum
        stream.contents, stream.is_member = LiveWindow(plan, sizes, 1), True
        member.stream, member.window = stream, stream.contents
        return member

    def update(self, key, x, y=None, *, time=None):
        """Add a tick to a key's stream, which is made on first use, and return its statistic."""
        return self.take(plain_key(key), x, y, False, time)

    def revise(self, key, x, y=None):
        """Replace a key's latest tick, and return its statistic."""
        return self.take(plain_key(key), x, y, True, None)

    cdef double take(self, key, x, y, bint revising, time) except? -1:
        cdef LiveWindow template = self.template()
        cdef Tick tick = parse_tick(template, x, y)
        cdef int64_t now = 0 if time is None else as_nanoseconds(time)
        cdef Member member
        if template.factors is not None:
            y = factor_row(template, y)
        if time is not None and not self.knows_unit and (member := self.members.get(key)):
            member.stream.judge_unit(time, now)
            self.knows_unit = member.stream.knows_unit
        while True:
            with cython.critical_section(self.lock):
                claim(self.lock)
                member = self.members.get(key)
                if member is not None:
                    begin_tick(member.window, revising, time is not None, now)
                    if not revising:
                        count_tick(self, member)
                    return take_parsed(member.window, tick, y, revising)
            if revising:
                raise KeyError(key)
            if (time is None) != (template.timeline is None):
                raise batches.misplaced("time", time is not None)
            self.admit(key)

    cdef int admit(self, key) except -1:
        self.lock.hold()
        try:
            if key not in self.members:
                self.members[key] = self.new_member(key, 0)
        finally:
            self.lock.release()
        return 0

    def extend(self, keys, x, y=None, *, times=None):
        """Feed a batch of ticks of any keys, and return their statistics in the same order.

        A window by duration needs their ``times``, which must not fall within a key.
        """
        cdef LiveWindow template = self.template()
        inputs = template.plan.inputs
        y, shared_rows = inputs.shared_rows(x, y)
        data, clock = batches.ticks_and_clock(inputs, x, y, None, template.sizes.shortest, times)
        rows = batches.as_rows(inputs, data, 1) + [shared_rows] * (shared_rows is not None)
        keys, times = key_rules.batch(keys), batches.nanoseconds(clock)
        if len(keys) != len(rows[0]):
            raise ValueError(
                f"keys must have a key for each of the {len(rows[0])} ticks; got {len(keys)}"
            )
        cdef cnp.ndarray takers = np.empty(len(keys), np.intp)
        cdef dict arrivals = {}
        self.lock.hold()
        try:
            self.find_takers(keys, <void **>data_of(takers), arrivals)
            if times is not None:
                check_times(keys, <void **>data_of(takers), <int64_t *>data_of(times))
            statistics = self.feed(takers, rows, times, arrivals)
            self.members.update(arrivals)
        except BaseException:
            self.cache.clear()
            raise
        finally:
            self.lock.release()
        return statistics

    cdef Member taker(self, key, dict arrivals):
        member = self.members.get(key) or arrivals.get(key)
        if member is None:
            member = arrivals[key] = self.new_member(key, len(arrivals))
        return member

    cdef int find_takers(self, keys, void **takers, dict arrivals) except -1:
        cdef Py_ssize_t i
        cdef Member member
        # A list's keys are cached by their addresses, which last only as long as it does.
        cdef bint is_list = type(keys) is list
        cdef MemberCache cache = MemberCache() if is_list else self.cache
        cdef const int64_t *numbers = NULL if is_list else <int64_t *>data_of(keys)
        cdef int64_t number
        for i in range(len(keys)):
            number = <int64_t><size_t>PyList_GET_ITEM(keys, i) if is_list else numbers[i]
            takers[i] = cache.find(number)
            if not takers[i]:
                member = self.taker(plain_key((<list>keys)[i]) if is_list else number, arrivals)
                cache.add(number, member, min(len(keys), 2000) if is_list
                          else len(self.members) + len(arrivals))
                takers[i] = <void *>member
        return 0

    cdef object feed(self, cnp.ndarray takers, list rows, times, dict arrivals):
        """Takes all the ticks, or if Ctrl-C stops it, none."""
        statistics = np.empty(len(takers))
        cdef Batch batch
        batch.takers, batch.out = <void **>data_of(takers), data_of(statistics)
        batch.x, batch.y = data_of(rows[0]), data_of(rows[len(rows) - 1])
        batch.times = NULL if times is None else <int64_t *>data_of(times)
        cdef double cost = self.template().sizes.tick_cost
        cdef Py_ssize_t count = len(takers), done = 0
        cdef Py_ssize_t at_once = <Py_ssize_t>(4 * PATIENCE / cost) + 1
        links = np.empty(min(count, GROUPED), np.intp)
        batch.links = <Py_ssize_t *>data_of(links)
        cdef Member member
        if is_brief(count * cost):
            take_batch(self, &batch, 0, count)
            return statistics
        ticks, before = self.ticks, []
        for member in self.members.values() if count > at_once else ():
            before.append((member, member.fed_at, member.own_ticks, member.window.save()))
        while True:
            with nogil:
                take_batch(self, &batch, done, min(done + at_once, count))
            done += at_once
            if done >= count:
                return statistics
            try:
                PyErr_CheckSignals()
            except BaseException:
                self.ticks = ticks
                for member, member.fed_at, member.own_ticks, contents in before:
                    member.window.load(contents)
                raise

    def __len__(self):
        return len(self.members)

    def __getitem__(self, key):
        return (<Member>self.members[plain_key(key)]).stream

    def __delitem__(self, key):
        key = plain_key(key)
        self.lock.hold()
        try:
            del self.members[key]
            self.cache.clear()
        finally:
            self.lock.release()

    def _streams(self):
        return {key: (<Member>member).stream for key, member in self.members.copy().items()}

    def _settings(self):
        self.template()
        return self.model.settings(), self.limit

    def _drop(self, choose):
        """Drops and returns the keys that `choose` picks, from each one's idle ticks and latest
        time."""
        self.lock.hold()
        try:
            chosen = choose({
                key: (self.idle_ticks(member), latest_of(member))
                for key, member in self.members.items()
            })
            kept = self.members.copy()
            for key in chosen:
                del kept[key]
            self.cache.clear()
            self.members = kept
        finally:
            self.lock.release()
        return chosen

    cdef int64_t idle_ticks(self, Member member) noexcept:
        if member.own_ticks != member.window.tracker.ticks:
            member.fed_at, member.own_ticks = self.ticks, member.window.tracker.ticks
        return self.ticks - member.fed_at

    def _read(self):
        """The keys, and outcomes that have a row for each in turn; or for none, the model's."""
        cdef LiveWindow template = self.template()
        cdef Member member
        cdef Py_ssize_t i
        self.lock.hold()
        try:
            if not self.members:
                return [], [template.outcome()]
            if template.needs_values():
                outcomes = [member.window.outcome() for member in self.members.values()]
                return [*self.members], outcomes
            readings = np.empty((len(self.members), sizeof(Reading) // sizeof(double)))
            for i, member in enumerate(self.members.values()):
                member.window.tracker.read(<Reading *>data_of(readings) + i)
            return [*self.members], [batches.outcome(template.plan, readings, None)]
        finally:
            self.lock.release()

    def _save(self):
        """Each key's idle ticks and contents."""
        self.lock.hold()
        try:
            return {key: (self.idle_ticks(member), (<Member>member).window.save())
                    for key, member in self.members.items()}
        finally:
            self.lock.release()

    def _load(self, dict saved):
        cdef Member member
        for key, (idle_ticks, contents) in saved.items():
            member = self.members[key] = self.new_member(key, 0)
            member.window.load(contents)
            member.fed_at, member.own_ticks = self.ticks - idle_ticks, contents.ticks

    def _lend(self):
        self.template()
        return new_loan(self.lock, self)


cdef object latest_of(Member member):
    """The time of its latest tick, if it has one."""
    if member.window.timeline is None or not live(member.window.tracker):
        return None
    return member.window.latest_time()


cdef int check_times(keys, void **takers, const int64_t *times) except -1:
    cdef Py_ssize_t i
    cdef Member member
    for i in range(len(keys)):
        member = <Member>takers[i]
        member.batch_time = INT64_MIN
        if live(member.window.tracker):
            member.batch_time = member.window.latest_time()
    for i in range(len(keys)):
        member = <Member>takers[i]
        if times[i] < member.batch_time:
            raise batches.too_early(times[i], member.batch_time, key_rules.checked(keys[i]))
        member.batch_time = times[i]
    return 0


cdef struct Batch:
    void **takers
    const double *x
    const double *y
    const int64_t *times
    double *out
    Py_ssize_t *links  # for each tick of a group, one more than the next of its key; or 0


cdef void take_batch(Book book, const Batch *batch, Py_ssize_t start,
                     Py_ssize_t stop) noexcept nogil:
    """Each key takes its ticks of a group together, so that its window is fetched once."""
    cdef Py_ssize_t i, tick, end
    cdef void *taker
    while start < stop:
        end = min(start + GROUPED, stop)
        for i in range(end - 1, start - 1, -1):
            taker = batch.takers[i]
            batch.links[i - start], (<Member>taker).next_tick = (<Member>taker).next_tick, i + 1
        for i in range(start, end):
            taker = batch.takers[i]
            while (<Member>taker).next_tick:
                tick = (<Member>taker).next_tick - 1
                (<Member>taker).next_tick = batch.links[tick - start]
                (<Member>taker).window.take_rows(batch.x, batch.y, batch.times, tick, tick + 1,
                                                 batch.out)
                (<Member>taker).fed_at = book.ticks + tick - start + 1
                (<Member>taker).own_ticks = (<Member>taker).window.tracker.ticks
        book.ticks += end - start
        start = end
