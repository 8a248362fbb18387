"""The references of two-sample tests, in tables, in scans and with Dask."""

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import rollstat as rs

every_test = pytest.mark.parametrize("name", ["welch", "mann_whitney", "ks_test"])
RNG = np.random.default_rng(6)
DAYS = pd.date_range("2024-01-01", periods=50, name="day")
WIDE = pd.DataFrame(RNG.standard_normal((50, 3)), DAYS, list("abc"))
QUIET = pd.DataFrame(RNG.standard_normal((33, 3)) + np.arange(3), columns=list("abc"))
LONG = WIDE.reset_index().melt("day").sample(frac=1, random_state=0)
KEYS = {"by": "variable", "value": "value", "order_by": "day"}
every_reference = pytest.mark.parametrize(
    "reference", [17, 41, QUIET["b"], QUIET], ids=["rows", "too many", "shared", "columns"]
)


def plain(reference):
    return reference if isinstance(reference, int) else reference.to_numpy()


@every_test
@every_reference
@pytest.mark.parametrize("window", [10, "10D"])
def test_every_scan_gives_the_last_rolling_window(name, reference, window):
    wanted = getattr(rs.rolling, name)(WIDE.to_numpy(), window=10, reference=plain(reference))
    tests = {name: {"reference": reference}, "ttest": {}}
    times = {"times": DAYS} if window == "10D" else {}
    for data, keys in [
        (WIDE, {}),
        (WIDE[::-1].reset_index(), {"order_by": "day"}),
        (LONG, KEYS),
        (pl.from_pandas(LONG), KEYS),
        (dd.from_pandas(LONG.reset_index(drop=True), 4), KEYS),
        (dd.from_pandas(WIDE, 3), {}),
        (da.from_array(WIDE.to_numpy(), (7, 2)), times),
    ]:
        found = rs.scan(data, tests, window, details=True, **keys)
        pvalues = np.asarray(found["pvalue"]).reshape(3, 2)
        assert_allclose(pvalues[:, 0], wanted.pvalue[-1], 1e-10)
        assert_allclose(pvalues[:, 1], rs.ttest(WIDE[-10:]).pvalue, 1e-10)
        assert set(np.asarray(found["first_time"]).astype("M8[D]").astype(str)) in (
            {"2024-02-10"},
            {"1970-02-10"},  # row 40 of an array
        )


def test_a_short_series_has_no_reference():
    late = LONG[(LONG["variable"] != "b") | (LONG["day"] > DAYS[30])]
    found = rs.scan(late, {"welch": {"reference": 17}}, 10, **KEYS)
    assert found["pvalue"].isna().tolist() == [False, True, False]
    assert found["n"].tolist() == [10] * 3


@every_test
@every_reference
def test_rolling_tables_and_lazy_arrays(name, reference):
    roll, options = getattr(rs.rolling, name), {"window": 8, "reference": reference}
    wanted = roll(WIDE.to_numpy(), window=8, reference=plain(reference)).pvalue
    assert_allclose(roll(WIDE, **options).pvalue, wanted)
    assert_allclose(roll(da.from_array(WIDE.to_numpy(), (7, 2)), **options).pvalue, wanted)
    assert_allclose(roll(LONG, **options, **KEYS).pvalue.sort_index(), wanted.T.ravel())


@every_test
def test_labelled_and_lazy_samples(name):
    test = getattr(rs, name)
    wanted = test(WIDE.to_numpy(), QUIET.to_numpy()).pvalue
    assert test(WIDE, QUIET).pvalue.to_dict() == dict(zip("abc", wanted, strict=True))
    assert_allclose(test(*(da.from_array(f.to_numpy(), 2) for f in (WIDE, QUIET))).pvalue, wanted)
    x, y = (xr.DataArray(f.to_numpy(), {"id": list("abc")}, ["t", "id"]) for f in (WIDE, QUIET))
    assert_allclose(test(x, y.T, axis="t").pvalue, wanted)
    found = pl.from_pandas(WIDE).select(test(pl.col("a"), pl.col("b")).pvalue).item()
    assert found == pytest.approx(test(WIDE["a"], WIDE["b"]).pvalue)
    pairs = rs.scan(WIDE, name, pairs=True)
    assert pairs["pvalue"][0] == pytest.approx(found)


def test_baselines_are_never_matched_by_guess():
    shuffled, options = QUIET[["b", "a", "c"]], {"window": 8}
    by_name = rs.rolling.welch(LONG, reference=shuffled, **options, **KEYS).pvalue
    assert by_name.equals(rs.rolling.welch(LONG, reference=QUIET, **options, **KEYS).pvalue)
    unnamed = {"welch": {"reference": QUIET.to_numpy()}}
    for call, message in [
        (lambda: rs.welch(WIDE, shuffled), "columns of x in the same order"),
        (lambda: rs.scan(WIDE, {"welch": {"reference": shuffled}}), "in the same order"),
        (lambda: rs.rolling.welch(LONG, reference=QUIET[["a", "b"]], **options, **KEYS), "for 'c'"),
        (lambda: rs.scan(LONG, unnamed, **KEYS), "a column named for each"),
        (lambda: rs.scan(dd.from_pandas(WIDE, 2), unnamed), "a column named for each"),
        (lambda: rs.scan(WIDE, "welch"), "reference must be a number of rows"),
        (lambda: rs.scan(WIDE, {"welch": {"reference": 5}}), "where window is None"),
        (lambda: rs.scan(WIDE, {"welch": {"reference": 5}}, 5, pairs=True), "its own second"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            call()
