"""`at=` gives the full result's values at those rows, for every test and kind of data."""

import datetime as dt
import pickle
import tracemalloc

import awkward
import numpy as np
import pytest
from catalogue import REQUIRED, as_given, every_test, every_variant, fields, series_count, suited

import rollstat as rs

pd = pytest.importorskip("pandas")
WINDOWS = {"rows": 30, "duration": "40ns", "expanding": None}


def assert_picked(found, full, rows, names):
    for name in names:
        wanted = np.asarray(getattr(full, name))[rows]
        np.testing.assert_allclose(
            getattr(found, name), wanted, rtol=1e-9, atol=1e-10, err_msg=name
        )


@every_variant
@pytest.mark.parametrize("window", WINDOWS)
def test_it_equals_the_full_result(name, options, window):
    if (name, window) == ("shift_test", "expanding"):
        pytest.skip("a reference must span several windows")
    length = 120 if window == "expanding" else 700
    x, *y = awkward.series("gaps", series_count(name), length, 30)
    data = as_given(name, [np.c_[x, np.nan_to_num(x)[::-1]], *(np.c_[own, own] for own in y)])
    options = suited(name, options, 100) | {"window": WINDOWS[window], "min_periods": 8}
    options |= {"times": awkward.times(length)} if window == "duration" else {}
    test = getattr(rs.rolling, name)
    full = test(*data, details=True, **options)
    for at in (slice(None, None, 21), [0, 9, 29, 30, 31, 100, -1], [-2, 50, 50], []):
        assert_picked(test(*data, details=True, at=at, **options), full, at, fields(name))
        assert_picked(test(*data, at=at, **options), full, at, fields(name)[:3])


@every_test
def test_across_the_engines_chunks_and_threads(name):
    data = np.random.default_rng(0).standard_normal((series_count(name), 50_000))
    data[0, 16_380:16_390] = np.nan
    options = REQUIRED.get(name, {}) | {"window": 20, "min_periods": 9}
    options |= {"reference": 70} if "reference" in options else {}
    at, test = [5, 16_383, 16_384, 16_400, 16_470, 49_999], getattr(rs.rolling, name)
    assert_picked(
        test(*data, at=at, workers=2, **options), test(*data, **options), at, fields(name)[:3]
    )


@pytest.mark.parametrize("name", ["wilcoxon", "sign_test", "runs_test", "mann_kendall"])
def test_what_is_found_later_is_of_the_right_rows(name):
    x, at = np.random.default_rng(0).integers(-3, 4, (90, 3)), [70, 20, 70]
    options = {"window": 12, "details": True} | (
        {} if name == "mann_kendall" else {"method": "exact"}
    )
    test = getattr(rs.rolling, name)
    found = pickle.loads(pickle.dumps(test(x, at=at, **options)))
    assert_picked(found, test(x, **options), at, fields(name))


DAYS = pd.bdate_range("2024-01-03", periods=70)
WIDE = pd.DataFrame(np.random.default_rng(0).standard_normal((70, 2)), DAYS, ["a", "b"])
MONTHS = pd.date_range("2023-12-31", "2024-03-31", freq=pd.offsets.MonthEnd())
ENDS = [20, 41, 62]  # March ends on a Sunday, and December before the data


@pytest.mark.parametrize(
    "at",
    [MONTHS, MONTHS.to_period(), MONTHS.to_numpy("M8[D]"), list(MONTHS.date),
     list(MONTHS.strftime("%F")), ENDS,
     pd.Series(np.isin(range(70), ENDS), DAYS), slice(20, None, 21), np.array(ENDS, "u1")],
    ids=lambda at: type(at).__name__,
)  # fmt: skip
def test_every_way_to_name_rows(at):
    full, found = (rs.rolling.ttest(WIDE, window=9, at=own) for own in (None, at))
    pd.testing.assert_frame_equal(found.pvalue, full.pvalue.iloc[ENDS], check_freq=False)
    table = full.to_frame()
    wanted = table[table["time"].isin(DAYS[ENDS])].reset_index(drop=True)
    pd.testing.assert_frame_equal(found.to_frame(), wanted)


def test_arrays_series_and_other_axes():
    x, full = WIDE.to_numpy(), rs.rolling.ttest(WIDE, window=9).statistic.iloc[ENDS]
    found = rs.rolling.ttest(x, window=9, times=DAYS, at=MONTHS)
    assert (found.statistic == full.to_numpy()).all()
    assert found.to_frame()["time"][:3].tolist() == DAYS[ENDS].to_numpy().tolist()
    assert rs.rolling.ttest(x, window=9, at=ENDS).to_frame()["time"].tolist() == ENDS * 2
    assert rs.rolling.ttest(WIDE["a"], window=9, at=MONTHS).statistic.equals(full["a"])
    assert rs.rolling.ttest(WIDE.T, window=9, axis=1, at=MONTHS).statistic.equals(full.T)
    assert rs.rolling.ttest(WIDE, window=9, at="2024-02-03").n.index.tolist() == [DAYS[22]]


