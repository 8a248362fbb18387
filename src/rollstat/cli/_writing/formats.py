"""Writes an Arrow table as aligned text, CSV, JSON or Parquet."""

import itertools
import json
import math
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rollstat._basics.checks import digits_apart, printable
from rollstat._core.engine.threads.cores import usable_cores
from rollstat.cli._messages import Report

_BATCH_ROWS = 1 << 15
_MOST_THREADS = 8
TIMES = (
    *("time", "first_time", "last_time", "start", "end", "peak"),
    *("since", "noticed", "until", "previous"),
)
_STYLES = {".tsv": "tsv", ".json": "json", ".jsonl": "jsonl", ".ndjson": "jsonl", ".txt": "table"}
_STYLES |= {".parquet": "parquet", ".pq": "parquet"}
_NOT_WRITTEN = ".gz .bz2 .xz .zst .zip .xlsx .xls .ods .arrow .feather .html .xml".split()  # noqa: SIM905
_NAMES = ("series", "against", "test", "kind", *TIMES)


def style_for(output: str | None) -> str:
    if output is None or output == "-":
        return "table"
    ending = Path(output).suffix.lower()
    if ending in _NOT_WRITTEN:
        raise ValueError(f"-o cannot write {ending}; end the name in .csv, {', '.join(_STYLES)}")
    return _STYLES.get(ending, "csv")


def _batches(table: Any, report: Report) -> Iterator[Any]:
    report.stage("writing", len(table))
    for start in range(0, len(table), _BATCH_ROWS):
        yield table.slice(start, _BATCH_ROWS).combine_chunks().to_batches()[0]
        report.reach(start + _BATCH_ROWS)


def _time_text(cells: Any) -> Any:
    """Times in ISO 8601, and anything else as Arrow writes it."""
    if not pa.types.is_timestamp(cells.type):
        return cells.cast(pa.string())
    return pc.binary_replace_slice(cells.cast(pa.string()), 10, 11, "T")


def _float_text(cells: Any) -> Any:
    """Floats as Python writes them. Arrow has the same digits, but for some sizes another
    layout."""
    values = cells.to_numpy(zero_copy_only=False)
    size = np.abs(values)
    text = pa.array(values, from_pandas=True).cast(pa.string())
    if (whole := (size < 1e10) & (values == np.floor(values))).any():
        text = pc.binary_join_element_wise(text, pc.if_else(whole, ".0", ""), "")
    if (odd := ((size >= 1e-9) & (size < 1e-4)) | ((size >= 1e10) & (size < 1e16))).any():
        text = pc.replace_with_mask(
            text, odd, pa.array(map(repr, values[odd].tolist()), pa.string())
        )
    return text


def _name_text(name: str) -> str:
    # A spreadsheet would run such a name as a formula.
    name = f"'{name}" if name.startswith(("=", "+", "-", "@", "\t", "\r")) else name
    return '"' + name.replace('"', '""') + '"' if any(c in name for c in ',"\t\r\n') else name


def _csv_text(cells: Any) -> Any:
    if pa.types.is_floating(cells.type):
        return _float_text(cells)
    if pa.types.is_boolean(cells.type):
        return pc.if_else(cells, "True", "False")
    if pa.types.is_string(cells.type):
        runs = pc.run_end_encode(cells)
        names = runs.values.dictionary_encode()
        texts = pa.array(map(_name_text, names.dictionary.to_pylist()), pa.string())
        return texts.take(np.repeat(names.indices, np.diff(runs.run_ends, prepend=0)))
    return _time_text(cells)


def _csv_lines(delimiter: str, batch: Any) -> Any:
    *first, last = map(_csv_text, batch.columns)
    last = pc.binary_join_element_wise(last, "\n", "", null_handling="replace")
    lines = pc.binary_join_element_wise(*first, last, delimiter, null_handling="replace")
    _, offsets, text = lines.buffers()
    return text[: np.frombuffer(offsets, np.int32)[len(lines)]]


