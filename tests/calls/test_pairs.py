"""Scans of pairs wide enough for matrix products, beside exact arithmetic and single tests."""

import awkward
import numpy as np
import oracle
import pytest

import rollstat as rs

ASKED = [
    ("pearson", {}),
    ("pearson", {"rho0": 0.3, "alternative": "less"}),
    ("pearson", {"method": "t"}),
    ("pearson", {"robust": True}),
    ("spearman", {}),
    ("spearman", {"method": "t", "alternative": "greater"}),
    ("engle_granger", {"lags": 0}),
    ("engle_granger", {"lags": 1}),
    ("engle_granger", {"lags": 4}),
    ("engle_granger", {}),
    ("engle_granger", {"lags": "bic", "max_lags": 3}),
]


def universe(rows):
    """Every kind of awkward series, twice, and some that follow a walk ever more tightly."""
    columns = [own for kind in awkward.KINDS for own in awkward.series(kind, 2, rows, 40)]
    walk, noise = np.random.default_rng(rows).standard_normal((2, rows))
    columns += [3 * walk.cumsum() + 10.0**-k * np.roll(noise, k) for k in (0, 1, 2, 3, 6, 30)]
    return np.column_stack([*columns, np.arange(rows), np.full(rows, 0.1)])


def assert_matches_single_tests(data, name, options):
    found = rs.scan(data, {name: options}, pairs=True, details=True)
    first, second = np.triu_indices(data.shape[1], 1)
    np.testing.assert_array_equal([found["series"], found["against"]], [first, second])
    wanted = getattr(rs, name)(data[:, first], data[:, second], nan_policy="omit", **options)
    np.testing.assert_array_equal(found["n"], wanted.n)
    np.testing.assert_allclose(found["statistic"], wanted.statistic, rtol=1e-10, atol=1e-10)
    np.testing.assert_allclose(found["pvalue"], wanted.pvalue, rtol=1e-7, atol=1e-300)
    for detail in {"correlation", "coefficient", "lags_used"} & set(found.dtype.names):
        np.testing.assert_allclose(found[detail], getattr(wanted, detail), rtol=1e-9, atol=1e-10)
    if name == "engle_granger":  # a slope is bounded beside its standard error
        with np.errstate(all="ignore"):
            spread = np.fmax.reduce(data / 2) - np.fmin.reduce(data / 2)
            room = np.nan_to_num(1e-14 * spread[first] / spread[second])
            is_close = np.vectorize(np.isclose)  # NumPy 1 takes only one tolerance
            assert is_close(found["slope"], wanted.slope, 1e-10, room, True).all()
    return found


@pytest.mark.parametrize(("name", "options"), ASKED)
@pytest.mark.parametrize("rows", [3, 4, 7, 12, 129, 300])
def test_every_pair_is_as_if_tested_alone(name, options, rows):
    assert_matches_single_tests(universe(rows), name, options)


@pytest.mark.parametrize(("name", "options"), [own for own in ASKED if "robust" not in own[1]])
def test_pairs_against_exact_arithmetic(name, options):
    kinds = ("returns", "random_walk", "high_level", "heavy_ties", "spikes", "sorted")
    data = np.column_stack([own for kind in kinds for own in awkward.series(kind, 3, 150, 40)])
    for row in rs.scan(data, {name: options}, pairs=True, details=True)[::7]:
        wanted = oracle.expected(name, data[:, [row["series"], row["against"]]].T, **options)
        oracle.assert_agrees(row.__getitem__, wanted, len(data), row)


def test_rows_that_no_series_has_are_left_out():
    data = np.random.default_rng(0).standard_normal((60, 20)).cumsum(axis=0)
    data[[0, 1, 30, 59]], data[2, 5] = np.nan, np.nan
    for name in ("pearson", "spearman", "engle_granger"):
        found = assert_matches_single_tests(data, name, {})
        starts_late = (found["series"] == 5) | (found["against"] == 5)
        np.testing.assert_array_equal(found["first_time"], 2 + starts_late)
        assert (found["last_time"] == 58).all()


@pytest.mark.parametrize("rows", [40_000, 140_000])
def test_a_table_too_tall_to_copy(rows):
    data = np.random.default_rng(3).standard_normal((rows, 2_100_000 // rows + 2), np.float32)
    found = rs.scan(data, "pearson", pairs=True, details=True)
    wanted = np.corrcoef(data.astype(float).T)[np.triu_indices(data.shape[1], 1)]
    np.testing.assert_allclose(found["correlation"], wanted, rtol=0, atol=1e-14)


def test_finite_pvalues_and_min_periods():
    data = np.random.default_rng(1).standard_normal((40, 17)).cumsum(axis=0)
    assert_matches_single_tests(data, "engle_granger", {"lags": 1, "method": "finite"})
    assert np.isnan(rs.scan(data, pairs=True, window=41)["statistic"]).all()


def test_threads_other_tests_and_other_series_change_no_bit():
    pd = pytest.importorskip("pandas")
    data = pd.DataFrame(np.random.default_rng(2).standard_normal((300, 400)).cumsum(axis=0))
    tests = {"pearson": None, "regression": None, "engle_granger": {"lags": 2}}
    found = rs.scan(data, tests, pairs=True, workers=1)
    pd.testing.assert_frame_equal(found, rs.scan(data, tests, pairs=True, workers=3))
    for name, options in tests.items():
        part = rs.scan(data.loc[:, 7:50], {name: options}, pairs=True)
        same = found.query("test == @name and series >= 7 and against <= 50")
        np.testing.assert_array_equal(part["statistic"], same["statistic"])


@pytest.mark.parametrize("count", [1, 3, 20])
def test_both_orders(count):
    x = np.random.default_rng(0).standard_normal((80, count)).cumsum(axis=0)
    tests = {"engle_granger": {"lags": 1}, "welch": {}}
    found = rs.scan(x, tests, pairs="both", details=True)
    assert (
        len({*found[["series", "against", "test"]].tolist()})
        == len(found)
        == 2 * count * (count - 1)
    )
    for row in found:
        wanted = getattr(rs, row["test"])(
            x[:, row["series"]], x[:, row["against"]], **tests[row["test"]]
        )
        assert row["pvalue"] == pytest.approx(wanted.pvalue, rel=1e-8)
    np.testing.assert_allclose(found["pvalue_adjusted"][::2], rs.adjust(found["pvalue"][::2]))
    chunks = pytest.importorskip("dask.array").from_array(x, 7)
    spread = rs.scan(chunks, tests, pairs="both", details=True)
    assert spread[["series", "against"]].tolist() == found[["series", "against"]].tolist()
    np.testing.assert_allclose(spread["pvalue_adjusted"], found["pvalue_adjusted"], 1e-8)
