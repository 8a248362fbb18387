"""Every test over real daily market series, then a scan and a search for changes."""

import time
from functools import partial
from pathlib import Path

import markets
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import rollstat as rs

WINDOW = 252
PICTURE = Path("build/demo.png")
TABLE = {"index": False, "float_format": "{:.3g}".format}


def ask_every_question(prices: pd.DataFrame) -> None:
    levels = prices["nasdaq"], prices["sp500"]
    x, y = (own.diff() for own in levels)
    before, overlapping = {"reference": WINDOW}, {"lookahead": 10, "method": "ewc"}
    robust, finite = {"robust": True}, {"method": "finite"}
    factors = prices[["sp500", "wti"]].diff()
    one_lag, oil, monthly = finite | {"lags": 1}, prices["wti"], robust | {"horizon": 21}
    print(f"\n{'the NASDAQ, in each window of a year':65} latest p  rejected at 5%     time")
    for test, question, data, options in [
        ("ttest", "is the mean return zero?", [x], robust),
        ("ztest", "the same, read against the normal", [x], {}),
        ("overlap_ttest", "is the mean 10-day return zero?", [levels[0].diff(10)], overlapping),
        ("sharpe_test", "is the Sharpe ratio zero?", [x], robust),
        ("sign_test", "is the median return zero?", [x], {}),
        ("wilcoxon", "are returns symmetric about zero?", [x], {}),
        ("jarque_bera", "are they normal?", [x], finite),
        ("runs_test", "do ups and downs come in random order?", [x], {}),
        ("ljung_box", "are returns free of autocorrelation?", [x], robust),
        ("variance_ratio", "do they neither trend nor revert?", [x], {}),
        ("mann_kendall", "is the size of its moves free of trend?", [x.abs()], robust),
        ("adf", "does the price have a unit root?", levels[:1], one_lag),
        ("pearson", "are returns uncorrelated with the S&P's?", [x, y], robust),
        ("spearman", "the same, by ranks", [x, y], robust),
        ("regression", "is their beta to it one?", [x, y], robust | {"beta0": 1}),
        ("factor_regression", "is alpha zero, beside the S&P and oil?", [x, factors], robust),
        ("predictive_regression", "is oil's price no guide to next month?", [x, oil], monthly),
        ("engle_granger", "do the two prices wander apart?", levels, one_lag),
        ("shift_test", "has the size of its moves shifted?", [x.abs()], {"reference": 2520}),
        ("welch", "is the mean as in the year before?", [x], before),
        ("mann_whitney", "the same, by ranks", [x], before),
        ("ks_test", "is the whole distribution?", [x], before),
    ]:
        arrays = [own.to_numpy() for own in data]
        run = partial(getattr(rs.rolling, test), *arrays, window=WINDOW, min_periods=240, **options)
        _ = run().pvalue  # so that no table is read while it is timed
        start, pvalues = time.perf_counter(), run().pvalue
        seconds, share = time.perf_counter() - start, (pd.Series(pvalues).dropna() <= 0.05).mean()
        print(f"{test + ':':23}{question:42}{pvalues[-1]:9.2g}{share:16.0%}{1e3 * seconds:6.1f} ms")


def screen(prices: pd.DataFrame) -> None:
    found = rs.scan(
        prices[["sp500", "vix", "wti"]].diff(),
        {"spearman": {"robust": True}},
        WINDOW,
        min_periods=200,
        pairs=True,
    )
    print("\nEvery pair of three markets in the last year, with false discoveries held to 5%")
    print(found.to_string(**TABLE))


def watch(prices: pd.DataFrame) -> None:
    sizes = prices["sp500"].diff().abs().rename("Size of the S&P 500's daily moves")
    found = rs.changes(100 * sizes, window=20, horizon=WINDOW)
    print("\nWhen did the S&P's moves change in size, in percent? At a 5% risk a year:")
    print(
        found[["since", "noticed", "before", "after", "low", "high", "pvalue"]].to_string(**TABLE)
    )
    quiet = np.random.default_rng(0).permuted(np.tile(100 * sizes.dropna(), (200, 1)), axis=1)
    trial, later = quiet[:, : 1400 + WINDOW].T, np.arange(1400 + WINDOW)[:, np.newaxis] >= 1500
    options = {"window": 20, "reference": 1400, "horizon": WINDOW}
    false, real = (rs.changes(trial + step * later, **options) for step in (0, 0.6))
    false, real = (len({*own["series"][own["noticed"] >= 1400]}) / 200 for own in (false, real))
    print(f"Shuffled, {false:.0%} of years alarm, and {1 - real:.0%} miss a planted rise of 0.6")
    figure, ax = plt.subplots(figsize=(9, 3), layout="constrained")
    rs.plot.changes(found, 100 * sizes, ax=ax)
    PICTURE.parent.mkdir(exist_ok=True)
    figure.savefig(PICTURE, dpi=100)
    print(f"Wrote {PICTURE}")


def main() -> None:
    prices = markets.log_prices()
    first, last = prices.index[[0, -1]]
    print(f"rollstat {rs.__version__}, vector path: {rs.get_config()['simd']}")
    print(f"{len(prices):,} days of {', '.join(prices)} from arch, {first:%Y} to {last:%Y}")
    ask_every_question(prices)
    screen(prices)
    watch(prices)


if __name__ == "__main__":
    main()
