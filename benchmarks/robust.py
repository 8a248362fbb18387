"""What it costs to allow for real data: the shift test and robust variances."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import polars_ols  # noqa: F401  (it adds `least_squares` to expressions)
import rols
import statsmodels.api as sm
from statsmodels.regression.rolling import RollingOLS

import rollstat as rs
from benchmarks.common import MILLION, best, first_call, returns, roll, section

WINDOW, PEER_ROWS = 252, 5000
ROBUST = ("ttest", "sharpe_test", "pearson", "spearman", "regression", "ljung_box")


def races() -> Iterator[list[Any]]:
    data = returns(2, MILLION)
    for label, field in (("", "statistic"), (" with p-values", "pvalue")):

        def rolled(name: str, field: str = field) -> Any:
            return getattr(roll(name, data, 30, reference=2100), field)

        ours, peer = best(partial(rolled, "shift_test"), partial(rolled, "welch"))
        yield [f"`shift_test`{label}", ours / MILLION, "`welch`", peer / MILLION, peer / ours]

    data = data[:, : MILLION // 10]
    model = RollingOLS(data[0, :PEER_ROWS], sm.add_constant(data[1, :PEER_ROWS]), WINDOW)
    for name in ROBUST:
        ours, peer = best(
            lambda name=name: roll(name, data, WINDOW, robust=True).pvalue,
            lambda: model.fit(cov_type="HC0").pvalues,
        )
        ours, peer = ours / data.shape[1], peer / (PEER_ROWS - WINDOW + 1)
        yield [f"`{name}`, robust", ours, "`RollingOLS`, HC0", peer, peer / ours]


def factor_races() -> Iterator[list[Any]]:
    factors = returns(2520, 5) + returns(2520, 1, seed=1)
    x = factors @ np.full((5, 500), 0.2) + returns(2520, 500, seed=2)
    model, windows = RollingOLS(x[:, 0], sm.add_constant(factors), WINDOW), len(x) - WINDOW + 1
    for robust, theirs in [(False, "nonrobust"), ("hc3", "HC0"), (True, "HC0")]:
        run = partial(rs.rolling.factor_regression, x, factors, window=WINDOW, robust=robust)
        ours, peer = best(
            lambda run=run: run(workers=1), lambda own=theirs: model.fit(cov_type=own).tvalues
        )
        ours, peer = ours / windows / x.shape[1], peer / windows
        label = f"`factor_regression`, `robust={robust!r}`"
        yield [label, ours, f"`RollingOLS`, {theirs}", peer, peer / ours]

    table, frames = (
        pl.DataFrame(np.c_[x[:, 0], factors], [*"xabcde"]),
        map(pd.DataFrame, (factors, x[:, :20])),
    )
    betas = pl.col("x").least_squares.rolling_ols(
        *"abcde", window_size=WINDOW, add_intercept=True, mode="coefficients"
    )
    fit = partial(rols.RollingOLS(WINDOW, mode="joint").fit_transform, *frames)
    run = partial(rs.rolling.factor_regression, x, factors, window=WINDOW, details=True, workers=1)
    ours, *peers = best(run, lambda: table.select(betas), lambda: [*map(fit().get_beta, range(5))])
    ours = ours / windows / x.shape[1]
    for name, peer in (("polars-ols", peers[0] / windows), ("rols", peers[1] / windows / 20)):
        label = "`factor_regression`, every coefficient and error"
        yield [label, ours, f"{name}, coefficients only", peer, peer / ours]


def report() -> str:
    finite = first_call(252, 1, "rs.adf(x.cumsum(axis=0), method='finite').pvalue")
    universe = first_call(
        2520, 5005, "rs.rolling.factor_regression(x[:, 5:], x[:, :5], window=252).pvalue"
    )
    method = (
        "Times are nanoseconds a "
        "window on one thread, and the ratio is the peer's over ours. `shift_test` has window 30 "
        f"and reference 2,100. The robust tests have window {WINDOW}, and include p-values, as "
        "does statsmodels. In a fresh process, the first finite "
        f"p-value of `adf` on 252 values takes {finite} s. The rows for factors have 500 series on "
        "five, and the statistic only; the alphas of 5,000 series of 2,520 rows, with p-values "
        f"and on all cores, take {universe} s."
    )
    header = ["ours", "ns", "peer", "peer ns", "ratio"]
    return section("Allowing for real data", method, header, [*races(), *factor_races()])
