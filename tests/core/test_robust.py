"""`robust=True` and finite unit roots: peers, intervals and rates. Their exact twins are among the
catalogue's variants."""

import copy

import numpy as np
import pytest
from catalogue import series_count
from scipy.signal import lfilter

import rollstat as rs

NAMES = ["ttest", "sharpe_test", "pearson", "spearman", "regression", "ljung_box"]
X, Y = np.random.default_rng(2).standard_t(4, (2, 300)) + 0.2


@pytest.fixture(scope="module")
def markets():
    """The daily returns of the NASDAQ and of the S&P 500."""
    sets = (pytest.importorskip(f"arch.data.{name}") for name in ("nasdaq", "sp500"))
    return [np.diff(np.log(own.load()["Adj Close"].to_numpy()))[:, np.newaxis] for own in sets]


def rate(name, x, y, window, **options):
    data = [x, np.broadcast_to(y, x.shape)][: series_count(name)]
    cut = (own[: len(x) // window * window].reshape(-1, window, x.shape[1]) for own in data)
    return getattr(rs, name)(*cut, axis=1, **options).reject().mean()


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("window", [60, 252])
def test_real_returns_with_random_signs(markets, name, window):
    x, y = markets
    x = (x - x.mean()) * np.random.default_rng(0).choice([-1, 1], (len(x), 200))
    assert rate(name, x, y, window, robust=True) <= 0.065
    if name in ("ttest", "sharpe_test"):
        smoothed = lfilter([1], [1, -0.3], x, axis=0)
        assert (
            rate(name, smoothed, y, window, robust=True) <= 0.065 < rate(name, smoothed, y, window)
        )
    else:
        assert rate(name, x, y, window) > 0.065
    if name != "ljung_box":
        sums = (lfilter(np.ones(10), [1], own, axis=0)[9:] for own in (x, y))
        assert rate(name, *sums, window, robust=True, lookahead=10) <= 0.08


@pytest.mark.parametrize("name", ["pearson", "spearman", "regression"])
def test_real_links_are_still_found(markets, name):
    assert rate(name, *markets, 252, robust=True) >= 0.93


@pytest.mark.parametrize(("coefficient", "place"), [("intercept", 0), ("slope", 1)])
@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ({"robust": "hc3"}, {"cov_type": "HC3"}),
        *(
            (
                {"robust": "newey-west", "lags": lags},
                {"cov_type": "HAC", "cov_kwds": {"maxlags": lags}},
            )
            for lags in (3, 31, 32, 33, len(X) - 2)
        ),
        ({"robust": "newey-west", "lags": 0}, {"cov_type": "HAC", "cov_kwds": {"maxlags": 0}}),
        ({"robust": "newey-west", "lookahead": 5}, {"cov_type": "HAC", "cov_kwds": {"maxlags": 4}}),
    ],
)
def test_sandwiches_equal_statsmodels(coefficient, place, ours, theirs):
    sm = pytest.importorskip("statsmodels.api")
    fit = sm.OLS(X, sm.add_constant(Y)).fit(use_t=True, **theirs)
    result = rs.regression(X, Y, coefficient=coefficient, **ours)
    found = [result.statistic, result.pvalue, *result.confidence_interval()]
    assert found == pytest.approx([fit.tvalues[place], fit.pvalues[place], *fit.conf_int()[place]])


@pytest.mark.parametrize(
    "call",
    [
        lambda **own: rs.regression(X, Y, **own).statistic,
        lambda **own: rs.factor_regression(X, Y, coefficient=0, **own).statistic,
        lambda **own: rs.rolling.regression(X, Y, window=len(X), **own).statistic[-1],
        lambda **own: rs.stream.Regression(window=len(X), **own).extend(X, Y)[-1],
        lambda **own: rs.scan(X, {"regression": own | {"y": Y}})["statistic"][0],
    ],
)
def test_newey_west_without_lags_is_a_warning(call):
    with pytest.warns(UserWarning, match="has no lags") as caught:
        found = call(robust="newey-west")
    assert len(caught) == 1
    assert found == call(robust="newey-west", lags=0) != call(robust="newey-west", lags=4)
    assert call(robust="newey-west", lags=4) == call(robust="newey-west", lookahead=5)
    for options in (
        {"robust": True, "lags": 4},
        {"robust": "newey-west", "lookahead": 9, "lags": 4},
    ):
        with pytest.raises(ValueError, match="lags must be"):
            call(**options)


