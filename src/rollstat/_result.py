"""The result that every test returns."""

from typing import Any

import numpy as np

from rollstat import _checks
from rollstat._core.outcome import Fields
from rollstat._plans import TESTS


class Result(Fields):
    """A test's findings, which unpack as ``statistic, pvalue``.

    Each field is a number for one sample, and otherwise has the kind and labels of the data. The
    test's details (``mean``, ``runs``, ...) are attributes too. Arrays are read-only, because
    p-values are derived from them on first use.
    """

    __slots__ = ()

    def reject(self, alpha: float = 0.05) -> Any:
        """Whether ``pvalue <= alpha``; False where the test is undefined."""
        alpha = _checks.between("alpha", alpha, 0, 1)
        return self._present(self._outcome.pvalue() <= alpha)

    def critical_value(self, alpha: float = 0.05) -> Any:
        """The statistic at which rejection begins: in absolute value if the test is two-sided.

        It is one number where the null distribution is the same for every sample (normal,
        chi-squared), and otherwise shaped like ``statistic``.
        """
        alpha = _checks.between("alpha", alpha, 0, 1)
        critical = self._outcome.plan.null.critical(self._outcome, alpha)
        return critical if isinstance(critical, float) else self._present(critical)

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

    __slots__ = ()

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
