from rollstat._core.engine.arrays.base import Watch

class Job:
    task_count: int
    watch: Watch
    def run(self, first: int, last: int) -> None: ...
    def finish(self, workers: int | None, nanoseconds: float) -> None: ...
