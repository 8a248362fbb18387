"""Results for a person to read: a scan ranked and marked, and the latest rows of a roll."""

import os
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rollstat._basics.checks import counted
from rollstat._plans.catalogue import TESTS
from rollstat.cli._arranging import numeric_times
from rollstat.cli._settings import Command
from rollstat.cli._writing import formats

_LATEST_ROWS, _MOST_SERIES = 20, 40


def ranked(table: Any, top: int | None = None) -> Any:
    """Test by test, from the least adjusted p-value, with undefined results last."""
    tests = table["test"].combine_chunks().dictionary_encode().indices.to_numpy()
    size = -np.abs(table["statistic"].to_numpy())
    order = np.lexsort([size, *(table[k].to_numpy() for k in ("pvalue", "pvalue_adjusted")), tests])
    places = np.arange(len(order)) - np.searchsorted(tests[order], tests[order])
    return table.take(order if top is None else order[places < top])


def _marked(table: Any, tests: list[str]) -> Any:
    """The column `reject` with the direction of each discovery."""
    rows = zip(table["reject"].to_pylist(), table["statistic"].to_pylist(), tests, strict=True)
    marks = [
        "no" if not reject else f"yes {TESTS[test].direction(statistic)}".strip()
        for reject, statistic, test in rows
    ]
    return table.set_column(
        table.column_names.index("reject"), "reject", pa.array(marks, pa.string())
    )


def _with_dates(table: Any) -> Any:
    for place, name in enumerate(table.column_names):
        cells = table[name]
        if name in formats.TIMES and pa.types.is_integer(cells.type) and not cells.null_count:
            moments = numeric_times.moments(cells.to_numpy())
            table = table.set_column(place, name, pa.array(moments.astype(str)))
    return table


def _lines(table: Any, tests: list[str]) -> list[str]:
    header, *lines = formats.aligned_lines(_marked(_with_dates(table), tests), to_left=["reject"])
    if not os.environ.get("NO_COLOR") and os.environ.get("TERM", "dumb") != "dumb":
        rows = zip(lines, table["reject"].to_pylist(), strict=True)
        lines = [f"\x1b[1m{line}\x1b[0m" if reject else line for line, reject in rows]
    return [header, *lines]


def _tallies(whole: Any, command: Command) -> list[str]:
    how = "unadjusted" if command.adjust == "none" else f"adjusted by {command.adjust}"
    lines = [f"At {100 * command.alpha:g}%, {how}:"]
    for test in command.tests:
        of_test = whole.filter(pc.equal(whole["test"], test))
        undefined = int(np.isnan(of_test["pvalue"].to_numpy()).sum())
        rejected = int(of_test["reject"].to_numpy().sum())
        aside = f" (and {undefined:,} undefined)" if undefined else ""
        lines.append(f"{test}{aside}: {rejected:,} of {len(of_test) - undefined:,} rejected")
    return lines


def _latest(table: Any) -> Any:
    series = table["series"]
    ends = np.flatnonzero(np.append(pc.not_equal(series[1:], series[:-1]).to_numpy(), True)) + 1
    each = max(_LATEST_ROWS // len(ends), 1)
    starts = np.maximum(np.append(0, ends[:-1]), ends - each)
    spans = zip(starts[:_MOST_SERIES], ends, strict=False)
    return pa.concat_tables(table[start:end] for start, end in spans)


def shown(chosen: Any, whole: Any, command: Command) -> str:
    if command.episodes or command.name == "changes":
        count = counted(len(chosen), "episode" if command.episodes else "change")
        lines = [*formats.aligned_lines(_with_dates(chosen)), "", count]
    elif command.name == "scan":
        table = ranked(chosen)
        lines = [*_lines(table, table["test"].to_pylist()), "", *_tallies(whole, command)]
    else:
        table = _latest(chosen) if len(chosen) > _LATEST_ROWS else chosen
        lines = _lines(table, [command.test] * len(table))
        if len(table) < len(chosen):
            rest = counted(len(chosen), "row")
            lines += ["", f"The latest {len(table)} of {rest}; -o OUT.csv or a pipe gets them all."]
    return "".join(f"{line.rstrip()}\n" for line in lines)
