"""`rs.changes` on tables, times and Dask."""

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from libraries import cells, every_library
from matplotlib.figure import Figure
from planted import SURE

import rollstat as rs

ROWS, AT = 3000, 2400
KEYS = {"by": "host", "value": "load", "order_by": "time"}
MINUTES = np.arange(ROWS).astype("M8[m]").astype("M8[us]")


def loads(sizes, rows=ROWS, at=AT):
    noise = np.random.default_rng(0).standard_normal((rows, len(sizes)))
    return 100 + noise + np.multiply(sizes, (np.arange(rows) >= at)[:, np.newaxis])


def long_columns(sizes):
    hosts = np.repeat([f"host {k:02}" for k in range(len(sizes))], ROWS)
    return {"host": hosts, "time": np.tile(MINUTES, len(sizes)), "load": loads(sizes).T.ravel()}


@every_library
@pytest.mark.parametrize("window", [None, 20, "20min"])
def test_tables_come_back_in_kind_and_can_be_drawn(table, window):
    data = table(long_columns([0, 8]))
    found = rs.changes(data, window=window, alpha=SURE, **KEYS)
    assert type(found) is type(data)
    assert (cells(found["series"]), cells(found["kind"])) == (["host 01"], ["level"])
    assert [*np.asarray(found["previous"]), *np.asarray(found["since"])] == [
        *MINUTES[AT - 1 : AT + 1]
    ]
    assert pd.isna(cells(found["noticed"])[0]) == (window is None)
    _, before, after, _, date = rs.plot.changes(found, data, ax=Figure().subplots(), **KEYS).lines
    assert [line.get_ydata()[0] for line in (before, after)] == pytest.approx([100, 108], abs=0.5)
    assert date.get_xdata()[0] == MINUTES[AT]


def test_commits_label_a_history_and_a_gap_is_not_the_last_good_one():
    commits = [f"{k * 2654435761 % 2**32:08x}" for k in range(60)]
    timings = pd.DataFrame(loads([0, 20], 60, 40), commits, ["parse", "render"])
    timings.iloc[38:40] = np.nan
    found = rs.changes(timings, alpha=SURE)
    wanted = ["render", commits[37], commits[40], commits[-1]]
    assert found[["series", "previous", "since", "until"]].to_numpy().tolist() == [wanted]
    assert rs.plot.changes(found, timings, ax=Figure().subplots()).lines[-1].get_xdata()[0] == 40


def test_the_nile_fell_in_1899():
    from statsmodels.datasets import nile

    flow = nile.load_pandas().data.set_index("year")["volume"]
    found = rs.changes(flow)
    assert found["since"].tolist() == [1899]
    assert found["difference"][0] == pytest.approx(
        flow.loc[1899:].mean() - flow.loc[:1898].mean(), abs=5
    )


@pytest.mark.parametrize("is_wide", [False, True])
@pytest.mark.parametrize("jitter", [0, 0.1])
def test_each_series_has_its_own_spacing(is_wide, jitter):
    rng, start = np.random.default_rng(1), pd.Timestamp("2025-01-01")
    parts = []
    for host, minutes, size in [("fast", 1, 0), ("slow", 10, 10)]:
        rows = 12_000 // minutes
        times = start + pd.to_timedelta(
            minutes * (np.arange(rows) + jitter * rng.random(rows)), "min"
        )
        parts.append(
            pd.DataFrame({"host": host, "time": times, "load": loads([size], rows, 900)[:, 0]})
        )
    data = pd.concat(parts)
    data, keys = (
        (data.pivot(index="time", columns="host", values="load"), {}) if is_wide else (data, KEYS)
    )
    found = rs.changes(data, window="2h", period="1D", alpha=SURE, **keys)
    assert found[["series", "since"]].to_numpy().tolist() == [["slow", times[900]]]


@pytest.mark.parametrize("window", [None, "1h"])
@pytest.mark.parametrize("days", [("2025-03-01", "2025-04-20"), ("2025-10-01", "2025-11-10")])
@pytest.mark.parametrize("way", ["index", "polars", "arrow", "text", "times", "objects", "dask"])
def test_a_period_of_days_follows_the_local_clock(window, days, way):
    times = pd.date_range(*days, freq="10min", tz="Europe/Berlin")
    x = loads([0], len(times))[:, 0] + 100 * ((times.hour >= 9) & (times.hour < 17))
    frame = pd.DataFrame({"host": "a", "time": times, "load": x})
    data, keys = {
        "index": (pd.Series(x, times), {}),
        "polars": (pl.from_pandas(frame), KEYS),
        "arrow": (pa.table(frame), KEYS),
        "text": (frame.assign(time=times.map(pd.Timestamp.isoformat)), KEYS),
        "times": (x, {"times": times}),
        "objects": (x, {"times": list(times.to_pydatetime())}),
        "dask": (dd.from_pandas(frame, 3), KEYS),
    }[way]
    options = {"window": window, "period": "1D", "alpha": SURE}
    assert not len(rs.changes(data, **options, **keys))
    assert len(rs.changes(pd.Series(x, times.tz_convert("UTC")), **options))


