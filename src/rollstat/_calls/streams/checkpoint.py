"""The stored form of a stream; docs/streams.md specifies it.

It holds the window's own values and no running sums. So it does not depend on the kernels of the
release that wrote it, and no contents can make a restored stream inconsistent.
"""

import json
import struct
import zlib
from typing import Any, NamedTuple

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._calls.plans import TESTS, Series

VERSION = 1
_MAGIC = b"rollstat"
_PREAMBLE = struct.Struct("<8sII")  # magic, version, length of the JSON header
_CHECKSUM = struct.Struct("<I")
_MOST_TICKS = 2**62


class State(NamedTuple):
    test: str
    options: dict[str, Any]
    window: int
    min_periods: int | None
    n_series: int | None  # None for a single stream
    ticks: int
    rows: list[Floats]  # x and, for two-series tests, y: (time, series), oldest first


def encode(state: State) -> bytes:
    fields = {name: value for name, value in state._asdict().items() if name != "rows"}
    header = json.dumps(fields, sort_keys=True).encode()
    # Processors differ in the bits of the NaN they produce.
    values = [np.where(np.isnan(rows), np.nan, rows).astype("<f8").tobytes() for rows in state.rows]
    body = b"".join([_PREAMBLE.pack(_MAGIC, VERSION, len(header)), header, *values])
    return body + _CHECKSUM.pack(zlib.crc32(body))


def decode(data: bytes) -> State:
    if not _MAGIC.startswith(data[: len(_MAGIC)]):
        raise ValueError("this is not a rollstat checkpoint")
    if len(data) < _PREAMBLE.size + _CHECKSUM.size:
        raise ValueError("the checkpoint is truncated")
    _, version, header_size = _PREAMBLE.unpack_from(data)
    if version > VERSION:
        raise ValueError(
            f"the checkpoint has format version {version}, newer than the {VERSION} that this "
            "release reads; upgrade rollstat"
        )
    body = data[: -_CHECKSUM.size]
    if _CHECKSUM.pack(zlib.crc32(body)) != data[-_CHECKSUM.size :]:
        raise ValueError("the checkpoint is truncated or damaged: its checksum does not match")
    end = _PREAMBLE.size + header_size
    try:
        checks.integer("the format version", version, 1)
        return _with_rows(State(**json.loads(body[_PREAMBLE.size : end]), rows=[]), body[end:])
    except (TypeError, ValueError, RecursionError) as error:
        raise inconsistent(error) from error


def inconsistent(cause: Exception) -> ValueError:
    return ValueError(f"the checkpoint is inconsistent: {cause}")


def _with_rows(state: State, values: bytes) -> State:
    checks.choice("test", state.test, list(TESTS))
    ticks = checks.integer("ticks", state.ticks, 0, _MOST_TICKS)
    length = min(ticks, checks.integer("window", state.window, 1))
    width = 1 if state.n_series is None else checks.integer("n_series", state.n_series, 1, 2**31)
    count = 2 if TESTS[state.test].series is Series.TWO else 1
    if len(values) != 8 * count * length * width:
        raise ValueError(f"it should hold {count * length * width} values, not {len(values) / 8:g}")
    rows = np.frombuffer(values, "<f8").astype(np.float64).reshape(count, length, width)
    return state._replace(rows=list(rows))
