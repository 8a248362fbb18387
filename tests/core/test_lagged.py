"""The tests on lagged values and their tails, beside their peers on real series."""

import warnings
from importlib import import_module

import mpmath as mp
import numpy as np
import pytest
import statsmodels.api as sm
from arch.unitroot import VarianceRatio
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.adfvalues import mackinnonp
from statsmodels.tsa.stattools import adfuller, coint

import rollstat as rs
from rollstat._core.tails import tails


def log_prices(name):
    return np.log(import_module(f"arch.data.{name}").load()["Adj Close"].to_numpy())


SP500, NASDAQ = log_prices("sp500"), log_prices("nasdaq")
RETURNS = np.diff(SP500), np.diff(NASDAQ)
every_window = pytest.mark.parametrize("window", [21, 100, 252, 1600])


def each_form(name, data, window, **options):
    """The values of a few windows, and a function from a field to what each form has for it."""
    rolled = getattr(rs.rolling, name)(*data, window=window, details=True, **options)
    live = getattr(rs.stream, rs._plans.catalogue.TESTS[name].stream.__name__)(
        window=window, **options
    )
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
@pytest.mark.parametrize(("place", "coefficient"), [(0, "intercept"), (1, "slope")])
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


def test_half_life():
    from scipy.signal import lfilter

    noise = np.random.default_rng(0).standard_normal((2, 20_000))
    walk = noise[1].cumsum()
    for phi, wanted in [(0.5, 1), (-0.5, 1), (0.5**0.1, 10)]:
        spread = lfilter([1], [1, -phi], noise[0])
        for found in (rs.adf(spread, lags=0), rs.engle_granger(walk + spread, walk, lags=0)):
            assert abs(1 + found.coefficient) ** found.half_life == pytest.approx(0.5)
            assert found.half_life == pytest.approx(wanted, rel=0.15)
    assert rs.adf(1.1 ** np.arange(50) + noise[0, :50], lags=0).half_life == np.inf
    assert np.isnan(rs.adf(np.ones(50)).half_life)


def test_half_life_moves_no_released_column():
    x = np.random.default_rng(0).standard_normal((50, 2))
    names = rs.scan(x, ["adf", "ttest"], details=True).dtype.names
    assert names[7:] == (
        "coefficient", "lags_used", "mean", "stderr", "first_time", "last_time", "half_life",
    )  # fmt: skip
