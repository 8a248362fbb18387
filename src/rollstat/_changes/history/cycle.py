"""Takes a cycle out of a whole series, and leaves its steps as they are.

The cycle has one shape. A change may scale it, as when traffic doubles or stops, so its amplitude
is fitted between the steps that a first search found.
"""

from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Floats
from rollstat._changes.spikes import Clipper
from rollstat._changes.tracks import Phases, Unsearchable

FEWEST_PERIODS = 3
_LEAST_AMPLITUDE = 0.25  # of rows that the shape is learnt from, beside the larger ones
_MOST_AMPLITUDE = 100
_TWO_MOVES = 2.02  # the median of their sum in Gaussian noise, in deviations


class _Moments(NamedTuple):
    """Moments of the shape, x, and the values, y, in a stretch. Squares are about the means."""

    n: int
    x: float
    y: float
    xx: float
    xy: float
    yy: float

    @classmethod
    def of(cls, x: Floats, y: Floats) -> Self:
        if not len(x):
            return cls(0, 0, 0, 0, 0, 0)
        x_mean, y_mean = x.mean(), y[0] + (y - y[0]).mean()
        x, y = x - x_mean, y - y_mean
        return cls(len(x), *map(float, (x_mean, y_mean, x @ x, x @ y, y @ y)))

    def joined(self, other: "_Moments") -> "_Moments":
        share = other.n / max(self.n + other.n, 1)
        x, y, weight = other.x - self.x, other.y - self.y, self.n * share
        return _Moments(
            self.n + other.n, self.x + share * x, self.y + share * y,
            self.xx + other.xx + weight * x * x, self.xy + other.xy + weight * x * y,
            self.yy + other.yy + weight * y * y,
        )  # fmt: skip

    @property
    def amplitude(self) -> float:
        return min(max(self.xy / self.xx, 0), _MOST_AMPLITUDE) if self.xx else 1

    def squares(self, amplitude: float | None = None) -> float:
        """The sum of squares of the residuals; by default, at the best amplitude."""
        amplitude = self.amplitude if amplitude is None else amplitude
        return max(self.yy + amplitude * (amplitude * self.xx - 2 * self.xy), 0)


