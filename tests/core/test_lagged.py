"""The tests on lagged values: beside their peers on real series, and where fits cancel."""

import warnings
from importlib import import_module

import awkward
import mpmath as mp
import numpy as np
import oracle
import pytest
import statsmodels.api as sm
from arch.unitroot import VarianceRatio
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.adfvalues import mackinnonp
from statsmodels.tsa.stattools import adfuller, coint

import rollstat as rs
from rollstat._core.nulls import tails


def log_prices(name):
    return np.log(import_module(f"arch.data.{name}").load()["Adj Close"].to_numpy())


SP500, NASDAQ = log_prices("sp500"), log_prices("nasdaq")
RETURNS = np.diff(SP500), np.diff(NASDAQ)
every_window = pytest.mark.parametrize("window", [21, 100, 252, 1600])


def each_form(name, data, window, **options):
    """The values of a few windows, and a function from a field to what each form has for it."""
    rolled = getattr(rs.rolling, name)(*data, window=window, details=True, **options)
    live = getattr(rs.stream, rs._calls.plans.TESTS[name].stream)(window=window, **options)
    for end in (window, 2457, len(data[0])):
        part = [series[end - window : end] for series in data]
        live.extend(*part)
        whole = getattr(rs, name)(*part, **options)
        yield part, lambda f, whole=whole, end=end: [
            getattr(whole, f), getattr(rolled, f)[end - 1], getattr(live, f)
        ]  # fmt: skip


def assert_fields(forms, **wanted):
    for field, value in wanted.items():
        assert_allclose(forms(field), value, 1e-7 if field == "pvalue" else 1e-8, err_msg=field)


def quietly(function, *data, **options):
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        return function(*data, **options)


@every_window
@pytest.mark.parametrize(("place", "coefficient"), enumerate(["intercept", "slope"]))
def test_regression(window, place, coefficient):
    for (x, y), forms in each_form("regression", RETURNS, window, coefficient=coefficient):
        fit = sm.OLS(x, sm.add_constant(y)).fit()
        assert_fields(forms, statistic=fit.tvalues[place], pvalue=fit.pvalues[place], df=window - 2)
        assert_fields(forms, intercept=fit.params[0], slope=fit.params[1], stderr=fit.bse[place])
        interval = rs.regression(x, y, coefficient=coefficient).confidence_interval(0.9)
        assert_allclose(interval, fit.conf_int(0.1)[place], 1e-8)


@every_window
@pytest.mark.parametrize("trend", ["c", "ct", "n"])
@pytest.mark.parametrize("lags", ["aic", "bic", 0, 3])
def test_adf(window, trend, lags):
    theirs = {"autolag": lags} if isinstance(lags, str) else {"autolag": None, "maxlag": lags}
    for (x,), forms in each_form("adf", [SP500], window, trend=trend, lags=lags):
        statistic, pvalue, _, kept = quietly(adfuller, x, regression=trend, store=True, **theirs)
        assert_fields(forms, statistic=statistic, pvalue=pvalue, lags_used=kept.usedlag)
        assert_fields(forms, coefficient=kept.resols.params[0])


@every_window
@pytest.mark.parametrize("lags", ["aic", "bic", 1])
def test_engle_granger(window, lags):
    theirs = {"autolag": lags} if isinstance(lags, str) else {"autolag": None, "maxlag": lags}
    for (x, y), forms in each_form("engle_granger", [NASDAQ, SP500], window, lags=lags):
        statistic, pvalue, _ = quietly(coint, x, y, **theirs)
        slope, intercept = np.polyfit(y, x, 1)
        assert_fields(forms, statistic=statistic, pvalue=pvalue, slope=slope, intercept=intercept)


@every_window
@pytest.mark.parametrize(("period", "robust"), [(2, True), (5, True), (16, True), (5, False)])
def test_variance_ratio(window, period, robust):
    for (x,), forms in each_form(
        "variance_ratio", RETURNS[:1], window, period=period, robust=robust
    ):
        theirs = VarianceRatio(np.append(0, x.cumsum()), lags=period, robust=robust)
        assert_fields(forms, statistic=theirs.stat, pvalue=theirs.pvalue, ratio=theirs.vr)


@every_window
@pytest.mark.parametrize("lags", [1, 10, 19])
def test_ljung_box(window, lags):
    for (x,), forms in each_form("ljung_box", [RETURNS[0] ** 2], window, lags=lags):
        statistic, pvalue = acorr_ljungbox(x, lags=[lags]).iloc[0]
        assert_fields(forms, statistic=statistic, pvalue=pvalue, df=lags)
        assert_fields(forms, autocorrelation=sm.tsa.acf(x, nlags=1)[1])


@pytest.mark.parametrize(("window", "df"), [(21, 1), (100, 4), (252, 10), (1000, 40), (1600, 54)])
def test_equal_weighted_cosines(window, df):
    sums = SP500[10:] - SP500[:-10]
    for (x,), forms in each_form("overlap_ttest", [sums], window, lookahead=10, method="ewc"):
        waves = np.cos(np.pi * np.outer(np.arange(1, df + 1), np.arange(window) + 0.5) / window)
        t = x.mean() / np.sqrt(np.mean(2 * (waves @ x) ** 2)) * window
        assert_fields(forms, statistic=t, pvalue=2 * stats.t.sf(abs(t), df), df=df)


