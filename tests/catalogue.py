"""The tests under test, and the option sets that between them reach every kernel path."""

import numpy as np
import pytest

import rollstat as rs
from rollstat._plans.catalogue import TESTS

NAMES = list(TESTS)
# Here a two-sample test has a fixed baseline; test_two_samples.py tries the other references.
BASELINE = tuple(np.random.default_rng(9).standard_normal(23).round(1).tolist())
LONG_BASELINE = tuple(np.random.default_rng(9).standard_t(4, 1000).round(1).tolist())
REQUIRED = {"overlap_ttest": {"lookahead": 3}, "ljung_box": {"lags": 3}}
REQUIRED |= {name: {"max_lags": 2} for name in ("adf", "engle_granger")}
REQUIRED |= {name: {"reference": BASELINE} for name in NAMES if TESTS[name].inputs.compares}
REQUIRED["shift_test"] = {"reference": LONG_BASELINE}
ONE_TAILED = {"adf": "less", "engle_granger": "less"}
ONE_TAILED |= dict.fromkeys(("jarque_bera", "ljung_box", "ks_test"), "greater")

VARIANTS = [
    ("ttest", {}),
    ("ztest", {"mu0": 0.1, "alternative": "less"}),
    ("ztest", {"sigma": 0.5, "mu0": 0.1}),
    ("jarque_bera", {}),
    ("overlap_ttest", {"lookahead": 3}),
    ("overlap_ttest", {"lookahead": 10, "ddof": 1, "mu0": 0.1}),
    ("overlap_ttest", {"lookahead": 1}),
    ("overlap_ttest", {"lookahead": 4, "method": "newey-west"}),
    ("overlap_ttest", {"lookahead": 2, "method": "hansen-hodrick"}),
    ("runs_test", {}),
    ("runs_test", {"ties": "drop", "cutoff": 0.1, "correction": True}),
    ("runs_test", {"ties": "above", "correction": True, "alternative": "less"}),
    ("sign_test", {}),
    ("sign_test", {"mu0": 0.1, "correction": True, "alternative": "greater"}),
    ("wilcoxon", {}),
    ("wilcoxon", {"zero_method": "pratt", "mu0": 0.1, "decimals": 1, "correction": True}),
    ("wilcoxon", {"zero_method": "zsplit"}),
    ("pearson", {"rho0": 0.2}),
    ("spearman", {}),
    ("sharpe_test", {"sharpe0": 0.1}),
    ("overlap_ttest", {"lookahead": 3, "method": "ewc", "mu0": 0.1}),
    ("regression", {"beta0": 0.1}),
    ("regression", {"coefficient": "intercept", "beta0": 0.1}),
    ("adf", {"max_lags": 3}),
    ("adf", {"lags": 1}),
    ("adf", {"lags": 1, "trend": "ct"}),
    ("adf", {"lags": "bic", "max_lags": 2, "trend": "n"}),
    ("engle_granger", {"max_lags": 2}),
    ("variance_ratio", {"period": 3}),
    ("variance_ratio", {"robust": False}),
    ("ljung_box", {"lags": 4}),
    ("welch", {"reference": BASELINE, "mu0": 0.1}),
    ("mann_whitney", {"reference": BASELINE, "correction": True}),
    ("ks_test", {"reference": BASELINE}),
    ("shift_test", {"reference": LONG_BASELINE, "mu0": 0.1}),
    ("ttest", {"robust": True, "mu0": 0.1}),
    ("sharpe_test", {"robust": True, "sharpe0": 0.1, "lookahead": 2}),
    ("pearson", {"robust": True, "rho0": 0.2}),
    ("spearman", {"robust": True}),
    ("regression", {"robust": True, "beta0": 0.1}),
    ("regression", {"robust": True, "lookahead": 2, "coefficient": "intercept"}),
    ("regression", {"robust": "newey-west", "lookahead": 3}),
    ("ljung_box", {"robust": True, "lags": 3}),
    ("regression", {"robust": "newey-west", "lags": 2}),
    ("factor_regression", {"beta0": 0.1}),
    ("factor_regression", {"coefficient": 0, "robust": True, "lookahead": 2}),
    ("mann_kendall", {}),
    ("mann_kendall", {"robust": True, "alternative": "less"}),
    ("predictive_regression", {}),  # a longer horizon is refused in the shortest windows
    ("predictive_regression", {"robust": True, "alternative": "greater"}),
]


