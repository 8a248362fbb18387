"""The stored form of a stream; docs/streams.md specifies it.

It holds the window's own values and no running sums. So it does not depend on the kernels of the
release that wrote it, and no contents can make a restored stream inconsistent.
"""

import math
import struct
import zlib
from typing import Any, NamedTuple

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Counts, Floats
from rollstat._plans.baselines import Baseline
from rollstat._plans.catalogue import TESTS, Series

VERSION = 3
_MAGIC = b"rollstat"
_PREAMBLE = struct.Struct("<8sII")  # magic, version, length of the JSON header
_CHECKSUM = struct.Struct("<I")
_MOST_TICKS = 2**62
_FIELDS = {1: {"test", "options", "window", "min_periods", "n_series", "ticks"}}
_FIELDS[2] = _FIELDS[1] | {"duration", "overflowed", "held"}
_FIELDS[3] = _FIELDS[2] | {"labels"}


class State(NamedTuple):
    test: str
    options: dict[str, Any]
    window: int
    min_periods: int | None
    n_series: int | None  # None for a single stream
    ticks: int
    rows: list[Floats]  # x and, for two-series tests, y: (time, series), oldest first.
    # Any rows of reference come before those of the window.
    # From version 2, for a window by duration. `window` is then the capacity.
    duration: int | None = None
    overflowed: int = 0
    times: Counts | None = None
    labels: tuple[str, ...] | None = None  # from version 3, of a panel's series


def encode(state: State) -> bytes:
    """In the oldest version that can hold it, so that going back a release loses no more."""
    fields = {name: getattr(state, name) for name in _FIELDS[1]}
    version, times = 1, b""
    if state.times is not None:
        version, times = 2, state.times.astype("<i8").tobytes()
        fields |= {"duration": state.duration, "overflowed": state.overflowed}
        fields["held"] = len(state.times)
    if state.labels is not None:
        version = 3
        fields = {"duration": None, "overflowed": 0, "held": None, "labels": state.labels} | fields
    baselines = []
    if isinstance(reference := state.options.get("reference"), Baseline):
        baselines.append(reference.as_columns())
        fields["options"] = state.options | {"reference": list(baselines[0].shape)}
    import json  # which would add a twentieth to our import

    header = json.dumps(fields, sort_keys=True).encode()
    # Processors differ in the bits of the NaN they produce.
    values = [
        np.where(np.isnan(rows), np.nan, rows).astype("<f8").tobytes()
        for rows in (*baselines, *state.rows)
    ]
    body = b"".join([_PREAMBLE.pack(_MAGIC, version, len(header)), header, *values, times])
    return body + _CHECKSUM.pack(zlib.crc32(body))


def decode(data: bytes) -> State:
    import json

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
        fields = json.loads(body[_PREAMBLE.size : end])
        if not isinstance(fields, dict) or fields.keys() != _FIELDS[version]:
            raise ValueError(f"its header must have the fields {sorted(_FIELDS[version])}")
        held = fields.pop("held", None)
        state, values = _with_baseline(State(**fields, rows=[]), body[end:])
        state = state if version < 3 else _with_labels(state)
        if version == 1 or (version > 2 and state.duration is None):
            return _with_rows(state, None, values)
        split = max(len(values) - 8 * checks.integer("held", held, 0), 0)
        return _with_times(_with_rows(state, held, values[:split]), values[split:])
    except (TypeError, ValueError, RecursionError) as error:
        raise inconsistent(error) from error


def inconsistent(cause: Exception) -> ValueError:
    return ValueError(f"the checkpoint is inconsistent: {cause}")


def _with_baseline(state: State, values: bytes) -> tuple[State, bytes]:
    """Also the values that follow it."""
    if not isinstance(state.options, dict):
        raise ValueError("its options must be named")
    shape = state.options.get("reference")
    if not isinstance(shape, list):
        return state, values
    size = math.prod(
        checks.integer("a baseline's size", size, 1, len(values)) for size in shape[:2]
    )
    baseline = np.frombuffer(values[: 8 * size], "<f8").reshape(shape)
    return state._replace(options=state.options | {"reference": baseline}), values[8 * size :]


def _with_labels(state: State) -> State:
    labels = state.labels
    if not isinstance(labels, list) or [*map(type, labels)] != [str] * len(labels):
        raise ValueError("its labels must be a list of text")
    if len(labels) != state.n_series:
        raise ValueError("it should hold a label for each series")
    return state._replace(labels=tuple(labels))


def _with_rows(state: State, held: int | None, values: bytes) -> State:
    checks.choice("test", state.test, list(TESTS))
    ticks = checks.integer("ticks", state.ticks, 0, _MOST_TICKS)
    length = min(ticks, checks.integer("window", state.window, 1))
    length = length if held is None else checks.integer("held", held, min(ticks, 1), length)
    if isinstance(reference_rows := state.options.get("reference"), int):
        length = min(ticks, length + checks.integer("reference", reference_rows, 1))
    width = 1 if state.n_series is None else checks.integer("n_series", state.n_series, 1, 2**31)
    count = 2 if TESTS[state.test].series is Series.TWO else 1
    if len(values) != 8 * count * length * width:
        raise ValueError(f"it should hold {count * length * width} values, not {len(values) / 8:g}")
    rows = np.frombuffer(values, "<f8").astype(np.float64).reshape(count, length, width)
    return state._replace(rows=list(rows))


def _with_times(state: State, data: bytes) -> State:
    duration = checks.integer("duration", state.duration, 1, 2**63 - 1)
    checks.integer("overflowed", state.overflowed, 0, state.ticks)
    times = np.frombuffer(data, "<i8").astype(np.int64)
    if (times[1:] < times[:-1]).any():
        raise ValueError("it should hold its times in order")
    if len(times) and int(times[-1]) - int(times[0]) >= duration:
        raise ValueError("its times should be within its duration")
    return state._replace(times=times)