def check_exactly(name, data, window, ends, **options):
    rolled = getattr(rs.rolling, name)(*data, window=window, details=True, **options)
    for end in ends:
        part = [series[end + 1 - window : end + 1] for series in data]
        wanted = oracle.expected(name, part, **options)
        assert "statistic" in wanted
        whole = getattr(rs, name)(*part, **options)
        oracle.assert_agrees(lambda f, end=end: getattr(rolled, f)[end], wanted, window, end)
        oracle.assert_agrees(lambda f, whole=whole: getattr(whole, f), wanted, window, "whole")


@pytest.mark.parametrize("level", [0, 1e9])
@pytest.mark.parametrize("residual", [1, 1e-2, 1e-4, 1e-7, 1e-12])
def test_tight_fits(level, residual):
    steps, noise = np.random.default_rng(0).standard_normal((2, 500))
    y = level + steps.cumsum()
    data, ends = [0.7 * y + 3 + residual * noise, y], range(119, 500, 47)
    check_exactly("regression", data, 120, ends, beta0=0.7)
    check_exactly("regression", data, 120, ends, coefficient="intercept", beta0=3.0)
    check_exactly("engle_granger", data, 120, ends)


@pytest.mark.parametrize("trend", ["c", "ct", "n"])
@pytest.mark.parametrize("noise", [1, 1e-3, 1e-7])
def test_nearly_collinear_lags(trend, noise):
    time = np.arange(300.0)
    jitter = noise * np.random.default_rng(1).standard_normal(300)
    for smooth in (np.sin(time / 9), 1e3 * time, 1e6 * time, jitter.cumsum().cumsum().cumsum()):
        check_exactly("adf", [smooth + jitter], 80, range(79, 300, 73), trend=trend)


@pytest.mark.parametrize("kind", ["spikes", "random_walk", "high_level", "level_shifts"])
def test_the_default_search(kind):
    data = awkward.series(kind, 2, 900, 252)
    check_exactly("adf", data[:1], 252, [251, 600, 899])
    check_exactly("engle_granger", data, 252, [251, 600, 899])


def test_degenerate_fits():
    ramp, noise = np.arange(30.0), np.random.default_rng(2).standard_normal(30)
    assert np.isnan(rs.adf(ramp, lags=1).statistic)
    assert np.isnan(rs.regression(noise, np.ones(30)).statistic)
    assert tuple(rs.regression(2 * ramp + 1, ramp)) == (np.inf, 0)
    assert np.isnan(rs.regression(2 * ramp + 1, ramp, beta0=2).statistic)
    assert tuple(rs.engle_granger(ramp + 1e-6 * noise, ramp)) == (-np.inf, 0)
    symmetric = [1, 5, 2, 2, 5, 1]  # so its one cosine sums to nothing
    assert np.isnan(rs.overlap_ttest(symmetric, lookahead=2, method="ewc").statistic)
    with pytest.raises(ValueError, match="max_lags must be left out"):
        rs.adf(noise, lags=2, max_lags=3)


def test_more_lags_than_a_tile_holds():
    x = np.random.default_rng(3).standard_normal(2000)
    check_exactly("ljung_box", [x], 700, [699, 1000, 1999], lags=600)
    check_exactly("variance_ratio", [x], 700, [699, 1000, 1999], period=300)


def tail(function, x, size):
    job = tails.tail_job(function, 1, np.asarray(x, float), size)
    job.finish(1, 0)
    return job.out


@pytest.mark.parametrize("df", [1, 2, 3, 10, 11, 250, 999, 1000])
def test_the_chi_squared_tail(df):
    x = np.append([0, 1e-9, 0.1 * df, df], stats.chi2.isf(10.0 ** -np.arange(1, 300, 23), df))
    wanted = [mp.gammainc(mp.mpf(df) / 2, mp.mpf(v) / 2, regularized=True) for v in x]
    assert_allclose(tail(tails.ANY_CHI2_TAIL, x, df), np.array(wanted, float), 1e-11)
    assert_allclose(tail(tails.ANY_CHI2_TAIL, [np.inf, 1e300, np.nan], df), [0, 0, np.nan])


def test_the_kolmogorov_tail():
    x = np.append(np.linspace(0, 18, 400), np.nan)
    assert_allclose(tail(tails.KOLMOGOROV_TAIL, x, 1), stats.kstwobign.sf(x), 1e-11)


@pytest.mark.parametrize(
    ("row", "trend", "series"), [(0, "n", 1), (1, "c", 1), (2, "ct", 1), (3, "c", 2)]
)
def test_mackinnon_tails(row, trend, series):
    t = np.append(np.linspace(-21, 5, 500), -np.inf)
    wanted = [mackinnonp(own, trend, series) for own in t]
    assert_allclose(tail(tails.MACKINNON_TAIL, t, row), wanted, 1e-11)
    assert_allclose(tail(tails.MACKINNON_TAIL, [np.inf, np.nan], row), [1, np.nan])


@pytest.mark.parametrize("kind", ["wave", "smoothed", "counter"])
@pytest.mark.parametrize("sharpness", [3, 30, 300])
def test_losses_about_where_the_repair_begins(kind, sharpness):
    time, noise = np.arange(700.0), np.random.default_rng(sharpness).standard_normal(700)
    x = {
        "wave": sharpness * np.sin(time / 4) + noise,
        "smoothed": np.convolve(noise.cumsum(), np.hanning(4 + sharpness // 10), "same"),
        "counter": (sharpness * 10 + noise).cumsum(),
    }[kind]
    for trend in ("c", "ct"):
        check_exactly("adf", [x], 252, [300, 451, 640], trend=trend)
    check_exactly("engle_granger", [x, np.roll(x, 1) + noise], 252, [300, 640])
