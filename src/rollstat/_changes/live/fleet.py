"""The state of a monitor: a channel for each series and kind. It takes no lock."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Counts, Floats
from rollstat._basics.options import FEWEST_WINDOWS
from rollstat._changes.live import lengths
from rollstat._changes.live.live import CHANNELS, DATA_SCALE, Channel, Rules, feed
from rollstat._changes.live.rows import Rows
from rollstat._changes.reporting import Reporting
from rollstat._changes.request import SearchOptions
from rollstat._changes.tracks import Track
from rollstat._changes.watching import kinds
from rollstat._changes.watching.detector import Detector
from rollstat._changes.watching.ledger import Ledger
from rollstat._changes.watching.search import Lengths, primed_detector
from rollstat._streams import keys
from rollstat._streams.keys import Key
from rollstat._streams.sizing import MAX_SERIES

_VALUES_AT_ONCE = 2**18  # between which other threads and Ctrl-C get their turn
_SHARED_STAMPS = 512  # where windows differ; a longer one keeps its own
_OTHER_LENGTHS = (
    f"are watched with other lengths than were asked for, as a window must span 2 to "
    f"{lengths.MOST_ROWS:,} rows, a period no more, and a reference {FEWEST_WINDOWS} windows"
)


class Found(NamedTuple):
    row: int
    kind: str
    key: Key
    stamps: tuple[int, int, int, int | None]  # since, noticed, until and previous
    size: tuple[float, ...]


class Saved(NamedTuple):
    keys: list[Key]
    rows: int
    has_times: bool
    is_named: bool
    stamps: Counts
    words: Counts


class Lineup(NamedTuple):
    """The series of a row's columns, and then the absent ones."""

    labels: list[Any] | int  # or else the number of columns
    keys: list[Key]
    channels: list[list[Channel]]  # for each kind


