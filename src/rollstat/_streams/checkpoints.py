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
from rollstat._inputs import factors
from rollstat._inputs.baselines import Baseline
from rollstat._plans.catalogue import TESTS, Series

VERSION = 3
_MAGIC = b"rollstat"
_PREAMBLE = struct.Struct("<8sII")  # magic, version, length of the JSON header
_CHECKSUM = struct.Struct("<I")
_MOST_TICKS = 2**62
_FIELDS = {1: {"test", "options", "window", "min_periods", "n_series", "ticks"}}
_FIELDS[2] = _FIELDS[1] | {"duration", "overflowed", "held"}
_FIELDS[3] = _FIELDS[2] | {"labels", "capacity", "reference_held", "is_complete", "season_rows"}


class Seasons(NamedTuple):
    rows: Floats  # the latest ticks as they came, before the cycle was taken out
    times: Counts | None  # if the period is a duration


class State(NamedTuple):
    test: str
    options: dict[str, Any]
    window: int
    min_periods: int | None
    n_series: int | None  # None for a single stream
    ticks: int
    rows: list[Floats]  # x and any y or factors: (time, series), oldest first.
    # Any rows of reference come before those of the window.
    # From version 2, where anything is a duration. For a window that is, `window` is the capacity.
    duration: int | None = None
    capacity: int | None = None
    held: int | None = None  # rows in the window
    overflowed: int = 0
    times: Counts | None = None  # of those, and of a reference by duration
    # From version 3.
    labels: tuple[str, ...] | None = None  # of a panel's series
    is_complete: bool = False  # whether the whole duration of a reference has passed
    seasons: Seasons | None = None


def encode(state: State) -> bytes:
    """In the oldest version that can hold it, so that going back a release loses no more."""
    fields = {name: getattr(state, name) for name in _FIELDS[1]}
    version, clocks, seasons = 1, [], state.seasons
    if state.times is not None:
        version, clocks = 2, [state.times]
        fields |= {"duration": state.duration, "overflowed": state.overflowed, "held": state.held}
    is_reference_timed = isinstance(state.options.get("reference"), str)
    if state.labels is not None or seasons or is_reference_timed:
        version = 3
        fields = {"duration": None, "overflowed": 0, "held": None} | fields
        fields |= {name: getattr(state, name) for name in ("labels", "capacity", "is_complete")}
        fields["reference_held"] = len(clocks[0]) - fields["held"] if is_reference_timed else None
        fields["season_rows"] = len(seasons.rows) if seasons else None
        clocks += [seasons.times] if seasons and seasons.times is not None else []
    baselines = []
    if isinstance(reference := state.options.get("reference"), Baseline):
        baselines.append(reference.as_columns())
        fields["options"] = state.options | {"reference": list(baselines[0].shape)}
    import json  # which would add a twentieth to our import

    header = json.dumps(fields, sort_keys=True).encode()
    # Processors differ in the bits of the NaN they produce.
    values = [
        np.where(np.isnan(rows), np.nan, rows).astype("<f8").tobytes()
        for rows in (*baselines, *state.rows, *(seasons or ())[:1])
    ]
    values += [times.astype("<i8").tobytes() for times in clocks]
    body = b"".join([_PREAMBLE.pack(_MAGIC, version, len(header)), header, *values])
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
        return _state(version, fields, _Reader(body[end:]))
    except (TypeError, ValueError, RecursionError) as error:
        raise inconsistent(error) from error


def inconsistent(cause: Exception) -> ValueError:
    return ValueError(f"the checkpoint is inconsistent: {cause}")


class _Reader:
    """Hands out the arrays that follow the header, in turn."""

    def __init__(self, data: bytes) -> None:
        self.data, self.wanted = data, 0

    def take(self, kind: str, *shape: int) -> Any:
        start, self.wanted = self.wanted, self.wanted + math.prod(shape)
        if 8 * self.wanted > len(self.data):
            self.check_size()
        found = np.frombuffer(self.data[8 * start : 8 * self.wanted], f"<{kind}8")
        return found.astype(f"{kind}8").reshape(shape)

    def times(self, count: int) -> Counts:
        found: Counts = self.take("i", count)
        if (found[1:] < found[:-1]).any():
            raise ValueError("it should hold its times in order")
        return found

    def check_size(self) -> None:
        if 8 * self.wanted != len(self.data):
            raise ValueError(f"it should hold {self.wanted} values, not {len(self.data) / 8:g}")


def _state(version: int, fields: dict[str, Any], reader: _Reader) -> State:
    reference_held, season_rows = (
        fields.pop("reference_held", None),
        fields.pop("season_rows", None),
    )
    state = State(**({"capacity": fields["window"]} if version == 2 else {}) | fields, rows=[])
    if not isinstance(state.options, dict):
        raise ValueError("its options must be named")
    checks.choice("test", state.test, list(TESTS))
    reference, period = map(state.options.get, ("reference", "period"))
    if isinstance(reference, list):
        shape = [checks.integer("a baseline's size", size, 1) for size in reference]
        state = state._replace(options=state.options | {"reference": reader.take("f", *shape)})
    ticks = checks.integer("ticks", state.ticks, 0, _MOST_TICKS)
    length = held = min(ticks, checks.integer("window", state.window, 1))
    if state.capacity is not None:
        fewest = length if version > 2 and state.duration is None else min(ticks, 1)
        length = held = checks.integer("held", state.held, fewest, length)
    if isinstance(reference, int):
        length = min(ticks, length + checks.integer("reference", reference, 1))
    elif isinstance(reference, str):
        length += checks.integer("reference_held", reference_held, 0, ticks - length)
    width = 1 if state.n_series is None else checks.integer("n_series", state.n_series, 1, 2**31)
    widths = [width] * (2 if TESTS[state.test].series is Series.TWO else 1)
    if TESTS[state.test].has_factors:
        widths[1] = len(factors.names(state.options.get("factors")))
    state = state._replace(rows=[reader.take("f", length, own) for own in widths])
    has_seasons = period is not None and TESTS[state.test].two_samples
    if has_seasons:
        seasons = reader.take(
            "f", checks.integer("season_rows", season_rows, min(ticks, 1), ticks), width
        )
    if state.capacity is not None:
        state = state._replace(times=reader.times(length if isinstance(reference, str) else held))
        _check_times(version, state, held)
    if has_seasons:
        times = reader.times(season_rows) if isinstance(period, str) else None
        state = state._replace(seasons=Seasons(seasons, times))
        if times is not None and state.times is not None:  # both end with the latest ticks
            shared = min(len(times), len(state.times))
            if (times[::-1][:shared] != state.times[::-1][:shared]).any():
                raise ValueError("the times of its seasons should be those of its window")
    reader.check_size()
    return state if state.labels is None else _with_labels(state)


def _with_labels(state: State) -> State:
    labels: Any = state.labels
    if not isinstance(labels, list) or [*map(type, labels)] != [str] * len(labels):
        raise ValueError("its labels must be a list of text")
    if len(labels) != state.n_series:
        raise ValueError("it should hold a label for each series")
    return state._replace(labels=tuple(labels))


def _check_times(version: int, state: State, held: int) -> None:
    checks.integer(
        "overflowed", state.overflowed, 0, 3 * state.ticks if version > 2 else state.ticks
    )
    checks.flag("is_complete", state.is_complete)
    if version == 2 or state.duration is not None:
        duration = checks.integer("duration", state.duration, 1, 2**63 - 1)
        assert state.times is not None
        if held and int(state.times[-1]) - int(state.times[-held]) >= duration:
            raise ValueError("its times should be within its duration")
