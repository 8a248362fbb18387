"""Windows by duration, expanding windows, and the plain path that any test can take."""

import datetime as dt
from functools import partial

import awkward
import numpy as np
import oracle
import pytest
from catalogue import (
    REQUIRED,
    as_given,
    every_test,
    every_variant,
    fields,
    of_samples,
    series_count,
    shares_y,
)

import rollstat as rs
from rollstat._calls import dispatch
from rollstat._core.engine.windows.windows import FreshTracker, Kernel
from rollstat._inputs.reference import SORTED_REFERENCE
from rollstat._plans.catalogue import TESTS


def rows_in(times, end, width):
    return slice(np.searchsorted(times, times[end] - width, "right"), end + 1)


@every_variant
@pytest.mark.parametrize("kind", awkward.KINDS)
def test_uneven_windows_against_exact_arithmetic(name, options, kind):
    for width, length, checked in [(8, 120, 25), (300, 1500, 6)]:
        data, times = awkward.series(kind, series_count(name), length, width), awkward.times(length)
        window = np.timedelta64(width, "s")
        rolled = getattr(rs.rolling, name)(
            *data, window=window, times=times, details=True, **options
        )
        for end in np.random.default_rng(width).choice(length, checked, replace=False):
            wanted = oracle.expected(
                name, [s[rows_in(times, end, window)] for s in data], 1, **options
            )
            oracle.assert_agrees(lambda f, e=end, r=rolled: getattr(r, f)[e], wanted, width, end)


def assert_close(name, got, wanted):
    for field in fields(name):
        ours, theirs = getattr(got, field), getattr(wanted, field)
        if name == "pearson" and field in ("statistic", "pvalue"):
            bounded = ~(np.abs(wanted.correlation) > 0.999)
            ours, theirs = np.asarray(ours)[bounded], np.asarray(theirs)[bounded]
        np.testing.assert_allclose(
            ours, theirs, 1e-7 if field == "pvalue" else 1e-9, 1e-10, err_msg=field
        )


@every_test
@pytest.mark.parametrize("kind", ["gaps", "level_shifts"])
def test_even_times_give_the_window_of_rows_across_tasks_and_threads(name, kind):
    data = [np.tile(s[:, None], 2) for s in awkward.series(kind, series_count(name), 40_000, 50)]
    options = {"min_periods": 5, "details": True} | REQUIRED.get(name, {})
    roll = partial(getattr(rs.rolling, name), *as_given(name, data), **options)
    timed = [roll(window="50ns", times=np.arange(40_000), workers=k) for k in (1, 3)]
    assert_close(name, timed[0], roll(window=50))
    np.testing.assert_array_equal(timed[0].statistic, timed[1].statistic)


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("wilcoxon", "exact"),
        ("runs_test", "exact"),
        ("sign_test", "exact"),
        ("jarque_bera", "finite"),
    ],
)
def test_small_sample_pvalues_of_uneven_windows(name, method):
    x, times = np.random.default_rng(0).normal(size=(80, 2)).round(1), awkward.times(80)
    found = getattr(rs.rolling, name)(x, window="20s", times=times, method=method).pvalue
    for end in range(80):
        part = x[rows_in(times, end, np.timedelta64(20, "s"))]
        np.testing.assert_allclose(found[end], of_samples(name)(part, method=method).pvalue, 1e-9)


@every_variant
@pytest.mark.parametrize("kind", ["gaps", "level_shifts", "random_walk"])
def test_expanding_windows(name, options, kind):
    data = awkward.series(kind, series_count(name), 1200, 100)
    if name == "shift_test":
        with pytest.raises(ValueError, match="window must be a number of rows or a duration"):
            rs.rolling.shift_test(*data, window=None, **options)
        return
    rolled = getattr(rs.rolling, name)(*data, window=None, details=True, **options)
    for end in (0, 1, 3, 17, 400, 1199):
        wanted = oracle.expected(name, [series[: end + 1] for series in data], 1, **options)
        oracle.assert_agrees(lambda f, end=end: getattr(rolled, f)[end], wanted, end + 1, end)


def assembled(name, options, data, **parts):
    """The test's plan, with other parts in its row of the table."""
    rows = 70 if name == "shift_test" else None  # which its baseline must exceed
    plan = of_samples(name)(*(series[:rows] for series in data), **options)._plan
    return plan.replace(test=plan.test._replace(**parts))


def flat(result, name):
    outcome = result._outcome
    details = zip(TESTS[name].details, outcome.details, strict=False)
    # An estimate is only as accurate as its standard error is small, which the statistic shows.
    estimates = ("mean", "slope", "intercept", "estimate")
    return [outcome.statistic, outcome.n(), *(own for key, own in details if key not in estimates)]


