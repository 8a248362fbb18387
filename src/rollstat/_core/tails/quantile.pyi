from rollstat._core.aliases import Floats
from rollstat._core.engine.threads.tasks import Job

class QuantileJob(Job):
    out: Floats
    def __init__(self, p: float | Floats, upper: bool, start: float = ...) -> None: ...
