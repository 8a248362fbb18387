"""A window against the rows before it, or against a baseline, in every form."""

import pickle

import awkward
import numpy as np
import oracle
import pytest
from catalogue import fields, stream_class
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import rollstat as rs

every_test = pytest.mark.parametrize("name", ["welch", "mann_whitney", "ks_test"])
RNG = np.random.default_rng(4)
X, Y = RNG.standard_t(4, (60, 3)), 0.3 + 2 * RNG.standard_normal((45, 3))


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
def test_beside_scipy(alternative):
    ours = rs.welch(X, Y, alternative=alternative)
    theirs = stats.ttest_ind(X, Y, equal_var=False, alternative=alternative)
    assert_allclose([*ours, ours.df], [*theirs, theirs.df], 1e-10)
    assert_allclose(ours.confidence_interval(0.9), theirs.confidence_interval(0.9), 1e-9)
    for correction in (False, True):
        ours = rs.mann_whitney(X.round(), Y.round(), correction=correction, alternative=alternative)
        theirs = stats.mannwhitneyu(
            X.round(), Y.round(), correction, alternative, method="asymptotic"
        )
        assert_allclose([ours.u, ours.pvalue], theirs, 1e-10)


@pytest.mark.parametrize(("n", "m"), [(1, 1), (3, 7), (60, 60), (45, 200), (700, 501)])
@pytest.mark.parametrize("shift", [0, 0.5, 3])
def test_distances_beside_scipy(n, m, shift):
    rng = np.random.default_rng([n, m])
    x, y = rng.standard_normal(n).round(2) + shift, rng.standard_normal(m).round(2)
    theirs = stats.ks_2samp(x, y, method="exact")
    assert_allclose(tuple(rs.ks_test(x, y, method="exact")), tuple(theirs), 1e-9)
    limit = stats.kstwobign.sf(np.sqrt(n * m / (n + m)) * theirs.statistic)
    assert rs.ks_test(x, y).pvalue == pytest.approx(limit, rel=1e-10)


def test_the_exact_critical_distance():
    result = rs.rolling.ks_test(RNG.standard_normal(3000), window=12, reference=18, method="exact")
    assert_array_equal(result.reject(0.1), result.statistic >= result.critical_value(0.1))
    assert 0 < result.reject(0.1).mean() < 0.15
    with pytest.raises(ValueError, match="more than 10,000"):
        rs.rolling.ks_test(X, window=5, reference=10_001, method="exact")


def assert_exact(name, read, x, first, end, lead):
    reference = x[first - lead : first] if first >= lead else []
    wanted = oracle.expected(name, [x[first : end + 1]], 3, reference=reference)
    oracle.assert_agrees(read, wanted, lead, end)


@every_test
@pytest.mark.parametrize("kind", awkward.KINDS)
def test_the_rows_before_against_exact_arithmetic(name, kind):
    for window, lead in [(7, 7), (5, 11), (300, 20), (260, 260)]:
        (x,) = awkward.series(kind, 1, 4 * (window + lead), window)
        times, options = awkward.times(len(x)), {"reference": lead, "min_periods": 3}
        roll, duration = getattr(rs.rolling, name), np.timedelta64(window, "s")
        by_rows = roll(x, window=window, details=True, **options)
        timed = roll(x, window=duration, times=times, details=True, **options)
        for end in [window + lead - 2, window + lead - 1, *RNG.choice(len(x), 8)]:
            first = np.searchsorted(times, times[end] - duration, "right")
            for found, start in [(by_rows, max(0, end + 1 - window)), (timed, first)]:
                assert_exact(name, lambda f, r=found, e=end: getattr(r, f)[e], x, start, end, lead)
        live = stream_class(name)(window=window, **options)
        assert_allclose([live.update(v) for v in x], by_rows.statistic, 1e-10, 1e-10)
        live = stream_class(name)(window=duration, capacity=len(x), **options)
        assert_allclose(live.extend(x, times=times), timed.statistic, 1e-10, 1e-10)


