from collections.abc import Iterator
from typing import Any

from numpy.typing import NDArray

from rollstat._inference.outcome import Outcome
from rollstat._results.details import Details
from rollstat._results.field_types import Flag, Name, Real, Whole
from rollstat._tables.forms import Form

class Fields(Details[Real, Whole, Flag, Name]):
    _outcome: Outcome
    _form: Form
    _details: tuple[str, ...]
    _window: Any
    def __init__(
        self, outcome: Outcome, form: Form, details: tuple[str, ...], window: int | None = None
    ) -> None: ...
    def _present(self, flat: NDArray[Any]) -> Any: ...
    def _detail(self, name: str) -> Any: ...
    @property
    def statistic(self) -> Real: ...
    @property
    def pvalue(self) -> Real: ...
    @property
    def n(self) -> Whole: ...
    def __iter__(self) -> Iterator[Real]: ...
