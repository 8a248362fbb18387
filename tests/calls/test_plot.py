import dask.array as da
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from catalogue import ONE_TAILED, REQUIRED, every_test, series_count

import rollstat as rs

plt.switch_backend("agg")
DAYS = pd.date_range("2024-01-01", periods=120)
RNG = np.random.default_rng(0)
DATA = pd.DataFrame(RNG.standard_normal((120, 3)), DAYS, ["$a^$", "=1+1", "[red]"])
DATA.iloc[50:80, 0] += 2


@pytest.fixture(autouse=True)
def draw_and_close():
    yield
    for number in plt.get_fignums():
        plt.figure(number).canvas.draw()
    plt.close("all")


def test_a_rolling_plot_shows_the_statistic_its_bounds_and_the_rejections():
    result = rs.rolling.ttest(DATA.iloc[:, 0], window=15)
    ax = result.plot(0.01)
    statistic, upper, lower = ax.lines
    np.testing.assert_array_equal(statistic.get_xdata(), DAYS)
    np.testing.assert_array_equal(statistic.get_ydata(), result.statistic)
    assert upper.get_ydata()[-1] == -lower.get_ydata()[-1] == pytest.approx(2.977, abs=1e-3)
    middays = ax.convert_xunits(DAYS + pd.Timedelta(hours=12))[:-1]
    paths = ax.collections[0].get_paths()
    shaded = [any(path.contains_point((day, 0.5)) for path in paths) for day in middays]
    assert shaded == result.reject(0.01).tolist()[:-1]
    assert any(shaded)
    assert ax.get_title("left") == "$a^$: ttest, window 15"


@every_test
def test_every_test_draws(name):
    data = DATA.to_numpy().T[: series_count(name)]
    ax = getattr(rs.rolling, name)(*data, window=20, **REQUIRED.get(name, {})).plot()
    assert len(ax.lines) == (2 if name in ONE_TAILED else 3)


def test_panels():
    wanted = rs.rolling.ttest(DATA).statistic["=1+1"]
    long = DATA.reset_index(names="day").melt("day").sample(frac=1, random_state=0)
    for result in (
        rs.rolling.ttest(DATA),
        rs.rolling.ttest(pl.from_pandas(DATA[::-1].reset_index(names="day")), order_by="day"),
        rs.rolling.ttest(long, by="variable", order_by="day"),
    ):
        assert len(result.plot()) == 3
        own = plt.subplots()[1]
        assert result.plot(series="=1+1", ax=own) is own
        np.testing.assert_array_equal(own.lines[0].get_xdata(), DAYS)
        np.testing.assert_array_equal(own.lines[0].get_ydata(), wanted)
    lazy = rs.rolling.ttest(da.from_array(DATA.to_numpy(), 50)).plot(series=1)
    np.testing.assert_array_equal(lazy.lines[0].get_ydata(), wanted)
    with pytest.raises(ValueError, match="series must choose from 1 to 12"):
        rs.rolling.ttest(np.zeros((5, 13))).plot()
    with pytest.raises(ValueError, match="series must be among"):
        rs.rolling.ttest(DATA).plot(series="other")


@pytest.mark.parametrize(
    "kind", [pd.DataFrame, pl.from_pandas, lambda table: pl.from_pandas(table).to_arrow()]
)
def test_a_scan_is_ranked(kind):
    found = rs.scan(kind(DATA.iloc[:, ::-1].assign(flat=1.0)), ["ttest", "jarque_bera"])
    first, _ = rs.plot.scan(found, top=2)
    widths = [bar.get_width() for bar in first.patches]
    assert (len(widths), widths[0] > widths[1]) == (2, True)
    assert first.get_yticklabels()[0].get_text() == "$a^$"
    assert first.get_title("left") == "ttest: 1 of 3 rejected"
    with pytest.raises(TypeError, match="must come from rollstat"):
        rs.plot.scan(DATA)
