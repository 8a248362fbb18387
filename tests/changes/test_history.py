"""`rs.changes` without a window."""

import numpy as np
import pytest
from planted import MOVING, STEADY, SURE, assert_steps, fewest_of, most_of
from scipy import ndimage, stats

import rollstat as rs
from rollstat._changes.spikes import Clipper

NOISES = STEADY | MOVING


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize(("rows", "alpha"), [(15, 0.05), (50, 0.05), (200, 0.2), (500, 0.01)])
def test_alpha_bounds_the_chance_of_a_false_change(noise, rows, alpha):
    found = rs.changes(NOISES[noise](np.random.default_rng(0), (rows, 500)), alpha=alpha)
    assert len({*found["series"]}) <= most_of(500, alpha)


@pytest.mark.parametrize(
    ("noise", "rows", "size", "at", "power"),
    [
        ("white", 200, 1, [100], 0.6),
        ("white", 40, 2, [20], 0.35),
        ("white", 15, 10, [8], 0.95),
        ("white", 200, 3, [195], 0.9),
        ("white", 200, 10, [197], 0.99),
        ("white", 200, 3, range(25, 200, 25), 0.9),
        ("white", 200, 10, range(10, 200, 10), 0.99),
        ("dependent", 200, 2, [100], 0.75),
        ("persistent", 200, 3, [100], 0.9),
        ("trend", 200, 4, [100], 0.9),
        ("walk", 200, 8, [100], 0.9),
    ],
)
def test_steps_are_found_within_five_rows(noise, rows, size, at, power):
    level = size * (np.searchsorted(at, np.arange(rows), "right") % 2)[:, np.newaxis]
    found = rs.changes(NOISES[noise](np.random.default_rng(1), (rows, 300)) + level)
    for row in at:
        assert len({*found["series"][abs(found["since"] - row) <= 5]}) >= fewest_of(300, power)


@pytest.mark.parametrize("noise", ["white", "dependent", "persistent", "trend", "walk"])
def test_the_interval_covers_the_step_and_not_a_drift(noise):
    x = NOISES[noise](np.random.default_rng(2), (200, 400))
    found = rs.changes(x + 20 * (np.arange(200) >= 120)[:, np.newaxis], alpha=0.001)
    assert (found["since"] == 120).sum() == 400
    assert len(found) <= 400 + most_of(400, 0.001)
    assert ((found["low"] < 20) & (found["high"] > 20)).sum() >= fewest_of(400, 0.92)
    assert np.median(found["high"] - found["low"]) < 7


def test_in_white_noise_the_figures_are_nearly_students():
    x = np.random.default_rng(3).standard_normal(400) + 3 * (np.arange(400) >= 150)
    (found,) = rs.changes(x, alpha=SURE)
    before, after = np.split(x, [found["since"]])
    wanted = stats.ttest_ind(after, before).confidence_interval()
    assert [found["before"], found["after"]] == pytest.approx(
        [before.mean(), after.mean()], abs=0.03
    )
    assert [found["low"], found["high"]] == pytest.approx(wanted, abs=0.1)
    assert (found["noticed"], found["until"]) == (-1, 399)


def test_steps_are_found_once_wherever_they_lie_among_the_blocks():
    rows = np.arange(1531, 60_000, 1531)
    steps = {int(row): 20 * (-1) ** k for k, row in enumerate(rows)}
    x = np.random.default_rng(4).standard_normal(60_002)
    x += 20 * (rows.searchsorted(np.arange(len(x)), "right") % 2)
    assert_steps(rs.changes(x, alpha=SURE), steps, error=0.3)


def test_a_step_too_small_for_one_block_is_found_in_a_long_series():
    x = np.random.default_rng(5).standard_normal(200_000) + 0.12 * (np.arange(200_000) >= 123_456)
    (found,) = rs.changes(x, alpha=SURE)
    assert found["since"] == pytest.approx(123_456, abs=4000)
    assert found["difference"] == pytest.approx(0.12, abs=0.025)


@pytest.mark.parametrize("rows", [*range(5, 45), 300])
def test_in_flat_data_clipping_is_the_running_median(rows):
    x = 3.0 * (np.arange(rows) >= 12) * (rows > 14)
    x[rows // 5 + 1] += 1e6 * (rows > 5)
    assert Clipper(100)(x).tolist() == ndimage.median_filter(x, 5, mode="mirror").tolist()


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (11, {}, "data must have at least 12 rows; got 11"),
        (0, {}, "data must have at least 12 rows; got 0"),
        (100, {"period": 50}, "data must have values throughout at least 3 periods"),
        (100, {"reference": 50}, "reference must be left out without a window"),
        (100, {"horizon": 50}, "horizon must be left out without a window"),
        (100, {"min_periods": 5}, "min_periods must be left out without a window"),
        (100, {"watch": "spread"}, "watch must be left out without a window"),
    ],
)
def test_bad_input(rows, options, message):
    with pytest.raises(ValueError, match=message):
        rs.changes(np.arange(rows), **options)
