"""Windows by duration on every kind of table, against pandas' own bounds."""

import awkward
import dask.array as da
import dask.dataframe as dd
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from libraries import LIBRARIES, cells, numbers
from numpy.testing import assert_allclose, assert_array_equal

import rollstat as rs
from rollstat.cli import main

# Minutes apart, over the night when Berlin's clocks go back.
STEPS = (awkward.times(400) - np.datetime64("2024-10-27")).astype(np.int64)
TIMES = (pd.Timestamp("2024-10-26 22:00", tz="UTC") + pd.to_timedelta(STEPS, "min")).rename("t")
RNG = np.random.default_rng(0)
X = np.where(RNG.random((400, 3)) < 0.1, np.nan, RNG.standard_normal((400, 3)))
WIDE = pd.DataFrame(X, TIMES.tz_convert("Europe/Berlin"), list("abc"))
PLAIN = TIMES.tz_localize(None).to_numpy()


def by_pandas(data, window):
    rolled = data.rolling(window)
    return rolled.mean() / rolled.std() * np.sqrt(rolled.count())


@pytest.mark.parametrize("window", ["1min", "7min", "1h", "1D"])
def test_rolling_on_every_path(window):
    wanted = by_pandas(WIDE, window)
    assert_array_equal(rs.rolling.ttest(WIDE, window=window).n, WIDE.rolling(window).count())
    array = WIDE.tz_convert(None).to_xarray().to_dataarray("id") if window == "1h" else None
    for data, options in [
        (WIDE, {}),
        (X, {"times": TIMES}),
        (WIDE.reset_index(drop=True), {"times": [moment.isoformat() for moment in WIDE.index]}),
        (pl.DataFrame(X), {"times": pl.Series(PLAIN)}),
        (da.from_array(X, (37, 2)), {"times": PLAIN}),
        *([(array.T, {"axis": "t"}), (array.T.chunk(50), {"axis": "t"})] if window == "1h" else []),
    ]:
        assert_allclose(rs.rolling.ttest(data, window=window, **options).statistic, wanted, 1e-7)

    long = WIDE.reset_index().melt("t", var_name="k", value_name="x")
    mixed = long.sort_values("t", kind="stable", ascending=True)
    flat = wanted.to_numpy().ravel("F")[mixed.index]
    keys = {"by": "k", "order_by": "t", "duplicates": "keep"}
    for table in LIBRARIES.values():
        data = table(mixed if table is not pl.DataFrame else pl.from_pandas(mixed))
        assert_allclose(
            numbers(rs.rolling.ttest(data, window=window, value="x", **keys).statistic), flat, 1e-7
        )
    assert_allclose(
        rs.rolling.ttest(mixed.set_index("t"), window=window, by="k").statistic, flat, 1e-7
    )
    field = rs.rolling.ttest(pl.col("x"), window=window, times=pl.col("t")).statistic.over("k")
    assert_allclose(pl.from_pandas(mixed).lazy().select(field).collect()["x"], flat, 1e-7)


def test_expanding_windows_are_pandas():
    rolled = WIDE.expanding()
    wanted = rolled.mean() / rolled.std() * np.sqrt(rolled.count())
    for data in (WIDE, da.from_array(X, 50)):
        assert_allclose(rs.rolling.ttest(data, window=None).statistic, wanted, 1e-9)


def test_a_scan_goes_back_from_the_latest_time_of_all(tmp_path):
    wide = WIDE[~WIDE.index.duplicated()].copy()
    wide.iloc[-40:, 1] = np.nan
    wanted = by_pandas(wide, "25min").iloc[-1]
    long = wide.reset_index().melt("t", var_name="k").dropna().sample(frac=1, random_state=0)
    long.to_parquet(tmp_path / "long")
    keys = {"by": "k", "order_by": "t"}
    for data, options in [
        (wide, {}),
        (wide[::-1], {"order_by": "t"}),
        (dd.from_pandas(wide, 5), {}),
        (wide.to_numpy(), {"times": wide.index}),
        (da.from_array(wide.to_numpy(), (50, 1)), {"times": wide.index}),
        (long, keys),
        (pl.from_pandas(long), keys),
        (dd.from_pandas(long.sort_values("k"), 7, sort=False), keys),
        (tmp_path / "long", keys),
    ]:
        found = rs.scan(data, "ttest", "25min", details=True, **options)
        assert_allclose(found["statistic"], wanted, 1e-9)
        assert (found["n"][1], pd.isna(found["last_time"][1])) == (0, True)
    paired = rs.scan(long, "pearson", "25min", pairs=True, **keys)
    pd.testing.assert_frame_equal(paired, rs.scan(wide, "pearson", "25min", pairs=True))


def test_times_given_apart_label_the_results():
    plt.switch_backend("agg")
    for data in (X[:, 0], pd.Series(X[:, 0]), pl.Series(X[:, 0])):
        result = rs.rolling.ttest(data, window="1h", times=PLAIN)
        assert_array_equal(result.to_frame()["time"], PLAIN)
        ax = result.plot()
        assert_array_equal(ax.lines[0].get_xdata(), PLAIN)
        assert ax.get_title("left") == "ttest, window 1h"
        plt.close(ax.figure)


def test_mistakes():
    for data, options, message in [
        (WIDE[::-1], {}, "must not decrease"),
        (WIDE.set_axis(TIMES.where(STEPS[9] != STEPS)), {}, "a missing one"),
        (WIDE.reset_index(drop=True), {}, "no dates or times"),
        (WIDE.assign(t=range(400)).reset_index(drop=True), {"order_by": "t"}, "no dates or times"),
        (WIDE, {"times": pd.Series(PLAIN)}, "times must have the index of x"),
        (WIDE, {"times": PLAIN, "value": "a"}, "times must be left out"),
    ]:
        for call in (rs.rolling.ttest, rs.scan):
            with pytest.raises((TypeError, ValueError), match=message):
                call(data, window="1h", **options)


@pytest.mark.parametrize("as_epoch", [False, True])
def test_the_command_line(tmp_path, as_epoch, capsys):
    def run(*words, status=0):
        flags = ["--duplicates", "keep", "-o", str(tmp_path / "out.csv")]
        assert main([words[0], str(tmp_path / "in"), *words[1:], *flags]) == status
        return pd.read_csv(tmp_path / "out.csv")["statistic"]

    WIDE.set_axis(TIMES.as_unit("ms").asi8 if as_epoch else WIDE.index).to_csv(tmp_path / "in")
    wanted = by_pandas(WIDE, "1h")
    assert_allclose(run("roll", "--window", "1h"), wanted.to_numpy().ravel("F"), 1e-7)
    assert_allclose(run("scan", "--window", "1h", "--tests", "ttest"), wanted.iloc[-1], 1e-7)
    assert cells(run("roll", "--window", "all"))[-1] == pytest.approx(
        rs.ttest(WIDE["c"].dropna())[0]
    )
    run("scan", "--window", "1M", status=2)
    run("scan", "--window", "1h", "--order-by", "a", "--exclude", "" if as_epoch else "t", status=1)
    assert "months, years" in capsys.readouterr().err