@every_test
@pytest.mark.parametrize(("window", "lead"), [(50, 50), (30, 900), (3000, 2000)])
def test_across_pieces_and_tasks(name, window, lead):
    (x,) = awkward.series("gaps", 1, 36_000, window)
    options = {"window": window, "reference": lead, "min_periods": 3}
    found = getattr(rs.rolling, name)(x, details=True, workers=2, **options)
    for end in (8100, 8191, 16383, 16384, 20_000, 20_479, 20_480, 35_999):
        assert_exact(name, lambda f, e=end: getattr(found, f)[e], x, end + 1 - window, end, lead)
    brief = getattr(rs.rolling, name)(x[:21_000], workers=1, **options)
    assert_array_equal(tuple(brief), np.array(tuple(found))[:, :21_000])
    live = stream_class(name)(**options)
    fed = np.concatenate([live.extend(part) for part in np.split(x[:21_000], [40, 9000])])
    assert_allclose(fed, brief.statistic, 1e-10, 1e-10)


@every_test
@pytest.mark.parametrize("reference", [9, Y[:, 0], Y], ids=["rows", "shared", "columns"])
@pytest.mark.parametrize("window", [{"window": 8}, {"window": "8s", "capacity": 10}])
def test_a_panel_revises_and_carries_on_from_any_checkpoint(name, reference, window):
    times = awkward.times(len(X)) if "capacity" in window else [None] * len(X)
    options = {"reference": reference, "min_periods": 2} | window
    steady, restored = (rs.stream.Panel(stream_class(name), 3, **options) for _ in range(2))
    for row, time in zip(X, times, strict=True):
        steady.update(row, time=time)
        restored.update(row[::-1], time=time)
        restored = pickle.loads(pickle.dumps(restored))
        restored.revise(row)
        for field in fields(name):
            assert_array_equal(getattr(restored, field), getattr(steady, field))
    if "capacity" not in window:
        rolled = getattr(rs.rolling, name)(X, **options)
        assert_allclose(steady.pvalue, rolled.pvalue[-1], 1e-10)


@every_test
def test_a_baseline_is_copied_once(name):
    baseline = Y[:, 0].copy()
    live = stream_class(name)(window=60, reference=baseline)
    baseline[:] = 0
    live.extend(X[:, 0])
    assert live.pvalue == pytest.approx(getattr(rs, name)(X[:, 0], Y[:, 0]).pvalue, rel=1e-10)
    assert "reference=<baseline of shape (45,)>" in repr(live)


@every_test
def test_the_second_sample_follows_axis_and_nan_policy(name):
    test, holed = getattr(rs, name), Y.copy()
    holed[7, 1] = np.nan
    assert_array_equal(test(X.T, Y.T, axis=1).pvalue, test(X, Y).pvalue)
    assert np.isnan(test(X, holed).pvalue).tolist() == [False, True, False]
    omitted = test(X, holed, nan_policy="omit")
    assert omitted.n_reference.tolist() == [45, 44, 45]
    assert omitted.pvalue[1] == pytest.approx(test(X[:, 1], np.delete(Y[:, 1], 7)).pvalue)
    assert np.isnan(test(X, []).pvalue).all()
    with pytest.raises(ValueError, match="1 missing values"):
        test(X, holed, nan_policy="raise")


@every_test
def test_mistakes(name):
    roll = getattr(rs.rolling, name)
    for call, message in [
        (lambda: getattr(rs, name)(X, None), "y must be a second sample"),
        (lambda: getattr(rs, name)(X, 5), "got the scalar"),
        (lambda: getattr(rs, name)(X, Y[:, :2]), r"laid out as \(3,\)"),
        (lambda: roll(X, window=None, reference=5), "fixed baseline where window is None"),
        (lambda: stream_class(name)(window=5, reference=Y), "reference must be one series"),
        (lambda: stream_class(name)(window=5, reference=10**9), "reference must be an integer"),
        (lambda: rs.stream.Panel(stream_class(name), 2, window=5, reference=Y), "laid out as"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            call()
    assert np.isnan(roll(X, window=5, reference=10**30).pvalue).all()


@pytest.mark.parametrize("size", [32_766, 32_767, 70_000])
def test_distances_whose_counts_pass_sixteen_bits(size):
    long, short = RNG.standard_normal(size + 40).round(2), RNG.standard_normal(80).round(1) + 3
    against_long = rs.rolling.ks_test(short, window=40, reference=long[:size]).statistic[-1]
    assert_allclose(against_long, stats.ks_2samp(short[40:], long[:size], method="asymp")[0])
    live = rs.stream.KSTest(window=size, reference=40)
    live.extend(np.append(short, long[:size]))
    assert_allclose(live.statistic, stats.ks_2samp(long[:size], short[40:], method="asymp")[0])
