import mpmath as mp
import numpy as np
import pytest

import rollstat as rs
from rollstat._core.tails.tails import QuantileJob

mp.mp.dps = 60
RNG = np.random.default_rng(0)
X = np.concatenate([RNG.uniform(-37, 37, 500), RNG.uniform(-2, 2, 200), [0, 1e-300, -1e-9]])
P = np.concatenate(
    [
        10 ** RNG.uniform(-300, 0, 200),
        RNG.random(200),
        1 - 10 ** RNG.uniform(-16, -1, 50),
        0.5 + RNG.uniform(-2e-3, 2e-3, 50),
        [1e-300, 5e-324, 0.5 + 2e-16],
    ]
)


@pytest.mark.parametrize(
    ("function", "exact", "scale"),
    [
        (rs.normal.erfc, mp.erfc, 0.707),
        (rs.normal.pdf, mp.npdf, 1),
        (rs.normal.cdf, mp.ncdf, 1),
        (rs.normal.sf, lambda x: mp.ncdf(-x), 1),
    ],
)
def test_against_mpmath(function, exact, scale):
    wanted = [float(exact(mp.mpf(x))) for x in X * scale]
    np.testing.assert_allclose(function(X * scale), wanted, rtol=1e-12, atol=0)


def errors(x, p):
    """How far each x is from the true quantile of p."""
    return np.array([float((mp.ncdf(v) - q) / mp.npdf(v)) for v, q in zip(x, p, strict=True)])


def test_quantiles():
    x = rs.normal.ppf(P)
    error = np.abs(errors(x, P))
    assert (error <= 1e-14 * np.maximum(1, np.abs(x))).all()
    assert (error <= 1e-12 * np.abs(x)).all()
    np.testing.assert_array_equal(rs.normal.isf(P), -x)


@pytest.mark.parametrize("start", [0, 5, 38.9])
def test_the_bracket_rescues_a_bad_first_guess(start):
    job = QuantileJob(P, upper=False, start=start)
    job.run(0, job.task_count)
    np.testing.assert_allclose(job.out, rs.normal.ppf(P), rtol=1e-14, atol=1e-14)


def test_special_values():
    inf, nan = np.inf, np.nan
    ends = [-inf, -1e300, 0, 1e300, inf, nan]
    np.testing.assert_array_equal(rs.normal.cdf(ends), [0, 0, 0.5, 1, 1, nan])
    np.testing.assert_array_equal(rs.normal.erfc(ends), [2, 2, 1, 0, 0, nan])
    np.testing.assert_array_equal(rs.normal.pdf([-inf, 1e300, nan]), [0, 0, nan])
    got = rs.normal.ppf([0, 0.5, 1, -0.1, 1.1, inf, nan])
    np.testing.assert_array_equal(got, [-inf, 0, inf, nan, nan, nan, nan])


@pytest.mark.parametrize("name", rs.normal.__all__)
def test_shapes_and_kinds_of_input(name):
    function, grid = getattr(rs.normal, name), RNG.random((40, 70)).astype(np.float32)
    assert type(function(1)) is float
    assert function(grid.T)[3, 5] == function(grid[5, 3]) == function(grid[5].tolist())[3]
    assert function(np.empty((0, 2))).shape == (0, 2)
    assert np.isnan(function(np.ma.array([0.1, 0.2], mask=[1, 0]))).tolist() == [True, False]
    with pytest.raises(TypeError, match="must hold real numbers"):
        function("0.5")
