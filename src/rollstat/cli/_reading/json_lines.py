"""Line-delimited JSON: an object for each row. Any other JSON is refused by name."""

import json
import re
from functools import partial
from typing import Any

import pyarrow as pa
from pyarrow import json as arrow_json

from rollstat._basics import limits
from rollstat._tables.adapters.for_arrow import owned
from rollstat.cli._messages import InputError
from rollstat.cli._reading.sheet import Column, Sheet

_START = re.compile(rb'\s*(\{\s*("[^\n]*"\s*:|\})|\[\s*([\[{]|("|-?\d)[^\]]*\]\s*$))')
_LEAST_BLOCK = 1 << 20


def is_json(text: bytes) -> bool:
    return _START.match(text) is not None


def _not_in_lines() -> InputError:
    return InputError(
        "this is JSON, which is read only with one object on each line (NDJSON). Convert it, as "
        "with jq -c '.[]', or export CSV"
    )


def _cell_count(value: Any) -> int:
    return sum(map(_cell_count, value.values())) if isinstance(value, dict) else 1


def _lines(text: bytes, indexes: list[int]) -> list[int]:
    filled = [number for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    return [filled[min(index, len(filled) - 1)] for index in indexes]


def parse(text: bytes) -> Sheet:
    """An object within an object gives columns named like outer.inner."""
    line, _, rest = text.lstrip().partition(b"\n")
    try:
        first = json.loads(line)
        count = _cell_count(first)
    except (ValueError, RecursionError):
        raise _not_in_lines() from None
    if not isinstance(first, dict):
        raise _not_in_lines()
    if not rest.strip() and any(isinstance(value, dict | list) for value in first.values()):
        raise _not_in_lines()
    limits.check_columns(count)
    options = arrow_json.ReadOptions(False, min(max(_LEAST_BLOCK, 100 * len(line)), 1 << 30))
    try:
        table = arrow_json.read_json(pa.BufferReader(owned(text)), options)
    except pa.ArrowInvalid as error:
        cause = re.sub(r"^JSON parse error: | in row \d+$", "", str(error))
        raise InputError(f"the JSON lines cannot be read: {cause}") from error
    while any(map(pa.types.is_struct, table.schema.types)):
        table = table.flatten()
    limits.check_columns(table.num_columns)
    columns = list(map(Column, table.column_names, table.columns))
    return Sheet(columns, rows=partial(_lines, text))
