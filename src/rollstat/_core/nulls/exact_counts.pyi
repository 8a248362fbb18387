from rollstat._core.nulls.exact_job import ExactJob
from rollstat._core.nulls.outcome import Outcome

LARGEST_PACKED: int

class CountsJob(ExactJob):
    def __init__(self, outcome: Outcome, alpha: float, runs: bool) -> None: ...
