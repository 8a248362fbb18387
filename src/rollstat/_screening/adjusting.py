"""Corrections for multiple testing."""

import numpy as np

from rollstat._basics.arrays import Floats
from rollstat._core.ranks.ranks import adjust_by_rank

METHODS = ("bh", "by", "holm", "bonferroni")


def adjust_rows(p: Floats, method: str) -> Floats:
    """Each row of a matrix is one family of tests. NaN takes no part."""
    if method != "bonferroni":
        return adjust_by_rank(p, method)
    return np.asarray(np.minimum(p * np.count_nonzero(~np.isnan(p), axis=1, keepdims=True), 1))
