from rollstat._arrays import Counts, Floats
from rollstat._core.base import Watch

ERFC: int
DENSITY: int
NORMAL_TAIL: int
CHI2_TAIL: int
STUDENT_TAIL: int
PEARSON_TAIL: int
SPEARMAN_TAIL: int

class TailJob:
    task_count: int
    watch: Watch
    out: Floats
    def __init__(self, function: int, side: int, x: Floats, counts: int | Counts = ...) -> None: ...
    def run(self, first: int, last: int) -> None: ...
