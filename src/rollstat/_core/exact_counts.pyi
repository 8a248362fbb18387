from rollstat._core.exact import ExactJob
from rollstat._core.outcome import Outcome

LARGEST_PACKED: int

class CountsJob(ExactJob):
    def __init__(self, outcome: Outcome, alpha: float, runs: bool) -> None: ...
