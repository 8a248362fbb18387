"""Every test over real daily market series, then a scan and an alarm."""

import time
from pathlib import Path

import markets
import matplotlib.pyplot as plt
import pandas as pd

import rollstat as rs

WINDOW = 252
PICTURE = Path("build/demo.png")
TABLE = {"index": False, "float_format": "{:.3g}".format}


def ask_every_question(prices: pd.DataFrame) -> None:
    levels = prices["nasdaq"], prices["sp500"]
    x, y = (own.diff() for own in levels)
    before, overlapping = {"reference": WINDOW}, {"lookahead": 10, "method": "ewc"}
    print(f"\n{'the NASDAQ, in each window of a year':58} latest p  rejected at 5%     time")
    for test, question, data, options in [
        ("ttest", "is the mean return zero?", [x], {}),
        ("ztest", "the same, read against the normal", [x], {}),
        ("overlap_ttest", "is the mean 10-day return zero?", [levels[0].diff(10)], overlapping),
        ("sharpe_test", "is the Sharpe ratio zero?", [x], {}),
        ("sign_test", "is the median return zero?", [x], {}),
        ("wilcoxon", "are returns symmetric about zero?", [x], {}),
        ("jarque_bera", "are they normal?", [x], {"method": "finite"}),
        ("runs_test", "do ups and downs come in random order?", [x], {}),
        ("ljung_box", "are returns free of autocorrelation?", [x], {}),
        ("variance_ratio", "do they neither trend nor revert?", [x], {}),
        ("adf", "does the price have a unit root?", levels[:1], {}),
        ("pearson", "are returns uncorrelated with the S&P's?", [x, y], {}),
        ("spearman", "the same, by ranks", [x, y], {}),
        ("regression", "is their beta to it one?", [x, y], {"beta0": 1}),
        ("engle_granger", "do the two prices wander apart?", levels, {}),
        ("welch", "is the mean as in the year before?", [x], before),
        ("mann_whitney", "the same, by ranks", [x], before),
        ("ks_test", "is the whole distribution?", [x], before),
    ]:
        arrays, start = [own.to_numpy() for own in data], time.perf_counter()
        pvalues = getattr(rs.rolling, test)(*arrays, window=WINDOW, **options).pvalue
        seconds, share = time.perf_counter() - start, (pd.Series(pvalues).dropna() <= 0.05).mean()
        print(f"{test + ':':16}{question:42}{pvalues[-1]:9.2g}{share:16.0%}{1e3 * seconds:6.1f} ms")


def screen(prices: pd.DataFrame) -> None:
    found = rs.scan(prices.diff(), "spearman", WINDOW, min_periods=200, pairs=True)
    print("\nEvery pair of markets in the last year, with false discoveries held to 5%")
    print(found.to_string(**TABLE))


def watch(prices: pd.DataFrame) -> None:
    sizes = prices["sp500"].diff().abs().rename("Size of the S&P 500's daily moves")
    options = {"window": 60, "reference": WINDOW}
    level = rs.alarm_level("mann_whitney", horizon=WINDOW, **options)
    rolled = rs.rolling.mann_whitney(sizes, **options)
    episodes = rolled.episodes(level, gap=20)
    print(f"\nWhen did the S&P's moves change in size? At p <= {level:.1g}, for a 5% chance of a")
    print(f"false alarm in a year, there are {len(episodes)} episodes. The strongest:")
    print(episodes.nsmallest(3, "pvalue").drop(columns="series").to_string(**TABLE))
    figure, ax = plt.subplots(figsize=(9, 3), layout="constrained")
    rolled.plot(level, ax=ax)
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
