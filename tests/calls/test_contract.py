"""What every test promises about input, output, threads and errors."""

import inspect
import os
import pickle
import subprocess
import sys
import threading
import tracemalloc
from decimal import Decimal

import numpy as np
import pytest
from catalogue import (
    REQUIRED,
    as_given,
    every_test,
    fields,
    of_samples,
    series_count,
    shares_y,
    sharing,
    suited,
)

import rollstat as rs
from rollstat._core.engine.threads import pool
from rollstat._plans.catalogue import TESTS

both_forms = pytest.mark.parametrize("form", ["whole", "rolling"])


def call(form, name, x, y=None, **options):
    """With two-series tests, y is x reversed in time unless given."""
    if y is None and series_count(name) == 2:
        y = np.flip(x, options.get("axis", 0)) if isinstance(x, np.ndarray) else x[::-1]
        y = as_given(name, (x, y), options.get("axis", 0))[1]
    data = (x,) if y is None else (x, y)
    if form == "whole":
        usual = suited(name, REQUIRED.get(name, {}), max(getattr(x, "shape", ()), default=0))
        return of_samples(name)(*data, **{"nan_policy": "omit"} | usual | options)
    defaults = {"window": 8, "min_periods": 4, "details": True} | REQUIRED.get(name, {})
    return getattr(rs.rolling, name)(*data, **defaults | options)


def assert_same(name, result, wanted, pick=lambda value: value):
    for field in fields(name):
        np.testing.assert_array_equal(pick(getattr(result, field)), getattr(wanted, field), field)


