from collections.abc import Iterator
from typing import Any

from numpy.typing import NDArray

from rollstat._inference.outcome import Outcome
from rollstat._tables.forms import Form

class Fields:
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
    def statistic(self) -> Any: ...
    @property
    def pvalue(self) -> Any: ...
    @property
    def n(self) -> Any: ...
    def __iter__(self) -> Iterator[Any]: ...
