from collections.abc import Callable, Sequence

from rollstat._core.aliases import Floats
from rollstat._core.tails.exact_job import ExactJob
from rollstat._core.tails.outcome import Outcome

def sign_flip_counts(ranks: Sequence[int]) -> Floats: ...

class RanksJob(ExactJob):
    def __init__(
        self, outcome: Outcome, alpha: float, tables: Callable[[int | tuple[int, ...]], object]
    ) -> None: ...
