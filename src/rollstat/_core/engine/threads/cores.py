"""How many cores this process may use. setup.py runs this file too, so it needs nothing built."""

import functools
import math
import os
import sys
from collections.abc import Iterator


def _words(*path: str) -> list[str]:
    try:
        with open("/".join(path), encoding="utf-8", errors="replace") as file:  # noqa: PTH123
            return file.read().split()
    except OSError:
        return []


def _quotas(root: str) -> Iterator[list[str]]:
    """The time allowed and its period, for our control group and each above it."""
    for line in _words(root, "proc/self/cgroup"):
        controllers, _, group = line.partition(":")[2].partition(":")
        steps = group.split("/")
        for depth in range(1, len(steps) + 1):
            if not controllers:
                yield _words(root, "sys/fs/cgroup", *steps[:depth], "cpu.max")
            elif "cpu" in controllers.split(","):
                folder = (root, "sys/fs/cgroup", controllers, *steps[:depth])
                yield _words(*folder, "cpu.cfs_quota_us") + _words(*folder, "cpu.cfs_period_us")


@functools.cache
def quota(root: str = "") -> float:
    """A container's share of the processors, in cores."""
    pairs = [pair for pair in _quotas(root) if len(pair) == 2 and "".join(pair).isdecimal()]
    return min((int(time) / int(period) for time, period in pairs if int(period)), default=math.inf)


def usable_cores() -> int:
    given = str(sys._xoptions.get("cpu_count") or os.environ.get("PYTHON_CPU_COUNT", ""))
    if given.isdecimal() and int(given):
        return int(given)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(math.ceil(min(cores or 1, quota())), 1)
