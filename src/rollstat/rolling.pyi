# Written by tools/public_stubs.py.

from collections.abc import Sequence
from typing import Any, Literal, Required, TypedDict, Unpack, overload

import pandas as pd
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts, Flags, Floats
from rollstat._basics.options import (
    Alternative,
    Coefficient,
    CorrelationMethod,
    CountMethod,
    Duplicates,
    FiniteMethod,
    Lags,
    OverlapMethod,
    Robust,
    Ties,
    Trend,
    Window,
    ZeroMethod,
)
from rollstat._results.field_types import (
    FrameLike,
    SeriesLike,
)
from rollstat._results.result import RollingResult

__all__ = [
    "adf",
    "engle_granger",
    "factor_regression",
    "jarque_bera",
    "ks_test",
    "ljung_box",
    "mann_kendall",
    "mann_whitney",
    "overlap_ttest",
    "pearson",
    "predictive_regression",
    "regression",
    "runs_test",
    "sharpe_test",
    "shift_test",
    "sign_test",
    "spearman",
    "ttest",
    "variance_ratio",
    "welch",
    "wilcoxon",
    "ztest",
]

class _AdfOptions(TypedDict, total=False):
    window: Required[Window]
    min_periods: int | None
    lags: Lags
    max_lags: int | None
    trend: Trend
    method: FiniteMethod
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def adf(
    x: NDArray[Any] | Sequence[Any], **options: Unpack[_AdfOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["adf"]]: ...
@overload
def adf(
    x: SeriesLike, **options: Unpack[_AdfOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["adf"]]: ...
@overload
def adf(
    x: FrameLike, **options: Unpack[_AdfOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["adf"]]: ...
@overload
def adf(
    x: object,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_AdfOptions],
) -> RollingResult[Any, Any, Any, Literal["adf"]]: ...

class _EngleGrangerOptions(TypedDict, total=False):
    window: Required[Window]
    min_periods: int | None
    lags: Lags
    max_lags: int | None
    method: FiniteMethod
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def engle_granger(
    x: NDArray[Any] | Sequence[Any], y: Any = ..., **options: Unpack[_EngleGrangerOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["engle_granger"]]: ...
@overload
def engle_granger(
    x: SeriesLike, y: Any = ..., **options: Unpack[_EngleGrangerOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["engle_granger"]]: ...
@overload
def engle_granger(
    x: FrameLike, y: Any = ..., **options: Unpack[_EngleGrangerOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["engle_granger"]]: ...
@overload
def engle_granger(
    x: object,
    y: Any = ...,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_EngleGrangerOptions],
) -> RollingResult[Any, Any, Any, Literal["engle_granger"]]: ...

class _FactorRegressionOptions(TypedDict, total=False):
    window: Required[Window]
    min_periods: int | None
    coefficient: str | int
    beta0: float
    alternative: Alternative
    robust: Robust
    lookahead: int
    lags: int | None
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def factor_regression(
    x: NDArray[Any] | Sequence[Any], factors: Any, **options: Unpack[_FactorRegressionOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["factor_regression"]]: ...
@overload
def factor_regression(
    x: SeriesLike, factors: Any, **options: Unpack[_FactorRegressionOptions]
) -> RollingResult[
    pd.Series[float], pd.Series[int], pd.Series[bool], Literal["factor_regression"]
]: ...
@overload
def factor_regression(
    x: FrameLike, factors: Any, **options: Unpack[_FactorRegressionOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["factor_regression"]]: ...
@overload
def factor_regression(
    x: object,
    factors: Any,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_FactorRegressionOptions],
) -> RollingResult[Any, Any, Any, Literal["factor_regression"]]: ...

class _JarqueBeraOptions(TypedDict, total=False):
    window: Window
    min_periods: int | None
    method: FiniteMethod
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def jarque_bera(
    x: NDArray[Any] | Sequence[Any], **options: Unpack[_JarqueBeraOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["jarque_bera"]]: ...
@overload
def jarque_bera(
    x: SeriesLike, **options: Unpack[_JarqueBeraOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["jarque_bera"]]: ...
@overload
def jarque_bera(
    x: FrameLike, **options: Unpack[_JarqueBeraOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["jarque_bera"]]: ...
@overload
def jarque_bera(
    x: object,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_JarqueBeraOptions],
) -> RollingResult[Any, Any, Any, Literal["jarque_bera"]]: ...

class _KsTestOptions(TypedDict, total=False):
    window: Required[Window]
    reference: Required[Any]
    min_periods: int | None
    method: CountMethod
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def ks_test(
    x: NDArray[Any] | Sequence[Any], **options: Unpack[_KsTestOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["ks_test"]]: ...
@overload
def ks_test(
    x: SeriesLike, **options: Unpack[_KsTestOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["ks_test"]]: ...
@overload
def ks_test(
    x: FrameLike, **options: Unpack[_KsTestOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["ks_test"]]: ...
@overload
def ks_test(
    x: object,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_KsTestOptions],
) -> RollingResult[Any, Any, Any, Literal["ks_test"]]: ...

class _LjungBoxOptions(TypedDict, total=False):
    window: Required[Window]
    min_periods: int | None
    lags: int
    robust: bool
    lookahead: int
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def ljung_box(
    x: NDArray[Any] | Sequence[Any], **options: Unpack[_LjungBoxOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["ljung_box"]]: ...
@overload
def ljung_box(
    x: SeriesLike, **options: Unpack[_LjungBoxOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["ljung_box"]]: ...
@overload
def ljung_box(
    x: FrameLike, **options: Unpack[_LjungBoxOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["ljung_box"]]: ...
@overload
def ljung_box(
    x: object,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_LjungBoxOptions],
) -> RollingResult[Any, Any, Any, Literal["ljung_box"]]: ...

class _MannKendallOptions(TypedDict, total=False):
    window: Required[Window]
    min_periods: int | None
    robust: bool
    alternative: Alternative
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def mann_kendall(
    x: NDArray[Any] | Sequence[Any], **options: Unpack[_MannKendallOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["mann_kendall"]]: ...
@overload
def mann_kendall(
    x: SeriesLike, **options: Unpack[_MannKendallOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["mann_kendall"]]: ...
@overload
def mann_kendall(
    x: FrameLike, **options: Unpack[_MannKendallOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["mann_kendall"]]: ...
@overload
def mann_kendall(
    x: object,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_MannKendallOptions],
) -> RollingResult[Any, Any, Any, Literal["mann_kendall"]]: ...

class _MannWhitneyOptions(TypedDict, total=False):
    window: Required[Window]
    reference: Required[Any]
    min_periods: int | None
    correction: bool
    alternative: Alternative
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def mann_whitney(
    x: NDArray[Any] | Sequence[Any], **options: Unpack[_MannWhitneyOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["mann_whitney"]]: ...
@overload
def mann_whitney(
    x: SeriesLike, **options: Unpack[_MannWhitneyOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["mann_whitney"]]: ...
@overload
def mann_whitney(
    x: FrameLike, **options: Unpack[_MannWhitneyOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["mann_whitney"]]: ...
@overload
def mann_whitney(
    x: object,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_MannWhitneyOptions],
) -> RollingResult[Any, Any, Any, Literal["mann_whitney"]]: ...

class _OverlapTtestOptions(TypedDict, total=False):
    window: Required[Window]
    min_periods: int | None
    lookahead: Required[int]
    mu0: float
    ddof: int
    method: OverlapMethod
    alternative: Alternative
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def overlap_ttest(
    x: NDArray[Any] | Sequence[Any], **options: Unpack[_OverlapTtestOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["overlap_ttest"]]: ...
@overload
def overlap_ttest(
    x: SeriesLike, **options: Unpack[_OverlapTtestOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["overlap_ttest"]]: ...
@overload
def overlap_ttest(
    x: FrameLike, **options: Unpack[_OverlapTtestOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["overlap_ttest"]]: ...
@overload
def overlap_ttest(
    x: object,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_OverlapTtestOptions],
) -> RollingResult[Any, Any, Any, Literal["overlap_ttest"]]: ...

class _PearsonOptions(TypedDict, total=False):
    window: Required[Window]
    min_periods: int | None
    rho0: float
    method: CorrelationMethod
    alternative: Alternative
    robust: bool
    lookahead: int
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def pearson(
    x: NDArray[Any] | Sequence[Any], y: Any = ..., **options: Unpack[_PearsonOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["pearson"]]: ...
@overload
def pearson(
    x: SeriesLike, y: Any = ..., **options: Unpack[_PearsonOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["pearson"]]: ...
@overload
def pearson(
    x: FrameLike, y: Any = ..., **options: Unpack[_PearsonOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["pearson"]]: ...
@overload
def pearson(
    x: object,
    y: Any = ...,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_PearsonOptions],
) -> RollingResult[Any, Any, Any, Literal["pearson"]]: ...

class _PredictiveRegressionOptions(TypedDict, total=False):
    window: Required[Window]
    min_periods: int | None
    horizon: int
    robust: bool
    alternative: Alternative
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def predictive_regression(
    x: NDArray[Any] | Sequence[Any], y: Any = ..., **options: Unpack[_PredictiveRegressionOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["predictive_regression"]]: ...
@overload
def predictive_regression(
    x: SeriesLike, y: Any = ..., **options: Unpack[_PredictiveRegressionOptions]
) -> RollingResult[
    pd.Series[float], pd.Series[int], pd.Series[bool], Literal["predictive_regression"]
]: ...
@overload
def predictive_regression(
    x: FrameLike, y: Any = ..., **options: Unpack[_PredictiveRegressionOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["predictive_regression"]]: ...
@overload
def predictive_regression(
    x: object,
    y: Any = ...,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_PredictiveRegressionOptions],
) -> RollingResult[Any, Any, Any, Literal["predictive_regression"]]: ...

class _RegressionOptions(TypedDict, total=False):
    window: Required[Window]
    min_periods: int | None
    coefficient: Coefficient
    beta0: float
    alternative: Alternative
    robust: Robust
    lookahead: int
    lags: int | None
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def regression(
    x: NDArray[Any] | Sequence[Any], y: Any = ..., **options: Unpack[_RegressionOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["regression"]]: ...
@overload
def regression(
    x: SeriesLike, y: Any = ..., **options: Unpack[_RegressionOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["regression"]]: ...
@overload
def regression(
    x: FrameLike, y: Any = ..., **options: Unpack[_RegressionOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["regression"]]: ...
@overload
def regression(
    x: object,
    y: Any = ...,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_RegressionOptions],
) -> RollingResult[Any, Any, Any, Literal["regression"]]: ...

class _RunsTestOptions(TypedDict, total=False):
    window: Required[Window]
    min_periods: int | None
    cutoff: float
    ties: Ties
    correction: bool
    method: CountMethod
    alternative: Alternative
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def runs_test(
    x: NDArray[Any] | Sequence[Any], **options: Unpack[_RunsTestOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["runs_test"]]: ...
@overload
def runs_test(
    x: SeriesLike, **options: Unpack[_RunsTestOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["runs_test"]]: ...
@overload
def runs_test(
    x: FrameLike, **options: Unpack[_RunsTestOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["runs_test"]]: ...
@overload
def runs_test(
    x: object,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_RunsTestOptions],
) -> RollingResult[Any, Any, Any, Literal["runs_test"]]: ...

class _SharpeTestOptions(TypedDict, total=False):
    window: Required[Window]
    min_periods: int | None
    sharpe0: float
    alternative: Alternative
    robust: bool
    lookahead: int
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def sharpe_test(
    x: NDArray[Any] | Sequence[Any], y: Any = ..., **options: Unpack[_SharpeTestOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["sharpe_test"]]: ...
@overload
def sharpe_test(
    x: SeriesLike, y: Any = ..., **options: Unpack[_SharpeTestOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["sharpe_test"]]: ...
@overload
def sharpe_test(
    x: FrameLike, y: Any = ..., **options: Unpack[_SharpeTestOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["sharpe_test"]]: ...
@overload
def sharpe_test(
    x: object,
    y: Any = ...,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_SharpeTestOptions],
) -> RollingResult[Any, Any, Any, Literal["sharpe_test"]]: ...

class _ShiftTestOptions(TypedDict, total=False):
    window: Required[Window]
    reference: Required[Any]
    period: Window
    min_periods: int | None
    mu0: float
    alternative: Alternative
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def shift_test(
    x: NDArray[Any] | Sequence[Any], **options: Unpack[_ShiftTestOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["shift_test"]]: ...
@overload
def shift_test(
    x: SeriesLike, **options: Unpack[_ShiftTestOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["shift_test"]]: ...
@overload
def shift_test(
    x: FrameLike, **options: Unpack[_ShiftTestOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["shift_test"]]: ...
@overload
def shift_test(
    x: object,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_ShiftTestOptions],
) -> RollingResult[Any, Any, Any, Literal["shift_test"]]: ...

class _SignTestOptions(TypedDict, total=False):
    window: Required[Window]
    min_periods: int | None
    mu0: float
    correction: bool
    method: CountMethod
    alternative: Alternative
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def sign_test(
    x: NDArray[Any] | Sequence[Any], y: Any = ..., **options: Unpack[_SignTestOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["sign_test"]]: ...
@overload
def sign_test(
    x: SeriesLike, y: Any = ..., **options: Unpack[_SignTestOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["sign_test"]]: ...
@overload
def sign_test(
    x: FrameLike, y: Any = ..., **options: Unpack[_SignTestOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["sign_test"]]: ...
@overload
def sign_test(
    x: object,
    y: Any = ...,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_SignTestOptions],
) -> RollingResult[Any, Any, Any, Literal["sign_test"]]: ...

class _SpearmanOptions(TypedDict, total=False):
    window: Required[Window]
    min_periods: int | None
    method: CorrelationMethod
    alternative: Alternative
    robust: bool
    lookahead: int
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def spearman(
    x: NDArray[Any] | Sequence[Any], y: Any = ..., **options: Unpack[_SpearmanOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["spearman"]]: ...
@overload
def spearman(
    x: SeriesLike, y: Any = ..., **options: Unpack[_SpearmanOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["spearman"]]: ...
@overload
def spearman(
    x: FrameLike, y: Any = ..., **options: Unpack[_SpearmanOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["spearman"]]: ...
@overload
def spearman(
    x: object,
    y: Any = ...,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_SpearmanOptions],
) -> RollingResult[Any, Any, Any, Literal["spearman"]]: ...

class _TtestOptions(TypedDict, total=False):
    window: Window
    min_periods: int | None
    mu0: float
    alternative: Alternative
    robust: bool
    lookahead: int
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def ttest(
    x: NDArray[Any] | Sequence[Any], y: Any = ..., **options: Unpack[_TtestOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["ttest"]]: ...
@overload
def ttest(
    x: SeriesLike, y: Any = ..., **options: Unpack[_TtestOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["ttest"]]: ...
@overload
def ttest(
    x: FrameLike, y: Any = ..., **options: Unpack[_TtestOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["ttest"]]: ...
@overload
def ttest(
    x: object,
    y: Any = ...,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_TtestOptions],
) -> RollingResult[Any, Any, Any, Literal["ttest"]]: ...

class _VarianceRatioOptions(TypedDict, total=False):
    window: Required[Window]
    min_periods: int | None
    period: int
    robust: bool
    alternative: Alternative
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def variance_ratio(
    x: NDArray[Any] | Sequence[Any], **options: Unpack[_VarianceRatioOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["variance_ratio"]]: ...
@overload
def variance_ratio(
    x: SeriesLike, **options: Unpack[_VarianceRatioOptions]
) -> RollingResult[
    pd.Series[float], pd.Series[int], pd.Series[bool], Literal["variance_ratio"]
]: ...
@overload
def variance_ratio(
    x: FrameLike, **options: Unpack[_VarianceRatioOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["variance_ratio"]]: ...
@overload
def variance_ratio(
    x: object,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_VarianceRatioOptions],
) -> RollingResult[Any, Any, Any, Literal["variance_ratio"]]: ...

class _WelchOptions(TypedDict, total=False):
    window: Required[Window]
    reference: Required[Any]
    min_periods: int | None
    mu0: float
    alternative: Alternative
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def welch(
    x: NDArray[Any] | Sequence[Any], **options: Unpack[_WelchOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["welch"]]: ...
@overload
def welch(
    x: SeriesLike, **options: Unpack[_WelchOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["welch"]]: ...
@overload
def welch(
    x: FrameLike, **options: Unpack[_WelchOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["welch"]]: ...
@overload
def welch(
    x: object,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_WelchOptions],
) -> RollingResult[Any, Any, Any, Literal["welch"]]: ...

class _WilcoxonOptions(TypedDict, total=False):
    window: Required[Window]
    min_periods: int | None
    mu0: float
    zero_method: ZeroMethod
    correction: bool
    decimals: int | None
    method: CountMethod
    alternative: Alternative
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def wilcoxon(
    x: NDArray[Any] | Sequence[Any], y: Any = ..., **options: Unpack[_WilcoxonOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["wilcoxon"]]: ...
@overload
def wilcoxon(
    x: SeriesLike, y: Any = ..., **options: Unpack[_WilcoxonOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["wilcoxon"]]: ...
@overload
def wilcoxon(
    x: FrameLike, y: Any = ..., **options: Unpack[_WilcoxonOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["wilcoxon"]]: ...
@overload
def wilcoxon(
    x: object,
    y: Any = ...,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_WilcoxonOptions],
) -> RollingResult[Any, Any, Any, Literal["wilcoxon"]]: ...

class _ZtestOptions(TypedDict, total=False):
    window: Window
    min_periods: int | None
    mu0: float
    sigma: float | None
    alternative: Alternative
    axis: int | str
    workers: int | None
    details: bool
    duplicates: Duplicates
    times: Any
    at: Any

@overload
def ztest(
    x: NDArray[Any] | Sequence[Any], y: Any = ..., **options: Unpack[_ZtestOptions]
) -> RollingResult[Floats, Counts, Flags, Literal["ztest"]]: ...
@overload
def ztest(
    x: SeriesLike, y: Any = ..., **options: Unpack[_ZtestOptions]
) -> RollingResult[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["ztest"]]: ...
@overload
def ztest(
    x: FrameLike, y: Any = ..., **options: Unpack[_ZtestOptions]
) -> RollingResult[pd.DataFrame, pd.DataFrame, pd.DataFrame, Literal["ztest"]]: ...
@overload
def ztest(
    x: object,
    y: Any = ...,
    *,
    by: Any = ...,
    value: Any = ...,
    order_by: Any = ...,
    **options: Unpack[_ZtestOptions],
) -> RollingResult[Any, Any, Any, Literal["ztest"]]: ...
