"""The tests under test, and the option sets that between them reach every kernel path."""

import pytest

import rollstat as rs
from rollstat._calls.plans import TESTS, Series

NAMES = list(TESTS)
REQUIRED = {"overlap_ttest": {"lookahead": 3}}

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
]


def label(name, options):
    return "-".join([name, *map(str, options.values())])


every_test = pytest.mark.parametrize("name", NAMES)
every_variant = pytest.mark.parametrize(
    ("name", "options"), VARIANTS, ids=[label(*variant) for variant in VARIANTS]
)


def series_count(name):
    return 2 if TESTS[name].series is Series.TWO else 1


def fields(name):
    return ("statistic", "pvalue", "n", *TESTS[name].details)


def stream_class(name):
    return getattr(rs.stream, TESTS[name].stream)
