"""Spreads a job's tasks over threads, which last for that one call and so survive no fork."""

import contextlib
import threading
from typing import Any

from rollstat._core.engine.arrays.arrays import Cancelled
from rollstat._core.engine.threads.cores import usable_cores

# Starting a thread takes about 0.1 ms, so each must have several times that to do.
_NANOSECONDS_PER_THREAD = 600_000
_PIECES_PER_THREAD = 6
_MOST_THREADS = 256


def run(job: Any, workers: int | None, nanoseconds: float) -> None:
    """`nanoseconds` is a rough cost of the whole job."""
    if workers is None:
        workers = int(nanoseconds // _NANOSECONDS_PER_THREAD)
        workers = min(workers, usable_cores()) if workers > 1 else 1
    if workers > 1:
        _share(job, min(workers, job.task_count, _MOST_THREADS))
    else:
        job.run(0, job.task_count)


def _pieces(task_count: int, thread_count: int) -> list[tuple[int, int]]:
    """Ranges of tasks, to be taken from the end of the list.

    Threads start far apart, so that they seldom fault in the same pages, and the pieces shrink, so
    that they finish together.
    """
    share = _PIECES_PER_THREAD**2

    def edge(thread: int, pieces_left: int) -> int:
        return task_count * ((thread + 1) * share - pieces_left**2) // (thread_count * share)

    pieces = [
        (edge(thread, left + 1), edge(thread, left))
        for left in range(_PIECES_PER_THREAD)
        for thread in range(thread_count)
    ]
    return [(first, last) for first, last in pieces if first < last]


def _share(job: Any, thread_count: int) -> None:
    pieces = _pieces(job.task_count, thread_count)
    failures: list[BaseException] = []

    def work() -> None:
        try:
            while not job.interrupt.cancelled:
                try:
                    piece = pieces.pop()
                except IndexError:
                    return
                job.run(*piece)
        except Cancelled:
            pass
        except BaseException as failure:
            failures.append(failure)
            job.interrupt.cancelled = True

    helpers = []
    try:
        # At a limit on threads, or as the interpreter exits, those that did start do the work.
        with contextlib.suppress(RuntimeError):
            for _ in range(thread_count - 1):
                helper = threading.Thread(target=work, name="rollstat")
                helper.start()
                helpers.append(helper)
        work()
        for helper in helpers:
            helper.join()
    finally:
        job.interrupt.cancelled = True  # matters only if the wait was interrupted
    if failures:
        raise failures[0]
