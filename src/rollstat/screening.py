"""Testing many series at once, with control of false discoveries."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias

import numpy as np

from rollstat import _adjust, _checks, _inputs, _scan
from rollstat._arrays import as_floats
from rollstat._extras import library_of
from rollstat._forms import Keys

__all__ = ["adjust", "scan"]

_Method: TypeAlias = Literal["bh", "by", "holm", "bonferroni"]
_DEFAULT_TESTS = ("ttest", "jarque_bera", "runs_test", "sign_test", "wilcoxon")


def adjust(pvalues: Any, method: _Method = "bh", axis: int = 0) -> Any:
    """Adjust p-values for the number of tests along ``axis``. NaN stays, and is not counted.

    ``"bh"`` (Benjamini-Hochberg) and ``"by"`` (Benjamini-Yekutieli) control the false-discovery
    rate; ``"holm"`` and ``"bonferroni"``, the chance of any false rejection.

    >>> rs.adjust([0.01, 0.04, np.nan, 0.03])
    array([0.03, 0.04,  nan, 0.04])
    """
    _checks.choice("method", method, _adjust.METHODS)
    if library_of(pvalues) == "dask":
        from rollstat import _dask

        return _dask.along_whole_axis(adjust, pvalues, method=method, axis=axis)
    source = _inputs.unpack(pvalues, None, axis, None, "pvalues")
    p = np.moveaxis(as_floats("pvalues", source.x), source.form.axis, -1)
    outside = (p < 0) | (p > 1)
    if outside.any():
        raise ValueError(f"pvalues must be from 0 to 1, or NaN; got {p[outside][0]}")
    families = p.reshape(-1 if p.size else 0, p.shape[-1])
    return source.form.per_window(_adjust.adjust_rows(families, method).ravel())


def scan(
    data: Any,
    tests: Iterable[str] | Mapping[str, Mapping[str, Any] | None] = _DEFAULT_TESTS,
    window: int | None = None,
    min_periods: int | None = None,
    adjust: _Method | None = "bh",
    alpha: float = 0.05,
    workers: int | None = None,
    *,
    by: Any = None,
    value: Any = None,
    order_by: Any = None,
) -> Any:
    """Test the latest ``window`` rows of every series, or all of them if ``window`` is None.

    ``data`` is an array or DataFrame with a series in each column; a long DataFrame, described by
    ``by``, ``value`` and ``order_by``; a Dask array or DataFrame; or a Parquet data set's path.
    ``tests`` may map names to options, among them ``y``: a second series, one value a row.

    Returns a table of the caller's kind, with a row for each series and test. P-values are
    adjusted across series within each test.

    >>> found = rs.scan([[1, 1], [2, -1], [3, 2], [2, -3]], tests=["ttest"])
    >>> found["series"], found["reject"]
    (array([0, 1]), array([ True, False]))
    """
    asked = _scan.request(tests, window, min_periods, workers)
    if adjust is not None:
        _checks.choice("adjust", adjust, _adjust.METHODS)
    alpha = _checks.between("alpha", alpha, 0, 1)
    keys = Keys(by, value, order_by).given()

    if isinstance(data, str | os.PathLike) or library_of(data) == "dask":
        from rollstat import _dask_scan

        found, form = _dask_scan.measure(asked, data, keys)
    else:
        found, form = _scan.measure_in_memory(asked, data, keys)
    return _scan.conclude(asked, found, form, adjust, alpha)
