"""Streams and panels whose window is a duration."""

import copy
import datetime as dt
import pickle
import tracemalloc

import awkward
import numpy as np
import oracle
import pytest
from catalogue import (
    REQUIRED,
    as_given,
    as_ticks,
    every_test,
    every_variant,
    fields,
    series_count,
    sharing,
    stream_class,
)
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

import rollstat as rs

values = st.floats(-10, 10) | st.sampled_from([0.0, 0.1, 1.0, np.nan, np.inf, 1e9, -1e300])
steps = st.sampled_from([0, 0, 1, 1, 1, 2, 5, 40])


def state(live, name):
    return [getattr(live, field) for field in (*fields(name), "overflowed")]


@every_variant
def test_any_mix_of_calls(name, options):
    tick = st.tuples(*[values] * series_count(name))

    class Machine(RuleBasedStateMachine):
        @initialize(width=st.integers(1, 14), capacity=st.sampled_from([1, 2, 7, 16, 700]))
        def start(self, width, capacity):
            self.width, self.capacity, self.now = width, capacity, -5
            self.held, self.lost = [], 0
            self.live = stream_class(name)(window=f"{width}ns", capacity=capacity, **options)

        def take(self, step, row):
            self.now += step
            self.held = [own for own in self.held if own[0] > self.now - self.width]
            self.lost += len(self.held) == self.capacity
            self.held = [*self.held, (self.now, row)][-self.capacity :]
            return self.now

        @rule(step=steps, row=tick)
        def update(self, step, row):
            found = self.live.update(*row, time=self.take(step, row))
            np.testing.assert_equal(found, self.live.statistic)

        @precondition(lambda self: self.held)
        @rule(row=tick)
        def revise(self, row):
            self.held[-1] = self.now, row
            self.live.revise(*row)

        @rule(rows=st.lists(st.tuples(steps, tick), min_size=1, max_size=20))
        def extend(self, rows):
            times = [self.take(*own) for own in rows]
            self.live.extend(*zip(*(row for _, row in rows), strict=True), times=times)

        @rule(clone=st.sampled_from([copy.copy, lambda live: pickle.loads(pickle.dumps(live))]))
        def continue_on_a_copy(self, clone):
            original, self.live = self.live, clone(self.live)
            np.testing.assert_equal(state(self.live, name), state(original, name))

        @precondition(lambda self: self.held)
        @rule(row=tick)
        def an_earlier_time(self, row):
            with pytest.raises(ValueError, match="must not be earlier"):
                self.live.update(*row, time=self.now - 1)
            with pytest.raises(ValueError, match="must not"):
                self.live.extend(*zip(row, row, strict=True), times=[self.now + 9, self.now])

        @invariant()
        def agrees_with_exact_arithmetic(self):
            data = np.array([row for _, row in self.held]).reshape(-1, series_count(name)).T
            wanted = oracle.expected(name, data, 1, **options)
            oracle.assert_agrees(lambda field: getattr(self.live, field), wanted, 100)
            assert self.live.overflowed == self.lost

    run_state_machine_as_test(Machine, settings=settings(max_examples=10, stateful_step_count=30))


@every_test
def test_streams_and_panels_equal_the_backtest(name):
    data = np.reshape(awkward.series("gaps", 3 * series_count(name), 900, 60), (-1, 3, 900))
    data, times = sharing(name, data.transpose(0, 2, 1)), awkward.times(900)
    options = {"window": "1min", "min_periods": 5} | REQUIRED.get(name, {})
    wanted = getattr(rs.rolling, name)(*as_given(name, data), times=times, **options).statistic
    live = stream_class(name)(capacity=200, **options)
    panel = rs.stream.Panel(stream_class(name), 3, capacity=200, **options)
    for subject, own, target in [(live, data[..., 0], wanted[:, 0]), (panel, data, wanted)]:
        found = [*subject.extend(*as_given(name, own[:, :500]), times=times[:500])]
        subject = rs.stream.restore(subject.checkpoint())
        found += [
            subject.update(*as_given(name, own[:, k], None), time=times[k]) for k in range(500, 900)
        ]
        np.testing.assert_allclose(found, target, 1e-9, 1e-9)
        assert (subject.overflowed, subject.capacity) == (0, 200)


@every_test
def test_ticks_allocate_nothing(name):
    live = stream_class(name)(window="300ns", capacity=1000, **REQUIRED.get(name, {}))
    rows = as_ticks(name, awkward.series("gaps", series_count(name), 6000, 300))
    peaks = []
    for start in range(0, 6000, 2000):  # another thread's allocations would be traced too
        ticks = list(enumerate(rows[start : start + 2000], start))
        tracemalloc.start()
        for time, row in ticks:
            live.update(*row, time=time)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert min(peaks) < 1000


def test_ways_to_give_a_time():
    live, berlin = rs.stream.SignTest(window="1h", capacity=9), dt.timezone(dt.timedelta(hours=1))
    for time, n in [
        (dt.datetime(2024, 1, 1, 1, tzinfo=berlin), 1),
        (dt.datetime(2024, 1, 1, 0, 59, 59, 999_999), 2),
        (np.datetime64("2024-01-01T01"), 2),
        (np.datetime64("2024-01-01T01:59:59.999998999"), 3),
        (np.int64(1704074400 * 10**9), 2),
    ]:
        live.update(1, time=time)
        assert live.n == n
    assert repr(live).startswith("SignTest(window='1h', min_periods=None")
    live.window = "2h"
    assert (live.window, live.capacity, live.n) == (np.timedelta64(2, "h"), 9, 0)


def test_mistakes():
    timed, counted = rs.stream.TTest(window="1s", capacity=5), rs.stream.TTest()
    for call, message in [
        (lambda: rs.stream.TTest(window="1s"), "capacity must be an integer"),
        (lambda: rs.stream.TTest(capacity=5), "capacity must be left out"),
        (lambda: rs.stream.TTest(window=None), "window must be"),
        (lambda: rs.stream.TTest(window="1s", capacity=5, min_periods=6), "min_periods must be"),
        (lambda: timed.update(1), "time must be given"),
        (lambda: timed.extend([1]), "times must be given"),
        (lambda: timed.update(1, time=1.5), "integer nanoseconds"),
        (lambda: timed.update(1, time=np.datetime64("NaT", "ns")), "must not be missing"),
        (lambda: timed.update(1, time=dt.datetime(3000, 1, 1)), "1678 to 2261"),
        (lambda: timed.extend([1], times=np.array(["3000"], "M8[Y]")), "1678 to 2261"),
        (lambda: counted.update(1, time=1), "time must be left out"),
        (lambda: counted.extend([1], times=[1]), "times must be left out"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            call()
    assert (timed.n, counted.n) == (0, 0)


@pytest.mark.parametrize("name", ["spearman", "wilcoxon", "ks_test"])
@pytest.mark.parametrize("capacity", [200, 257, 500])
@pytest.mark.parametrize("kind", ["returns", "heavy_ties"])
def test_ranks_as_the_window_goes_round_spare_capacity(name, capacity, kind):
    data, times = awkward.series(kind, series_count(name), 1500, 60), awkward.times(1500)
    options = {"window": "40s"} | ({"reference": 30} if name == "ks_test" else {})
    live = stream_class(name)(capacity=capacity, **options)
    wanted = getattr(rs.rolling, name)(*data, times=times, **options).statistic
    np.testing.assert_allclose(live.extend(*data, times=times), wanted, 1e-12)
    assert not live.overflowed
