from rollstat._arrays import Floats
from rollstat._core.base import Watch

class QuantileJob:
    task_count: int
    watch: Watch
    out: Floats
    def __init__(self, p: float | Floats, upper: bool, start: float = ...) -> None: ...
    def run(self, first: int, last: int) -> None: ...