def test_times_with_a_zone_need_one():
    zoned = WIDE.tz_localize("America/New_York")
    found = rs.rolling.ttest(zoned, window=9, at=MONTHS.tz_localize("America/New_York"))
    assert found.n.index.equals(zoned.index[ENDS])
    for at in (MONTHS, [dt.date(2024, 1, 31)]):
        with pytest.raises(TypeError, match="at must be times with a zone"):
            rs.rolling.ttest(zoned, window=9, at=at)


LONG = WIDE.rename_axis("day").reset_index().melt("day", var_name="key")
# The second series starts in February and stops in mid-March.
LONG = LONG.drop([*range(70, 95), *range(120, 140)]).sample(frac=1, random_state=0)
KEYS = {"by": "key", "order_by": "day", "value": "value", "window": 9}


@pytest.mark.parametrize("library", ["pandas", "polars", "pyarrow"])
@pytest.mark.parametrize(
    ("at", "days"),
    [
        (MONTHS, {"a": ENDS, "b": [41, 49]}),
        (slice(None, None, 30), {"a": [0, 30, 60], "b": [25]}),
        ([-1, 30], {"a": [30, 69], "b": [49]}),
        (LONG["day"].eq(DAYS[41]).to_numpy(), {"a": [41], "b": [41]}),
    ],
)
def test_long_tables(library, at, days):
    module, table = pytest.importorskip(library), LONG.reset_index(drop=True)
    is_chosen = np.array(
        [day in DAYS[days[key]] for key, day in zip(LONG["key"], LONG["day"], strict=True)]
    )
    given = module.table(table) if library == "pyarrow" else module.DataFrame(table)
    full, found = (rs.rolling.ttest(given, at=own, **KEYS) for own in (None, at))
    assert_picked(found, full, is_chosen, ["statistic", "pvalue", "n"])
    listed = found.to_frame()
    assert np.asarray(listed["series"]).tolist() == [key for key in days for _ in days[key]]
    assert (np.asarray(listed["time"]) == DAYS[days["a"] + days["b"]]).all()
    if library == "pandas":
        assert found.n.index.equals(table.index[is_chosen])


def test_a_wide_table_keeps_its_column_of_times():
    table = WIDE.reset_index(names="day")[::-1]
    full, found = (
        rs.rolling.ttest(table, window=9, order_by="day", at=at) for at in (None, MONTHS)
    )
    pd.testing.assert_frame_equal(found.pvalue, full.pvalue.loc[ENDS[::-1]])


@pytest.mark.parametrize("window", [9, "10D", None])
@pytest.mark.parametrize("at", [MONTHS, [60, 3, 60], []], ids=len)
def test_xarray_and_dask(window, at):
    xr, _ = pytest.importorskip("xarray"), pytest.importorskip("dask")
    array = xr.DataArray(WIDE, dims=("day", "key")).T
    options, rows = {"window": window, "axis": "day"}, ENDS if at is MONTHS else at
    wanted = rs.rolling.ttest(array, **options).pvalue.isel(day=rows)
    found, lazy = (
        rs.rolling.ttest(own, at=at, **options) for own in (array, array.chunk(day=8, key=1))
    )
    xr.testing.assert_allclose(found.pvalue, wanted)
    assert lazy.pvalue.chunks
    xr.testing.assert_allclose(lazy.pvalue.compute(), wanted)
    pd.testing.assert_frame_equal(lazy.to_frame(), found.to_frame())
    pd.testing.assert_frame_equal(lazy.episodes(0.9), found.episodes(0.9))


def test_expressions():
    pl = pytest.importorskip("polars")
    found = rs.rolling.ttest(pl.col("a"), window=9, times=pl.col("day"), at=MONTHS).statistic
    wanted = rs.rolling.ttest(WIDE["a"], window=9).statistic.iloc[ENDS]
    assert (
        pl.DataFrame(WIDE.reset_index(names="day")).select(found)["a"].to_list() == wanted.tolist()
    )


def test_episodes_and_plots_have_the_rows_own_times():
    found = rs.rolling.ttest(LONG.assign(value=LONG["value"] + 9), at=MONTHS, **KEYS)
    assert found.episodes()[["start", "end"]].to_numpy().tolist() == (
        DAYS.to_numpy()[[[20, 62], [41, 49]]].tolist()
    )
    pytest.importorskip("matplotlib").use("agg")
    assert (found.plot(series="b").lines[0].get_xdata() == DAYS[[41, 49]]).all()


def test_memory_is_for_those_rows_alone():
    x = np.random.default_rng(0).standard_normal((20_000, 100))
    tracemalloc.start()
    found = rs.rolling.regression(
        x, x[::-1], window=50, at=slice(0, None, 500), details=True, workers=1
    )
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.slope.shape == (40, 100)
    assert peak < x.nbytes / 2  # the full result is four times that


@pytest.mark.parametrize("kind", [list, pd.DatetimeIndex, pd.Series])
def test_a_missing_time_is_refused_by_name(kind):
    x, times = np.arange(70.0), kind([*DAYS[:-1], pd.NaT])
    with pytest.raises((TypeError, ValueError), match=r"^at must .*a missing one"):
        rs.rolling.ttest(pd.Series(x, DAYS), window=5, at=times)
    with pytest.raises((TypeError, ValueError), match=r"^times must .*a missing one"):
        rs.rolling.ttest(x, window="5D", times=times)
