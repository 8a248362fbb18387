from rollstat._arrays import Counts, Floats
from rollstat._core.base import Watch

class FiniteJob:
    task_count: int
    watch: Watch
    out: Floats
    def __init__(
        self, table: Floats, statistic: Floats, counts: Counts, alpha: float = ...
    ) -> None: ...
    def run(self, first: int, last: int) -> None: ...
