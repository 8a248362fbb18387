"""The regression on several factors: exact twins, statsmodels, and every way in."""

import ctypes
import pickle
from fractions import Fraction
from functools import partial

import awkward
import mpmath as mp
import numpy as np
import oracle
import pytest
import robust_oracle
from exact import real

import rollstat as rs

RNG = np.random.default_rng(6)
F = RNG.standard_t(4, (300, 3)) + RNG.standard_normal((300, 1))
X = 0.1 + F @ RNG.standard_normal((3, 4)) + RNG.standard_t(4, (300, 4))
X[RNG.random(300) < 0.05, 1] = F[[40, 200], [0, 2]] = np.nan
TIMES = np.cumsum(RNG.integers(1, 4, 300)).astype("M8[D]")
ERRORS = [
    {},
    {"robust": "hc3"},
    {"robust": "newey-west", "lookahead": 3},
    {"robust": True},
    {"robust": True, "lookahead": 2},
]
every_error = pytest.mark.parametrize("options", ERRORS, ids=str)


def inverse(matrix):
    size = len(matrix)
    cells = np.hstack([matrix, np.eye(size, dtype=int).astype(object)])
    for k in range(size):
        cells[k] /= Fraction(cells[k, k])
        for row in {*range(size)} - {k}:
            cells[row] -= cells[row, k] * cells[k]
    return cells[:, size:]


def exactly(x, factors, term, beta0=0.0, robust=False, lookahead=1):
    rows = np.column_stack([x, np.ones(len(x)), factors])
    rows = np.vectorize(Fraction, otypes=[object])(rows[~np.isnan(rows).any(axis=1)])
    x, design = rows[:, 0], rows[:, 1:]
    every = inverse(design.T.dot(design)).dot(design.T)
    weights, estimates = every[term], every.dot(x)
    residuals, excess = x - design.dot(estimates), estimates[term] - Fraction(beta0)
    rooms = 1 - (robust != "newey-west") * (design * every.T).sum(axis=1)
    variance = real(residuals.dot(residuals) * weights.dot(weights) / (len(x) - len(every)))
    if robust:
        under_null = robust is True and lookahead > 1
        shifted = residuals + under_null * excess * weights / weights.dot(weights)
        scores = [*map(real, weights * shifted / rooms)]
        variance = mp.fdot(scores, scores) * (not under_null)
        if robust is True:
            variance = max(variance, robust_oracle.variance_of_sum(scores, lookahead))
        for lag in range(1, lookahead if robust == "newey-west" else 0):
            variance += (
                2 * mp.mpf(lookahead - lag) / lookahead * mp.fdot(scores[:-lag], scores[lag:])
            )
    spread = x - sum(x) / len(x)
    return {
        "statistic": real(excess) / mp.sqrt(variance),
        "stderr": mp.sqrt(variance),
        "r_squared": real(1 - residuals.dot(residuals) / spread.dot(spread)),
        "n": len(x),
    }


def awkward_cases():
    x, factors = X[:120, 1], F[:120]
    spike = 1e8 * (np.arange(120) == 50)
    yield "plain", x, factors
    yield "a spike in x", x + spike, factors
    yield "a spike in a factor", x, factors + np.outer(spike, [0, 1, 0])
    yield "high levels", x + 1e9, factors + np.array([1e8, -1e6, 0])
    yield "far scales", x * 1e-200, factors * [1e-250, 1, 1e-120]
    yield "nearly collinear", x, np.c_[factors[:, :2], factors[:, 0] + 1e-7 * factors[:, 2]]
    yield "a tight fit", factors.sum(axis=1) + 1e-9 * x, factors
    for kind in ("random_walk", "level_shifts", "heavy_ties"):
        yield kind, awkward.series(kind, 1, 120, 30)[0], factors


