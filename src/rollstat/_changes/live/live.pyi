from collections.abc import Callable
from typing import Any, TypeAlias

from rollstat._basics.arrays import Counts, Floats
from rollstat._changes.reporting import Reporting
from rollstat._changes.request import SearchOptions
from rollstat._changes.watching.detector import Detector
from rollstat._changes.watching.ledger import Ledger
from rollstat._streams.keys import Key

# The row; the series; the stamps of since, noticed, until and previous; and the size.
_Found: TypeAlias = tuple[int, Key, tuple[int, int, int, int | None], tuple[float, ...]]

DATA_SCALE: float

class Rules:
    def __init__(self, asked: SearchOptions, reporting: Reporting, shared_stamps: int) -> None: ...

class Channel:
    last_row: int
    last_stamp: int
    def __init__(
        self, detector: Detector | None, row: int, stamp: int, baseline: Floats | None
    ) -> None: ...
    def transfer(self, ledger: Ledger, rules: Rules) -> None: ...

CHANNELS: dict[str, type[Channel]]

def values_of(row: dict[Any, Any]) -> Floats: ...
def feed(
    rules: Rules,
    keys: list[Key],
    channels: list[Channel],
    values: Floats,
    first_row: int,
    stamps: Counts,
    phases: Counts,
    detector_for: Callable[[Key, tuple[int, ...]], Detector],
) -> tuple[list[_Found], list[Key]]: ...
