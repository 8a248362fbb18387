"""Tests that follow a live series, one tick at a time.

>>> live = rs.stream.TTest(window=3)
>>> [round(live.update(x), 4) for x in (4, 5, 6)]
[nan, nan, 8.6603]
>>> round(live.pvalue, 4)
0.0131
"""

from typing import Any

from rollstat import _checkpoint, _checks
from rollstat._core import quick_update
from rollstat._core.panel import Panel
from rollstat._core.stream import Stream
from rollstat._core.stream_classes import (
    JarqueBera,
    OverlapTTest,
    Pearson,
    RunsTest,
    SignTest,
    Spearman,
    TTest,
    Wilcoxon,
    ZTest,
)
from rollstat._plans import TESTS

__all__ = [
    "JarqueBera",
    "OverlapTTest",
    "Panel",
    "Pearson",
    "RunsTest",
    "SignTest",
    "Spearman",
    "Stream",
    "TTest",
    "Wilcoxon",
    "ZTest",
    "restore",
]

quick_update.install()


def restore(checkpoint: bytes, subclass: type[Stream | Panel] | None = None) -> Any:
    """The stream or panel whose ``checkpoint()`` gave these bytes, in this or an earlier release.

    A damaged checkpoint, or one in a newer format, is a ValueError. ``subclass`` restores into
    your own subclass of the stored class, without calling its ``__init__``.
    """
    if not isinstance(checkpoint, bytes | bytearray | memoryview):
        raise TypeError(f"checkpoint must be bytes; got {_checks.shown(checkpoint)}")
    state = _checkpoint.decode(bytes(checkpoint))
    test = TESTS[state.test]
    kind = Panel if state.n_series else globals()[test.stream]
    if subclass is not None:
        if not (isinstance(subclass, type) and issubclass(subclass, kind)):
            raise TypeError(f"subclass must derive from {kind.__name__}; got {subclass!r}")
        kind = subclass
    restored = kind.__new__(kind)
    try:
        restored._resume(test.plan(**state.options), state)
    except (TypeError, ValueError) as error:
        raise _checkpoint.inconsistent(error) from error
    return restored