def sample(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


@every_test
@both_forms
@pytest.mark.parametrize("code", "?bBhHiIlLqQefdg")
@pytest.mark.parametrize("order", "<>")
def test_every_real_dtype_in_either_byte_order(form, name, code, order):
    values = np.random.default_rng(1).integers(-100, 100, (40, 3)) * (sample(40, 3) > 0)
    x = values.astype(np.dtype(code).newbyteorder(order))
    options = {"cutoff": 0.5} if name == "runs_test" else {}
    result = call(form, name, x, **options)
    assert_same(name, result, call(form, name, x.astype(float), **options))
    assert (result.statistic.dtype, result.n.dtype) == (np.float64, np.int64)


def unaligned(x):
    moved = np.empty(x.nbytes + 1, np.uint8)[1:].view(float).reshape(x.shape)
    moved[...] = x
    return moved


def read_only(x):
    return np.broadcast_to(x, x.shape)


LAYOUTS = {
    "c": np.ascontiguousarray,
    "fortran": np.asfortranarray,
    "every other": lambda x: np.repeat(x, 2, axis=1)[:, ::2],
    "reversed": lambda x: x[::-1, ::-1, ::-1].copy()[::-1, ::-1, ::-1],
    "unaligned": unaligned,
    "read-only": read_only,
    "list": lambda x: x.tolist(),
}


@every_test
@both_forms
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("axis", [0, 1, -1])
def test_each_series_of_any_layout_is_tested_alone(form, name, layout, axis):
    x, y = sample(11, 9, 19), sample(11, 9, 19, seed=1)
    x[x > 1.8] = np.nan
    data = sharing(name, [x, y][: max(series_count(name), *TESTS[name].inputs.series_counts)], axis)
    given = as_given(name, [LAYOUTS[layout](series) for series in data], axis)
    result = call(form, name, *given, axis=axis)
    for at in [(0, 0), (3, 5), (-1, -1)]:
        alone = call(form, name, *(np.moveaxis(series, axis, -1)[at].copy() for series in data))
        if form == "whole":
            assert_same(name, result, alone, lambda value, at=at: value[at])
        else:
            assert_same(name, result, alone, lambda value, at=at: np.moveaxis(value, axis, -1)[at])
    np.testing.assert_array_equal(given[0], np.where(x > 1.8, np.nan, x))


@both_forms
@pytest.mark.parametrize("rows", [1, 7, 8, 43])
@pytest.mark.parametrize(
    "layout",
    [np.asarray, np.flipud, np.fliplr, unaligned, lambda x: x[:, 1::2], lambda x: x.astype(">f8")],
)
def test_every_column_of_a_wide_panel(form, rows, layout):
    x = layout(sample(rows, 70))
    apart = np.asfortranarray(x, dtype=float)
    assert_same("ttest", call(form, "ttest", x), call(form, "ttest", apart))


@every_test
@both_forms
@pytest.mark.parametrize("length", [20_000, 70_000])
def test_long_interleaved_series(form, name, length):
    x = sample(length, 3).astype(np.float32)
    x[::1001] = np.nan
    data = sharing(name, [x, x[::-1]][: series_count(name)])
    alone = call(form, name, *(series[:, 2].astype(float) for series in data))
    assert_same(name, call(form, name, *as_given(name, data)), alone, lambda value: value[..., 2])


@every_test
@both_forms
def test_masks_and_nulls_are_missing(form, name):
    x = sample(30)
    hidden = x > 1
    wanted = call(form, name, np.where(hidden, np.nan, x))
    assert_same(name, call(form, name, np.ma.array(x, mask=hidden)), wanted)
    with_nulls = [None if v > 1 else Decimal(v) for v in x]
    assert_same(name, call(form, name, with_nulls), wanted)


@pytest.mark.parametrize("name", ["ttest", "ztest", "sign_test", "wilcoxon"])
@both_forms
def test_paired_means_the_difference(form, name):
    x, y = (np.abs(sample(2, 40)) * 50).astype(np.uint8)
    masked = np.ma.array(y, mask=y > 70)
    assert_same(name, call(form, name, x, masked), call(form, name, x - masked.astype(float)))


@every_test
@pytest.mark.parametrize("shape", [(0,), (0, 3), (3, 0), (0, 0), (2, 0, 2)])
def test_empty_data(name, shape):
    rolled, whole = call("rolling", name, np.empty(shape)), call("whole", name, np.empty(shape))
    for field in fields(name):
        assert getattr(rolled, field).shape == shape
        assert np.shape(getattr(whole, field)) == shape[1:]
    assert np.isnan(whole.pvalue).all()
    assert not np.any(whole.n)
    assert rolled.reject().shape == shape
    assert np.shape(rolled.critical_value()) in ((), shape)


@every_test
@pytest.mark.parametrize("window", [21, 10**12, 10**40])
def test_a_window_longer_than_the_data(name, window):
    x = sample(20)
    if name == "shift_test":  # whose reference must be longer still
        assert np.isnan(call("rolling", name, x, window=window, reference=3 * window).pvalue).all()
        return
    assert np.isnan(call("rolling", name, x, window=window, min_periods=None).pvalue).all()
    assert_same(name, call("rolling", name, x, window=window), call("rolling", name, x, window=20))


def test_a_lookahead_longer_than_the_data():
    for form in ("whole", "rolling"):
        assert np.isnan(call(form, "overlap_ttest", sample(20), lookahead=10**30).statistic).all()


@every_test
def test_nan_policy(name):
    x = sample(30, 2)
    x[4, 0] = np.nan
    y = x[::-1, 1] if shares_y(name) else None
    result = call("whole", name, x, y, nan_policy="propagate")
    for field in set(fields(name)) - {"n"}:
        assert np.isnan(getattr(result, field)).tolist() == [True, False]
    assert result.n.tolist() == [30 - series_count(name) + shares_y(name), 30]
    with pytest.raises(ValueError, match=r"missing.*nan_policy"):
        call("whole", name, x, nan_policy="raise")
    assert call("whole", name, x[:, 1], nan_policy="raise").n == 30


@every_test
@both_forms
@pytest.mark.parametrize("shape", [(70_000,), (300, 200)])
def test_threads_change_no_bit(form, name, shape):
    x = sample(*shape)
    x[x > 2.5] = np.nan
    wanted = call(form, name, x, workers=1)
    for workers in (2, 7, None):
        assert_same(name, call(form, name, x, workers=workers), wanted)


@pytest.mark.parametrize("count", [1, 2, 3, 7, 256])
def test_threads_are_given_every_task_once(count):
    for tasks in [*range(count, count + 80), 5000, 40_001]:
        pieces = pool._pieces(tasks, count)
        assert [task for piece in sorted(pieces) for task in range(*piece)] == list(range(tasks))
        assert len(pieces) >= count


def test_when_threads_start(monkeypatch):
    started = []
    start = threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda t: (started.append(t), start(t)))
    assert rs.rolling.ttest(sample(2_000_000), workers=1).pvalue.size
    assert rs.rolling.ttest(sample(50_000)).pvalue.size
    assert not started
    rs.rolling.ttest(sample(50_000), workers=2)
    assert len(started) == 1


