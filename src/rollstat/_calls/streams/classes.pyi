from rollstat._calls.plans import (
    Alternative,
    CorrelationMethod,
    CountMethod,
    OverlapMethod,
    ShapeMethod,
    Ties,
    Window,
    ZeroMethod,
)
from rollstat._calls.streams.stream import Stream

class TTest(Stream):
    def __init__(
        self,
        *,
        window: Window = ...,
        min_periods: int | None = ...,
        capacity: int | None = None,
        mu0: float = ...,
        alternative: Alternative = ...,
    ) -> None: ...
    @property
    def mean(self) -> float: ...
    @property
    def stderr(self) -> float: ...

class ZTest(Stream):
    def __init__(
        self,
        *,
        window: Window = ...,
        min_periods: int | None = ...,
        capacity: int | None = None,
        mu0: float = ...,
        sigma: float | None = ...,
        alternative: Alternative = ...,
    ) -> None: ...
    @property
    def mean(self) -> float: ...
    @property
    def stderr(self) -> float: ...

class JarqueBera(Stream):
    def __init__(
        self,
        *,
        window: Window = ...,
        min_periods: int | None = ...,
        capacity: int | None = None,
        method: ShapeMethod = ...,
    ) -> None: ...
    @property
    def skewness(self) -> float: ...
    @property
    def excess_kurtosis(self) -> float: ...

class OverlapTTest(Stream):
    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = ...,
        capacity: int | None = None,
        lookahead: int,
        mu0: float = ...,
        ddof: int = ...,
        method: OverlapMethod = ...,
        alternative: Alternative = ...,
    ) -> None: ...
    @property
    def mean(self) -> float: ...
    @property
    def stderr(self) -> float: ...

class RunsTest(Stream):
    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = ...,
        capacity: int | None = None,
        cutoff: float = ...,
        ties: Ties = ...,
        correction: bool = ...,
        method: CountMethod = ...,
        alternative: Alternative = ...,
    ) -> None: ...
    @property
    def runs(self) -> float: ...
    @property
    def n_above(self) -> float: ...
    @property
    def n_below(self) -> float: ...

class SignTest(Stream):
    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = ...,
        capacity: int | None = None,
        mu0: float = ...,
        correction: bool = ...,
        method: CountMethod = ...,
        alternative: Alternative = ...,
    ) -> None: ...
    @property
    def n_above(self) -> float: ...
    @property
    def n_below(self) -> float: ...

class Wilcoxon(Stream):
    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = ...,
        capacity: int | None = None,
        mu0: float = ...,
        zero_method: ZeroMethod = ...,
        correction: bool = ...,
        decimals: int | None = ...,
        method: CountMethod = ...,
        alternative: Alternative = ...,
    ) -> None: ...
    @property
    def w_plus(self) -> float: ...
    @property
    def w_minus(self) -> float: ...
    @property
    def signed_rank_sum(self) -> float: ...

class Pearson(Stream):
    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = ...,
        capacity: int | None = None,
        rho0: float = ...,
        method: CorrelationMethod = ...,
        alternative: Alternative = ...,
    ) -> None: ...
    @property
    def correlation(self) -> float: ...

class Spearman(Stream):
    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = ...,
        capacity: int | None = None,
        method: CorrelationMethod = ...,
        alternative: Alternative = ...,
    ) -> None: ...
    @property
    def correlation(self) -> float: ...

class SharpeTest(Stream):
    def __init__(
        self,
        *,
        window: Window = ...,
        min_periods: int | None = ...,
        capacity: int | None = None,
        sharpe0: float = ...,
        alternative: Alternative = ...,
    ) -> None: ...
    @property
    def sharpe(self) -> float: ...
