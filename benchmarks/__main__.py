"""Runs every benchmark, printing as it goes, and writes the performance page."""

import platform
import re
from importlib.metadata import version
from pathlib import Path

import rollstat as rs
from benchmarks import cliffs, errors, files, latency, screening, speed, tables

PAGE = Path("docs/performance.md")
PACKAGES = "numpy scipy bottleneck numbagg numba screamer river pandas polars dask"


def processor() -> str:
    details = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    return found[1] if found else platform.processor() or platform.machine()


def heading() -> str:
    config = rs.get_config()
    packages = ", ".join(f"{name} {version(name)}" for name in PACKAGES.split())
    return (
        "# Performance\n\n"
        "`make bench` writes this page; `python -m benchmarks.speed` and its siblings print one "
        "part. "
        "Ratios travel between machines better than times. "
        "[Architecture](architecture.md#what-bounds-each-kernel) says what limits each kernel.\n\n"
        f"- {processor()}, {config['cores']} cores, {config['platform']}, vector path "
        f"`{config['simd']}`\n"
        f"- rollstat {config['rollstat']}, Python {config['python']}, {packages}\n"
    )


def main() -> None:
    parts = []
    for write in (
        heading,
        speed.report,
        errors.report,
        latency.report,
        cliffs.report,
        screening.report,
        tables.report,
        files.report,
    ):
        parts.append(write())
        print(parts[-1], flush=True)
    PAGE.write_text("\n".join(parts), encoding="utf-8")


if __name__ == "__main__":
    main()
