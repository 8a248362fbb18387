from rollstat._core.aliases import Counts, Floats
from rollstat._core.engine.threads.tasks import Job

ERFC: int
DENSITY: int
NORMAL_TAIL: int
CHI2_TAIL: int
STUDENT_TAIL: int
PEARSON_TAIL: int
SPEARMAN_TAIL: int
ANY_CHI2_TAIL: int
KOLMOGOROV_TAIL: int
MACKINNON_TAIL: int

class TailJob(Job):
    out: Floats

def tail_job(
    function: int, side: int, x: Floats, count: float = 0, counts: Counts | Floats | None = None
) -> TailJob: ...
