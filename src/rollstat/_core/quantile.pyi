from rollstat._arrays import Floats
from rollstat._core.tasks import Job

class QuantileJob(Job):
    out: Floats
    def __init__(self, p: float | Floats, upper: bool, start: float = ...) -> None: ...
