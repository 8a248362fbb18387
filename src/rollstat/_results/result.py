"""The result that every test returns."""

from typing import TYPE_CHECKING, Any, Self, cast, overload

import numpy as np
from numpy.typing import NDArray

from rollstat._basics import checks
from rollstat._basics.arrays import Counts, Floats
from rollstat._inference.intervals import ConfidenceInterval
from rollstat._plans.plan import Plan
from rollstat._results.fields import Fields
from rollstat._tables.forms import Form, taken

if TYPE_CHECKING:
    from rollstat._results.field_types import Flag, Name, Real, Whole
else:
    Real = Whole = Flag = Name = Any


class Result(Fields[Real, Whole, Flag, Name]):
    """A test's findings, which unpack as ``statistic, pvalue``.

    Each field is a number for one sample, and otherwise has the kind and labels of the data. The
    test's details (``mean``, ``runs``, ...) are attributes too. Arrays are read-only, because
    p-values are derived from them on first use.

    Examples
    --------
    >>> result = rs.ttest([1, 2, 0, -2, 4])
    >>> statistic, pvalue = result
    >>> result.mean, result.reject(0.05)
    (1.0, False)
    """

    __slots__ = ()

    def reject(self, alpha: float = 0.05) -> Flag:
        """Whether ``pvalue <= alpha``; False where the test is undefined."""
        alpha = checks.between("alpha", alpha, 0, 1)
        return cast(Flag, self._present(self._outcome.pvalue() <= alpha))

    def critical_value(self, alpha: float = 0.05) -> Any:
        """The statistic at which rejection begins: in absolute value if the test is two-sided.

        It is one number where the null distribution is the same for every sample (normal,
        chi-squared), and otherwise shaped like ``statistic``.
        """
        alpha = checks.between("alpha", alpha, 0, 1)
        critical = self._outcome.plan.null.critical(self._outcome, alpha)
        return critical if isinstance(critical, float) else self._present(critical)

    @property
    def df(self) -> Real:
        """The degrees of freedom, where the null distribution has them; NaN where undefined."""
        if not self._plan.null.has_degrees:
            raise AttributeError  # __getattr__ says why
        return cast(Real, self._degrees())

    def _degrees(self) -> Any:
        degrees = self._plan.null.degrees(self._outcome)
        return self._present(np.where(np.isnan(self._outcome.statistic), np.nan, degrees))

    def confidence_interval(self, confidence_level: float = 0.95) -> ConfidenceInterval[Real]:
        """``low, high`` for the mean, difference, correlation or coefficient that was tested.

        A one-sided test gives a one-sided interval. A rolling result needs ``details=True``.
        """
        level = checks.between("confidence_level", confidence_level, 0, 1)
        if self._plan.interval is None:
            raise TypeError(f"{self._plan.name} has no confidence interval")
        if isinstance(self, RollingResult) and not self._details:
            raise ValueError("a rolling result has a confidence interval only with details=True")
        return self._interval(level)

    def _interval(self, level: float) -> ConfidenceInterval[Real]:
        assert self._plan.interval
        return ConfidenceInterval(
            *map(self._present, self._plan.interval(self._outcome, 1 - level))
        )

    def summary(self, alpha: float = 0.05) -> str:
        """The null, the estimate with its interval, the verdict and the assumptions, in words.

        For many series it shows the ten with the least p-values, and for a rolling result only how
        many windows are rejected. Lazy data is computed.

        Parameters
        ----------
        alpha
            The level of the verdict. The interval has confidence ``1 - alpha``.

        Returns
        -------
        str
            For people to read. Its wording may change between releases.

        Examples
        --------
        >>> rs.ttest([1.2, 2.1, 0.4, 1.8, 1.1]).summary()
        Student's t-test, on 5 values
        Null         The mean is 0.
        Alternative  The mean is not 0.
        Estimate     The mean is 1.32, with a 95% interval from 0.4992 to 2.141.
        Verdict      The null is rejected at 5%: the p-value is 0.0111, from a statistic of
                     4.465.
        Assumptions  The values are independent and their variance is steady. Metrics and
                     returns are seldom so: give robust=True for those.
        """
        return self._summary(alpha, is_live=False)

    def _summary(self, alpha: float, is_live: bool) -> str:
        from rollstat._results import summaries

        alpha = checks.between("alpha", alpha, 0, 1)
        return summaries.in_words(self._in_memory(), alpha, is_live)

    def _repr_html_(self) -> str | None:
        from rollstat._results import summaries

        return summaries.as_html(self, self._flat_fields())

    def to_frame(self) -> Any:
        """A table of the data's kind, with a row for each series, or each series and time.

        Its columns are ``series``, ``time`` if rolling, ``n``, ``statistic``, ``pvalue`` and the
        details. For NumPy data it is a structured array. Lazy data is computed.
        """
        result = self._in_memory()
        outcome, form, fields = result._outcome, result._form, result._flat_fields()
        if result._window is None:
            labels = {"series": form.series_column(np.arange(outcome.statistic.size))}
        else:
            series, times, places = form.listing()
            labels = {"series": series, "time": times}
            if places is not None:
                fields = {name: taken(flat, places) for name, flat in fields.items()}
        return form.new_table(labels | fields, nulls=True)

    def _flat_fields(self) -> dict[str, NDArray[Any]]:
        outcome = self._outcome
        fields = {"n": outcome.n(), "statistic": outcome.statistic, "pvalue": outcome.pvalue()}
        return fields | {name: outcome.detail(name) for name in self._details}

    def _asdict(self) -> dict[str, Any]:
        """The fields by name."""
        return {name: getattr(self, name) for name in ("statistic", "pvalue", "n", *self._details)}

    @property
    def _plan(self) -> Plan:
        plan: Plan = self._outcome.plan
        return plan

    def _in_memory(self) -> Self:
        return self

    def _detail_or_error(self, name: str) -> Any:
        if not name.startswith("_"):
            if name in self._details:
                return self._detail(name)
            mappings = self._plan.inputs.mappings
            if name in mappings and self._details:
                return {key: self._detail(detail) for key, detail in mappings[name].items()}
            if name in mappings or name in self._plan.details:
                raise AttributeError(f"a rolling result has {name!r} only with details=True")
            if name == "df":
                raise AttributeError(
                    f"the null distribution of this {self._plan.name} has no degrees of freedom"
                )
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    if not TYPE_CHECKING:  # or a misspelt field would pass
        __getattr__ = _detail_or_error

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._details]

    def __len__(self) -> int:
        return 2

    @overload
    def __getitem__(self, index: int) -> Real: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Real, ...]: ...
    def __getitem__(self, index: int | slice) -> Any:
        return self.statistic if index == 0 else (self.statistic, self.pvalue)[index]

    def __repr__(self) -> str:
        parts = [
            f"{checks.printable(key)}={_brief(field)}" for key, field in self._asdict().items()
        ]
        separator = ", " if isinstance(self.statistic, float) else ",\n       "
        return f"Result({separator.join([self._plan.name, *parts])})"


