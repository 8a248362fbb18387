from rollstat._core.tails.exact_job import ExactJob
from rollstat._core.tails.outcome import Outcome

LARGEST_PACKED: int

class CountsJob(ExactJob):
    def __init__(self, outcome: Outcome, alpha: float, runs: bool) -> None: ...