def _csv(table: Any, report: Report, delimiter: str = ",") -> Iterator[Any]:
    yield (delimiter.join(map(_name_text, table.column_names)) + "\n").encode()
    lines = partial(_csv_lines, delimiter)
    if len(table) <= _BATCH_ROWS:
        yield from map(lines, _batches(table, report))
        return
    threads = min(usable_cores(), _MOST_THREADS)
    with ThreadPoolExecutor(threads) as pool:
        pending: deque[Future[Any]] = deque()
        for batch in _batches(table, report):
            pending.append(pool.submit(lines, batch))
            if len(pending) > 2 * threads:
                yield pending.popleft().result()
        yield from (future.result() for future in pending)


def _rows(batch: Any) -> Iterator[tuple[Any, ...]]:
    columns = (_time_text(c) if pa.types.is_temporal(c.type) else c for c in batch.columns)
    return zip(*(cells.to_pylist() for cells in columns), strict=True)


def _json_cell(value: Any) -> Any:
    """JSON has neither NaN nor infinity."""
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    return value


def _json_objects(batch: Any) -> Iterator[str]:
    names = batch.schema.names
    return (json.dumps(dict(zip(names, map(_json_cell, row), strict=True))) for row in _rows(batch))


def _json_lines(table: Any, report: Report) -> Iterator[bytes]:
    for batch in _batches(table, report):
        yield "\n".join([*_json_objects(batch), ""]).encode()


def _json(table: Any, report: Report) -> Iterator[bytes]:
    yield b"["
    separator = "\n"
    for batch in _batches(table, report):
        yield (separator + ",\n".join(_json_objects(batch))).encode()
        separator = ",\n"
    yield b"\n]\n"


def _text_cells(table: Any, name: str) -> list[str]:
    cells = table[name]
    if name in ("before", "after"):
        pairs = zip(
            *(table[column].to_numpy() for column in (name, "before", "after")), strict=True
        )
        return [f"{value:.{digits_apart(5, *pair)}g}" for value, *pair in pairs]
    if pa.types.is_floating(cells.type):
        return [f"{value:.5g}" for value in cells.to_numpy().tolist()]
    if pa.types.is_boolean(cells.type):
        return ["yes" if value else "no" for value in cells.to_pylist()]
    texts: list[str] = pc.fill_null(_time_text(cells), "-").to_pylist()
    return texts if "".join(texts).isprintable() else list(map(printable, texts))


def _padded(texts: list[str], to_left: bool) -> list[str]:
    pad = str.ljust if to_left else str.rjust
    if "".join(texts).isascii():
        width = max(map(len, texts))
        return [pad(text, width) for text in texts]
    from rich.cells import cell_len

    width = max(map(cell_len, texts))
    return [pad(text, width + len(text) - cell_len(text)) for text in texts]


def aligned_lines(table: Any, to_left: Sequence[str] = ()) -> Iterator[str]:
    columns = [
        _padded([printable(name), *_text_cells(table, name)], name in (*_NAMES, *to_left))
        for name in table.column_names
    ]
    return map("  ".join, zip(*columns, strict=True))


def _aligned(table: Any, report: Report) -> Iterator[bytes]:
    report.stage("writing")
    lines = aligned_lines(table)
    while batch := list(itertools.islice(lines, _BATCH_ROWS)):
        yield "\n".join([*batch, ""]).encode()


def write(table: Any, style: str, stream: BinaryIO, report: Report) -> None:
    if style == "parquet":
        import pyarrow.parquet as pq

        report.stage("writing")
        with_nulls = [
            pc.if_else(pc.is_nan(cells), None, cells) if pa.types.is_floating(cells.type) else cells
            for cells in table.columns
        ]
        pq.write_table(pa.table(with_nulls, table.column_names), stream)
        return
    writers: dict[str, Any] = {"csv": _csv, "tsv": partial(_csv, delimiter="\t")}
    writers |= {"json": _json, "jsonl": _json_lines, "table": _aligned}
    for data in writers[style](table, report):
        stream.write(data)
