"""Takes numbered items from the tasks that make them to one task for each number.

Dask's own shuffles would serve, but that for frames copies every row several times, and that for
bags rewrites the graph above it, which breaks a merge.
"""

import math
import pickle
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rollstat._tables.dask import cluster
from rollstat._tables.dask.cluster import dask

_WIDEST_FAN = 16


def _chosen(items: list[Any], start: int, stop: int) -> list[Any]:
    return [item for item in items if start <= item[0] < stop]


def _joined(*lists: list[Any]) -> list[Any]:
    return [item for items in lists for item in items]


def _in_stages(lists: list[Any], numbers: range) -> list[Any]:
    """Exchange in stages, as from every task to every other at once would take their count
    squared."""
    if len(numbers) == 1:
        return [dask.delayed(_joined)(*lists)]
    stages = math.ceil(math.log(len(numbers), _WIDEST_FAN))
    fan = math.ceil(len(numbers) ** (1 / stages))
    step, gathered = math.ceil(len(numbers) / fan), []
    for start in range(0, len(numbers), step):
        group = numbers[start : start + step]
        chosen = [dask.delayed(_chosen)(items, group.start, group.stop) for items in lists]
        if len(group) > 1:
            chosen = [
                dask.delayed(_joined)(*chosen[k : k + fan]) for k in range(0, len(chosen), fan)
            ]
        gathered += _in_stages(chosen, group)
    return gathered


def _store(path: str, items: list[Any]) -> dict[int, tuple[str, int]]:
    """Returns where each item lies."""
    places = {}
    with Path(path).open("wb") as file:
        for item in items:
            places[item[0]] = path, file.tell()
            pickle.dump(item, file, pickle.HIGHEST_PROTOCOL)
    return places


def _load(number: int, stored: list[dict[int, tuple[str, int]]]) -> list[Any]:
    items = []
    for path, offset in (places[number] for places in stored if number in places):
        with Path(path).open("rb") as file:
            file.seek(offset)
            items.append(pickle.load(file))
    return items


@contextmanager
def regrouped(lists: list[Any], count: int) -> Iterator[list[Any]]:
    """Delayed lists of tuples, each list having a number at most once, as a list for each number.

    A cluster spills what does not fit its memory. Without one, the items wait in a private folder.
    """
    if count == 1 or cluster.client():
        yield _in_stages(lists, range(count))
        return
    parent = dask.config.get("temporary-directory", None)
    with tempfile.TemporaryDirectory(dir=parent, ignore_cleanup_errors=True) as folder:
        stored = [dask.delayed(_store)(f"{folder}/{k}", items) for k, items in enumerate(lists)]
        everywhere = dask.delayed(list)(stored)
        yield [dask.delayed(_load)(number, everywhere) for number in range(count)]