class RollingResult(Result[Real, Whole, Flag, Name]):
    """A `rollstat.Result` for every trailing window.

    Examples
    --------
    >>> rs.rolling.ttest([4, 5, 6, -9], window=3).reject(0.05)
    array([False, False,  True, False])
    """

    __slots__ = ()

    def episodes(self, alpha: float = 0.05, gap: int = 0) -> Any:
        """A table with a row for each stretch of rejected windows.

        Parameters
        ----------
        alpha
            The level at each window, best taken from `rollstat.alarm_level`.
        gap
            Stretches parted by at most so many rows are one.

        Returns
        -------
        table
            Of the data's kind: ``series``; the times or row numbers ``start``, ``end`` (inclusive)
            and ``peak``, which has the least p-value; and the peak's ``statistic`` and ``pvalue``.

        Examples
        --------
        >>> found = rs.rolling.ttest([0, 5, 6, 5, 6, -9, 1], window=3).episodes(0.01)
        >>> found[["start", "end"]].tolist()
        [(3, 4)]
        """
        from rollstat._results import episodes

        alpha, gap = checks.between("alpha", alpha, 0, 1), checks.integer("gap", gap, 0)
        return episodes.table(*self._rejected(alpha), gap)

    def _rejected(self, alpha: float) -> tuple[Form, Counts, Floats, Floats]:
        """The rejected windows' places in a flat result, their statistics and their p-values."""
        outcome = self._outcome
        places = np.flatnonzero(outcome.pvalue() <= alpha)
        return self._form, places, outcome.statistic[places], outcome.pvalue()[places]

    def plot(self, alpha: float = 0.05, *, series: Any = None, ax: Any = None) -> Any:
        """Draw the statistic over time; see `rollstat.plot.rolling`."""
        from rollstat._results import plots

        return plots.rolling(self, alpha, series, ax)


def _brief(value: Any) -> str:
    if isinstance(value, int):
        return str(value)
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, np.ndarray) and value.ndim == 1:
        formatter: Any = {"float_kind": "{:.4g}".format}
        return np.array2string(value, 200, separator=", ", threshold=6, formatter=formatter)
    if not hasattr(value, "__len__"):
        return f"<{type(value).__name__}>"
    shape = getattr(value, "shape", None)
    shape = (len(value),) if shape is None else shape
    return f"<{type(value).__name__} of shape {shape}>"
