"""The stored form of a stream or a panel; docs/streams.md specifies it.

It holds the window's own values and no running sums. So it does not depend on the kernels of the
release that wrote it, and no contents can make a restored stream inconsistent.
"""

from typing import Any

from numpy.typing import NDArray

from rollstat._basics import checks
from rollstat._basics.durations import Duration
from rollstat._plans.catalogue import TESTS
from rollstat._plans.plan import make_plan
from rollstat._streams import container
from rollstat._streams.container import ArrayReader, Header
from rollstat._streams.states import Contents, SavedSeasons, SavedTimes, Settings

MOST_TICKS = 2**62
_FIELDS = {1: {"test", "options", "window", "min_periods", "n_series", "ticks"}}
_FIELDS[2] = _FIELDS[1] | {"duration", "overflowed", "held"}
_FIELDS[3] = _FIELDS[2] | {"labels", "capacity", "reference_held", "is_complete", "season_rows"}
_NOT_TIMED = {"duration": None, "held": None, "overflowed": 0, "is_complete": False}
CONTENTS_FIELDS = {"ticks", "held", "overflowed", "is_complete", "reference_held", "season_rows"}
SETTINGS_FIELDS = _FIELDS[3] - CONTENTS_FIELDS


def encode(settings: Settings, contents: Contents) -> bytes:
    """Uses the oldest version that can hold it, so that going back a release loses no more."""
    inputs = settings.plan.inputs
    version = 1 if contents.times is None else 2
    if settings.labels is not None or inputs.period or isinstance(inputs.reference, Duration):
        version = 3
    header, arrays = saved_settings(settings)
    more_fields, more_arrays = saved_contents(settings, contents)
    header = {name: (header | more_fields)[name] for name in _FIELDS[version]}
    return container.pack(version, header, [*arrays, *more_arrays])


def saved_settings(settings: Settings) -> tuple[Header, list[NDArray[Any]]]:
    plan, header = settings.plan, settings._asdict()
    del header["plan"]
    options, arrays = plan.inputs.saved(plan.options)
    return header | {"test": plan.name, "options": options}, arrays


def saved_contents(settings: Settings, contents: Contents) -> tuple[Header, list[NDArray[Any]]]:
    times, seasons = contents.times, contents.seasons
    is_reference_timed = isinstance(settings.plan.inputs.reference, Duration)
    header = {
        "ticks": contents.ticks,
        "held": times.held if times else None,
        "overflowed": times.overflowed if times else 0,
        "is_complete": times.is_complete if times else False,
        "reference_held": len(times.times) - times.held if times and is_reference_timed else None,
        "season_rows": len(seasons.rows) if seasons else None,
    }
    arrays = [*contents.rows, seasons and seasons.rows, times and times.times]
    arrays.append(seasons and seasons.times)
    return header, [array for array in arrays if array is not None]


def decode(version: int, header: Header, reader: ArrayReader) -> tuple[Settings, Contents]:
    container.check_fields(header, _FIELDS[version])
    if version == 2:  # whose window is a duration
        checks.integer("duration", header["duration"], 1, 2**63 - 1)
        header = header | {"capacity": header["window"]}
    header = _NOT_TIMED | dict.fromkeys(_FIELDS[3] - _NOT_TIMED.keys()) | header
    settings = loaded_settings(header, reader)
    contents = loaded_contents(settings, header, reader)
    reader.check_size()
    return settings, contents


def loaded_settings(header: Header, reader: ArrayReader) -> Settings:
    if not isinstance(header["options"], dict):
        raise ValueError("its options must be named")
    checks.choice("test", header["test"], list(TESTS))
    options = TESTS[header["test"]].inputs.loaded(header["options"], reader.floats)
    duration, n_series, labels = header["duration"], header["n_series"], header["labels"]
    if labels is not None:
        if not isinstance(labels, list) or [*map(type, labels)] != [str] * len(labels):
            raise ValueError("its labels must be a list of text")
        if len(labels) != n_series:
            raise ValueError("it should hold a label for each series")
    return Settings(
        make_plan(header["test"], options),
        checks.integer("window", header["window"], 1),
        None if duration is None else checks.integer("duration", duration, 1, 2**63 - 1),
        header["capacity"],
        header["min_periods"],
        None if n_series is None else checks.integer("n_series", n_series, 1, 2**31),
        None if labels is None else tuple(labels),
    )


def loaded_contents(settings: Settings, header: Header, reader: ArrayReader) -> Contents:
    inputs, width = settings.plan.inputs, settings.n_series or 1
    ticks = checks.integer("ticks", header["ticks"], 0, MOST_TICKS)
    held = min(ticks, settings.window)
    if settings.capacity is not None:
        fewest = held if settings.duration is None else min(ticks, 1)
        held = checks.integer("held", header["held"], fewest, held)
    length, timed_rows = min(ticks, held + inputs.reference_rows), held
    if isinstance(inputs.reference, Duration):
        timed_rows += checks.integer("reference_held", header["reference_held"], 0, ticks - held)
        length = timed_rows
    rows = [reader.floats(length, columns) for columns in inputs.row_widths(width)]
    times = seasons = None
    if inputs.period:
        count = checks.integer("season_rows", header["season_rows"], min(ticks, 1), ticks)
        seasons = SavedSeasons(reader.floats(count, width), None)
    if settings.capacity is not None:
        # A tick can overflow the window, a reference by duration and the seasons.
        overflowed = checks.integer("overflowed", header["overflowed"], 0, 3 * ticks)
        is_complete = checks.flag("is_complete", header["is_complete"])
        times = SavedTimes(held, reader.times(timed_rows), overflowed, is_complete)
        span = int(times.times[-1]) - int(times.times[-held]) if held else 0
        if settings.duration is not None and span >= settings.duration:
            raise ValueError("its times should be within its duration")
    if seasons and isinstance(inputs.period, Duration):
        season_times = reader.times(len(seasons.rows))
        seasons = seasons._replace(times=season_times)
        shared = min(len(season_times), timed_rows)  # both end with the latest ticks
        if times and (season_times[::-1][:shared] != times.times[::-1][:shared]).any():
            raise ValueError("the times of its seasons should be those of its window")
    return Contents(ticks, rows, times, seasons)
