"""Runs Dask tasks on the current scheduler, without waiting for ever on workers that are full."""

import time
from typing import Any

from rollstat._basics import extras
from rollstat._core.engine.threads.cores import usable_cores

dask: Any = extras.require("dask", "dask")

PATIENCE_SECONDS = 10.0
_POLL_SECONDS = 0.5
_ADVICE = (
    "Give each worker thread three times a partition's size in memory, on top of what its "
    "libraries take, or make the partitions smaller"
)


def client() -> Any:
    """The client of the current scheduler, if it is a cluster."""
    owner = getattr(dask.base.get_scheduler(), "__self__", None)
    return owner if hasattr(owner, "run_on_scheduler") else None


def thread_count() -> int:
    cluster = client()
    return max(sum(cluster.nthreads().values()), 1) if cluster else usable_cores()


def _is_stuck(cluster: Any) -> bool:
    """Dask pauses a worker that is short of memory, and with nothing to spill it stays paused."""
    workers = cluster.scheduler_info(n_workers=-1)["workers"]
    paused = [worker["status"] == "paused" for worker in workers.values()]
    busy = [worker["metrics"]["task_counts"].get("executing") for worker in workers.values()]
    return any(paused) and not any(busy)


def compute(tasks: list[Any]) -> list[Any]:
    cluster = client()
    if cluster is None:
        return list(dask.compute(*tasks))
    import distributed

    futures = cluster.compute(tasks)
    moved = time.monotonic()
    try:
        while not any(future.status == "error" for future in futures):
            try:
                distributed.wait(futures, _POLL_SECONDS)  # type: ignore[no-untyped-call]
                break
            except TimeoutError:
                pass
            if not _is_stuck(cluster):
                moved = time.monotonic()
            elif time.monotonic() - moved > PATIENCE_SECONDS:
                raise MemoryError(f"Dask's workers have paused for want of memory. {_ADVICE}")
        for future in futures:
            if future.status == "error":
                future.result()
        return list(cluster.gather(futures))
    except distributed.KilledWorker as error:
        raise MemoryError(f"Dask's workers keep dying, most likely of memory. {_ADVICE}") from error
    finally:
        cluster.cancel(futures)
