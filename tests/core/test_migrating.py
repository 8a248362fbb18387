"""Each pair of calls in docs/migrating.md gives one p-value, with ties, zeros and gaps too."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.regression.rolling import RollingOLS
from statsmodels.sandbox.stats.runs import runstest_1samp
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.stats.multitest import multipletests
from statsmodels.tools import add_constant
from statsmodels.tsa.stattools import adfuller, coint

import rollstat as rs

PAGE = (Path(__file__).parents[2] / "docs/migrating.md").read_text("utf-8")
SAMPLES, WINDOWS = (
    re.findall(r"(?m)^\| `(.*)` \| `(.*)` \|$", own) for own in PAGE.split("| with")
)
NAMES = {"rs": rs, "stats": stats, "pd": pd}
for peer in (
    RollingOLS,
    runstest_1samp,
    acorr_ljungbox,
    multipletests,
    add_constant,
    adfuller,
    coint,
):
    NAMES[peer.__name__] = peer
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


def pair(seed, rows=None):
    """Continuous, then with ties and zeros, then with values at the mean too."""
    rng = np.random.default_rng(seed)
    x = rng.standard_t(5, rows or rng.integers(22, 150)) + 0.2
    y = 0.3 * x + rng.standard_normal(len(x))
    if seed % 3:
        x, y = (2 * x).round(), (2 * y).round()
    if seed % 3 == 2:
        x[0] -= x.sum()
    return x, y


def pvalue(call, x, y):
    found = eval(call, NAMES | {"x": x, "y": y})
    return found.pvalue if hasattr(found, "pvalue") else getattr(found, "values", [found])[0][1]


@pytest.mark.parametrize(("theirs", "ours"), SAMPLES)
@pytest.mark.parametrize("seed", range(12))
def test_whole_samples(theirs, ours, seed):
    x, y = pair(seed)
    wanted = pytest.approx(pvalue(theirs, x, y), rel=1e-8, abs=0)
    assert pvalue(ours, x, y) == wanted
    gaps = np.random.default_rng(seed).integers(0, len(x), 5)
    x, y = (np.insert(own, gaps, np.nan) for own in (x, y))
    assert np.isnan(pvalue(ours, x, y))
    assert pvalue(f'{ours[:-1]}, nan_policy="omit")', x, y) == wanted


@pytest.mark.parametrize(("theirs", "ours"), SAMPLES)
def test_the_last_window(theirs, ours):
    x, y = pair(1, 100)
    if 'cutoff="mean"' in ours:
        with pytest.raises(ValueError, match="cutoff"):
            rs.rolling.runs_test(x, window=40, cutoff="mean")
        theirs, ours = f"{theirs[:-1]}, cutoff=1)", ours.replace('"mean"', "1")
    rolling = f"{ours[:-1]}, window=40)".replace("rs.", "rs.rolling.")
    if re.match(r"rs\.(welch|mann_whitney|ks_test)", ours):
        rolling, y = rolling.replace("x, y", "x, reference=y"), y[-40:]
    found = eval(rolling, NAMES | {"x": x, "y": y}).pvalue[-1]
    assert found == pytest.approx(pvalue(theirs, x[-40:], y[-40:]), rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("theirs", "ours"), [own for own in WINDOWS if "pvalue" in own[1] or "adjust" in own[1]]
)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("has_gaps", [False, True])
def test_windows(theirs, ours, seed, has_gaps):
    x, y = pair(seed, 200)
    names = {"y": y, "factors": np.c_[y, pair(seed + 3, 200)[0]], "p": stats.norm.sf(x)}
    x[[70, 190]] = np.nan if has_gaps else 1
    names |= NAMES | {"x": x, "s": pd.Series(x)}
    np.testing.assert_allclose(eval(ours, names), eval(theirs, names), 1e-8)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("rows", range(10, 24))
def test_statsmodels_cointegration_differs_only_at_the_lengths_named(rows):
    x, y = np.random.default_rng(rows).standard_normal((2, rows)).cumsum(axis=1)
    is_same = rs.engle_granger(x, y).pvalue == pytest.approx(coint(x, y)[1], rel=1e-6)
    assert is_same == (rows % 2 or rows > 20)
