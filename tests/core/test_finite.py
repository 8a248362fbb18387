"""Jarque-Bera p-values at the actual sample size."""

import numpy as np
import pytest

import rollstat as rs
from rollstat._core.tails.tails import TableJob
from rollstat._inference import tabled


def read(statistic, n, alpha=0.0):
    statistic = np.atleast_1d(statistic)
    job = TableJob(tabled.jarque_bera().table, statistic, np.full(statistic.size, n), alpha)
    job.run(0, job.task_count)
    return job.out


@pytest.mark.parametrize("n", [4, 10, 20, 31, 60, 135, 252, 850, 4000])
@pytest.mark.bulk
def test_fresh_normal_samples_are_rejected_at_the_nominal_rate(n):
    """Windows overlap, but together they hold at least `trials` independent samples."""
    trials = min(400_000, 20_000_000 // n)
    x = np.random.default_rng(n).standard_normal(n * trials)
    pvalues = rs.rolling.jarque_bera(x, window=n, method="finite").pvalue[n:]
    for alpha in (0.1, 0.05, 0.01):
        noise = 2 / np.sqrt(alpha * trials)
        assert np.mean(pvalues <= alpha) == pytest.approx(alpha, rel=max(0.05, noise))


@pytest.mark.parametrize("n", [3, 4, 5, 30, 31, 2500, 2501, 10**7])
def test_pvalues_fall_steadily_and_invert_to_critical_values(n):
    pvalues = read(np.concatenate([[0], np.geomspace(1e-6, 1e6, 5000)]), n)
    assert pvalues[0] == 1
    assert (np.diff(pvalues) <= 0).all()
    for alpha in (0.999, 0.5, 0.05, 1e-3, 1e-6, 1e-30):
        assert read(read(0.0, n, alpha), n) == pytest.approx(alpha, rel=1e-6)


def test_it_joins_the_chi_squared():
    statistic = np.array([0.5, 6, 18, 40])
    np.testing.assert_allclose(read(statistic, 10**8), np.exp(-statistic / 2), rtol=1e-3)


def test_three_values_have_a_known_distribution():
    """JB is 9/32 + sin(t)^2 / 4 for a uniform angle t."""
    angle = np.linspace(0.1, 1.5, 20)
    wanted = 1 - angle / (np.pi / 2)
    np.testing.assert_allclose(read(9 / 32 + np.sin(angle) ** 2 / 4, 3), wanted, rtol=0.02)


def test_all_forms_agree():
    x = np.random.default_rng(0).standard_t(3, 40)
    x[30] = np.nan
    options = {"window": 25, "min_periods": 3, "method": "finite"}
    whole = rs.jarque_bera(x[-25:], method="finite", nan_policy="omit")
    rolled, live = rs.rolling.jarque_bera(x, **options), rs.stream.JarqueBera(**options)
    live.extend(x)
    assert whole.statistic == rs.jarque_bera(x[-25:], nan_policy="omit").statistic
    assert [rolled.pvalue[-1], live.pvalue] == pytest.approx([whole.pvalue] * 2)
    assert rolled.critical_value()[-1] == live.critical_value() == whole.critical_value() < 5
    assert np.isnan(rolled.pvalue[:2]).all()
