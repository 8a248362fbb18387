from rollstat._core.aliases import Counts, Floats
from rollstat._core.engine.threads.tasks import Job

class FiniteJob(Job):
    out: Floats
    def __init__(
        self, table: Floats, statistic: Floats, counts: Counts, alpha: float = ...
    ) -> None: ...
