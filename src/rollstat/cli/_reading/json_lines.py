"""JSON with an object on each line, and Prometheus' replies. Any other is refused by name."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import pyarrow as pa
from pyarrow import json as arrow_json

from rollstat._basics import limits
from rollstat._tables.adapters.for_arrow import owned
from rollstat.cli._messages import InputError
from rollstat.cli._reading import prometheus
from rollstat.cli._reading.sheet import Column, Sheet

_START = re.compile(rb'\s*(\{\s*("[^\n]*"\s*:|\})|\[\s*([\[{]|("|-?\d)[^\]]*\]\s*$))')
_LEAST_BLOCK = 1 << 20


def is_json(text: bytes) -> bool:
    return _START.match(text) is not None


def _not_in_lines(text: bytes) -> InputError:
    way = "Convert it, as with jq -c '.[]'," if text.lstrip()[:1] == b"[" else "Convert it,"
    return InputError(
        "this is JSON, which is read only with one object on each line (NDJSON), or as the reply "
        f"to a Prometheus query. {way} or export CSV"
    )


def _lines(text: bytes, indexes: list[int]) -> list[int]:
    filled = [number for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    return [filled[min(index, len(filled) - 1)] for index in indexes]


def _loaded(text: bytes) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def parse(text: bytes) -> Sheet:
    """An object within an object gives columns named like outer.inner."""
    line, _, rest = text.lstrip().partition(b"\n")
    first = _loaded(line)
    if not (isinstance(first, dict) and rest.strip()):
        is_reply = b'"status"' in text and re.search(rb'"(result|error)Type"', text)
        if is_reply and isinstance(reply := _loaded(text), dict):
            return prometheus.parse_reply(reply)
    if not isinstance(first, dict):
        raise _not_in_lines(text)
    if prometheus.is_series(first):
        return prometheus.parse(list(_objects(text)))
    if not rest.strip() and any(isinstance(value, dict | list) for value in first.values()):
        raise _not_in_lines(text)
    limits.check_columns(len(dict(_cells(first))))
    columns = _by_arrow(text, len(line)) or _by_lines(_objects(text))
    limits.check_columns(len(columns))
    return Sheet(columns, rows=partial(_lines, text))


def _by_arrow(text: bytes, line_length: int) -> list[Column] | None:
    """None where it fails, as it does on NaN and on a column of several types."""
    options = arrow_json.ReadOptions(False, min(max(_LEAST_BLOCK, 100 * line_length), 1 << 30))
    try:
        table = arrow_json.read_json(pa.BufferReader(owned(text)), options)
        table.validate()
        while any(map(pa.types.is_struct, table.schema.types)):
            table = table.flatten()
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError, pa.ArrowTypeError):
        return None
    return list(map(Column, table.column_names, table.columns))


def _objects(text: bytes) -> Iterator[dict[str, Any]]:
    for row, line in enumerate(text.splitlines(), 1):
        if line.strip():
            if not isinstance(found := _loaded(line), dict):
                raise InputError("the JSON lines cannot be read: this is not one whole object", row)
            yield found


def _cells(record: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    waiting = [*reversed(record.items())]
    while waiting:
        name, value = waiting.pop()
        if isinstance(value, dict):
            waiting += [(f"{name}.{key}", inner) for key, inner in reversed(value.items())]
        else:
            yield name, value


def _by_lines(records: Iterable[dict[str, Any]]) -> list[Column]:
    cells: dict[str, dict[int, Any]] = {}
    count = 0
    for count, record in enumerate(records, 1):
        for name, value in _cells(record):
            cells.setdefault(name, {})[count] = value
        limits.check_columns(len(cells))
    parents = {name[:k] for name in cells for k, c in enumerate(name) if c == "."}
    return [
        Column(name, _typed([values.get(row + 1) for row in range(count)]))
        for name, values in cells.items()
        if name not in parents or any(value is not None for value in values.values())
    ]


def _typed(values: list[Any]) -> Any:
    """A column of several types becomes text, which is then read as a CSV's would be."""
    kinds = {type(value) for value in values} - {type(None)}
    if kinds <= {int, float} or kinds == {bool}:
        with suppress(pa.ArrowException, OverflowError):
            return pa.chunked_array([pa.array(values)])
    texts = (v if v is None or isinstance(v, str) else json.dumps(v) for v in values)
    return pa.chunked_array([[t and t.encode(errors="replace") for t in texts]], pa.string())