@every_variant
@pytest.mark.parametrize("kind", ["gaps", "level_shifts", "extreme_spikes"])
def test_the_tuned_loops_agree_with_the_plain_path(name, options, kind):
    data = awkward.series(kind, series_count(name), 900, 40)
    test = assembled(name, options, data).test
    plain = [{"kernel": Kernel}]
    sorts_in_batches = name in ("wilcoxon", "spearman") or test.inputs is SORTED_REFERENCE
    if not sorts_in_batches:
        plain.append({"kernel": Kernel, "tracker": partial(FreshTracker, test.kernel)})

    def run(form, rows, arguments, parts):
        part = [series[:rows] for series in data]
        plan = assembled(name, options, part, **parts)
        y = plan.inputs.second_series if shares_y(name) else [*part, None][1]
        return flat(form(plan, part[0], y, *arguments), name)

    for call in [
        partial(run, dispatch.sample, 70, (0, "omit", 1)),
        partial(run, dispatch.rolling, 900, (40, 6, 0, 1, True)),
        partial(
            run, partial(dispatch.rolling, times=awkward.times(900)), 900, ("40s", 6, 0, 1, True)
        ),
    ]:
        wanted = call({})
        bounded = ~(np.abs(wanted[-1]) > 0.999) | (name != "pearson")
        for parts in plain:
            for ours, theirs in zip(call(parts), wanted, strict=True):
                np.testing.assert_allclose(ours[bounded], theirs[bounded], 1e-9, 1e-9)


@pytest.mark.parametrize(
    "window",
    ["90s", "1.5min", "1min 30s", "90000ms", dt.timedelta(seconds=90), np.timedelta64(90, "s")],
)
@pytest.mark.parametrize("unit", ["m", "s", "ns", "10s"])
def test_ways_to_give_a_duration(window, unit):
    times = (np.array([0, 1, 1, 2, 4]) * 60).astype("M8[s]").astype(f"M8[{unit}]")
    assert rs.rolling.ttest(np.ones(5), window=window, times=times).n.tolist() == [1, 2, 3, 3, 1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": "1M"}, "months, years"),
        ({"window": "2y"}, "months, years"),
        ({"window": np.timedelta64(1, "M")}, "months, years"),
        ({"window": "-1s"}, "a duration such as"),
        ({"window": np.timedelta64("NaT")}, "from one up to"),
        ({"window": "999999D"}, "292 years"),
        ({"times": None}, "no dates or times"),
        ({"times": [1, 3, 2]}, "must not decrease"),
        ({"times": np.array([1, "NaT", 2], "M8[s]")}, "missing one at position 1"),
        ({"times": [1, 2]}, "one value for each of the 3 rows"),
        ({"times": [1.0, 2.0, 3.0]}, "integer nanoseconds"),
        ({"window": 2}, "times must be left out"),
    ],
)
def test_mistakes(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        rs.rolling.ttest([1, 2, 3], **{"window": "1s", "times": [1, 2, 3]} | options)


def test_times_far_apart_and_none_at_all():
    times = [-(2**63) + 1, 0, 2**63 - 1]
    assert rs.rolling.ttest([1, 2, 3], window="292000h", times=times).n.tolist() == [1, 1, 1]
    assert rs.rolling.ttest([], window="1s", times=[]).pvalue.size == 0


@pytest.mark.parametrize("length", [1, 2, 3, 5, 64, 4095, 4097, 13_000])
@pytest.mark.parametrize("width", [1, 3, 700, 10**6])
def test_the_rows_in_each_duration(length, width):
    times, window = awkward.times(length, seed=width), np.timedelta64(width, "s")
    counted = rs.rolling.sign_test(np.ones(length), window=window, times=times).n
    wanted = np.arange(1, length + 1) - np.searchsorted(times, times - window, "right")
    np.testing.assert_array_equal(counted, wanted)


def test_sizes_and_times_beyond_32_bits():
    """A C long has no more on Windows."""
    x, big = np.array([1.0, 3, 2, 5]), 2**32 + 2
    assert rs.rolling.ttest(x, window=big, min_periods=2).n.tolist() == [1, 2, 3, 4]
    assert np.isnan(rs.rolling.welch(x, window=2, reference=big).statistic).all()
    times = np.arange(4) * 2**32
    assert rs.rolling.ttest(x, window=f"{big}ns", times=times).n.tolist() == [1, 2, 2, 2]
    live = rs.stream.TTest(window=f"{big}ns", capacity=9)
    live.extend(x[:3], times=times[:3])
    live.update(x[3], time=int(times[3]))
    assert rs.stream.restore(live.checkpoint()).n == 2
    rising = np.arange(100_000.0)
    assert rs.mann_whitney(rising + 1e6, rising).u == 10**10
    assert rs.wilcoxon(rising + 1).w_plus == 100_000 * 100_001 // 2
