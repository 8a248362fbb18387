from collections.abc import Callable, Sequence
from typing import Any

from rollstat._core.aliases import Counts, Floats
from rollstat._core.engine.arrays.compiled import Layout
from rollstat._core.engine.threads.compiled import Job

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

class Outcome:
    plan: Any
    statistic: Floats
    details: Sequence[Floats]
    workers: int | None
    size: int | None
    all_full: bool
    is_paired: bool
    windows: tuple[Floats, Layout, int, Counts | None] | None
    def __init__(
        self,
        plan: Any,
        statistic: Floats,
        counts: Counts,
        details: Sequence[Floats],
        workers: int | None = 1,
        size: int | None = None,
        windows: tuple[Floats, Layout, int, Counts | None] | None = None,
        all_full: bool = False,
        is_paired: bool = False,
    ) -> None: ...
    def n(self) -> Counts: ...
    def named_details(self) -> Sequence[Floats]: ...
    def detail(self, name: str) -> Floats: ...
    def tail_sizes(self) -> Floats: ...
    def tail_kurtosis(self) -> Floats: ...
    def error_by_null(self) -> list[Floats]: ...
    def pvalue(self) -> Floats: ...

class QuantileJob(Job):
    out: Floats
    def __init__(self, p: float | Floats, upper: bool, start: float = ...) -> None: ...

class FiniteJob(Job):
    out: Floats
    def __init__(
        self, table: Floats, statistic: Floats, counts: Counts, alpha: float = ...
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
