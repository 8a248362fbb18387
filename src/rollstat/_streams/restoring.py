"""From a checkpoint back to a stream."""

from typing import Any

from rollstat._basics import checks
from rollstat._plans.catalogue import TESTS
from rollstat._plans.plan import make_plan
from rollstat._streams import checkpoints
from rollstat._streams.streams import Panel


def restore(checkpoint: bytes, subclass: type | None = None) -> Any:
    """The stream or panel whose ``checkpoint()`` gave these bytes, in this or an earlier release.

    Parameters
    ----------
    checkpoint
        A damaged one, or one in a newer format, is a ValueError.
    subclass
        Your own subclass of the stored class, to restore into without calling its ``__init__``.

    Returns
    -------
    Stream or Panel
        Which carries on as the original would.

    Examples
    --------
    >>> stored = rs.stream.TTest(window=3).checkpoint()
    >>> rs.stream.restore(stored).window
    3
    """
    if not isinstance(checkpoint, bytes | bytearray | memoryview):
        raise TypeError(f"checkpoint must be bytes; got {checks.shown(checkpoint)}")
    state = checkpoints.decode(bytes(checkpoint))
    kind: Any = Panel if state.n_series else TESTS[state.test].stream
    if subclass is not None:
        if not (isinstance(subclass, type) and issubclass(subclass, kind)):
            raise TypeError(f"subclass must derive from {kind.__name__}; got {subclass!r}")
        kind = subclass
    restored = kind.__new__(kind)
    try:
        restored._resume(make_plan(state.test, state.options), state)
    except (TypeError, ValueError) as error:
        raise checkpoints.inconsistent(error) from error
    return restored


restore.__module__ = "rollstat.stream"  # the name that stored pickles hold
