from collections.abc import Iterator, Sequence
from typing import Any

from numpy.typing import NDArray

from rollstat._arrays import Counts, Floats
from rollstat._core.data import Layout
from rollstat._plans import Plan
from rollstat._tables.forms import Form

class Outcome:
    plan: Plan
    statistic: Floats
    details: Sequence[Floats]
    workers: int | None
    windows: tuple[Floats, Layout, int] | None
    def __init__(
        self,
        plan: Plan,
        statistic: Floats,
        counts: Counts,
        details: Sequence[Floats],
        workers: int | None = 1,
        size: int | None = None,
        windows: tuple[Floats, Layout, int] | None = None,
        all_full: bool = False,
    ) -> None: ...
    def n(self) -> Counts: ...
    def pvalue(self) -> Floats: ...

class Fields:
    _outcome: Outcome
    _form: Form
    _details: tuple[str, ...]
    _window: int | None
    def __init__(
        self, outcome: Outcome, form: Form, details: tuple[str, ...], window: int | None = None
    ) -> None: ...
    def _present(self, flat: NDArray[Any]) -> Any: ...
    def _detail(self, name: str) -> Any: ...
    @property
    def statistic(self) -> Any: ...
    @property
    def pvalue(self) -> Any: ...
    @property
    def n(self) -> Any: ...
    def __iter__(self) -> Iterator[Any]: ...
