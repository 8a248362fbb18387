"""Noise without a change, and checks of what `rs.changes` finds in it."""

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

SURE = 1e-5  # an alpha at which no seed gives a false change


def autoregression(rng, shape, phi):
    steps = rng.standard_normal((shape[0] + 200, *shape[1:]))
    return lfilter([np.sqrt(1 - phi**2)], [1, -phi], steps, axis=0)[200:]


def ramp(low, high, shape):
    return np.linspace(low, high, shape[0])[:, np.newaxis]


STEADY = {
    "white": lambda rng, shape: rng.standard_normal(shape),
    "fat": lambda rng, shape: rng.standard_t(3, shape),
    "skewed": lambda rng, shape: rng.lognormal(size=shape),
    "dependent": lambda rng, shape: autoregression(rng, shape, 0.5),
    "persistent": lambda rng, shape: autoregression(rng, shape, 0.9),
    "rare counts": lambda rng, shape: rng.poisson(0.1, shape),
    "two modes": lambda rng, shape: rng.standard_normal(shape) + 6 * (rng.random(shape) < 0.3),
    "growing": lambda rng, shape: rng.standard_normal(shape) * ramp(1, 4, shape),
}
MOVING = {
    "walk": lambda rng, shape: rng.standard_normal(shape).cumsum(axis=0),
    "trend": lambda rng, shape: rng.standard_normal(shape) + ramp(0, 5, shape),
}


def most_of(trials, chance):
    """A count that is passed once in a million seeds."""
    return stats.binom.isf(1e-6, trials, chance)


def fewest_of(trials, chance):
    return stats.binom.ppf(1e-6, trials, chance)


def assert_steps(found, steps, error=1.5):
    """`steps` maps each row to its size, and no other may be found."""
    assert found["since"].tolist() == list(steps)
    assert found["difference"] == pytest.approx(list(steps.values()), abs=error)