@every_error
@pytest.mark.parametrize("case", list(awkward_cases()), ids=lambda case: case[0])
def test_against_exact_arithmetic(case, options):
    _, x, factors = case
    for term, coefficient in [(0, "intercept"), (3, 2)]:
        asked = {"window": 30, "min_periods": 9, "coefficient": coefficient, **options}
        rolled = rs.rolling.factor_regression(x, factors, details=True, **asked)
        live = rs.stream.FactorRegression(factors=3, **asked)
        np.testing.assert_allclose(live.extend(x, factors), rolled.statistic, 1e-10, 1e-10)
        for end in (15, 51, 79, 81, 120):
            part = slice(max(end - 30, 0), end)
            wanted = exactly(x[part], factors[part], term, **options)
            oracle.assert_agrees(lambda f, r=rolled, at=end - 1: getattr(r, f)[at], wanted, 30, end)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ({}, {}),
        ({"robust": "hc3"}, {"cov_type": "HC3"}),
        ({"robust": "newey-west", "lookahead": 5}, {"cov_type": "HAC", "cov_kwds": {"maxlags": 4}}),
    ],
)
def test_real_returns_equal_statsmodels(ours, theirs):
    sm, pd = pytest.importorskip("statsmodels.api"), pytest.importorskip("pandas")
    sets = {name: pytest.importorskip(f"arch.data.{name}").load() for name in ("nasdaq", "sp500")}
    prices = {name: own["Adj Close"] for name, own in sets.items()}
    prices["oil"] = pytest.importorskip("arch.data.wti").load().squeeze()
    returns = np.log(pd.DataFrame(prices)).diff()["2010":"2012"]
    x, factors = returns["nasdaq"], returns[["sp500", "oil"]]
    fit = sm.OLS(x, sm.add_constant(factors), missing="drop").fit(use_t=True, **theirs)
    result = rs.factor_regression(x, factors, coefficient="oil", nan_policy="omit", **ours)
    assert [*result.coefficients] == ["intercept", "sp500", "oil"]
    assert [*result.coefficients.values()] == pytest.approx(fit.params.tolist(), 1e-9)
    assert [*result.stderrs.values()] == pytest.approx(fit.bse.tolist(), 1e-9)
    found = [result.pvalue, result.df, result.r_squared, *result.confidence_interval()]
    wanted = [fit.pvalues["oil"], fit.df_resid, fit.rsquared, *fit.conf_int().loc["oil"]]
    assert found == pytest.approx(wanted, 1e-9)


@every_error
def test_one_factor_is_the_simple_regression(options):
    found = rs.rolling.factor_regression(X, F[:, 0], window=40, coefficient=0, beta0=1, **options)
    wanted = rs.rolling.regression(X, F[:, 0], window=40, beta0=1, **options)
    np.testing.assert_allclose(found.pvalue, wanted.pvalue, 1e-9)


@every_error
@pytest.mark.parametrize("window", [25, "50D", None])
def test_every_way_in_agrees(window, options):
    pd, da = pytest.importorskip("pandas"), pytest.importorskip("dask.array")
    own, when = options | {"coefficient": 1}, {"times": TIMES} if window == "50D" else {}
    asked = own | {"window": window, "min_periods": 9, "details": True}
    rolled = rs.rolling.factor_regression(X, F, **asked, **when)
    alone = rs.rolling.factor_regression(X[:, 3], F, **asked, **when)
    np.testing.assert_array_equal(
        rolled.statistic[:, 3], alone.statistic
    )  # whose designs it shared
    wanted = pickle.loads(pickle.dumps(rolled)).stderrs[2]
    assert np.isfinite(wanted[-1]).all()

    lazy = da.from_array(X, (70, 3))
    found = rs.rolling.factor_regression(lazy, F, **asked, **when).stderrs[2]
    np.testing.assert_allclose(found, wanted, 1e-9)
    long = pd.DataFrame(F.repeat(4, axis=0), columns=[*"abc"])
    long = long.assign(k=np.tile(range(4), 300), t=TIMES.repeat(4), x=X.ravel())[::-1]
    keys = {"by": "k", "value": "x", "order_by": "t"}
    found = rs.rolling.factor_regression(long, [*"abc"], **asked, **keys)
    np.testing.assert_allclose(found.stderrs["c"][::-1], wanted.ravel(), 1e-9)
    assert "coefficient_intercept" in found.to_frame()
    for data, factors, more in ((X, F, when), (lazy, F, when), (long, [*"abc"], keys)):
        tests = {"factor_regression": own | {"factors": factors}}
        table = rs.scan(data, tests, window, 9, details=True, **more)
        table = table.sort_values("series") if data is long else table
        np.testing.assert_allclose(
            table["stderr_c" if data is long else "stderr_2"], wanted[-1], 1e-9
        )
        np.testing.assert_allclose(table["pvalue"], rolled.pvalue[-1], 1e-8)

    if window:
        panel = rs.stream.Panel(rs.stream.FactorRegression, 4, window=window, min_periods=9,
                                factors=3, capacity=60 if when else None, **own)  # fmt: skip
        for row, (x, factors) in enumerate(zip(X, F, strict=True)):
            panel.update(x, [9, 9, 9], time=TIMES[row] if when else None)
            np.testing.assert_allclose(panel.revise(x, factors), rolled.statistic[row], 1e-9)
            panel = panel.copy() if row % 70 == 0 else panel
        np.testing.assert_allclose(panel.stderrs[2], wanted[-1], 1e-9)


