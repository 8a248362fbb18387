from collections.abc import Callable, Sequence
from typing import Any

from rollstat._arrays import Floats
from rollstat._core.base import Setup
from rollstat._core.data import Layout
from rollstat._core.tasks import Job

LARGEST_PACKED: int

def sign_flip_counts(ranks: Sequence[int]) -> Floats: ...

class ExactJob(Job):
    out: Floats
    def __init__(
        self,
        kind: int,
        setup: Setup,
        statistic: Floats,
        details: Sequence[Floats],
        windows: tuple[Floats, Layout, int] | None,
        tables: Callable[[Any, int], object],
        alpha: float = ...,
    ) -> None: ...
