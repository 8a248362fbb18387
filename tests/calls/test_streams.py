"""Live equals backtest, and the members of streams and panels."""

import copy
import inspect
import pickle
import sys
import threading
import tracemalloc
from decimal import Decimal
from functools import partial

import awkward
import numpy as np
import oracle
import pytest
from catalogue import (
    REQUIRED,
    affordable,
    as_given,
    as_ticks,
    every_test,
    every_variant,
    fields,
    series_count,
    shares_y,
    sharing,
    stream_class,
    suited,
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


def make(name, window=10, **options):
    return stream_class(name)(
        window=window, **suited(name, REQUIRED.get(name, {}), window) | options
    )


def assert_close(name, got, read, options):
    """A statistic beside another form, whose fields `read` gives, as docs/data.md bounds it."""
    got, wanted, n = (np.array(own, float) for own in (got, read("statistic"), read("n")))
    with np.errstate(all="ignore"):
        if name == "pearson" and not options.get(
            "robust"
        ):  # near a perfect correlation, the bound is on that
            is_near = (np.abs(read("correlation")) > 0.999) & (n > 3)
            implied = np.tanh(got / np.sqrt(n - 3) + np.arctanh(options.get("rho0", 0)))
            got, wanted = np.where(is_near, [implied, read("correlation")], [got, wanted])
        if name == "sharpe_test" and not options.get(
            "robust"
        ):  # with nearly two values it is on `sharpe`, which has the sign
            sharpe = np.asarray(read("sharpe"))
            variance = (n - 1) * ((sharpe - options.get("sharpe0", 0)) / wanted) ** 2
            is_near = variance < (1 + sharpe**2) / 1000
            got, wanted = np.where(is_near, np.sign([got, wanted]), [got, wanted])
        if options.get("robust") is True and options.get("lookahead", 1) > 1:
            # The scores then sum to the excess, so their variance is below 1e-9 of their squares.
            got, wanted = np.where(wanted**2 > 1e9 * n, np.sign([got, wanted]), [got, wanted])
    np.testing.assert_allclose(got, wanted, rtol=1e-10, atol=1e-10)


def state(live, name):
    return [np.asarray(getattr(live, field)).tolist() for field in fields(name)]


def assert_identical(name, live, other):
    np.testing.assert_equal(state(live, name), state(other, name))


ticks = st.floats(-10, 10) | st.sampled_from([0.0, 0.1, 1.0, np.nan, np.inf, -np.inf, 1e9, -1e300])


@every_variant
def test_any_mix_of_calls(name, options):
    tick = st.tuples(*[ticks] * series_count(name))

    class Machine(RuleBasedStateMachine):
        @initialize(window=st.integers(1, 14), minimum=st.integers(1, 5))
        def start(self, window, minimum):
            self.window, self.minimum, self.seen = window, min(minimum, window), []
            self.live = stream_class(name)(window=window, min_periods=self.minimum, **options)

        @rule(values=tick)
        def update(self, values):
            self.seen.append(values)
            np.testing.assert_equal(self.live.update(*values), self.live.statistic)

        @precondition(lambda self: self.seen)
        @rule(values=tick)
        def revise(self, values):
            self.seen[-1] = values
            np.testing.assert_equal(self.live.revise(*values), self.live.statistic)

        @rule(rows=st.lists(tick, min_size=1, max_size=20), repeats=st.sampled_from([1, 1, 1001]))
        def extend(self, rows, repeats):
            rows = (rows * repeats)[:1010]
            self.seen = self.seen[-self.window :] + rows
            self.live.extend(*zip(*rows, strict=True))

        @rule(clone=st.sampled_from([copy.copy, lambda live: pickle.loads(pickle.dumps(live))]))
        def continue_on_a_copy(self, clone):
            original, self.live = self.live, clone(self.live)
            assert_identical(name, self.live, original)

        @rule(bad=st.sampled_from(["1", [1.0, 2.0], 1j]))
        def rejected_call(self, bad):
            with pytest.raises(ValueError if shares_y(name) and bad == [1, 2] else TypeError):
                self.live.update(*[1.0, bad][-series_count(name) :])

        @invariant()
        def agrees_with_exact_arithmetic_and_rolling(self):
            data = np.array(self.seen[-self.window :]).reshape(-1, series_count(name)).T
            wanted = oracle.expected(name, data, self.minimum, **options)
            oracle.assert_agrees(lambda field: getattr(self.live, field), wanted, self.window)
            assert self.live.ready == (wanted["n"] >= self.minimum)
            if self.seen and "statistic" in wanted:
                rolled = getattr(rs.rolling, name)(
                    *data, window=self.window, min_periods=self.minimum, details=True, **options
                )
                assert_close(name, self.live.statistic, lambda f: getattr(rolled, f)[-1], options)
                wanted_p = pytest.approx(rolled.pvalue[-1], rel=1e-6, abs=1e-300, nan_ok=True)
                assert self.live.pvalue == wanted_p

    run_state_machine_as_test(Machine, settings=settings(max_examples=12, stateful_step_count=30))


@every_variant
@pytest.mark.parametrize("kind", awkward.KINDS)
def test_ticks_rows_and_batches_equal_rolling(name, options, kind):
    for window in filter(partial(affordable, name, kind), (11, 30, 700)):
        length, options = 2 * window + 1200, suited(name, options, window)
        panels = np.reshape(
            awkward.series(kind, 3 * series_count(name), length, window), (-1, 3, length)
        )
        panels = sharing(name, panels.transpose(0, 2, 1))
        shared = {"window": window, "min_periods": 5} | options
        wanted = getattr(rs.rolling, name)(*as_given(name, panels), details=True, **shared)
        live, panel = stream_class(name)(**shared), rs.stream.Panel(stream_class(name), 3, **shared)
        cuts = [window // 2, window + 1100]
        for subject, columns in [(live, 0), (panel, slice(None))]:
            data = panels[..., columns]
            first, batch, rest = np.split(data, cuts, axis=1)
            rest = rest if window == 11 else rest.copy()  # rows with strides are slower to take
            got = [*subject.extend(*as_given(name, first)), *subject.extend(*as_given(name, batch))]
            got += [subject.update(*as_given(name, tick, None)) for tick in zip(*rest, strict=True)]
            assert_close(name, got, lambda f, r=wanted, k=columns: getattr(r, f)[:, k], options)


@every_variant
@pytest.mark.parametrize("window", [1, 2, 13, 700])
def test_revisions_and_checkpoints_leave_no_trace(name, options, window):
    if name in (
        "adf",
        "regression",
        "factor_regression",
    ):  # each bad tick has its whole window repaired
        window = min(window, 270)
    data = np.array(awkward.series("gaps", series_count(name), 2 * window + 60, window)).T
    shared = {"window": window, "min_periods": 1} | suited(name, options, window)
    plain, revised = stream_class(name)(**shared), stream_class(name)(**shared)
    for i, tick in enumerate(data):
        revised.update(*[1e300] * len(tick))
        for bad in (np.nan, np.inf, 1e9):
            revised.revise(*[bad] * len(tick))
        if i % (window // 3 + 2) == 0:
            revised = revised.copy()
        np.testing.assert_equal(revised.revise(*tick), plain.update(*tick))
    assert_identical(name, revised, plain)
    assert revised.checkpoint() == plain.checkpoint()


@every_test
@pytest.mark.parametrize("width", [1, 8, 19, 70])
def test_a_panel_is_its_streams(name, width):
    data = np.reshape(
        awkward.series("infinities", series_count(name), 40 * width, 10), (-1, 40, width)
    )
    data = sharing(name, data)
    panel = rs.stream.Panel(
        stream_class(name), width, window=10, min_periods=5, **REQUIRED.get(name, {})
    )
    streams = [make(name, min_periods=5) for _ in range(width)]
    for row in zip(*data, strict=True):
        panel.update(*as_given(name, [np.full(width, 1e300)] * len(row), None))
        panel = copy.deepcopy(panel)
        for live, *tick in zip(streams, *row, strict=True):
            live.update(*tick)
        revised = panel.revise(*as_given(name, row, None))
        assert_close(name, revised, lambda f: [getattr(s, f) for s in streams], {})
    for field in (*fields(name), "ready"):
        wanted = [getattr(live, field) for live in streams]
        np.testing.assert_allclose(getattr(panel, field), wanted, rtol=1e-9, atol=1e-12)
    panel.reset()
    assert (panel.n_series, panel.n.any()) == (width, False)


@pytest.mark.parametrize("kind", [rs.stream.TTest, rs.stream.SignTest])
def test_panel_output_and_input_forms(kind):
    rows = np.random.default_rng(0).integers(-9, 9, (9, 4)).astype(float)
    wanted = rs.stream.Panel(kind, 4, window=5).extend(rows)[-1]
    memory = np.zeros(8)
    for out in (np.empty(4), np.empty(8)[::2], memory[:4], memory[1:5]):
        panel = rs.stream.Panel(kind, 4, window=5)
        panel.extend(rows[:-3].astype(np.float32))
        panel.update(rows[-3].astype(int).tolist())
        panel.update(rows[-2] + 1, np.ones(4))
        memory[:4] = rows[-1]
        assert panel.update(memory[:4], out=out) is out
        np.testing.assert_array_equal(out, wanted)


@pytest.mark.parametrize("name", ["ttest", "ztest", "sign_test", "wilcoxon"])
def test_paired_ticks(name):
    x, y = np.random.default_rng(0).standard_normal((2, 1500))
    live, plain = make(name), make(name)
    np.testing.assert_array_equal(live.extend(x, y), plain.extend(x - y))
    assert live.update(3, 1) == plain.update(2)
    assert live.revise(1, 4) == plain.revise(-3)


def test_kinds_of_tick():
    live = rs.stream.TTest(window=20, min_periods=2)
    for tick in (
        1,
        True,
        np.float32(0.5),
        np.int8(3),
        np.array(2.0),
        Decimal("1.5"),
        None,
        np.ma.masked,
    ):
        live.update(tick)
    assert (live.n, live.mean) == (6, pytest.approx(1.5))


@every_test
def test_a_rejected_call_changes_nothing(name):
    count = series_count(name)
    live = make(name)
    panel = rs.stream.Panel(stream_class(name), 2, window=10, **REQUIRED.get(name, {}))
    for subject, tick in [(live, 1.0), (panel, [1.0, 2.0])]:
        with pytest.raises(ValueError, match="no tick to revise"):
            subject.revise(*as_given(name, [tick] * count, None))
        subject.update(*as_given(name, [tick] * count, None))
        before = subject.checkpoint()
        for bad in ("1.5", [1.0, "2"], np.zeros((3, 3)), 1j, [10**400, 1], np.datetime64("2020")):
            for method in (subject.update, subject.revise, subject.extend):
                with pytest.raises((TypeError, ValueError), match=r"^(x|y|row|factors) must"):
                    method(*[bad] * count)
        for window in (0, 2.5, None, 10**7 + 1, 10**30):
            with pytest.raises((TypeError, ValueError), match=r"^window must .* 10000000; got"):
                subject.window = window
        if name in ("pearson", "spearman", "jarque_bera", "runs_test", "overlap_ttest"):
            with pytest.raises(TypeError, match="y must be"):
                subject.update(*[tick] * (3 - count))
        assert subject.checkpoint() == before
    for out in ([0, 0], np.zeros(2, np.float32), np.zeros(3), np.broadcast_to(0.0, 2)):
        with pytest.raises((TypeError, ValueError), match="out must"):
            panel.update(*as_given(name, [[1.0, 2.0]] * count, None), out=out)
    assert panel.checkpoint() == before


def test_limits_and_misuse():
    for arguments, options, message in [
        ((rs.stream.TTest, 10**5), {"window": 10**5}, "at most 50,000,000"),
        ((rs.stream.TTest, 0), {}, "n_series must"),
        ((rs.stream.TTest, 10**12), {}, "n_series must"),
        ((rs.stream.Spearman, 1), {"window": 3 * 10**6}, "at most 2,000,000"),
        ((rs.ttest, 3), {}, "kind must"),
        ((rs.stream.RunsTest, 3), {"window": 5, "cutoff": "mean"}, "whole sample only"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            rs.stream.Panel(*arguments, **options)
    for kind in (rs.stream.TTest, rs.stream.Panel):
        blank = kind.__new__(kind)
        for use in ("update(1.0)", "extend([1.0])", "pvalue", "n", "checkpoint()", "reset()"):
            with pytest.raises((RuntimeError, ValueError), match=r"not been initialised|shape"):
                eval(f"blank.{use}", {"blank": blank})
    with pytest.raises(RuntimeError, match="initialised already"):
        rs.stream.TTest().__init__(window=5)
    assert np.isnan(rs.stream.OverlapTTest(window=4, lookahead=10**30).extend(range(9))).all()


@every_test
def test_starting_afresh(name):
    data = awkward.series("returns", series_count(name), 30, 10)
    live = make(name)
    first = live.extend(*data)
    assert (live.ready, live.n, live.window, live.min_periods) == (True, 10, 10, 10)
    assert live.reject(0.5) == (live.pvalue <= 0.5)
    assert live.critical_value() == live.result().critical_value() != 0
    live.reset()
    assert (live.ready, live.n, np.isnan(live.pvalue)) == (False, 0, True)
    np.testing.assert_array_equal(live.extend(*data), first)
    live.window = 20
    assert (live.n, live.min_periods) == (0, 20)
    np.testing.assert_array_equal(live.extend(*data), make(name, 20).extend(*data))
    assert repr(live).startswith(f"{type(live).__name__}(window=20, ")


@every_test
def test_defaults_match_the_rolling_form(name):
    parameters = inspect.signature(getattr(rs.rolling, name)).parameters
    defaults = {key: p.default for key, p in parameters.items() if p.default is not p.empty}
    for key in (
        "y",
        "axis",
        "workers",
        "details",
        "by",
        "value",
        "order_by",
        "duplicates",
        "times",
        "at",
    ):
        defaults.pop(key, None)
    required = REQUIRED.get(name, {}) | ({} if "window" in defaults else {"window": 9})
    assert repr(stream_class(name)(**required)) == repr(stream_class(name)(**defaults | required))


@every_test
def test_ticks_allocate_nothing_and_run_no_python(name):
    live, frames = make(name, 1000), []
    data = as_ticks(name, awkward.series("extreme_spikes", series_count(name), 5000, 1000))
    peaks = []
    for _ in range(3):  # another thread's allocations would be traced too
        tracemalloc.start()
        sys.setprofile(lambda frame, event, _: event == "call" and frames.append(frame))
        for tick in data:
            live.update(*tick)
        sys.setprofile(None)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert (frames, min(peaks) < 2000) == ([], True)


@every_test
def test_threads_take_turns(name):
    live, count = make(name, 700, **suited(name, REQUIRED.get(name, {}), 1000)), series_count(name)
    batch = np.random.default_rng(0).standard_normal((count, 20_000))
    actions = [
        lambda: live.extend(*batch),
        lambda: live.extend(*batch[:, :900]),
        lambda: [live.update(*tick) for tick in batch.T[:200]],
        lambda: (live.copy(), live.pvalue),
    ]

    def run_all(actions):
        threads = [threading.Thread(target=lambda a=a: [a() for _ in range(8)]) for a in actions]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()

    run_all(actions)
    assert f'"ticks": {8 * 21_100}'.encode() in live.checkpoint()
    assert_identical(name, live, live.copy())
    run_all([*actions, live.reset, lambda: setattr(live, "window", 50 + live.window % 977)])
    assert_identical(name, live, live.copy())


def test_a_call_from_inside_a_call_is_refused():
    live = rs.stream.TTest()

    class Meddler:
        def __array__(self, dtype=None, copy=None):
            live.window = 5

    with pytest.raises(RuntimeError, match="middle of another call"):
        live.extend(Meddler())
    assert live.window == 30


@pytest.mark.parametrize("kept_every", [1, 2, 3, 7])
def test_a_statistic_that_is_kept_never_changes(kept_every):
    """`update` gives new values to floats that have been let go."""
    (x,) = awkward.series("returns", 1, 200, 5)
    live, other, kept = make("ttest", min_periods=1), make("sign_test"), []
    for i, value in enumerate(x.tolist()):
        if i % kept_every == 0:
            kept.append(live.update(value))
        else:
            live.update(value), other.update(value)
    np.testing.assert_array_equal(kept, make("ttest", min_periods=1).extend(x)[::kept_every])


def test_every_way_of_calling_update_agrees():
    class Logged(rs.stream.TTest):
        def update(self, x):
            return super().update(x)

    ways = [
        lambda live, x: live.update(x),
        lambda live, x: live.update(x=x),
        lambda live, x: live.update(x, None),
        lambda live, x: live.update(x + 1, y=1.0),
        lambda live, x: live.update(np.float64(x)),
        lambda live, x: rs.stream.Stream.update(live, x),
    ]
    for way, live in [*((way, make("ttest", 3)) for way in ways), (ways[0], Logged(window=3))]:
        assert [way(live, x) for x in (4.0, 5.0, 6.0)][-1] == pytest.approx(75**0.5, rel=1e-15)
    with pytest.raises(TypeError, match="y"):
        make("pearson").update(1.0)
    with pytest.raises(RuntimeError, match="initialised"):
        rs.stream.TTest.__new__(rs.stream.TTest).update(1.0)
