# Written by tools/public_stubs.py.

from collections.abc import Sequence
from typing import Any, Literal, Required, TypedDict, Unpack, overload

import pandas as pd
from numpy.typing import NDArray

from rollstat._basics.options import (
    Alternative,
    Coefficient,
    CorrelationMethod,
    CountMethod,
    FiniteMethod,
    Lags,
    NanPolicy,
    OverlapMethod,
    Robust,
    Ties,
    Trend,
    ZeroMethod,
)
from rollstat._results.field_types import (
    BoolOrArray,
    CountOrArray,
    FloatOrArray,
    FrameLike,
    SeriesLike,
)
from rollstat._results.result import Result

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
    lags: Lags
    max_lags: int | None
    trend: Trend
    method: FiniteMethod
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def adf(
    x: NDArray[Any], **options: Unpack[_AdfOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["adf"]]: ...
@overload
def adf(
    x: Sequence[float] | SeriesLike, **options: Unpack[_AdfOptions]
) -> Result[float, int, bool, Literal["adf"]]: ...
@overload
def adf(
    x: FrameLike, **options: Unpack[_AdfOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["adf"]]: ...
@overload
def adf(x: object, **options: Unpack[_AdfOptions]) -> Result[Any, Any, Any, Literal["adf"]]: ...

class _EngleGrangerOptions(TypedDict, total=False):
    lags: Lags
    max_lags: int | None
    method: FiniteMethod
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def engle_granger(
    x: NDArray[Any], y: Any, **options: Unpack[_EngleGrangerOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["engle_granger"]]: ...
@overload
def engle_granger(
    x: Sequence[float] | SeriesLike, y: Any, **options: Unpack[_EngleGrangerOptions]
) -> Result[float, int, bool, Literal["engle_granger"]]: ...
@overload
def engle_granger(
    x: FrameLike, y: Any, **options: Unpack[_EngleGrangerOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["engle_granger"]]: ...
@overload
def engle_granger(
    x: object, y: Any, **options: Unpack[_EngleGrangerOptions]
) -> Result[Any, Any, Any, Literal["engle_granger"]]: ...

class _FactorRegressionOptions(TypedDict, total=False):
    coefficient: str | int
    beta0: float
    alternative: Alternative
    robust: Robust
    lookahead: int
    lags: int | None
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def factor_regression(
    x: NDArray[Any], factors: Any, **options: Unpack[_FactorRegressionOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["factor_regression"]]: ...
@overload
def factor_regression(
    x: Sequence[float] | SeriesLike, factors: Any, **options: Unpack[_FactorRegressionOptions]
) -> Result[float, int, bool, Literal["factor_regression"]]: ...
@overload
def factor_regression(
    x: FrameLike, factors: Any, **options: Unpack[_FactorRegressionOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["factor_regression"]]: ...
@overload
def factor_regression(
    x: object, factors: Any, **options: Unpack[_FactorRegressionOptions]
) -> Result[Any, Any, Any, Literal["factor_regression"]]: ...

class _JarqueBeraOptions(TypedDict, total=False):
    method: FiniteMethod
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def jarque_bera(
    x: NDArray[Any], **options: Unpack[_JarqueBeraOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["jarque_bera"]]: ...
@overload
def jarque_bera(
    x: Sequence[float] | SeriesLike, **options: Unpack[_JarqueBeraOptions]
) -> Result[float, int, bool, Literal["jarque_bera"]]: ...
@overload
def jarque_bera(
    x: FrameLike, **options: Unpack[_JarqueBeraOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["jarque_bera"]]: ...
@overload
def jarque_bera(
    x: object, **options: Unpack[_JarqueBeraOptions]
) -> Result[Any, Any, Any, Literal["jarque_bera"]]: ...

class _KsTestOptions(TypedDict, total=False):
    method: CountMethod
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def ks_test(
    x: NDArray[Any], y: Any, **options: Unpack[_KsTestOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["ks_test"]]: ...
@overload
def ks_test(
    x: Sequence[float] | SeriesLike, y: Any, **options: Unpack[_KsTestOptions]
) -> Result[float, int, bool, Literal["ks_test"]]: ...
@overload
def ks_test(
    x: FrameLike, y: Any, **options: Unpack[_KsTestOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["ks_test"]]: ...
@overload
def ks_test(
    x: object, y: Any, **options: Unpack[_KsTestOptions]
) -> Result[Any, Any, Any, Literal["ks_test"]]: ...

class _LjungBoxOptions(TypedDict, total=False):
    lags: int
    robust: bool
    lookahead: int
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def ljung_box(
    x: NDArray[Any], **options: Unpack[_LjungBoxOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["ljung_box"]]: ...
@overload
def ljung_box(
    x: Sequence[float] | SeriesLike, **options: Unpack[_LjungBoxOptions]
) -> Result[float, int, bool, Literal["ljung_box"]]: ...
@overload
def ljung_box(
    x: FrameLike, **options: Unpack[_LjungBoxOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["ljung_box"]]: ...
@overload
def ljung_box(
    x: object, **options: Unpack[_LjungBoxOptions]
) -> Result[Any, Any, Any, Literal["ljung_box"]]: ...

class _MannKendallOptions(TypedDict, total=False):
    robust: bool
    alternative: Alternative
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def mann_kendall(
    x: NDArray[Any], **options: Unpack[_MannKendallOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["mann_kendall"]]: ...
@overload
def mann_kendall(
    x: Sequence[float] | SeriesLike, **options: Unpack[_MannKendallOptions]
) -> Result[float, int, bool, Literal["mann_kendall"]]: ...
@overload
def mann_kendall(
    x: FrameLike, **options: Unpack[_MannKendallOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["mann_kendall"]]: ...
@overload
def mann_kendall(
    x: object, **options: Unpack[_MannKendallOptions]
) -> Result[Any, Any, Any, Literal["mann_kendall"]]: ...

class _MannWhitneyOptions(TypedDict, total=False):
    correction: bool
    alternative: Alternative
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def mann_whitney(
    x: NDArray[Any], y: Any, **options: Unpack[_MannWhitneyOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["mann_whitney"]]: ...
@overload
def mann_whitney(
    x: Sequence[float] | SeriesLike, y: Any, **options: Unpack[_MannWhitneyOptions]
) -> Result[float, int, bool, Literal["mann_whitney"]]: ...
@overload
def mann_whitney(
    x: FrameLike, y: Any, **options: Unpack[_MannWhitneyOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["mann_whitney"]]: ...
@overload
def mann_whitney(
    x: object, y: Any, **options: Unpack[_MannWhitneyOptions]
) -> Result[Any, Any, Any, Literal["mann_whitney"]]: ...

class _OverlapTtestOptions(TypedDict, total=False):
    lookahead: Required[int]
    mu0: float
    ddof: int
    method: OverlapMethod
    alternative: Alternative
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def overlap_ttest(
    x: NDArray[Any], **options: Unpack[_OverlapTtestOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["overlap_ttest"]]: ...
@overload
def overlap_ttest(
    x: Sequence[float] | SeriesLike, **options: Unpack[_OverlapTtestOptions]
) -> Result[float, int, bool, Literal["overlap_ttest"]]: ...
@overload
def overlap_ttest(
    x: FrameLike, **options: Unpack[_OverlapTtestOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["overlap_ttest"]]: ...
@overload
def overlap_ttest(
    x: object, **options: Unpack[_OverlapTtestOptions]
) -> Result[Any, Any, Any, Literal["overlap_ttest"]]: ...

class _PearsonOptions(TypedDict, total=False):
    rho0: float
    method: CorrelationMethod
    alternative: Alternative
    robust: bool
    lookahead: int
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def pearson(
    x: NDArray[Any], y: Any, **options: Unpack[_PearsonOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["pearson"]]: ...
@overload
def pearson(
    x: Sequence[float] | SeriesLike, y: Any, **options: Unpack[_PearsonOptions]
) -> Result[float, int, bool, Literal["pearson"]]: ...
@overload
def pearson(
    x: FrameLike, y: Any, **options: Unpack[_PearsonOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["pearson"]]: ...
@overload
def pearson(
    x: object, y: Any, **options: Unpack[_PearsonOptions]
) -> Result[Any, Any, Any, Literal["pearson"]]: ...

class _PredictiveRegressionOptions(TypedDict, total=False):
    horizon: int
    robust: bool
    alternative: Alternative
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def predictive_regression(
    x: NDArray[Any], y: Any, **options: Unpack[_PredictiveRegressionOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["predictive_regression"]]: ...
@overload
def predictive_regression(
    x: Sequence[float] | SeriesLike, y: Any, **options: Unpack[_PredictiveRegressionOptions]
) -> Result[float, int, bool, Literal["predictive_regression"]]: ...
@overload
def predictive_regression(
    x: FrameLike, y: Any, **options: Unpack[_PredictiveRegressionOptions]
) -> Result[
    pd.Series[float], pd.Series[int], pd.Series[bool], Literal["predictive_regression"]
]: ...
@overload
def predictive_regression(
    x: object, y: Any, **options: Unpack[_PredictiveRegressionOptions]
) -> Result[Any, Any, Any, Literal["predictive_regression"]]: ...

class _RegressionOptions(TypedDict, total=False):
    coefficient: Coefficient
    beta0: float
    alternative: Alternative
    robust: Robust
    lookahead: int
    lags: int | None
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def regression(
    x: NDArray[Any], y: Any, **options: Unpack[_RegressionOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["regression"]]: ...
@overload
def regression(
    x: Sequence[float] | SeriesLike, y: Any, **options: Unpack[_RegressionOptions]
) -> Result[float, int, bool, Literal["regression"]]: ...
@overload
def regression(
    x: FrameLike, y: Any, **options: Unpack[_RegressionOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["regression"]]: ...
@overload
def regression(
    x: object, y: Any, **options: Unpack[_RegressionOptions]
) -> Result[Any, Any, Any, Literal["regression"]]: ...

class _RunsTestOptions(TypedDict, total=False):
    cutoff: float | Literal["median", "mean"]
    ties: Ties
    correction: bool
    method: CountMethod
    alternative: Alternative
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def runs_test(
    x: NDArray[Any], **options: Unpack[_RunsTestOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["runs_test"]]: ...
@overload
def runs_test(
    x: Sequence[float] | SeriesLike, **options: Unpack[_RunsTestOptions]
) -> Result[float, int, bool, Literal["runs_test"]]: ...
@overload
def runs_test(
    x: FrameLike, **options: Unpack[_RunsTestOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["runs_test"]]: ...
@overload
def runs_test(
    x: object, **options: Unpack[_RunsTestOptions]
) -> Result[Any, Any, Any, Literal["runs_test"]]: ...

class _SharpeTestOptions(TypedDict, total=False):
    sharpe0: float
    alternative: Alternative
    robust: bool
    lookahead: int
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def sharpe_test(
    x: NDArray[Any], y: Any = ..., **options: Unpack[_SharpeTestOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["sharpe_test"]]: ...
@overload
def sharpe_test(
    x: Sequence[float] | SeriesLike, y: Any = ..., **options: Unpack[_SharpeTestOptions]
) -> Result[float, int, bool, Literal["sharpe_test"]]: ...
@overload
def sharpe_test(
    x: FrameLike, y: Any = ..., **options: Unpack[_SharpeTestOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["sharpe_test"]]: ...
@overload
def sharpe_test(
    x: object, y: Any = ..., **options: Unpack[_SharpeTestOptions]
) -> Result[Any, Any, Any, Literal["sharpe_test"]]: ...

class _ShiftTestOptions(TypedDict, total=False):
    mu0: float
    alternative: Alternative
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def shift_test(
    x: NDArray[Any], y: Any, **options: Unpack[_ShiftTestOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["shift_test"]]: ...
@overload
def shift_test(
    x: Sequence[float] | SeriesLike, y: Any, **options: Unpack[_ShiftTestOptions]
) -> Result[float, int, bool, Literal["shift_test"]]: ...
@overload
def shift_test(
    x: FrameLike, y: Any, **options: Unpack[_ShiftTestOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["shift_test"]]: ...
@overload
def shift_test(
    x: object, y: Any, **options: Unpack[_ShiftTestOptions]
) -> Result[Any, Any, Any, Literal["shift_test"]]: ...

class _SignTestOptions(TypedDict, total=False):
    mu0: float
    correction: bool
    method: CountMethod
    alternative: Alternative
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def sign_test(
    x: NDArray[Any], y: Any = ..., **options: Unpack[_SignTestOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["sign_test"]]: ...
@overload
def sign_test(
    x: Sequence[float] | SeriesLike, y: Any = ..., **options: Unpack[_SignTestOptions]
) -> Result[float, int, bool, Literal["sign_test"]]: ...
@overload
def sign_test(
    x: FrameLike, y: Any = ..., **options: Unpack[_SignTestOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["sign_test"]]: ...
@overload
def sign_test(
    x: object, y: Any = ..., **options: Unpack[_SignTestOptions]
) -> Result[Any, Any, Any, Literal["sign_test"]]: ...

class _SpearmanOptions(TypedDict, total=False):
    method: CorrelationMethod
    alternative: Alternative
    robust: bool
    lookahead: int
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def spearman(
    x: NDArray[Any], y: Any, **options: Unpack[_SpearmanOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["spearman"]]: ...
@overload
def spearman(
    x: Sequence[float] | SeriesLike, y: Any, **options: Unpack[_SpearmanOptions]
) -> Result[float, int, bool, Literal["spearman"]]: ...
@overload
def spearman(
    x: FrameLike, y: Any, **options: Unpack[_SpearmanOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["spearman"]]: ...
@overload
def spearman(
    x: object, y: Any, **options: Unpack[_SpearmanOptions]
) -> Result[Any, Any, Any, Literal["spearman"]]: ...

class _TtestOptions(TypedDict, total=False):
    mu0: float
    alternative: Alternative
    robust: bool
    lookahead: int
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def ttest(
    x: NDArray[Any], y: Any = ..., **options: Unpack[_TtestOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["ttest"]]: ...
@overload
def ttest(
    x: Sequence[float] | SeriesLike, y: Any = ..., **options: Unpack[_TtestOptions]
) -> Result[float, int, bool, Literal["ttest"]]: ...
@overload
def ttest(
    x: FrameLike, y: Any = ..., **options: Unpack[_TtestOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["ttest"]]: ...
@overload
def ttest(
    x: object, y: Any = ..., **options: Unpack[_TtestOptions]
) -> Result[Any, Any, Any, Literal["ttest"]]: ...

class _VarianceRatioOptions(TypedDict, total=False):
    period: int
    robust: bool
    alternative: Alternative
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def variance_ratio(
    x: NDArray[Any], **options: Unpack[_VarianceRatioOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["variance_ratio"]]: ...
@overload
def variance_ratio(
    x: Sequence[float] | SeriesLike, **options: Unpack[_VarianceRatioOptions]
) -> Result[float, int, bool, Literal["variance_ratio"]]: ...
@overload
def variance_ratio(
    x: FrameLike, **options: Unpack[_VarianceRatioOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["variance_ratio"]]: ...
@overload
def variance_ratio(
    x: object, **options: Unpack[_VarianceRatioOptions]
) -> Result[Any, Any, Any, Literal["variance_ratio"]]: ...

class _WelchOptions(TypedDict, total=False):
    mu0: float
    alternative: Alternative
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def welch(
    x: NDArray[Any], y: Any, **options: Unpack[_WelchOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["welch"]]: ...
@overload
def welch(
    x: Sequence[float] | SeriesLike, y: Any, **options: Unpack[_WelchOptions]
) -> Result[float, int, bool, Literal["welch"]]: ...
@overload
def welch(
    x: FrameLike, y: Any, **options: Unpack[_WelchOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["welch"]]: ...
@overload
def welch(
    x: object, y: Any, **options: Unpack[_WelchOptions]
) -> Result[Any, Any, Any, Literal["welch"]]: ...

class _WilcoxonOptions(TypedDict, total=False):
    mu0: float
    zero_method: ZeroMethod
    correction: bool
    decimals: int | None
    method: CountMethod
    alternative: Alternative
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def wilcoxon(
    x: NDArray[Any], y: Any = ..., **options: Unpack[_WilcoxonOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["wilcoxon"]]: ...
@overload
def wilcoxon(
    x: Sequence[float] | SeriesLike, y: Any = ..., **options: Unpack[_WilcoxonOptions]
) -> Result[float, int, bool, Literal["wilcoxon"]]: ...
@overload
def wilcoxon(
    x: FrameLike, y: Any = ..., **options: Unpack[_WilcoxonOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["wilcoxon"]]: ...
@overload
def wilcoxon(
    x: object, y: Any = ..., **options: Unpack[_WilcoxonOptions]
) -> Result[Any, Any, Any, Literal["wilcoxon"]]: ...

class _ZtestOptions(TypedDict, total=False):
    mu0: float
    sigma: float | None
    alternative: Alternative
    axis: int | str
    nan_policy: NanPolicy
    workers: int | None

@overload
def ztest(
    x: NDArray[Any], y: Any = ..., **options: Unpack[_ZtestOptions]
) -> Result[FloatOrArray, CountOrArray, BoolOrArray, Literal["ztest"]]: ...
@overload
def ztest(
    x: Sequence[float] | SeriesLike, y: Any = ..., **options: Unpack[_ZtestOptions]
) -> Result[float, int, bool, Literal["ztest"]]: ...
@overload
def ztest(
    x: FrameLike, y: Any = ..., **options: Unpack[_ZtestOptions]
) -> Result[pd.Series[float], pd.Series[int], pd.Series[bool], Literal["ztest"]]: ...
@overload
def ztest(
    x: object, y: Any = ..., **options: Unpack[_ZtestOptions]
) -> Result[Any, Any, Any, Literal["ztest"]]: ...
