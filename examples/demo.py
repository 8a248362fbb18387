"""Every test over real daily market series.

The data ships with Kevin Sheppard's `arch` package.
"""

import time
from importlib import import_module
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import rollstat as rs

WINDOW = 252
HORIZON = 10
PICTURE = Path("build/demo.png")
COLUMNS = {"sp500": "Adj Close", "nasdaq": "Adj Close", "vix": "vix", "wti": "DCOILWTICO"}
QUESTIONS = {
    "ttest": "is the mean return zero?",
    "ztest": "the same, read against the normal",
    "jarque_bera": "are returns normal?",
    "overlap_ttest": f"is the mean {HORIZON}-day return zero?",
    "runs_test": "do ups and downs come in random order?",
    "sign_test": "is the median return zero?",
    "wilcoxon": "are returns symmetric about zero?",
    "sharpe_test": "is the Sharpe ratio zero, allowing for fat tails?",
    "pearson": "are returns uncorrelated with those of the S&P 500?",
    "spearman": "the same, by ranks",
}


def load_log_prices() -> dict[str, pd.Series]:
    return {
        name: np.log(import_module(f"arch.data.{name}").load()[column].dropna())
        for name, column in COLUMNS.items()
    }


def roll(test: str, prices: pd.Series, market: pd.Series) -> tuple[rs.Result, float]:
    options = {"window": WINDOW}
    data = [prices.diff()]
    if test == "overlap_ttest":
        data, options["lookahead"] = [prices.diff(HORIZON)], HORIZON
    elif test in ("pearson", "spearman"):
        shared = prices.index.intersection(market.index)
        data = [prices[shared].diff(), market[shared].diff()]
    arrays = [series.to_numpy() for series in data]
    start = time.perf_counter()
    result = getattr(rs.rolling, test)(*arrays, **options)
    _statistic, _pvalue = result  # p-values are computed on first use
    return result, time.perf_counter() - start


def screen(prices: dict[str, pd.Series]) -> None:
    # The series trade on different days, which a long table takes in its stride.
    changes = {name: series.diff() for name, series in prices.items()}
    table = pd.concat(changes, names=["name", "day"]).reset_index(name="change")
    keys = {"by": "name", "value": "change", "order_by": "day", "window": WINDOW}
    shown = {"index": False, "float_format": "{:.3g}".format}
    found = rs.scan(table, details=True, **keys)
    print(f"\nScan of a long table: each series' last {WINDOW} days, false discoveries held to 5%")
    print(found[[*found.columns[:7], "last_time"]].to_string(**shown))
    pairs = rs.scan(table, "spearman", min_periods=200, pairs=True, **keys)
    print("\nEvery pair of them, matched by day")
    print(pairs.to_string(**shown))


def draw(market: pd.Series) -> None:
    returns = market.diff().rename("S&P 500")
    figure, axes = plt.subplots(2, figsize=(9, 4.6), sharex=True, layout="constrained")
    rs.rolling.wilcoxon(returns, window=WINDOW).plot(ax=axes[0])
    rs.rolling.runs_test(returns, window=WINDOW).plot(ax=axes[1])
    PICTURE.parent.mkdir(exist_ok=True)
    figure.savefig(PICTURE, dpi=100)
    print(f"\nWrote {PICTURE}")


def main() -> None:
    prices = load_log_prices()
    print(f"rollstat {rs.__version__}, vector path: {rs.get_config()['simd']}")
    print(f"Daily log returns from the arch package, in windows of {WINDOW} days")
    for name, series in prices.items():
        first, last = series.index[[0, -1]]
        print(f"  {name:7} {len(series):,} days, {first:%Y-%m-%d} to {last:%Y-%m-%d}")

    print(f"\n{'':9} {'latest':>10} {'p-value':>10} {'rejected at 5%':>16} {'time':>10}")
    for test, question in QUESTIONS.items():
        print(f"{test}: {question}")
        for name, series in prices.items():
            if name == "sp500" and test in ("pearson", "spearman"):
                continue
            result, seconds = roll(test, series, prices["sp500"])
            share = result.reject(0.05).sum() / np.count_nonzero(~np.isnan(result.pvalue))
            print(
                f"  {name:7} {result.statistic[-1]:10.3f} {result.pvalue[-1]:10.3g} "
                f"{share:16.1%} {seconds * 1e3:7.2f} ms"
            )
    screen(prices)
    draw(prices["sp500"])


if __name__ == "__main__":
    main()
