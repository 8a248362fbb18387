from rollstat._arrays import Counts, Floats
from rollstat._core.base import Setup, Watch
from rollstat._core.data import Data
from rollstat._core.kernel import Kernel

class Job:
    task_count: int
    watch: Watch
    statistic: Floats
    details: list[Floats]

class SampleJob(Job):
    counts: Counts
    def __init__(self, kernel_type: type[Kernel], setup: Setup, data: Data, omit: bool) -> None: ...
    def run(self, first: int, last: int) -> None: ...

class Gaps:
    def counts(self) -> Counts: ...

class RollingJob(Job):
    gaps: Gaps
    def __init__(
        self,
        kernel_type: type[Kernel],
        setup: Setup,
        data: Data,
        window: int,
        min_count: float,
        detail_count: int,
    ) -> None: ...
    def run(self, first: int, last: int) -> None: ...
