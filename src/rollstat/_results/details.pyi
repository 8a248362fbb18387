# Written by tools/public_stubs.py.

from typing import Any, Generic, Literal

from rollstat._basics.arrays import Floats
from rollstat._results.field_types import (
    Flag,
    Name,
    Real,
    Whole,
)

class Details(Generic[Real, Whole, Flag, Name]):
    @property
    def autocorrelation(self: Details[Real, Any, Any, Literal["ljung_box"]]) -> Real: ...
    @property
    def coefficient(self: Details[Real, Any, Any, Literal["adf", "engle_granger"]]) -> Real: ...
    @property
    def coefficients(
        self: Details[Real, Any, Any, Literal["factor_regression"]],
    ) -> dict[Any, Real]: ...
    @property
    def correlation(self: Details[Real, Any, Any, Literal["pearson", "spearman"]]) -> Real: ...
    @property
    def difference(self: Details[Real, Any, Any, Literal["shift_test", "welch"]]) -> Real: ...
    @property
    def estimate(self: Details[Real, Any, Any, Literal["factor_regression"]]) -> Real: ...
    @property
    def excess_kurtosis(self: Details[Real, Any, Any, Literal["jarque_bera"]]) -> Real: ...
    @property
    def half_life(self: Details[Real, Any, Any, Literal["adf", "engle_granger"]]) -> Real: ...
    @property
    def intercept(
        self: Details[Real, Any, Any, Literal["engle_granger", "regression"]],
    ) -> Real: ...
    @property
    def lags_used(self: Details[Real, Any, Any, Literal["adf", "engle_granger"]]) -> Real: ...
    @property
    def mean(self: Details[Real, Any, Any, Literal["overlap_ttest", "ttest", "ztest"]]) -> Real: ...
    @property
    def n_above(self: Details[Real, Any, Any, Literal["runs_test", "sign_test"]]) -> Real: ...
    @property
    def n_below(self: Details[Real, Any, Any, Literal["runs_test", "sign_test"]]) -> Real: ...
    @property
    def n_reference(
        self: Details[Real, Any, Any, Literal["ks_test", "mann_whitney", "shift_test", "welch"]],
    ) -> Real: ...
    @property
    def pvalues(self: Details[Real, Any, Any, Literal["factor_regression"]]) -> dict[Any, Real]: ...
    @property
    def r_squared(self: Details[Real, Any, Any, Literal["factor_regression"]]) -> Real: ...
    @property
    def ratio(self: Details[Real, Any, Any, Literal["variance_ratio"]]) -> Real: ...
    @property
    def runs(self: Details[Real, Any, Any, Literal["runs_test"]]) -> Real: ...
    @property
    def sharpe(self: Details[Real, Any, Any, Literal["sharpe_test"]]) -> Real: ...
    @property
    def shock_correlation(
        self: Details[Real, Any, Any, Literal["predictive_regression"]],
    ) -> Real: ...
    @property
    def signed_rank_sum(self: Details[Real, Any, Any, Literal["wilcoxon"]]) -> Real: ...
    @property
    def skewness(self: Details[Real, Any, Any, Literal["jarque_bera"]]) -> Real: ...
    @property
    def slope(
        self: Details[
            Real,
            Any,
            Any,
            Literal["engle_granger", "mann_kendall", "predictive_regression", "regression"],
        ],
    ) -> Real: ...
    @property
    def statistics(
        self: Details[Real, Any, Any, Literal["factor_regression"]],
    ) -> dict[Any, Real]: ...
    @property
    def stderr(
        self: Details[
            Real,
            Any,
            Any,
            Literal[
                "factor_regression",
                "overlap_ttest",
                "predictive_regression",
                "regression",
                "shift_test",
                "ttest",
                "welch",
                "ztest",
            ],
        ],
    ) -> Real: ...
    @property
    def stderrs(self: Details[Real, Any, Any, Literal["factor_regression"]]) -> dict[Any, Real]: ...
    @property
    def tau(self: Details[Real, Any, Any, Literal["mann_kendall"]]) -> Real: ...
    @property
    def u(self: Details[Real, Any, Any, Literal["mann_whitney"]]) -> Real: ...
    @property
    def w_minus(self: Details[Real, Any, Any, Literal["wilcoxon"]]) -> Real: ...
    @property
    def w_plus(self: Details[Real, Any, Any, Literal["wilcoxon"]]) -> Real: ...

class PanelDetails:
    autocorrelation: Floats
    coefficient: Floats
    coefficients: dict[Any, Floats]
    correlation: Floats
    difference: Floats
    estimate: Floats
    excess_kurtosis: Floats
    half_life: Floats
    intercept: Floats
    lags_used: Floats
    mean: Floats
    n_above: Floats
    n_below: Floats
    n_reference: Floats
    pvalues: dict[Any, Floats]
    r_squared: Floats
    ratio: Floats
    runs: Floats
    sharpe: Floats
    shock_correlation: Floats
    signed_rank_sum: Floats
    skewness: Floats
    slope: Floats
    statistics: dict[Any, Floats]
    stderr: Floats
    stderrs: dict[Any, Floats]
    tau: Floats
    u: Floats
    w_minus: Floats
    w_plus: Floats
