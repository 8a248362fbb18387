"""The shift test, and references and periods that are durations."""

import awkward
import numpy as np
import oracle
import pytest
import robust_oracle
from scipy import stats
from scipy.signal import lfilter

import rollstat as rs
from rollstat._plans.catalogue import TESTS

RNG = np.random.default_rng(4)
X = np.where(RNG.random(500) < 0.04, np.nan, lfilter([1], [1, -0.7], RNG.standard_t(2, 500)))
HOURS = np.cumsum(RNG.integers(0, 4, 500))
TIMES = HOURS.astype("M8[h]")


@pytest.mark.parametrize("kind", awkward.KINDS)
def test_every_form_against_exact_arithmetic(kind):
    (x,), options = (
        awkward.series(kind, 1, 400, 7),
        {"window": 7, "reference": 60, "min_periods": 2},
    )
    rolled, live = rs.rolling.shift_test(x, details=True, **options), rs.stream.ShiftTest(**options)
    assert np.isnan(rolled.statistic[:66]).all()
    for end, tick in enumerate(x, 1):
        live.update(tick)
        if end >= 67 and end % 9 == 0:
            window, reference = x[end - 7 : end], x[end - 67 : end - 7]
            wanted = oracle.expected("shift_test", [window], 2, reference=reference)
            oracle.assert_agrees(lambda f, end=end: getattr(rolled, f)[end - 1], wanted, 60, end)
            oracle.assert_agrees(lambda f: getattr(live, f), wanted, 60, end)


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
def test_the_p_value_is_the_larger_of_two_tails(alternative):
    x, y = X[-10:] + 9, X[:-10]
    result = rs.shift_test(x, y, nan_policy="omit", alternative=alternative)
    count, squares, fourths = robust_oracle.run_moments(y.tobytes(), 10)
    f = 4 + 6 / float(count * fourths / squares**2 - 3)
    assert f > 4
    t = {"two-sided": abs, "less": np.negative, "greater": float}[alternative](result.statistic)
    tails = stats.t.sf([t, t * np.sqrt(f / (f - 2))], [result.df, 1 / (1 / f + 1 / result.df)])
    assert result.pvalue == pytest.approx(tails.max() * (1 + (alternative == "two-sided")), 1e-10)
    assert abs(result.critical_value(result.pvalue)) == pytest.approx(abs(result.statistic), 1e-7)


def less_cycle(earlier_rows):
    found = np.full(len(X), np.nan)
    for row in range(len(X)):
        values = [X[own] for own in earlier_rows(row) if not np.isnan(X[own])]
        found[row] = X[row] - np.median(values) if values else np.nan
    return found


def test_a_period_subtracts_the_median_of_three():
    options = {"window": 5, "reference": 50, "min_periods": 2}
    reduced = less_cycle(lambda row: range(row - 24, max(row - 73, -1), -24))
    wanted = rs.rolling.shift_test(reduced, **options).pvalue
    regular = np.arange(len(X)).astype("M8[h]")
    for more in ({"period": 24}, {"period": "1D", "times": regular}):
        found = rs.rolling.shift_test(X, **options, **more).pvalue
        np.testing.assert_allclose(found, wanted, 1e-10)


@pytest.mark.parametrize("name", [name for name in TESTS if TESTS[name].inputs.compares])
@pytest.mark.parametrize("window", [6, "9h"])
def test_a_reference_by_duration_holds_the_rows_of_that_time(name, window):
    options = {"window": window, "reference": "4D", "min_periods": 2, "times": TIMES}
    rolled = getattr(rs.rolling, name)(X, details=True, **options)
    assert np.isnan(rolled.statistic[HOURS - HOURS[0] < 90]).all()
    for end in range(100, len(X), 13):
        start = end - 5 if window == 6 else np.searchsorted(HOURS, HOURS[end] - 9, "right")
        since = HOURS[start - 1] - 96 if window == 6 else HOURS[end] - 105
        reference = X[np.searchsorted(HOURS, since, "right") : start]
        wanted = oracle.expected(name, [X[start : end + 1]], 2, reference=reference)
        oracle.assert_agrees(lambda f, end=end: getattr(rolled, f)[end], wanted, 100, end)


