from collections.abc import Callable, Sequence

from rollstat._core.aliases import Counts, Floats
from rollstat._core.engine.threads.threads import Job
from rollstat._inference.outcome import Outcome

ERFC: int
DENSITY: int
NORMAL_TAIL: int
CHI2_TAIL: int
STUDENT_TAIL: int
PEARSON_TAIL: int
SPEARMAN_TAIL: int
ANY_CHI2_TAIL: int
KOLMOGOROV_TAIL: int
MACKINNON_TAIL: int
WITH_TAIL_SIZE: int
WITH_KURTOSIS: int
WITH_UNTIED_COUNT: int

class TailJob(Job):
    out: Floats

def tail_job(
    function: int,
    side: int,
    x: Floats,
    count: float = 0,
    counts: Counts | Floats | None = None,
    kurtosis: Floats | None = None,
) -> TailJob: ...

class QuantileJob(Job):
    out: Floats
    def __init__(self, p: float | Floats, upper: bool, start: float = ...) -> None: ...

class QuantileTable:
    def __init__(self, table: Floats) -> None: ...

class JarqueBeraTable(QuantileTable): ...

class UnitRootTable(QuantileTable):
    def __init__(
        self,
        table: Floats,
        lags: Floats,
        degrees: Floats,
        log_odds: Floats,
        trends: int,
        is_search: bool,
        most_lags: int | None,
    ) -> None: ...

class TableJob(Job):
    out: Floats
    def __init__(
        self, table: QuantileTable, statistic: Floats, counts: Counts, alpha: float = ...
    ) -> None: ...

class ExactJob(Job):
    out: Floats

LARGEST_PACKED: int

class CountsJob(ExactJob):
    def __init__(self, outcome: Outcome, alpha: float, runs: bool) -> None: ...

def sign_flip_counts(ranks: Sequence[int]) -> Floats: ...

class RanksJob(ExactJob):
    def __init__(
        self, outcome: Outcome, alpha: float, tables: Callable[[int | tuple[int, ...]], object]
    ) -> None: ...

def distance_tail(n: int, m: int, gap: int) -> float: ...
def fat_tails(kurtosis: Floats, sizes: Floats) -> Floats: ...
