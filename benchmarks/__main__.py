"""Runs the benchmarks and prints their tables. The part `page` writes those of the manual."""

import sys
from importlib import import_module

import rollstat as rs
from benchmarks.common import machine

PARTS = ["speed", "robust", "screens", "changes", "pairs", "durations", "tables", "files",
         "screening", "errors", "latency", "service", "alarms", "cliffs"]  # fmt: skip


def main(chosen: list[str]) -> None:
    if unknown := set(chosen) - {*PARTS, "page"}:
        sys.exit(f"the parts are {', '.join(PARTS)} and page; got {', '.join(unknown)}")
    if sys.version_info < (3, 12):
        sys.exit("the benchmarks need Python 3.12 or later, to meet the current peers")
    print(f"{machine()} The vector path is {rs.get_config()['simd']}.\n")
    for name in chosen or PARTS:
        print(import_module(f"benchmarks.{name}").report(), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