def test_restoring_or_copying_does_not_warn_again():
    live = rs.stream.Regression(window=30, robust="newey-west", lags=0)
    live.extend(X, Y)
    assert rs.stream.restore(live.checkpoint()).statistic == live.statistic
    assert copy.deepcopy(live.result()).pvalue == live.pvalue


@pytest.mark.parametrize("lookahead", [1, 4])
@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
@pytest.mark.parametrize(
    ("name", "null"), [("ttest", "mu0"), ("pearson", "rho0"), ("regression", "beta0")]
)
def test_an_interval_ends_where_the_test_begins_to_reject(name, null, alternative, lookahead):
    def tested(value):
        options = {null: value, "alternative": alternative, "lookahead": lookahead}
        return getattr(rs, name)(*[X + Y, Y][: series_count(name)], robust=True, **options)

    ends = [end for end in tested(0.1).confidence_interval(0.9) if abs(end) not in (1, np.inf)]
    assert [tested(end).pvalue for end in ends] == pytest.approx(
        [0.1] * (1 + (alternative == "two-sided"))
    )


@pytest.mark.parametrize("name", NAMES)
def test_a_lookahead_needs_robust(name):
    with pytest.raises(ValueError, match="lookahead must be 1"):
        getattr(rs, name)(*[X, Y][: series_count(name)], lookahead=2)


@pytest.mark.bulk
@pytest.mark.parametrize(
    ("name", "n", "options"),
    [
        ("adf", 30, {}),
        ("engle_granger", 20, {}),
        ("adf", 33, {"lags": 2, "trend": "ct"}),
        ("adf", 25, {"lags": 7, "trend": "n"}),  # between the lags of the table
        ("engle_granger", 45, {"lags": "bic", "max_lags": 12}),
    ],
)
def test_finite_unit_roots_hold_in_the_tails(name, n, options):
    walks = (
        np.random.default_rng(3).standard_normal((series_count(name), 300_000, n)).cumsum(axis=2)
    )
    result = getattr(rs, name)(*walks, axis=1, method="finite", **options)
    assert result.reject(0.05).mean() == pytest.approx(0.05, rel=0.1)
    assert result.reject(1e-3).mean() == pytest.approx(1e-3, rel=0.4)
    assert result.reject(1e-4).mean() == pytest.approx(1e-4, rel=0.6)  # of only thirty events
    assert (result.reject(0.01) == (result.statistic <= result.critical_value(0.01))).all()

    first = {"window": n, "method": "finite", **options}
    live = rs.stream.restore(result._plan.test.stream(**first).checkpoint())
    live.extend(*walks[:, 0])
    rolled = getattr(rs.rolling, name)(*walks[:, 0], **first)
    assert [live.pvalue, rolled.pvalue[-1]] == pytest.approx([result.pvalue[0]] * 2)


@pytest.mark.parametrize("name", ["regression", "factor_regression"])
@pytest.mark.parametrize("options", [{}, {"lookahead": 2}, {"robust": "hc3"}], ids=str)
def test_an_intercept_without_any_noise_is_no_ratio_of_roundings(name, options):
    """The rows at y = 0, which decide the intercept, are all 0."""
    x, y = np.repeat([[-7e8, 0.1], [0, 0], [0, 0.1]], [51, 54, 157], axis=0).T
    found = getattr(rs, name)(x, y, coefficient="intercept", **{"robust": True} | options)
    assert abs(found.intercept if name == "regression" else found.estimate) < 1e-15
    assert np.isnan(found.statistic)