@every_test
@pytest.mark.parametrize("window", [10, 30, 100])
def test_later_data_changes_no_bit(name, window):
    x, y = sample(2, 700)
    x[450], x[520], x[600] = np.nan, 1e12, 1e-300
    data = [x, y][: series_count(name)]
    full = call("rolling", name, *data, window=window).statistic
    for stop in range(111, 700, 37):
        part = call("rolling", name, *(series[:stop] for series in data), window=window)
        np.testing.assert_array_equal(part.statistic, full[:stop])


@pytest.mark.parametrize("name", ["ttest", "jarque_bera", "pearson"])
@pytest.mark.parametrize("window", [513, 1100])
def test_later_data_changes_no_bit_in_a_long_block(name, window):
    data = list(sample(2, 4000))[: series_count(name)]
    data[0][2900], data[0][3500] = 1e12, np.nan
    full = call("rolling", name, *data, window=window)
    for stop in range(window, 4000, 131):
        part = call("rolling", name, *(series[:stop] for series in data), window=window)
        np.testing.assert_array_equal(tuple(part), np.array(tuple(full))[:, :stop])


@every_test
def test_lazy_fields_ignore_later_changes_to_the_input(name):
    x = sample(50)
    x[20] = np.nan
    wanted, result = call("rolling", name, x.copy()), call("rolling", name, x)
    x[:] = 0
    assert_same(name, result, wanted)
    with pytest.raises(ValueError, match="read-only"):
        result.statistic[0] = 1


@pytest.mark.parametrize("name", ["ttest", "jarque_bera", "overlap_ttest", "runs_test", "pearson"])
@both_forms
def test_float32_is_not_copied_whole(form, name):
    x = sample(1_000_000).astype(np.float32)
    tracemalloc.start()
    call(form, name, x, workers=1, **({"details": False} if form == "rolling" else {}))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < (8 * x.size if form == "rolling" else 0) + x.nbytes / 4


@every_test
def test_results(name):
    whole, rolled = call("whole", name, sample(20)), call("rolling", name, sample(20))
    statistic, pvalue = whole
    assert (statistic, pvalue) == (whole.statistic, whole.pvalue) == (whole[0], whole[-1])
    kinds = [type(v) for v in (statistic, pvalue, whole.n, whole.reject(), whole.critical_value())]
    assert kinds == [float, float, int, bool, float]
    for result in (whole, rolled):
        assert all(word in repr(result) for word in (name, *fields(name)))
        assert_same(name, pickle.loads(pickle.dumps(result)), result)
    with pytest.raises(AttributeError, match="details=True"):
        getattr(call("rolling", name, sample(20), details=False), fields(name)[-1])


@every_test
@both_forms
@pytest.mark.parametrize(
    "bad",
    [
        ["1", "2"],
        "12",
        [1j, 2],
        np.arange(3).astype("datetime64[D]"),
        np.arange(3).astype("timedelta64[s]"),
        np.array([1, "2"], dtype=object),
        np.zeros(3, dtype=[("a", float)]),
        [[1, 2], [3]],
        [10**400, 1],
        3.0,
        None,
        {1, 2},
    ],
    ids=lambda bad: repr(bad)[:20],
)
def test_bad_data(form, name, bad):
    with pytest.raises((TypeError, ValueError), match=r"^x must .*; got "):
        call(form, name, bad, [1, 2] if series_count(name) == 2 else None)


@pytest.mark.parametrize("name", ["ttest", "sign_test", "pearson"])
@both_forms
def test_bad_second_series(form, name):
    own = "rho0=" if name == "pearson" else "mu0="
    for scalar in (30, np.float64(0), np.array(1)):
        with pytest.raises(TypeError, match="keyword: " + "window=, " * (form == "rolling") + own):
            call(form, name, sample(9), scalar)
    with pytest.raises(ValueError, match=r"y must have the shape of x, \(9,\); got \(9, 1\)"):
        call(form, name, sample(9), sample(9, 1))
    with pytest.raises(TypeError, match="y must be a second series"):
        rs.pearson(sample(9), None)


