from collections.abc import Sequence
from typing import Any

from rollstat._core.aliases import Counts, Floats
from rollstat._core.engine.arrays.arrays import Layout

class Outcome:
    plan: Any
    statistic: Floats
    details: Sequence[Floats]
    workers: int | None
    size: int | None
    all_full: bool
    is_paired: bool
    windows: tuple[Floats, Layout, int, Counts | None, Counts | None] | None
    def __init__(
        self,
        plan: Any,
        statistic: Floats,
        counts: Counts,
        details: Sequence[Floats],
        workers: int | None = 1,
        size: int | None = None,
        windows: tuple[Floats, Layout, int, Counts | None, Counts | None] | None = None,
        all_full: bool = False,
        is_paired: bool = False,
    ) -> None: ...
    def n(self) -> Counts: ...
    def with_statistic(self, statistic: Floats) -> Outcome: ...
    def window_bounds(self) -> tuple[Counts, Counts]: ...
    def detail(self, name: str) -> Floats: ...
    def tail_sizes(self) -> Floats: ...
    def tail_kurtosis(self) -> Floats: ...
    def error_by_null(self) -> list[Floats]: ...
    def pvalue(self) -> Floats: ...
