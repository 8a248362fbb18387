"""The null distribution of a unit-root statistic at its own length, trend and choice of lags.

There are too many of those for a table, so each is simulated on first use, with a fixed seed.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._calls import dispatch, kernel_data
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._inference.outcome import Outcome
from rollstat._inference.standard import Null, by_count
from rollstat._plans.plan import Plan, make_plan

# Quantiles are kept at these log odds.
_GRID = np.concatenate([[-700.0], np.linspace(-17, 7, 97), [40.0]])
# The residual degrees of freedom that are simulated, beside all those below the first.
_NODES = (16, 24, 36, 56, 96, 192, 400)
_MOST_LAGS = 24  # more are simulated as so many, in a series shortened in proportion
_VALUES, _FEWEST_TRIALS, _MOST_TRIALS = 24_000_000, 60_000, 1_000_000  # in the first stage
_STAGES, _KEPT, _MOVES = 5, 2000, 10  # each keeps so many walks, and moves each so many times


class Case(NamedTuple):
    test: str
    trend: str  # which for engle_granger is that of its residuals' regression
    search: str | None
    lags: int  # the most, in a search
    degrees: int  # left by that many

    @property
    def trends(self) -> int:
        return len(self.trend.strip("n"))

    @property
    def length(self) -> int:
        return self.degrees + 2 * self.lags + 2 + self.trends


class FiniteUnitRoot(Null):
    def __init__(self, test: str, options: dict[str, Any]) -> None:
        search = options["lags"] if isinstance(options["lags"], str) else None
        self._case = Case(test, options.get("trend", "n"), search, 0, 0)
        self._lags = options["max_lags" if search else "lags"]

    def _quantiles(self, n: int) -> Floats:
        """Their inverse hyperbolic sines, in which a power tail is a straight line."""
        case, lags = self._case, self._lags
        if case.search:
            usual = math.ceil(12 * (n / 100) ** 0.25)
            lags = min(usual if lags is None else lags, n // 2 - case.trends - 1)
        degrees = n - case._replace(lags=lags).length
        if lags < 0 or degrees < (0 if case.search else 1):
            return np.full(len(_GRID), np.nan)
        if lags > _MOST_LAGS and degrees > _NODES[0]:
            degrees = max(round(degrees * _MOST_LAGS / lags), _NODES[0])
        return _interpolated(case._replace(lags=min(lags, _MOST_LAGS), degrees=degrees))

    def check_size(self, n: int) -> None:
        """Simulates as a stream is made, so that no tick with a full window has to."""
        self._quantiles(n)

    def pvalue(self, outcome: Outcome) -> Floats:
        counts, found = outcome.n(), np.arcsinh(outcome.statistic)
        known = np.flatnonzero(~np.isnan(found))
        known = known[np.argsort(counts[known], kind="stable")]
        for rows in filter(len, np.split(known, np.flatnonzero(np.diff(counts[known])) + 1)):
            found[rows] = np.interp(found[rows], self._quantiles(int(counts[rows[0]])), _GRID)
        return np.where(outcome.statistic == -np.inf, 0, 1 / (1 + np.exp(-found)))

    def critical(self, outcome: Outcome, alpha: float) -> Floats:
        odds = math.log(alpha) - math.log1p(-alpha)

        def at_counts(counts: Floats) -> Floats:
            return np.sinh([np.interp(odds, _GRID, self._quantiles(int(n))) for n in counts])

        return by_count(np.where(np.isnan(outcome.statistic), 0, outcome.n()), 1, at_counts)


def plan(test: str, options: dict[str, Any], setup: Setup, method: Any, asymptotic: Null) -> Plan:
    """The default method is not among the options, which stay as earlier releases know them."""
    if checks.choice("method", method, ("asymptotic", "finite")):
        return Plan(test, options | {"method": method}, setup, FiniteUnitRoot(test, options))
    return Plan(test, options, setup, asymptotic)


def _interpolated(case: Case) -> Floats:
    """In the reciprocal of the degrees of freedom. In the limit, lags make no difference."""
    if case.degrees <= _NODES[0] or case.degrees in _NODES:
        return _simulated(case)
    below = max(node for node in _NODES if node < case.degrees)
    above = min((node for node in _NODES if node > case.degrees), default=math.inf)
    limit = case._replace(search=None, lags=0, degrees=2 * _NODES[-1])
    longer = limit if above == math.inf else case._replace(degrees=int(above))
    share = (1 / case.degrees - 1 / above) / (1 / below - 1 / above)
    return share * _simulated(case._replace(degrees=below)) + (1 - share) * _simulated(longer)


@lru_cache(maxsize=4096)
def _simulated(case: Case) -> Floats:
    """By subset simulation (Au and Beck, 2001). Each stage takes its walks with the lowest
    statistics, and breeds the next from them by small moves that keep them that low."""
    options: dict[str, Any] = {"lags": case.search or case.lags}
    options["max_lags"] = case.lags if case.search else None
    run = make_plan(case.test, options | ({"trend": case.trend} if case.test == "adf" else {}))

    def statistics_of(steps: Floats) -> Floats:
        x, *y = np.moveaxis(steps.cumsum(axis=2), 1, 0)
        data = kernel_data.of_arrays(run.inputs, x, y[0] if y else None, 1, None)
        return np.arcsinh(dispatch.sample_outcome(run, data, "omit", None).statistic)

    stride = 0.3
    rng, shape = np.random.default_rng(2026), (1 + (case.test != "adf"), case.length)
    trials = min(max(_VALUES // case.length, _FEWEST_TRIALS), _MOST_TRIALS)

    def fresh() -> Iterator[tuple[Floats, Floats]]:
        for _ in range(0, trials, batch := 500_000 // case.length):
            steps = rng.standard_normal((batch, *shape))
            yield steps, statistics_of(steps)

    def bred(steps: Floats, own: Floats) -> Iterator[tuple[Floats, Floats]]:
        nonlocal stride
        bound = own.max()
        for _ in range(_MOVES):
            moved = stride * rng.standard_normal(steps.shape) + math.sqrt(1 - stride**2) * steps
            is_low = (tried := statistics_of(moved)) <= bound
            steps[is_low], own[is_low] = moved[is_low], tried[is_low]
            stride = min(stride * math.exp(is_low.mean() - 0.35), 1)
            yield steps, own

    batches, share, values, tails = fresh(), 1.0, [], []
    for _ in range(_STAGES):
        found, steps, own = _lowest(batches, shape)
        if len(found) <= _KEPT:
            return np.full(len(_GRID), np.nan)
        values.append(found[_KEPT:])
        tails.append(np.arange(_KEPT + 0.5, len(found)) * share / len(found))
        batches, share = bred(steps, own), share * _KEPT / len(found)
    return _on_grid(np.concatenate(values[::-1]), np.concatenate(tails[::-1]), case.degrees)


def _lowest(
    batches: Iterator[tuple[Floats, Floats]], shape: tuple[int, int]
) -> tuple[Floats, Floats, Floats]:
    """All the statistics in order; and the steps of the lowest walks, with their statistics."""
    found, steps, own = [], np.empty((0, *shape)), np.empty(0)
    for more, theirs in batches:
        is_finite = np.isfinite(theirs)
        found.append(theirs[is_finite])
        is_low = is_finite & (theirs < (own[-1] if len(own) == _KEPT else np.inf))
        own = np.append(own, theirs[is_low])
        order = np.argsort(own, kind="stable")[:_KEPT]
        steps, own = np.concatenate([steps, more[is_low]])[order], own[order]
    return np.sort(np.concatenate(found)), steps, own


def _on_grid(values: Floats, tails: Floats, degrees: int) -> Floats:
    """Beyond what the trials show, the tail is a power, and no thinner than Student's."""
    odds = np.log(tails) - np.log1p(-tails)
    edge, inner = np.interp([odds[0], odds[0] + 3], odds, values)
    slope = max((inner - edge) / 3, 1 / max(degrees, 1))
    found: Floats = np.interp(_GRID, odds, values) + slope * np.minimum(_GRID - odds[0], 0)
    found[-1] = found[-2] + 3
    return found