BAD_OPTIONS = {
    "window": [0, -1, 2.5, 8.0, "8", "1M", "0s", True],
    "min_periods": [0, -1, 9, 1.5],
    "axis": [1, -2, None, 0.0, 10**30],
    "horizon": [0, -1, 1.5, "1D", None],
    "workers": [0, -1, 1.5, "all"],
    "details": ["yes", None],
    "times": [range(9)],
    "at": [9, [-10], [0.5], [[1]], [True], slice(0.5), slice(0, 9, 0), ["2024-01-01"]],
    "duplicates": ["first", None],
    "nan_policy": ["ignore", None],
    "alternative": ["both", 1, ["less"]],
    "method": ["magic", None],
    "mu0": [np.nan, np.inf, "0", None, 1j, [0], 10**400],
    "sigma": [0, -1, np.nan, np.inf, "1"],
    "lookahead": [0, -1, 1.5, None],
    "ddof": [-1, 0.5],
    "cutoff": ["mode", np.nan, None],
    "ties": ["split"],
    "correction": ["no", None],
    "zero_method": ["drop"],
    "decimals": [1.5, 10**6],
    "sharpe0": [np.nan, "0"],
    "rho0": [1, -1, np.nan],
    "coefficient": ["both", 0],
    "beta0": [np.inf, "0"],
    "lags": [-1, 1.5, "t-stat", None, 10**4, 10**30],
    "max_lags": [-1, 1.5, "aic", 10**4],
    "trend": ["ctt", None],
    "period": [1, 2.0, 10**4],
    "robust": [1, None],
    "reference": [0, -1, 2.5, True, "8", None, [], np.zeros((3, 2))],
}
# Where a name means something else in one test.
OWN_BAD_OPTIONS = {
    ("shift_test", "period"): [0, 2.0, "1M", 7],
    ("regression", "lags"): [-1, 1.5, "aic", 3],  # the last for want of robust="newey-west"
    ("factor_regression", "lags"): [-1, 1.5, "aic", 3],
    ("factor_regression", "coefficient"): ["slope", 1, 0.5],
}


@every_test
@both_forms
def test_bad_options(form, name):
    function = getattr(rs if form == "whole" else rs.rolling, name)
    parameters = inspect.signature(function).parameters
    for option in parameters.keys() - {"x", "y", "factors"}:
        assert parameters[option].kind is inspect.Parameter.KEYWORD_ONLY
        is_key = option in ("by", "value", "order_by")
        bad = OWN_BAD_OPTIONS.get((name, option), BAD_OPTIONS.get(option))
        for value in ["key"] if is_key else bad:
            with pytest.raises(
                (TypeError, ValueError), match=f"^{'x' if is_key else option} must be .*; got "
            ):
                call(form, name, sample(9).tolist(), **{option: value})


def test_a_call_does_not_inherit_the_options_of_the_last():
    level = np.array(1.0)
    for mu0, wanted in [(1, 1.0), (1, 1.0), (1.0, 1.0), (2, 0.0), (level, 1.0)]:
        assert rs.ttest([1, 3], mu0=mu0).statistic == pytest.approx(wanted)
    level += 1
    assert rs.ttest([1, 3], mu0=level).statistic == 0
    with pytest.raises(TypeError, match="mu0"):
        rs.ttest([1, 3], mu0=True)


def test_options_that_do_not_combine():
    with pytest.raises(ValueError, match="rho0 must be 0"):
        rs.pearson([1, 2], [2, 1], rho0=0.5, method="t")
    with pytest.raises(ValueError, match="whole sample only"):
        rs.rolling.runs_test([1, 2], window=2, cutoff="median")
    with pytest.raises(ValueError, match="at most 2,000,000"):
        rs.rolling.spearman(np.zeros(2_000_001), np.zeros(2_000_001), window=2_000_001)
    for alpha in (0, 1, np.nan, "5%"):
        for method in (rs.ttest([1, 2]).reject, rs.ttest([1, 2]).critical_value):
            with pytest.raises((TypeError, ValueError), match="alpha must be"):
                method(alpha)


@pytest.mark.parametrize("window", [1, 9, 256, 700])
def test_counts_between_rare_gaps(window):
    x = sample(3, 5000)
    x[np.random.default_rng(window).random(x.shape) < 0.001] = np.nan
    wanted = [np.convolve(~np.isnan(series), np.ones(window))[:5000] for series in x]
    np.testing.assert_array_equal(rs.rolling.ttest(x, window=window, axis=1).n, wanted)


def show_config(path):
    command = [sys.executable, "-c", "import rollstat; rollstat.show_config()"]
    return subprocess.run(
        command, env=os.environ | {"ROLLSTAT_SIMD": path}, capture_output=True, text=True
    )


def test_choosing_the_vector_path():
    fastest = rs.get_config()["simd available"].split()[-1]
    assert f"simd: {fastest}\n" in show_config("").stdout
    assert "simd: baseline\n" in show_config("baseline").stdout
    assert "ROLLSTAT_SIMD must be one of baseline" in show_config("mmx").stderr
