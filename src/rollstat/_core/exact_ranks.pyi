from collections.abc import Callable, Sequence

from rollstat._arrays import Floats
from rollstat._core.exact import ExactJob
from rollstat._core.outcome import Outcome

def sign_flip_counts(ranks: Sequence[int]) -> Floats: ...

class RanksJob(ExactJob):
    def __init__(
        self, outcome: Outcome, alpha: float, tables: Callable[[int | tuple[int, ...]], object]
    ) -> None: ...
