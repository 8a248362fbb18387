import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

import rollstat as rs

THEIR_NAMES = {"bh": "fdr_bh", "by": "fdr_by", "holm": "holm", "bonferroni": "bonferroni"}


@pytest.mark.parametrize("method", THEIR_NAMES)
def test_adjust_against_statsmodels_and_scipy(method):
    rng = np.random.default_rng(0)
    p = (rng.random((3, 60, 2)) ** 4).round(3)
    p[rng.random(p.shape) < 0.2] = np.nan
    p[2, :, 1] = np.nan
    adjusted = rs.adjust(p, method, axis=1)
    np.testing.assert_array_equal(np.isnan(adjusted), np.isnan(p))
    for i, j in [(0, 0), (1, 1), (2, 0)]:
        present = ~np.isnan(p[i, :, j])
        family, got = p[i, present, j], adjusted[i, present, j]
        np.testing.assert_allclose(
            got, multipletests(family, method=THEIR_NAMES[method])[1], rtol=1e-13
        )
        if method in ("bh", "by"):
            np.testing.assert_allclose(
                got, stats.false_discovery_control(family, method=method), rtol=1e-13
            )
    assert rs.adjust(np.empty((0, 3)), method).shape == (0, 3)


def test_adjust_keeps_labels_and_refuses_nonsense():
    p = pd.Series([0.01, None, 0.04], list("abc"), name="p")
    pd.testing.assert_series_equal(
        rs.adjust(p), pd.Series([0.02, None, 0.04], list("abc"), name="p")
    )
    assert rs.adjust(pl.DataFrame({"a": [0.01], "b": [0.04]}), axis=1).row(0) == (0.02, 0.04)
    for arguments, message in [
        (([1.2],), "from 0 to 1"),
        (([0.1], "sidak"), "method must"),
        ((0.1,), "dimension"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            rs.adjust(*arguments)


@pytest.mark.parametrize("window", [None, 25, 500])
def test_a_scan_is_the_whole_sample_test_of_the_latest_window(window):
    rng = np.random.default_rng(1)
    data, market = rng.standard_t(4, (80, 7)), rng.standard_normal(80)
    data[:, 2] += 1
    data[rng.random(data.shape) < 0.05] = data[:70, 6] = np.nan
    tests = {
        "ttest": {"alternative": "greater"},
        "runs_test": {"cutoff": "median"},
        "pearson": {"y": market},
    }
    found = rs.scan(data, tests, window, min_periods=15, adjust="holm", alpha=0.1)
    assert found.dtype.names == (
        "series",
        "test",
        "n",
        "statistic",
        "pvalue",
        "pvalue_adjusted",
        "reject",
    )
    latest = slice(-(window or 80), None)
    for name, options in tests.items():
        options = {
            key: np.tile(v[latest, None], 7) if key == "y" else v for key, v in options.items()
        }
        wanted, rows = (
            getattr(rs, name)(data[latest], nan_policy="omit", **options),
            found[found["test"] == name],
        )
        pvalue = np.where(wanted.n >= 15, wanted.pvalue, np.nan)
        assert (rows["series"].tolist(), rows["n"].tolist()) == (list(range(7)), wanted.n.tolist())
        np.testing.assert_array_equal(rows["pvalue"], pvalue)
        np.testing.assert_array_equal(rows["pvalue_adjusted"], rs.adjust(pvalue, "holm"))
        np.testing.assert_array_equal(rows["reject"], rows["pvalue_adjusted"] <= 0.1)
    assert found["reject"][6]
    assert np.isnan(found["statistic"][-1])


def test_defaults_and_shapes():
    data = np.random.default_rng(2).standard_normal((300, 8000)).astype(np.float32)
    found = rs.scan(data)
    assert found["test"][:5].tolist() == [
        "ttest",
        "jarque_bera",
        "runs_test",
        "sign_test",
        "wilcoxon",
    ]
    np.testing.assert_array_equal(found["statistic"][-5:], rs.scan(data[:, -1])["statistic"])
    assert np.isnan(rs.scan(data[:10, :2], window=11)["pvalue"]).all()
    unadjusted = rs.scan(data[:, :9], "ttest", adjust=None)
    np.testing.assert_array_equal(unadjusted["pvalue"], unadjusted["pvalue_adjusted"])
    assert (len(rs.scan(np.empty((5, 0)))), len(rs.scan(np.empty((0, 2))))) == (0, 10)
    assert rs.scan(np.ma.array(data[:4, :2], mask=np.eye(4, 2)))["n"].tolist() == [3] * 10


@pytest.mark.parametrize("test", ["ttest", "wilcoxon"])
def test_planted_effects_are_found_at_the_promised_rate(test):
    rng = np.random.default_rng(3)
    planted = np.arange(1000) < 200
    false_shares, found_shares = [], []
    for _ in range(40):
        reject = rs.scan(rng.standard_t(6, (252, 1000)) + 0.3 * planted, test, alpha=0.1)["reject"]
        false_shares.append(reject[~planted].sum() / reject.sum())
        found_shares.append(reject[planted].mean())
    # Benjamini-Hochberg gives alpha times the share of true nulls.
    assert np.mean(false_shares) == pytest.approx(0.1 * 0.8, abs=0.012)
    assert np.mean(found_shares) > 0.9


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tests": []}, "at least one test"),
        ({"tests": ["ttest", "ttest"]}, "each once"),
        ({"tests": ["t-test"]}, "tests must be one of"),
        ({"tests": {"ttest": 3}}, "dict of options"),
        ({"tests": {"ttest": {"mu": 0}}}, "'mu'"),
        ({"tests": ["overlap_ttest"]}, "lookahead"),
        ({"tests": ["pearson"]}, "needs a second series"),
        ({"tests": {"pearson": {"y": [1, 2]}}}, "y must have the shape"),
        ({"window": 0}, "window must"),
        ({"adjust": "sidak"}, "adjust must"),
        ({"alpha": 5}, "alpha must"),
        ({"by": "key"}, "must be a pandas, polars or Arrow table"),
        ({"data": np.zeros((2, 2, 2))}, "3 dimensions"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        rs.scan(**{"data": np.zeros((5, 2))} | options)


def run_python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)


def test_optional_packages_stay_unloaded():
    code = (
        "import sys, rollstat as rs; rs.scan([[1, 2], [3, 5]]); rs.stream.TTest(); rs.plot;"
        "print(*sorted({name.partition('.')[0] for name in sys.modules}))"
    )
    loaded = set(run_python(code).stdout.split())
    assert "numpy" in loaded
    assert not loaded & {
        "scipy",
        "narwhals",
        "pandas",
        "polars",
        "pyarrow",
        "dask",
        "matplotlib",
        "rich",
    }


@pytest.mark.parametrize(
    ("package", "use", "extra"),
    [
        ("matplotlib", "rs.rolling.ttest([1, 2]).plot()", "plot"),
        ("dask", "rs.scan('prices.parquet')", "dask"),
        ("pyarrow", "from rollstat.cli import main; main(['scan', 'prices.csv'])", "cli"),
    ],
)
def test_a_missing_package_names_its_extra(package, use, extra):
    done = run_python(f"import sys; sys.modules['{package}'] = None; import rollstat as rs; {use}")
    assert f"pip install 'rollstat[{extra}]'" in done.stderr.splitlines()[-1]
