"""From a checkpoint back to what made it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar, overload

from rollstat._basics import checks
from rollstat._changes.live.monitor import Monitor
from rollstat._streams import checkpoints, container
from rollstat._streams.keyed import Keyed
from rollstat._streams.streams import Panel

if TYPE_CHECKING:
    from rollstat._restored import Restored

Subclass = TypeVar("Subclass")


@overload
def restore(checkpoint: bytes | bytearray | memoryview, subclass: None = None) -> "Restored": ...
@overload
def restore(checkpoint: bytes | bytearray | memoryview, subclass: type[Subclass]) -> Subclass: ...
def restore(checkpoint: bytes | bytearray | memoryview, subclass: type | None = None) -> Any:
    """The object whose ``checkpoint()`` gave these bytes, in this or an earlier release.

    Parameters
    ----------
    checkpoint
        A damaged one, or one in a newer format, is a ValueError.
    subclass
        Your own subclass of the stored class, to restore into without calling its ``__init__``.

    Returns
    -------
    Stream, Panel, Keyed or Monitor
        Which carries on as the original would.

    Examples
    --------
    >>> stored = rs.stream.TTest(window=3).checkpoint()
    >>> rs.stream.restore(stored).window
    3
    """
    if not isinstance(checkpoint, bytes | bytearray | memoryview):
        raise TypeError(f"checkpoint must be bytes; got {checks.shown(checkpoint)}")
    version, header, reader = container.unpack(bytes(checkpoint))
    with _blaming_the_checkpoint():
        kind, state = _class_and_state(version, header, reader)
    if subclass is not None:
        if not (isinstance(subclass, type) and issubclass(subclass, kind)):
            raise TypeError(f"subclass must derive from {kind.__name__}; got {subclass!r}")
        kind = subclass
    restored = kind.__new__(kind)
    with _blaming_the_checkpoint():
        restored._resume(*state)
    return restored


def _class_and_state(version: int, header: Any, reader: container.ArrayReader) -> tuple[Any, Any]:
    if version == 4:
        name = header.get("class") if isinstance(header, dict) else None
        kinds = {"Keyed": Keyed, "Monitor": Monitor}
        checks.choice("class", name, list(kinds))
        return kinds[str(name)], (header, reader)
    settings, contents = checkpoints.decode(version, header, reader)
    return Panel if settings.n_series else settings.plan.test.stream, (settings, contents)


@contextmanager
def _blaming_the_checkpoint() -> Iterator[None]:
    try:
        yield
    except (TypeError, ValueError, RecursionError) as error:
        raise container.inconsistent(error) from error


restore.__module__ = "rollstat.stream"  # the name that stored pickles hold
