"""Confidence intervals for the estimates behind tests. One-sided tests get one-sided intervals."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np

from rollstat._basics.arrays import Floats
from rollstat._inference import standard
from rollstat._inference.outcome import Outcome

# From an outcome with its details, and the chance of a miss, to the two limits.
Interval: TypeAlias = Callable[[Outcome, float], tuple[Floats, Floats]]
Limit = TypeVar("Limit", covariant=True)


class ConfidenceInterval(NamedTuple, Generic[Limit]):
    low: Limit
    high: Limit


def around(
    outcome: Outcome, centre: Floats, stderr: Floats, critical: float | Floats
) -> tuple[Floats, Floats]:
    side = outcome.plan.side
    with np.errstate(all="ignore"):
        margin = (side or 1) * critical * stderr
        low = -np.inf if side < 0 else centre - margin
        high = np.inf if side > 0 else centre + margin
    undefined = np.isnan(outcome.statistic)
    return np.where(undefined, np.nan, low), np.where(undefined, np.nan, high)


def of_estimate(outcome: Outcome, alpha: float) -> tuple[Floats, Floats]:
    """The first two details are the estimate and its standard error."""
    estimate, stderr, *_ = outcome.details
    return around(outcome, estimate, stderr, outcome.plan.null.critical(outcome, alpha))


def of_correlation(outcome: Outcome, alpha: float) -> tuple[Floats, Floats]:
    """An interval by Fisher's transformation, whatever the method for p-values."""
    correlation, *_ = outcome.details
    with np.errstate(all="ignore"):
        angle, stderr = np.arctanh(correlation), 1 / np.sqrt(outcome.n() - 3.0)
    low, high = around(outcome, angle, stderr, standard.NORMAL.critical(outcome, alpha))
    return np.tanh(low), np.tanh(high)


def by_inversion(
    outcome: Outcome, alpha: float, estimate: Floats, stderr: Floats, null_value: float
) -> tuple[Floats, Floats]:
    """The null values that the test would keep, where its standard error depends on them. They
    lie between the roots of a quadratic, or else have no bound."""
    _, tilt, curvature = outcome.error_by_null()
    side, critical = outcome.plan.side, outcome.plan.null.critical(outcome, alpha)
    with np.errstate(all="ignore"):
        excess = np.where(curvature > 0, (estimate - null_value) / stderr, 0)
        room = 1 / critical**2 - curvature
        lean = tilt - excess * curvature
        at_estimate = np.maximum(1 - excess * (tilt + lean), 0)
        half = np.sqrt(lean**2 + room * at_estimate) * np.sign(critical * (side or 1))
        low = np.where((room <= 0) | (side < 0), -np.inf, estimate - stderr * (lean + half) / room)
        high = np.where((room <= 0) | (side > 0), np.inf, estimate - stderr * (lean - half) / room)
    undefined = np.isnan(outcome.statistic)
    return np.where(undefined, np.nan, low), np.where(undefined, np.nan, high)
