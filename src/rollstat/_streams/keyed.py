"""A stream for each key, as a mapping."""

from collections.abc import ItemsView, Iterator, Mapping, ValuesView
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from rollstat._basics import checks
from rollstat._streams import batches, checkpoints, container, keys
from rollstat._streams.container import ArrayReader, Header, Stored
from rollstat._streams.keys import Key
from rollstat._streams.streams import Book, Stream, check_kind

if TYPE_CHECKING:
    from rollstat._streams.every_stream import EveryStream


class Keyed(Book, Stored, Mapping[Key, "EveryStream"]):
    """A stream for each key, made on first use, for ticks that come in any order.

    It maps each key to its stream, so ``book[key].pvalue``, ``del``, ``len`` and ``in`` work. A key
    is text, an integer or a tuple of those. A call that raises changes nothing, and threads may
    share it.

    Parameters
    ----------
    kind
        A stream class.
    max_series
        The most keys; one more is a ValueError. By default it is as many as a panel could have.
    **options
        Those of that class.

    Examples
    --------
    >>> book = rs.stream.Keyed(rs.stream.TTest, window=3)
    >>> book.extend(["a", "b", "a", "b"], [4, 1, 5, -1]).round(2)
    array([nan, nan, nan, nan])
    >>> round(book.update("a", 6), 2), book["b"].n, list(book)
    (8.66, 2, ['a', 'b'])
    """

    __slots__ = ()
    __module__ = "rollstat.stream"
    __eq__, __hash__ = object.__eq__, object.__hash__  # as for a stream

    def __init__(
        self, kind: type[Stream], *, max_series: int | None = None, **options: Any
    ) -> None:
        check_kind(kind)
        self._start(kind(**options), max_series)

    def _start(self, model: Stream, max_series: Any) -> None:
        self._begin(model, keys.limit(max_series, model._sizes().most_series))

    @property
    def max_series(self) -> int:
        """The most keys that it takes."""
        return self._settings()[1]

    if TYPE_CHECKING:

        def __getitem__(self, key: Key) -> "EveryStream": ...

    def __iter__(self) -> Iterator[Key]:
        return iter(self._streams())

    def items(self) -> ItemsView[Key, "EveryStream"]:
        """The present keys with their streams. Later changes of keys do not show in it."""
        return self._streams().items()

    def values(self) -> ValuesView["EveryStream"]:
        """The streams of the present keys."""
        return self._streams().values()

    def drop_idle(self, idle: Any, *, now: Any = None) -> list[Key]:
        """Forget the keys that have gone quiet, and return them.

        Parameters
        ----------
        idle
            A number: drop the keys that had none of the latest so many ticks. Or a duration, where
            ticks have times: drop those whose latest tick is at least that old.
        now
            The time from which a duration counts back; by default that of the latest tick.
        """
        return self._drop(keys.idle_ones(idle, now, self._settings()[0].capacity is not None))

    def reset(self) -> None:
        """Forget every key."""
        self._drop(list)

    def to_frame(self) -> Any:
        """A pandas table with a row for each key, and the columns of `rollstat.Result.to_frame`."""
        from rollstat._tables.adapters.libraries import pandas_table

        names, outcomes = self._read()
        parts = [batches.result(outcome, True)._flat_fields() for outcome in outcomes]
        fields = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        return pandas_table(names, {name: values[: len(names)] for name, values in fields.items()})

    def checkpoint(self) -> bytes:
        """Every key's state as portable bytes, for `rollstat.stream.restore`."""
        (settings, limit), saved, streams = self._settings(), self._save(), []
        header, arrays = checkpoints.saved_settings(settings)
        for idle, contents in saved.values():
            fields, more = checkpoints.saved_contents(settings, contents)
            streams.append(fields | {"idle": idle})
            arrays += more
        header |= {"class": "Keyed", "max_series": limit, "keys": list(saved), "streams": streams}
        return container.pack(4, header, arrays)

    def _resume(self, header: Header, reader: ArrayReader) -> Self:
        own_fields = {"class", "max_series", "keys", "streams"}
        container.check_fields(header, checkpoints.SETTINGS_FIELDS | own_fields)
        settings, saved = checkpoints.loaded_settings(header, reader), {}
        if settings.n_series is not None:
            raise ValueError("its streams must be single ones")
        for key, fields in zip(keys.loaded(header["keys"]), header["streams"], strict=True):
            container.check_fields(fields, checkpoints.CONTENTS_FIELDS | {"idle"})
            idle = checks.integer("idle", fields["idle"], 0, checkpoints.MOST_TICKS // 2)
            saved[key] = idle, checkpoints.loaded_contents(settings, fields, reader)
        reader.check_size()
        model = settings.plan.test.stream.__new__(settings.plan.test.stream)
        model._resume(settings, None)
        self._start(model, header["max_series"])
        self._load(saved)
        return self

    def __repr__(self) -> str:
        settings = self._settings()[0]
        return (
            f"{type(self).__name__}({settings.plan.name}, {len(self):,} keys, {settings.shown()})"
        )