def test_fits_without_an_answer():
    x, factors = X[50:90, 0], F[50:90]
    for third in (factors[:, 0] - 0.3 * factors[:, 1], np.ones(40), np.full(40, np.inf)):
        with pytest.warns(UserWarning, match="the factor 2 "):
            result = rs.factor_regression(x, np.c_[factors[:, :2], third])
        assert np.isnan([result.statistic, *result.coefficients.values()]).all()
    assert np.isnan(rs.factor_regression(x[:4], factors[:4]).statistic)
    assert np.isnan(rs.factor_regression(np.ones(40), factors).statistic)
    perfect = [rs.factor_regression(factors[:, 0] * 0.1, factors, coefficient=k) for k in (0, 1)]
    np.testing.assert_array_equal([own.statistic for own in perfect], [np.inf, np.nan])


def test_the_most_factors():
    factors, x = RNG.standard_normal((200, 32)), X[:200, 0]
    wanted = np.linalg.lstsq(np.c_[np.ones(60), factors[-60:]], x[-60:], rcond=None)[0]
    found = rs.rolling.factor_regression(x, factors, window=60, details=True).coefficients
    assert [own[-1] for own in found.values()] == pytest.approx(wanted, 1e-9)


@pytest.mark.parametrize(
    ("factors", "options", "message"),
    [
        (F[1:], {}, "factors must have a row for each of the 300 of x; got 299"),
        (np.ones((300, 33)), {}, "factors must be from 1 to 32 columns; got 33"),
        (F, {"coefficient": 3}, "coefficient must be one of"),
        (F, {"coefficient": "slope"}, "coefficient must be one of"),
        (F, {"lookahead": 2}, "lookahead must be 1"),
        (["a"], {}, "factors must be their values"),
        (None, {}, "factors must be a table or an array"),
    ],
)
def test_bad_input(factors, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        rs.factor_regression(X, factors, **options)


def test_labels_must_agree_and_a_bad_tick_changes_nothing():
    pd = pytest.importorskip("pandas")
    factors = pd.DataFrame(F, TIMES, [*"abc"])
    with pytest.raises(ValueError, match="factors must have the index of x"):
        rs.factor_regression(pd.DataFrame(X, TIMES), factors[::-1])
    live = rs.stream.FactorRegression(20, factors=[*"abc"])
    live.extend(pd.Series(X[:, 0], TIMES), factors)
    stored = live.checkpoint()
    for row in (factors.iloc[0][::-1], [1, 2], None, {"a": 1, "b": 2, "d": 3}):
        with pytest.raises(ValueError, match="must"):
            live.update(1, row)
    assert live.checkpoint() == stored


@pytest.mark.bulk
def test_an_alarm_level_holds():
    level = rs.alarm_level("factor_regression", window=20, horizon=25, factors=3)
    x = np.random.default_rng(0).standard_normal((44, 20_000))
    rolled = rs.rolling.factor_regression(x, F[50:94], window=20)
    assert 0.04 <= rolled.reject(level).any(axis=0).mean() <= 0.06


def test_compiled_code_feeds_rows():
    """Through the struct of capi.h, in which these follow the version, the state and 12 others."""
    live = rs.stream.FactorRegression(20, factors=3)
    loan, pointer, number = live.borrow(), ctypes.c_void_p, ctypes.c_double
    opened = ctypes.PYFUNCTYPE(pointer, ctypes.py_object, ctypes.c_char_p)
    address = opened(("PyCapsule_GetPointer", ctypes.pythonapi))(loan, b"rollstat.stream")
    members = (pointer * 16).from_address(address)
    update = ctypes.CFUNCTYPE(number, pointer, number, pointer, pointer)(members[14])
    revise = ctypes.CFUNCTYPE(number, pointer, number, pointer)(members[15])
    assert np.isnan(revise(members[1], 1, F[0].ctypes.data))
    found = []
    for x, row in zip(X[:, 0], F, strict=True):
        update(members[1], 5, F[0].ctypes.data, None)
        found.append(revise(members[1], x, row.ctypes.data))
    wanted = rs.rolling.factor_regression(X[:, 0], F, window=20).statistic
    np.testing.assert_allclose(found, wanted, 1e-9)


@pytest.mark.parametrize("row", [0, 17, 39])
@pytest.mark.parametrize("level", [0, 1e4])
def test_a_row_with_a_dummy_of_its_own_is_fitted_exactly(row, level):
    x, factors, dummy = X[:40, 0], F[:40] + level, np.arange(40) == row
    wanted = rs.factor_regression(x[~dummy], factors[~dummy], robust="hc3").stderrs
    found = rs.factor_regression(x, np.c_[factors, dummy], robust="hc3").stderrs
    assert np.isnan(found.pop(3))
    assert found == pytest.approx(wanted, 1e-9)
    for options in ({"robust": True}, {"robust": True, "lookahead": 2}):
        result = rs.factor_regression(x, np.c_[dummy, factors], coefficient=1, **options)
        moved = rs.factor_regression(
            x + 50 * dummy, np.c_[dummy, factors], coefficient=1, **options
        )
        assert result.statistic == pytest.approx(moved.statistic, 1e-9)
    alone = rs.regression(x, dummy, coefficient="intercept", robust="hc3").statistic
    assert alone == pytest.approx(rs.ttest(x[~dummy]).statistic * np.sqrt(38 / 39))


@pytest.mark.parametrize(
    ("extra", "said"),
    [
        (np.ones(300), "3 is constant"),
        (F[:, 0] - 0.1 * F[:, 1] + 7, "3 follows from those before it"),
        (np.full(300, np.nan), "3 has no value"),
    ],
)
def test_a_factor_that_leaves_no_result_is_named(extra, said):
    with pytest.warns(UserWarning, match=f"the factor {said}"):
        result = rs.factor_regression(X[:, 0], np.c_[F, extra], nan_policy="omit")
    assert np.isnan(result.statistic)
    assert "a factor is constant" in " ".join(result.summary().split())
    with pytest.warns(UserWarning, match=f"the factor {said}"):
        rs.rolling.factor_regression(X, np.c_[F, extra], window=30)


@every_error
@pytest.mark.parametrize("window", [40, "90D"])
def test_every_coefficient_is_tested(options, window):
    """Each is as if it were the one chosen, in windows that are repaired too."""
    x, times = X.copy(), None if window == 40 else TIMES
    x[100:160, 2] = F[100:160] @ [1, 2, 3] + 1e-7 * X[100:160, 0]
    asked = {"window": window, "min_periods": 20, "times": times, "alternative": "less"} | options
    run = partial(rs.rolling.factor_regression, x, F, details=True, **asked)
    found = run(coefficient=1, beta0=0.5)
    assert list(found.pvalues) == list(found.statistics) == ["intercept", 0, 1, 2]
    for term in found.pvalues:
        alone = run(coefficient=term, beta0=0.5 * (term == 1))
        ours = [found.statistics, found.pvalues, found.coefficients, found.stderrs]
        for mapping, wanted in zip(ours, [*alone, alone.estimate, alone.stderr], strict=True):
            np.testing.assert_allclose(mapping[term], wanted, 1e-7, 1e-12)


def test_statistics_and_pvalues_in_every_form():
    sm = pytest.importorskip("statsmodels.api")
    x, factors = X[50:190, 0], F[50:190]
    fit, live = (
        sm.OLS(x, sm.add_constant(factors)).fit(),
        rs.stream.FactorRegression(140, factors=3),
    )
    live.extend(x, factors)
    for found in (rs.factor_regression(x, factors), live):
        assert list(found.statistics.values()) == pytest.approx(fit.tvalues, rel=1e-10)
        assert list(found.pvalues.values()) == pytest.approx(fit.pvalues, rel=1e-8)
    released = ["series", "n", "statistic", "pvalue", "estimate", "stderr", "r_squared"]
    released += [
        f"{name}_{term}" for name in ("coefficient", "stderr") for term in ("intercept", 0, 1, 2)
    ]
    assert list(live.result().to_frame().dtype.names[: len(released)]) == released


def test_more_windows_than_the_table_of_designs_holds():
    x, *factors = np.random.default_rng(0).standard_normal((31, 20_000))
    factors = np.transpose(factors)
    found = rs.rolling.factor_regression(x, factors, window=None, details=True)
    for end in (100, 13_000, 15_000, 20_000):
        wanted = rs.factor_regression(x[:end], factors[:end])
        assert found.statistics[29][end - 1] == pytest.approx(wanted.statistics[29], rel=1e-9)
