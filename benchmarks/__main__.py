"""Runs every benchmark, printing as it goes, and writes the performance page."""

import platform
import re
import sys
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

import rollstat as rs

PARTS = [
    "speed",
    "robust",
    "durations",
    "tables",
    "files",
    "screening",
    "errors",
    "latency",
    "alarms",
    "cliffs",
]
PAGE = Path("docs/performance.md")
PACKAGES = "numpy scipy bottleneck numbagg numba screamer wickra tsecon statsmodels river"
PACKAGES += " pandas polars pyarrow dask"


def processor() -> str:
    details = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    return found[1] if found else platform.processor() or platform.machine()


def heading() -> str:
    config = rs.get_config()
    packages = ", ".join(f"{name} {version(name)}" for name in PACKAGES.split())
    return (
        "# Performance\n\n"
        "`make bench` writes this page; `make bench PARTS=speed` reruns one part. "
        "Ratios travel between machines better than times. "
        "[Architecture](architecture.md#what-bounds-each-kernel) says what limits each kernel.\n\n"
        f"- {processor()}, {config['cores']} cores, {config['platform']}, vector path "
        f"`{config['simd']}`\n"
        f"- rollstat {config['rollstat']}, Python {config['python']}, {packages}\n"
    )


def main(chosen: list[str]) -> None:
    """With parts chosen, the page keeps its other sections."""
    if unknown := set(chosen) - set(PARTS):
        sys.exit(f"the parts are {', '.join(PARTS)}; got {', '.join(unknown)}")
    if sys.version_info < (3, 12):
        sys.exit("the benchmarks need Python 3.12 or later, to meet the current peers")
    sections = by_title(PAGE.read_text(encoding="utf-8")) if chosen else {}
    sections |= by_title(heading())
    for name in chosen or PARTS:
        text = import_module(f"benchmarks.{name}").report()
        print(text, flush=True)
        sections |= by_title(text)
        PAGE.write_text("\n\n".join(sections.values()) + "\n", encoding="utf-8")


def by_title(text: str) -> dict[str, str]:
    sections = (section.strip() for section in re.split(r"(?m)^(?=## )", text))
    return {section.partition("\n")[0]: section for section in sections if section}


if __name__ == "__main__":
    main(sys.argv[1:])
