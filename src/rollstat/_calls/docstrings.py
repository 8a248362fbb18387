"""Completes the tests' docstrings, so that each parameter is described once for all its uses."""

from typing import Any, TypeVar

from rollstat._plans.plan import TESTS, Series, Test

_Documented = TypeVar("_Documented")

# By name, or by a test or a form and then the name.
_MEANINGS = {
    "x": "Real numbers, as an array-like, a table, a DataArray, a Dask array or a polars "
    "expression. NaN, masked entries and nulls are missing.",
    "y": "The second series: shaped like x, or one series to go with each of those in x.",
    "paired y": "If given, x - y is tested. Shaped like x, or one series to go with each.",
    "apart y": "An independent sample of any length: one for all series, or one for each.",
    "axis": "The direction of time, by number or for a DataArray by name.",
    "nan_policy": 'A series with a missing value gives NaN ("propagate"), is tested without it '
    '("omit"), or is a ValueError ("raise").',
    "workers": "The most threads to use; by default, as many as will pay. Results are the same.",
    "window": 'So many rows, a duration such as "30D", or None for every row so far.',
    "stream window": 'So many ticks, or a duration such as "5min".',
    "min_periods": "The fewest non-missing values that give a result: by default the window, or 1 "
    "if that is not a number.",
    "capacity": "With a duration, the most ticks that a window can hold.",
    "reference": "So many rows just before each window, or an array as a fixed baseline: one "
    "series for all, or a column for each.",
    "details": "Whether to compute the details too.",
    "by": "In a long table, the column or columns that name each row's series.",
    "value": "The column to test, or two for x and y.",
    "order_by": "The column or columns that give each row's time.",
    "duplicates": 'A repeated time is an error ("raise"), more rows ("keep"), or a correction '
    '("last").',
    "times": "Each row's time, for a duration, where the data has none of its own.",
    "alternative": 'Which departures from the null count: "two-sided", "less" or "greater".',
    "mu0": "The mean or median under the null.",
    "welch mu0": "The difference of the means under the null.",
    "sigma": "A known standard deviation, in place of the sample's.",
    "method": '"asymptotic" p-values, or "exact" ones.',
    "jarque_bera method": '"asymptotic" p-values, or "finite" for those of the actual size.',
    "overlap_ttest method": 'The standard error. Only "ewc" holds its level in short windows; '
    'the others are "boudoukh", "newey-west" and "hansen-hodrick".',
    "pearson method": '"asymptotic" p-values, or "t" for those of SciPy.',
    "spearman method": '"asymptotic" p-values, or "t" for those of SciPy.',
    "lookahead": "How many steps each overlapping value spans.",
    "ddof": 'Taken from the count in the subsample variance of "boudoukh".',
    "cutoff": 'What parts highs from lows: a number, or in a whole sample "median" or "mean".',
    "ties": 'Values equal to the cutoff count as "below" or "above" it, or "drop" out.',
    "correction": "Whether to apply the continuity correction.",
    "zero_method": 'Zeros are dropped ("wilcox"), ranked and then dropped ("pratt"), or shared '
    'between the sides ("zsplit").',
    "decimals": "Round differences to so many places first, since subtraction splits true ties.",
    "rho0": "The correlation under the null.",
    "sharpe0": "The Sharpe ratio for one period under the null.",
    "coefficient": 'Whether the "slope" or the "intercept" is tested.',
    "beta0": "That coefficient under the null.",
    "lags": 'How many earlier changes to regress on, or "aic" or "bic" to choose that way.',
    "ljung_box lags": "How many autocorrelations to test together.",
    "max_lags": "The most lags that a criterion tries; by default 12 * (n / 100) ** 0.25.",
    "trend": 'A constant ("c"), time as well ("ct"), or neither ("n").',
    "period": "How many returns make up a long one.",
    "robust": "Whether to allow for changing volatility.",
}


def _meaning(test: Test, form: str, name: str) -> str:
    pairing = "apart" if test.two_samples else "paired" if test.series is Series.PAIRED else ""
    keys = (f"{owner} {name}".strip() for owner in (test.plan.__name__, form, pairing, ""))
    return next(_MEANINGS[key] for key in keys if key in _MEANINGS)


def _outcome(test: Test, form: str) -> str:
    details = ", ".join(test.details)
    if form == "stream":
        return f"Attributes\n----------\nstatistic, pvalue, n, {details}\n    Of the window."
    if form == "rolling":
        text = f"statistic, pvalue and n, shaped like x. With details: {details}."
        return f"Returns\n-------\nRollingResult\n    {text}"
    return f"Returns\n-------\nResult\n    statistic, pvalue, n, {details}, for each series."


def documented(subject: _Documented) -> _Documented:
    """Puts the parameters and the result between a test's description and its example."""
    given: Any = subject
    if isinstance(subject, type):
        form, code = "stream", given.__init__.__code__
        test = next(test for test in TESTS.values() if test.stream == given.__name__)
    else:
        form, code, test = given.__module__.split(".")[-1], given.__code__, TESTS[given.__name__]
    if given.__doc__:  # which -OO removes
        names = code.co_varnames[form == "stream" : code.co_argcount + code.co_kwonlyargcount]
        entries = "\n".join(f"{name}\n    {_meaning(test, form, name)}" for name in names)
        summary, _, example = given.__doc__.replace("\n    ", "\n").partition(">>>")
        given.__doc__ = (
            f"{summary}Parameters\n----------\n{entries}\n\n{_outcome(test, form)}\n\n"
            f"Examples\n--------\n>>>{example}"
        )
    return subject