@pytest.mark.parametrize("window", [20, "20min"])
@pytest.mark.parametrize("is_spread", [False, True])
def test_a_series_without_rows_is_missing_while_others_have_some(window, is_spread):
    data = pd.DataFrame(long_columns([0, 0, 0]))
    minute = np.tile(np.arange(ROWS), 3)
    is_absent = (data["host"] == "host 01") & (minute >= 2000) & (minute < 2200)
    is_absent |= (data["host"] == "host 02") & ((minute >= AT) | (minute % 5 > 0))
    data = data[~is_absent & ~((minute >= 1000) & (minute < 1300))]  # when none has a row
    given = dd.from_pandas(data, 4) if is_spread else data
    found = rs.changes(given, window=window, watch="missing", alpha=SURE, **KEYS)
    assert found["series"].tolist() == ["host 01", "host 01", "host 02"]
    assert found["since"].tolist() == [*MINUTES[[2000, 2200, AT]]]
    assert found["after"].tolist() == [1, 0, 1]
    axes = rs.plot.changes(found, data, series="host 01", ax=Figure().subplots(), **KEYS)
    assert [text.get_text() for text in axes.texts] == [" missing: 0 to 1", " missing: 1 to 0"]


SIZES = [0, 9, 0, -12, 30, 0, 0, 15, 20, 0, -9]


@pytest.mark.parametrize("options", [{}, {"window": "20min", "period": "1h"}])
def test_dask_tables_and_parquet_give_what_memory_does(options, tmp_path, monkeypatch):
    long = pd.DataFrame(long_columns(SIZES)).sample(frac=1, random_state=0, ignore_index=True)
    wide = long.pivot(index="time", columns="host", values="load").rename_axis(columns=None)
    dd.from_pandas(long, 4).to_parquet(tmp_path, write_index=False)
    wanted = rs.changes(long, **options, **KEYS)
    monkeypatch.setattr(dd.DataFrame, "compute", None)  # nothing is brought into memory whole
    for data, keys in [
        (dd.from_pandas(long, 4), KEYS),
        (tmp_path, KEYS),
        (dd.from_pandas(wide, 3), {}),
    ]:
        pd.testing.assert_frame_equal(
            rs.changes(data, **options, **keys), wanted, check_dtype=False
        )


@pytest.mark.parametrize("scheduler", ["threads", "processes"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"window": "20min", "times": MINUTES},
        {"window": 20, "reference": loads([0] * 12).T.reshape(3, 4, -1)},
    ],
)
def test_dask_arrays_give_what_memory_does(options, scheduler):
    x = loads([*SIZES, 0]).T.reshape(3, 4, -1)
    x[1, 1, 2000:] = np.nan
    said = "series 5 from .* are missing"
    with dask.config.set(scheduler=scheduler), pytest.warns(UserWarning, match=said):
        found = rs.changes(da.from_array(x, (2, 2, 700)), axis=2, **options)
    with pytest.warns(UserWarning, match=said):
        wanted = rs.changes(x, axis=2, **options)
    for name in wanted.dtype.names:
        np.testing.assert_array_equal(found[name], wanted[name])


def test_what_goes_by_position_is_computed_first():
    x = loads([0, 9])
    array, frame = da.from_array(x, 700), dd.from_pandas(pd.DataFrame(x), 3)
    for data, options in [
        (frame, {"times": MINUTES}),
        (frame, {"reference": loads([0, 0])}),
        (dd.from_pandas(pd.DataFrame(x.T), 2), {"axis": 1}),
        (array[array[:, 0] > 0], {}),
    ]:
        assert rs.changes(data, window=20, alpha=SURE, **options)["series"].tolist() == [1]
    with pytest.raises(TypeError, match="data must be in memory for times"):
        rs.changes("loads.parquet", times=MINUTES)


def test_falling_times_are_refused():
    with pytest.raises(ValueError, match="times must not decrease"):
        rs.changes(loads([0]), period="1h", times=MINUTES[::-1])