class Fleet:
    def __init__(self, asked: SearchOptions, max_series: Any) -> None:
        self.asked, self.limit = asked, keys.limit(max_series, MAX_SERIES)
        for name in ("window", "period", "min_periods"):
            if isinstance(rows := getattr(asked, name), int):
                checks.integer(name, rows, 2 if name == "window" else 1, lengths.MOST_ROWS)
        if asked.baseline and len(asked.baseline.outer) > 1:
            raise ValueError("reference must have time down its rows and a series in each column")
        self.rows, self.has_times, self.is_named = 0, False, False
        window = asked.window
        self.stamps = np.zeros(
            3 * window + 8 if isinstance(window, int) else _SHARED_STAMPS, np.int64
        )
        self.rules = [
            Rules(asked, Reporting(asked, kind, DATA_SCALE), len(self.stamps))
            for kind in asked.kinds
        ]
        self.channels: list[dict[Key, Channel]] = [{} for _ in asked.kinds]
        self.complaints: dict[str, dict[Key, None]] = {}  # the series of each, since it was read
        self._lineup: Lineup | None = None
        labels = asked.baseline and asked.baseline.labels
        self.baseline_keys = keys.distinct([*map(keys.checked, labels)]) if labels else None
        self._baseline_places = {key: place for place, key in enumerate(self.baseline_keys or ())}

    def take(self, rows: Rows) -> list[Found]:
        """Takes all the rows, or if Ctrl-C stops it, none."""
        count = len(rows.values)
        numbers = np.arange(self.rows, self.rows + count, dtype=np.int64)
        stamps = numbers if rows.times is None else rows.times
        is_counted = isinstance(self.asked.period, int)
        phases = numbers if rows.local_times is None or is_counted else rows.local_times
        lineup, is_new = self._line_up(rows, int(stamps[0] if count else self.stamps[-1]))
        at_once = max(_VALUES_AT_ONCE // (len(lineup.keys) + 1), 16)
        before = self.save() if count > at_once else None
        try:
            if is_new:
                for known, channels in zip(self.channels, lineup.channels, strict=True):
                    known.update(zip(lineup.keys, channels, strict=True))
            self._lineup, self.is_named = lineup, self.is_named or rows.labels is not None
            found: list[Found] = []
            for start in range(0, count, at_once):
                part = slice(start, start + at_once)
                self.has_times = rows.times is not None
                found += self._feed(lineup, rows.values[part], stamps[part], phases[part])
        except BaseException:
            if before is not None:
                self.load(before)
            raise
        return sorted(found, key=lambda change: change.row)

    def _feed(self, lineup: Lineup, values: Floats, stamps: Counts, phases: Counts) -> list[Found]:
        every, found = np.concatenate([self.stamps, stamps]), []
        for kind, rules, channels in zip(
            self.asked.kinds, self.rules, lineup.channels, strict=True
        ):
            make = partial(self._detector, kind)
            changes, infinite = feed(
                rules, lineup.keys, channels, values, self.rows, every, phases, make
            )
            found += [Found(row, kind, *rest) for row, *rest in changes]  # type: ignore[arg-type]
            for key in infinite:
                self._complain(key, "have long been infinite, and a change would not be found")
        self.rows, self.stamps = self.rows + len(values), every[len(values) :].copy()
        return found

    def _complain(self, key: Key, text: str) -> None:
        self.complaints.setdefault(text, {})[key] = None

    def _line_up(self, rows: Rows, stamp: int) -> tuple[Lineup, bool]:
        """Also whether any series is new. Those have channels, but are not yet kept."""
        width, known = rows.values.shape[1], self.channels[0]
        labels = width if rows.labels is None else rows.labels
        if self._lineup and self._lineup.labels == labels:
            return self._lineup, False
        if rows.labels is not None:
            given = keys.distinct(rows.labels)
        elif not self.is_named:
            given = [*range(width)]
        elif len(given := [*known]) != width:
            raise ValueError(
                f"a row without labels must have a value for each of the {len(known):,} series, in "
                f"their order; got {width:,}"
            )
        new = [key for key in given if key not in known]
        if len(known) + len(new) > self.limit:
            raise keys.too_many(new[self.limit - len(known)], self.limit)
        if len(given) - len(new) < len(known):
            present = set(given)
            given = given + [key for key in known if key not in present]
        channels = [
            [kept.get(key) or self._channel(kind, keys.checked(key), stamp) for key in given]
            for kind, kept in zip(self.asked.kinds, self.channels, strict=True)
        ]
        return Lineup(labels, given, channels), bool(new)

    def _channel(self, kind: str, key: Key, stamp: int) -> Channel:
        detector = None if self.asked.durations else self._detector(kind, key, ())
        return CHANNELS[kind](detector, self.rows - 1, stamp, self._baseline(key))

    def _detector(self, kind: str, key: Key, times: tuple[int, ...]) -> Detector:
        asked, values, reference = self.asked, np.empty(0), self.asked.reference
        assert asked.window
        if (baseline := self._baseline(key)) is not None:
            reference = len(baseline) if kind == "missing" else int(np.isfinite(baseline).sum())
            track = Track(DATA_SCALE * baseline, np.arange(len(baseline)), None, None)
            values = kinds.TRACKS[kind](track).values
            asked = asked._replace(mu0=DATA_SCALE * asked.mu0)
        window, rows, slots, is_as_asked = lengths.in_rows(
            asked.window, reference, asked.period, times
        )
        if not is_as_asked:
            self._complain(key, _OTHER_LENGTHS)
        return primed_detector(
            asked, kind, Lengths(window, rows, asked.horizon or 1, 0), slots, values
        )[0]

    def _baseline(self, key: Key) -> Floats | None:
        if (baseline := self.asked.baseline) is None:
            return None
        place = self._baseline_places.get(key) if self._baseline_places else key
        if not baseline.outer:
            place = 0
        if not isinstance(place, int) or not 0 <= place < len(baseline.values):
            raise ValueError(
                f"reference must have a column for each series; got none for {checks.shown(key)}"
            )
        values: Floats = baseline.values[place]
        if np.count_nonzero(np.isfinite(values)) < 2 * FEWEST_WINDOWS:
            raise ValueError(
                f"reference must span {FEWEST_WINDOWS} windows; got too few values for the series "
                f"{checks.shown(key)}"
            )
        return values

    def ages(self) -> Iterator[tuple[Key, tuple[int, int | None]]]:
        """Each series' rows since its latest value, and the time of that."""
        for key, channel in self.channels[0].items():
            yield (
                key,
                (self.rows - 1 - channel.last_row, channel.last_stamp if self.has_times else None),
            )

    def drop(self, chosen: list[Key]) -> None:
        if unknown := [key for key in chosen if key not in self.channels[0]]:
            raise KeyError(unknown[0])
        self._lineup = None
        for key in chosen:
            for channels in self.channels:
                del channels[key]

    def save(self) -> Saved:
        ledger = Ledger()
        for rules, channels in zip(self.rules, self.channels, strict=True):
            for channel in channels.values():
                channel.transfer(ledger, rules)
        state = self.rows, self.has_times, self.is_named, self.stamps
        return Saved([*self.channels[0]], *state, ledger.finish())

    def load(self, saved: Saved) -> None:
        ledger, loaded = Ledger(saved.words), []
        for kind, rules in zip(self.asked.kinds, self.rules, strict=True):
            loaded.append({key: CHANNELS[kind].__new__(CHANNELS[kind]) for key in saved.keys})
            for channel in loaded[-1].values():
                channel.transfer(ledger, rules)
        ledger.finish()
        self.channels, self._lineup, self.complaints = loaded, None, {}
        _, self.rows, self.has_times, self.is_named, self.stamps, _ = saved
