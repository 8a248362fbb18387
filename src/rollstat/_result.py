"""The result that every test returns."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat import _checks
from rollstat._forms import Form
from rollstat._outcome import Outcome
from rollstat._plans import TESTS


class Result:
    """A test's findings, which unpack as ``statistic, pvalue``.

    Each field is a number for one sample, and otherwise has the kind and labels of the data. The
    test's details (``mean``, ``runs``, ...) are attributes too. Arrays are read-only, because
    p-values are derived from them on first use.
    """

    __slots__ = ("_details", "_fields", "_outcome", "_present", "_pvalue")

    def __init__(
        self, outcome: Outcome, present: Callable[[NDArray[Any]], Any], details: tuple[str, ...]
    ) -> None:
        self._outcome = outcome
        self._present = present
        self._details = details
        self._fields: dict[str, Any] = {}
        self._pvalue: NDArray[np.float64] | None = None

    def _field(self, name: str, flat: NDArray[Any]) -> Any:
        if name not in self._fields:
            flat.setflags(write=False)
            self._fields[name] = self._present(flat)
        return self._fields[name]

    def _flat_pvalue(self) -> NDArray[np.float64]:
        if self._pvalue is None:
            self._pvalue = self._outcome.plan.null.pvalue(self._outcome)
        return self._pvalue

    @property
    def statistic(self) -> Any:
        """The test statistic; NaN where it is undefined."""
        return self._field("statistic", self._outcome.statistic)

    @property
    def pvalue(self) -> Any:
        """The p-value under the chosen alternative and method; NaN where the statistic is."""
        return self._field("pvalue", self._flat_pvalue())

    @property
    def n(self) -> Any:
        """The number of non-missing values."""
        return self._field("n", self._outcome.n)

    def reject(self, alpha: float = 0.05) -> Any:
        """Whether ``pvalue <= alpha``; False where the test is undefined."""
        alpha = _checks.between("alpha", alpha, 0, 1)
        return self._present(self._flat_pvalue() <= alpha)

    def critical_value(self, alpha: float = 0.05) -> Any:
        """The statistic at which rejection begins: in absolute value if the test is two-sided.

        It is one number where the null distribution is the same for every sample (normal,
        chi-squared), and otherwise shaped like ``statistic``.
        """
        alpha = _checks.between("alpha", alpha, 0, 1)
        critical = self._outcome.plan.null.critical(self._outcome, alpha)
        return critical if isinstance(critical, float) else self._present(critical)

    def _detail(self, name: str) -> Any:
        return self._field(name, self._outcome.details[self._details.index(name)])

    def _test_name(self) -> str:
        return self._outcome.plan.name

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_"):
            if name in self._details:
                return self._detail(name)
            test = TESTS.get(self._test_name())
            if test and name in test.details:
                raise AttributeError(f"a rolling result has {name!r} only with details=True")
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._details]

    def __iter__(self) -> Iterator[Any]:
        yield self.statistic
        yield self.pvalue

    def __len__(self) -> int:
        return 2

    def __getitem__(self, index: int | slice) -> Any:
        return self.statistic if index == 0 else (self.statistic, self.pvalue)[index]

    def __repr__(self) -> str:
        fields = {
            name: getattr(self, name) for name in ("statistic", "pvalue", "n", *self._details)
        }
        parts = [f"{name}={_brief(value)}" for name, value in fields.items()]
        separator = ", " if isinstance(self.statistic, float) else ",\n       "
        return f"Result({separator.join([self._test_name(), *parts])})"


class RollingResult(Result):
    """A `Result` for every trailing window."""

    __slots__ = ("_form", "_window")

    def __init__(self, outcome: Outcome, form: Form, details: tuple[str, ...], window: int) -> None:
        super().__init__(outcome, form.per_window, details)
        self._form = form
        self._window = window

    def plot(self, alpha: float = 0.05, *, series: Any = None, ax: Any = None) -> Any:
        """Draw the statistic over time; see `rollstat.plot.rolling`."""
        from rollstat import plot

        return plot.rolling(self, alpha, series=series, ax=ax)

    def _in_memory(self) -> "RollingResult":
        return self


def _brief(value: Any) -> str:
    if isinstance(value, int):
        return str(value)
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, np.ndarray) and value.ndim == 1:
        formatter: Any = {"float_kind": "{:.4g}".format}
        return np.array2string(value, 200, separator=", ", threshold=6, formatter=formatter)
    shape = getattr(value, "shape", None) or (len(value),)
    return f"<{type(value).__name__} of shape {shape}>"
