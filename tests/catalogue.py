"""The tests under test, and the option sets that between them reach every kernel path."""

import numpy as np
import pytest

import rollstat as rs
from rollstat._plans.catalogue import TESTS

NAMES = [name for name in TESTS if name != "factor_regression"]  # test_factors.py has that one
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
]


def label(name, options):
    return "-".join([name, *(str(own) for own in options.values() if type(own) is not tuple)])


every_test = pytest.mark.parametrize("name", NAMES)
every_variant = pytest.mark.parametrize(
    ("name", "options"), VARIANTS, ids=[label(*variant) for variant in VARIANTS]
)


def suited(name, options, rows):
    """The options for testing so many rows at once, which a shift test's baseline must exceed."""
    if name != "shift_test" or 3 * rows <= len(options["reference"]):
        return options
    return options | {"reference": np.random.default_rng(9).standard_t(4, 3 * rows + 7).round(1)}


def series_count(name):
    return TESTS[name].inputs.arrays


def fields(name):
    return ("statistic", "pvalue", "n", *TESTS[name].details)


def stream_class(name):
    return getattr(rs.stream, TESTS[name].stream.__name__)


def of_samples(name):
    """The whole-sample function, taking a baseline as a rolling one does."""
    test = getattr(rs, name)
    if not TESTS[name].inputs.compares:
        return test
    usual = REQUIRED[name]["reference"]
    return lambda x, y=None, *, reference=usual, **options: test(x, reference, **options)


def affordable(name, kind, window):
    """Such values are nearly singular, and the repair of every long window takes minutes."""
    is_fitted = name in ("adf", "engle_granger", "regression")
    return window < 100 or kind not in ("alternating", "last_bits") or not is_fitted
