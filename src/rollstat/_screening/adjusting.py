"""Corrections for multiple testing."""

import numpy as np

from rollstat._basics.arrays import Floats

METHODS = ("bh", "by", "holm", "bonferroni")


def adjust_rows(p: Floats, method: str) -> Floats:
    """Each row of a matrix is one family of tests. NaN sorts last and takes no part."""
    count = np.count_nonzero(~np.isnan(p), axis=1, keepdims=True)
    if method == "bonferroni":
        return np.asarray(np.minimum(p * count, 1))
    order = np.argsort(p, axis=1)
    ordered, rank = np.take_along_axis(p, order, axis=1), np.arange(1, p.shape[1] + 1)
    if method == "holm":
        scaled = np.maximum.accumulate(ordered * (count - rank + 1), axis=1)
    else:
        scaled = ordered * count / rank
        if method == "by":
            scaled *= np.concatenate([[0], np.cumsum(1 / rank)])[count]
        scaled = np.fmin.accumulate(scaled[:, ::-1], axis=1)[:, ::-1]
    adjusted = np.empty_like(p)
    np.put_along_axis(adjusted, order, np.minimum(scaled, 1), axis=1)
    return adjusted
