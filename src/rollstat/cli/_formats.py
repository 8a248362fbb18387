"""Writes an Arrow table as aligned text, CSV or JSON."""

import csv
import io
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa
from rich.cells import cell_len

from rollstat._checks import printable
from rollstat.cli._messages import Progress

_BATCH_ROWS = 20_000
_Row = tuple[Any, ...]


def style_for(output: str | None) -> str:
    if output is None or output == "-":
        return "table"
    ending = Path(output).suffix.lower()
    if ending in (".parquet", ".gz", ".xlsx"):
        raise ValueError(f"-o cannot write {ending}; use a name ending in .csv, .json or .txt")
    return {".json": "json", ".txt": "table"}.get(ending, "csv")


def _batches(table: Any, progress: Progress) -> Iterator[list[_Row]]:
    progress.stage("writing", len(table))
    for start in range(0, len(table), _BATCH_ROWS):
        columns = [
            column.to_numpy().astype(str).tolist()
            if pa.types.is_temporal(column.type)
            else column.to_pylist()
            for column in table.slice(start, _BATCH_ROWS).columns
        ]
        yield list(zip(*columns, strict=True))
        progress.reach(start + _BATCH_ROWS)


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        # A spreadsheet would run such a name as a formula.
        return f"'{value}" if value.startswith(("=", "+", "-", "@", "\t", "\r")) else value
    return "" if value != value else value


def _csv(table: Any, progress: Progress) -> Iterator[str]:
    yield ",".join(table.column_names) + "\n"
    for rows in _batches(table, progress):
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
        yield text.getvalue()


def _json_cell(value: Any) -> Any:
    """JSON has neither NaN nor infinity."""
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    return value


def _json(table: Any, progress: Progress) -> Iterator[str]:
    yield "["
    names, separator = table.column_names, "\n"
    for rows in _batches(table, progress):
        yield separator + ",\n".join(
            json.dumps(dict(zip(names, map(_json_cell, row), strict=True))) for row in rows
        )
        separator = ",\n"
    yield "\n]\n"


def _text_cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.5g}" if isinstance(value, float) else printable(str(value))


def _aligned(table: Any, progress: Progress) -> Iterator[str]:
    lines = [table.column_names]
    lines += [list(map(_text_cell, row)) for rows in _batches(table, progress) for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    to_left = [name in ("series", "test", "time") for name in table.column_names]
    for line in lines:
        padding = (" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True))
        cells = zip(line, padding, to_left, strict=True)
        yield "  ".join(cell + pad if left else pad + cell for cell, pad, left in cells) + "\n"


def write(table: Any, style: str, stream: BinaryIO, progress: Progress) -> None:
    for text in {"csv": _csv, "json": _json, "table": _aligned}[style](table, progress):
        stream.write(text.encode())