@pytest.mark.parametrize("window", [6, "9h"])
@pytest.mark.parametrize("reference", [60, "4D"])
@pytest.mark.parametrize("period", [None, 20, "1D"])
def test_every_way_in_agrees(window, reference, period):
    pd, da = pytest.importorskip("pandas"), pytest.importorskip("dask.array")
    own = {"reference": reference, "period": period}
    options = own | {"window": window, "min_periods": 2}
    is_timed = any(isinstance(length, str) for length in options.values())
    when, wide = {"times": TIMES} if is_timed else {}, np.column_stack([X, X[::-1]])
    wanted = rs.rolling.shift_test(wide, **options, **when).pvalue
    assert np.isfinite(wanted[-1]).all()

    panel = rs.stream.Panel(rs.stream.ShiftTest, 2, capacity=200 if is_timed else None, **options)
    for row, values in enumerate(wide):
        panel.update([1e9, 0], time=TIMES[row] if is_timed else None)
        panel.revise(values)
        panel = panel.copy() if row % 50 == 0 else panel
        np.testing.assert_allclose(panel.pvalue, wanted[row], 1e-9)
    assert not panel.overflowed

    lazy = da.from_array(wide, (70, 1))
    np.testing.assert_allclose(rs.rolling.shift_test(lazy, **options, **when).pvalue, wanted, 1e-9)
    long = pd.DataFrame({"k": np.tile([0, 1], len(X)), "t": TIMES.repeat(2), "x": wide.ravel()})
    keys = {"by": "k", "value": "x", "order_by": "t", "duplicates": "keep"}
    found = rs.rolling.shift_test(long, **options, **keys).pvalue
    np.testing.assert_allclose(found, wanted.ravel(), 1e-9)
    for data, more in ((wide, when), (lazy, when), (long, keys)):
        found = rs.scan(data, {"shift_test": own}, window, 2, **more)["pvalue"]
        np.testing.assert_allclose(found, wanted[-1], 1e-9)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": 10, "reference": 29}, "reference must be at least 3 times"),
        ({"window": "1D", "reference": "2D"}, "reference must be at least 3 times"),
        ({"window": 10, "reference": X[:29]}, "reference must be at least 3 times"),
        ({"window": 10, "reference": 99, "period": 9}, "period must be at least as long"),
        ({"window": 10, "reference": X, "period": 24}, "period must be left out"),
    ],
)
def test_lengths_that_cannot_be_judged(options, message):
    timed = isinstance(options["window"], str)
    own = {key: value for key, value in options.items() if key != "window"}
    for call in (
        lambda: rs.rolling.shift_test(X, **options),
        lambda: rs.stream.ShiftTest(**options, capacity=9 if timed else None),
        lambda: rs.scan(X, {"shift_test": own}, options["window"]),
        lambda: rs.changes(X, times=TIMES if timed else None, **options),
    ):
        with pytest.raises(ValueError, match=message):
            call()


@pytest.mark.parametrize(
    ("window", "own"), [(30, {"reference": "1D"}), (30, {"reference": 99, "period": "1D"})]
)
def test_durations_are_compared_with_rows_once_the_times_are_known(window, own):
    message = f"{[*own][-1]} must be at least"
    with pytest.raises(ValueError, match=message):
        rs.rolling.shift_test(X, window=window, times=TIMES, **own)
    with pytest.raises(ValueError, match=message):
        rs.scan(X, {"shift_test": own}, window, times=TIMES)
    with pytest.raises(ValueError, match="reference must be at least"):
        rs.rolling.shift_test(X, window="2D", reference=40, times=TIMES)
    with pytest.raises(ValueError, match="reference must be at least"):
        rs.scan(X, {"shift_test": {"reference": X}})


@pytest.mark.bulk
def test_rates_on_noise():
    rng, shape = np.random.default_rng(0), (3000, 2130)
    white = rng.standard_normal(shape)
    dependent = [lfilter([1], [1, -share], white) for share in (0.6, 0.9)]
    for noise in (white, *dependent, np.exp(white), rng.poisson(0.1, shape)):
        assert rs.shift_test(noise[:, -30:], noise[:, :-30], axis=1).reject().mean() <= 0.06
    assert rs.shift_test(white[:, -30:] + 0.6, white[:, :-30], axis=1).reject().mean() >= 0.82


def test_rates_on_the_sizes_of_real_returns():
    """Their level wanders for months, and a change in it is all that Welch's test ever sees."""
    sizes = np.abs(np.diff(np.log(pytest.importorskip("arch.data.wti").load().dropna().squeeze())))
    shift, welch = (
        test(sizes, window=30, reference=2100).reject()[2129:].mean()
        for test in (rs.rolling.shift_test, rs.rolling.welch)
    )
    assert shift < 0.065 < 0.3 < welch


@pytest.mark.parametrize("reference", ["300s", 300, np.arange(200.0) % 7])
def test_jitter_gives_what_each_window_does_alone(reference):
    rng = np.random.default_rng(0)
    times = (1e9 * (np.arange(1500) + rng.uniform(-0.02, 0.02, 1500) + 1)).astype("M8[ns]")
    x = np.where(rng.random(1500) < 0.02, np.nan, rng.standard_t(4, 1500))
    options = {"window": "10s", "reference": reference}
    wanted = rs.stream.ShiftTest(capacity=20, **options).extend(x, times=times)
    assert np.isfinite(wanted[400:]).all()
    found = rs.rolling.shift_test(x, times=times, **options)
    np.testing.assert_allclose(found.statistic, wanted, rtol=1e-10, atol=1e-10)
