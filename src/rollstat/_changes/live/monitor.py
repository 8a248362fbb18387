"""`rollstat.changes` for rows that are still coming."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from rollstat._basics import checks, durations
from rollstat._basics.options import Alternative, Duplicates, Window
from rollstat._changes import request
from rollstat._changes.live import rows, storing
from rollstat._changes.live.fleet import Fleet, Found
from rollstat._changes.live.rows import Rows
from rollstat._changes.table import first_few
from rollstat._streams import batches, keys
from rollstat._streams.container import ArrayReader, Header, Stored
from rollstat._streams.keys import Key
from rollstat._streams.streams import Lock
from rollstat._tables.forms import warn
from rollstat._tables.grouping import keywords

_Kind = Literal["level", "spread", "missing"]


class Change(NamedTuple):
    """A change that a monitor has noticed, with the columns of `rollstat.changes`.

    Its sizes are those known so far, and ``until`` is the row at which it is returned. Times are of
    the type that was last given; without any, they count the monitor's rows from 0.

    Parameters
    ----------
    series, since, noticed, until, before, after, difference, low, high, pvalue, previous, relative
        As in `rollstat.changes`.
    kind
        "level", "spread" or "missing".

    Examples
    --------
    >>> (change,) = rs.stream.Monitor(window=10, horizon=1000).extend([5] * 200 + [8] * 20)
    >>> change.since, change.before, change.after
    (200, 5.0, 8.0)
    """

    series: Key
    since: Any
    noticed: Any
    until: Any
    before: float
    after: float
    difference: float
    low: float
    high: float
    pvalue: float
    previous: Any
    relative: float
    kind: str


Change.__module__ = "rollstat.stream"


class Monitor(Stored):
    """Watches many live series, and returns their changes as it notices them.

    Fed the same rows with the same options, it notices what `rollstat.changes` does, at the same
    rows. With hindsight, that also leaves out the rare alarm whose final size is nothing.
    A series is added when it is first named, and is missing from a row that lacks it.
    ``len``, ``in``, ``del`` and iteration go by the series' names. A call that raises changes
    nothing, and threads may share a monitor.

    Parameters
    ----------
    window, reference, period, alpha, min_periods, watch, mu0, alternative
        As in `rollstat.changes`. A duration is turned into rows by the spacing of each series'
        first 32 values.
    horizon
        The rows in which ``alpha`` is each series' chance of a false alarm.
    min_shift
        A size, or a share such as "2%". A smaller change is held back until it is that large.
    max_series
        The most series; one more is a ValueError. By default it is a million.

    Examples
    --------
    >>> monitor = rs.stream.Monitor(window=10, horizon=1000)
    >>> noise = np.random.default_rng(1).standard_normal(1000)
    >>> for row, value in enumerate(noise):
    ...     for change in monitor.update({"latency": value + 5 * (row >= 800)}):
    ...         print(change.series, change.since, change.noticed)
    latency 800 809
    """

    __slots__ = ("_fleet", "_lock")
    __module__ = "rollstat.stream"

    def __init__(
        self,
        *,
        window: Window,
        horizon: int,
        reference: Any = None,
        period: Window = None,
        alpha: float = 0.05,
        min_shift: float | str = 0,
        min_periods: int | None = None,
        watch: _Kind | Sequence[_Kind] = "level",
        mu0: float = 0.0,
        alternative: Alternative = "two-sided",
        max_series: int | None = None,
    ) -> None:
        if window is None:
            raise TypeError("window must be a number of rows or a duration; got None")
        asked = request.checked(
            window=window, horizon=checks.integer("horizon", horizon, 1), reference=reference,
            period=period, alpha=alpha, min_shift=min_shift, min_periods=min_periods, watch=watch,
            mu0=mu0, alternative=alternative,
        )  # fmt: skip
        self._fleet, self._lock = Fleet(asked, max_series), Lock()

    def update(self, row: Any, time: Any = None) -> list[Change]:
        """Take a row, and return the changes just noticed.

        Parameters
        ----------
        row
            A mapping from names to values, a labelled row, or an array. An array's series are named
            by position, or where there are names already, it has them all in their order.
        time
            A datetime, a datetime64 or integer nanoseconds, for every row or for none. Durations
            need it. A row of a pandas table brings its own.
        """
        return self._take(rows.of_row(self._fleet.asked, row, time), "time")

    def extend(
        self,
        table: Any,
        *,
        by: Any = None,
        value: Any = None,
        order_by: Any = None,
        duplicates: Duplicates = "raise",
        times: Any = None,
    ) -> list[Change]:
        """Take many rows, as in priming it from history, and return the changes noticed in them.

        Parameters
        ----------
        table
            With a series in each column, or a mapping from names to series. A long table is spread
            out to a row for each of its times.
        by, value, order_by, duplicates, times
            See `rollstat.rolling`. By default the times are those of the index, if that has any.
        """
        named = keywords.checked(by, value, order_by, duplicates)
        return self._take(rows.of_table(self._fleet.asked, table, times, named), "times")

    def _take(self, given: Rows, name: str) -> list[Change]:
        with self._lock:
            if len(given.values):
                self._check_times(given, name)
            found = self._fleet.take(given)
            complaints, self._fleet.complaints = self._fleet.complaints, {}
        for text, names in complaints.items():
            warn(f"the series [{first_few(map(checks.shown, names), ', ')}] {text}")
        return [_change(each, given) for each in found]

    def _check_times(self, given: Rows, name: str) -> None:
        fleet = self._fleet
        if given.times is None:
            if fleet.asked.durations or fleet.has_times:
                cause = (
                    "a length is a duration" if fleet.asked.durations else "earlier rows had one"
                )
                raise TypeError(f"{name} must be given, as {cause}; got None")
        elif fleet.rows and not fleet.has_times:
            raise TypeError(f"{name} must be left out, as earlier rows had no times; got one")
        elif fleet.rows and given.times[0] < (latest := int(fleet.stamps[-1])):
            raise batches.too_early(given.times[0], latest)
        elif fleet.rows == 1 and fleet.asked.durations and type(given.example) is int:
            batches.check_unit(int(given.times[0]), latest, min(fleet.asked.durations).nanoseconds)

    def __len__(self) -> int:
        return len(self._fleet.channels[0])

    def __contains__(self, name: Key) -> bool:
        return keys.checked(name) in self._fleet.channels[0]

    def __iter__(self) -> Iterator[Key]:
        with self._lock:
            return iter([*self._fleet.channels[0]])

    def __delitem__(self, name: Key) -> None:
        with self._lock:
            self._fleet.drop([keys.checked(name)])

    def drop(self, *names: Key) -> None:
        """Forget those series. If any is unknown, that is a KeyError."""
        with self._lock:
            self._fleet.drop([*dict.fromkeys(map(keys.checked, names))])

    def drop_idle(self, idle: Any, *, now: Any = None) -> list[Key]:
        """Forget the series that have gone quiet, and return their names.

        Parameters
        ----------
        idle
            A number: drop those without a value in the latest so many rows. Or a duration, where
            rows have times: drop those whose latest value is at least that old.
        now
            The time from which a duration counts back; by default that of the latest row.
        """
        with self._lock:
            fleet = self._fleet
            if now is None and fleet.has_times and durations.duration(idle, "idle"):
                now = int(fleet.stamps[-1])
            chosen = keys.idle_ones(idle, now, fleet.has_times or not fleet.rows)(
                dict(fleet.ages())
            )
            fleet.drop(chosen)
        return chosen

    def reset(self) -> None:
        """Forget every series and row."""
        with self._lock:
            self._fleet = Fleet(self._fleet.asked, self._fleet.limit)

    @property
    def max_series(self) -> int:
        """The most series that it takes."""
        return self._fleet.limit

    def checkpoint(self) -> bytes:
        """The whole state as portable bytes, for `rollstat.stream.restore`."""
        with self._lock:
            return storing.encode(self._fleet)

    def _resume(self, header: Header, reader: ArrayReader) -> Self:
        self._fleet, self._lock = storing.decode(header, reader), Lock()
        return self

    def __repr__(self) -> str:
        options = storing.keywords(self._fleet.asked).items()
        shown = ", ".join(f"{name}={option!r}" for name, option in options if option is not None)
        return f"{type(self).__name__}({len(self):,} series, {shown})"


def _change(found: Found, given: Rows) -> Change:
    since, noticed, until, previous = map(given.as_given, found.stamps)
    before, after, difference, low, high, pvalue = found.size
    with np.errstate(all="ignore"):
        relative = float(np.divide(difference, abs(before)))
    return Change(found.key, since, noticed, until, before, after, difference, low, high, pvalue,
                  previous, relative, found.kind)  # fmt: skip
