from collections.abc import Callable, Sequence
from typing import Any

from rollstat._arrays import Floats
from rollstat._core.base import Setup, Watch
from rollstat._outcome import Windows

LARGEST_PACKED: int

def sign_flip_counts(ranks: Sequence[int]) -> Floats: ...

class ExactJob:
    task_count: int
    watch: Watch
    out: Floats
    def __init__(
        self,
        kind: int,
        setup: Setup,
        statistic: Floats,
        details: Sequence[Floats],
        windows: Windows | None,
        tables: Callable[[Any, int], object],
        alpha: float = ...,
    ) -> None: ...
    def run(self, first: int, last: int) -> None: ...