class Cycle:
    def __init__(self, values: Floats, phases: Phases, clipper: Clipper) -> None:
        self.values, self.slots, self.clipper = values, phases.slots, clipper
        periods, self.period = np.unique(phases.ticks // self.slots, return_inverse=True)
        if len(periods) < FEWEST_PERIODS or len(periods) * self.slots > 20 * len(values):
            raise Unsearchable(
                f"values for fewer than {FEWEST_PERIODS} periods",
                f"data must have values throughout at least {FEWEST_PERIODS} periods; got "
                f"{len(values):,} values, for a period of {self.slots:,} rows",
            )
        self.slot = phases.ticks % self.slots
        table = self._by_period(values)
        table -= _median(table)[:, np.newaxis]
        # Periods in which the series was dead would outvote the others.
        sizes = np.nanmean(abs(self._by_period(clipper(table[self.period, self.slot]))), axis=1)
        is_alive = (sizes >= _LEAST_AMPLITUDE * np.quantile(sizes, 0.75))[self.period]
        self.shape = self._shape_of(table[self.period, self.slot], is_alive)
        self.amplitudes = np.ones(len(values))
        self._learn(values, self.amplitudes, is_alive)

    def removed(self) -> Floats:
        return self.values - self.shape

    def removed_between(self, edges: list[int], penalty: float) -> Floats:
        """The values less their cycle, with the shape learnt afresh, now that the steps at those
        rows are known."""
        amplitudes, levels = self._fit(edges, penalty)
        is_alive = amplitudes >= _LEAST_AMPLITUDE
        self._learn(self.values - levels, np.where(is_alive, amplitudes, 1), is_alive)
        self.amplitudes = self._fit(edges, penalty)[0]
        return self.values - self.amplitudes * self.shape

    def noise(self, adjusted: Floats) -> Floats:
        """The deviation at each row's phase, from the moves there. It may grow with the cycle."""
        moves = np.pad(abs(np.diff(adjusted)), 1, "edge")
        growth = np.maximum(self.amplitudes, 1)
        usual = _median(self._by_period((moves[1:] + moves[:-1]) / growth).T) / _TWO_MOVES
        return usual[self.slot] * growth

    def _by_period(self, values: Floats) -> Floats:
        table = np.full((self.period.max() + 1, self.slots), np.nan)
        table[self.period, self.slot] = values
        return table

    def _shape_of(self, departures: Floats, is_alive: NDArray[np.bool_]) -> Floats:
        shape = _median(self._by_period(np.where(is_alive, departures, np.nan)).T)
        is_known = ~np.isnan(shape)
        return np.where(is_known, shape - shape[is_known].sum() / max(is_known.sum(), 1), 0)[
            self.slot
        ]

    def _learn(self, values: Floats, amplitudes: Floats, is_alive: NDArray[np.bool_]) -> None:
        """Learn the shape from the departures from a running mean of one period, which takes out
        any trend. The shape so far lets spikes be clipped, and keeps gaps from biasing that
        mean."""
        rest = self._by_period(self.clipper(values - amplitudes * self.shape)).ravel()
        is_known, centre = ~np.isnan(rest), _median(rest[np.newaxis])[0]
        totals = np.append(0, np.where(is_known, rest - centre, 0).cumsum())
        counts = np.append(0, is_known.cumsum())
        cells = self.period * self.slots + self.slot
        start = (cells - self.slots // 2).clip(0, cells.max() + 1 - self.slots)
        stop = start + self.slots
        level = centre + (totals[stop] - totals[start]) / (counts[stop] - counts[start])
        self.shape = self._shape_of((values - level) / amplitudes, is_alive)

    def _fit(self, edges: list[int], penalty: float) -> tuple[Floats, Floats]:
        """The amplitude and level at each row. Stretches that one line fits are joined, and a new
        amplitude must fit clearly better than the one before."""
        rest = self.removed()
        is_plain = self.clipper(rest) == rest
        largest = max(abs(self.shape).max(), abs(self.values[is_plain]).max(initial=0))
        # An amplitude rests on the peaks, whose noise may be far above the rest's.
        peak_noise = np.quantile(self.noise(rest), 0.9)
        unit = (
            max(abs(np.diff(rest[is_plain])).sum() / len(rest), peak_noise, 1e-100 * largest) or 1.0
        )
        stretches: list[tuple[int, _Moments]] = []
        for start, stop in pairwise(edges):
            kept = start + np.flatnonzero(is_plain[start:stop])
            new = _Moments.of(self.shape[kept] / unit, self.values[kept] / unit)
            if stretches:
                length, old = stretches[-1]
                both, apart = old.joined(new), old.squares() + new.squares()
                variance = max(apart / max(both.n, 1), both.amplitude**2, 1)
                if both.squares() - apart <= penalty * variance:
                    stretches[-1] = length + stop - start, both
                    continue
            stretches.append((stop - start, new))
        amplitude, fits = 1.0, []
        for length, stretch in stretches:
            gain = stretch.squares(amplitude) - stretch.squares()
            if length >= self.slots or gain > max(
                stretch.squares(), penalty * max(amplitude, 1) ** 2
            ):
                amplitude = (
                    stretch.amplitude
                    if stretch.xx > penalty * stretch.n / self.slots
                    else amplitude
                )
            fits.append((amplitude, unit * (stretch.y - amplitude * stretch.x)))
        amplitudes, levels = np.repeat(fits, [length for length, _ in stretches], axis=0).T
        return amplitudes, levels


def _median(table: Floats) -> Floats:
    """The median of each row's values that are not NaN. NumPy's own is slow, and warns of a row
    with none."""
    ordered, counts = np.sort(table), np.count_nonzero(~np.isnan(table), axis=1)
    low, high = (ordered[np.arange(len(table)), (counts - k) // 2] for k in (1, 0))
    return np.asarray(low + (high - low) / 2)
