from rollstat._arrays import Counts, Floats
from rollstat._core.tasks import Job

class FiniteJob(Job):
    out: Floats
    def __init__(
        self, table: Floats, statistic: Floats, counts: Counts, alpha: float = ...
    ) -> None: ...