def shares_y(name):
    """Whether one second series must serve for all the series of x."""
    return name == "factor_regression"


def label(name, options):
    return "-".join([name, *(str(own) for own in options.values() if type(own) is not tuple)])


def every_test_but(**reasons):
    """A shared check, with the reason for each test that cannot meet it."""
    assert reasons.keys() <= set(NAMES)
    marks = {name: pytest.mark.skip(reason=reason) for name, reason in reasons.items()}
    cases = [pytest.param(name, marks=marks.get(name, ())) for name in NAMES]
    return pytest.mark.parametrize("name", cases)


every_test = every_test_but()
# Awkward data often makes the one factor constant. test_factors.py holds that warning.
REDUNDANT_FACTOR = pytest.mark.filterwarnings("ignore:the factor 0 (is constant|follows from)")
every_variant = pytest.mark.parametrize(
    ("name", "options"),
    [
        pytest.param(*variant, id=label(*variant), marks=[REDUNDANT_FACTOR] * shares_y(variant[0]))
        for variant in VARIANTS
    ],
)


def suited(name, options, rows):
    """The options for testing so many rows at once, which a shift test's baseline must exceed."""
    if name != "shift_test" or 3 * rows <= len(options["reference"]):
        return options
    return options | {"reference": np.random.default_rng(9).standard_t(4, 3 * rows + 7).round(1)}


def series_count(name):
    return TESTS[name].inputs.arrays


def fields(name):
    return ("statistic", "pvalue", "n", *TESTS[name].details, *TESTS[name].derived)


class FactorRegression(rs.stream.FactorRegression):
    """With one factor, it takes two series as the other tests do."""

    def __init__(self, *, factors=1, **options):
        super().__init__(factors=factors, **options)


def stream_class(name):
    return FactorRegression if shares_y(name) else getattr(rs.stream, TESTS[name].stream.__name__)


def sharing(name, data, axis=0):
    """The arrays, in which every series has the first's y if the test needs that."""
    if not shares_y(name):
        return data
    first = as_given(name, data, axis)[1]
    y = np.broadcast_to(first, np.moveaxis(data[1], axis, -1).shape)
    return np.array([data[0], np.moveaxis(y, -1, axis)])


def as_given(name, data, axis=0):
    """The arguments for those arrays, with time along the axis, or for a row if that is None."""
    if not shares_y(name) or np.ndim(data[1]) == (axis is not None):
        return list(data)
    if axis is None:
        return [data[0], data[1][:1]]
    y = np.moveaxis(data[1], axis, 0)
    return [data[0], y[(slice(None), *[0] * (y.ndim - 1))] if y.size else np.arange(len(y))]


def as_ticks(name, data):
    """Ticks in the form that needs no conversion: floats, and an array for a row of factors."""
    ticks = np.transpose(data).tolist()
    return [[x, np.array([y])] for x, y in ticks] if shares_y(name) else ticks


def of_samples(name):
    """The whole-sample function, taking a baseline as a rolling one does."""
    test = getattr(rs, name)
    if not TESTS[name].inputs.compares:
        return test
    usual = REQUIRED[name]["reference"]
    return lambda x, y=None, *, reference=usual, **options: test(x, reference, **options)


def affordable(name, kind, window):
    """Such values are nearly singular, and the repair of every long window takes minutes."""
    is_fitted = name in ("adf", "engle_granger", "regression", "factor_regression")
    return window < 100 or kind not in ("alternating", "last_bits") or not is_fitted
