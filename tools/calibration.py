"""Measure how often each test rejects a true null, and write the tables of docs/calibration.md.

Run from the repository root: `python tools/calibration.py [PART ...] [--effort N]`. Each part takes
some minutes, and the page keeps its other sections. The parts on real data need the dependency
group `evidence`. Some need `--metrics FOLDER`, which holds clones of numenta/NAB and
microsoft/cloud-monitoring-dataset. `histories` also needs `--histories FOLDER`, with two tables of
benchmarks: django.csv, with the columns date, commit and one for each benchmark of
django/django-asv; and markdown-it-py.csv, with bench, date, commit and value.
"""

import argparse
import itertools
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import alarm_rates
import history_rates
import numpy as np
import real_metrics
import real_returns
import slow_rates
import watch_rates
from numpy.typing import NDArray
from scipy.signal import lfilter

import rollstat as rs
from rollstat._plans.catalogue import TESTS, Noise

Floats = NDArray[np.float64]

PAGE = Path("docs/calibration.md")
SEED = 20090105
TRIALS = 40_000
WINDOWS = (20, 60, 252)
HORIZON = 10
METHODS = {
    "ttest": [None, "robust"],
    "ztest": [None],
    "jarque_bera": ["asymptotic", "finite"],
    "overlap_ttest": ["boudoukh", "newey-west", "hansen-hodrick", "ewc"],
    "runs_test": ["asymptotic", "exact"],
    "sign_test": ["asymptotic", "exact"],
    "wilcoxon": ["asymptotic", "exact"],
    "pearson": ["asymptotic", "t", "robust"],
    "spearman": ["asymptotic", "t", "robust"],
    **dict.fromkeys(["sharpe_test", "regression", "ljung_box"], (None, "robust")),
    **dict.fromkeys(["adf", "engle_granger"], ("asymptotic", "finite")),
    **dict.fromkeys(["variance_ratio", "welch", "mann_whitney"], (None,)),
    "ks_test": ["asymptotic", "exact"],
}


def overlapping_sums(rng: np.random.Generator, trials: int, n: int) -> Floats:
    level = rng.standard_normal((trials, n + HORIZON)).cumsum(axis=1)
    return level[:, HORIZON:] - level[:, :-HORIZON]


NOISES = {
    "normal": lambda rng, trials, n: rng.standard_normal((trials, n)),
    "fat": lambda rng, trials, n: rng.standard_t(3, (trials, n)),
    "sums": overlapping_sums,
}


def rate(test: str, method: str | None, x: Floats, y: Floats, overlap: int = 1) -> str:
    options: dict[str, Any] = {"axis": 1} | ({"method": method} if method else {})
    if method == "robust":
        options = {"axis": 1, "robust": True, "lookahead": 1 if test == "ljung_box" else overlap}
    if test == "overlap_ttest":
        options["lookahead"] = HORIZON
    data = [x, y] if TESTS[test].inputs.arrays == 2 or TESTS[test].inputs.compares else [x]
    if TESTS[test].noise is Noise.WALKS:
        data = [steps.cumsum(axis=1) for steps in data]
    result = getattr(rs, test)(*data, **options)
    undefined = np.isnan(result.pvalue).mean()
    return f"{100 * result.reject().mean():.1f}" + ("†" if undefined > 0.01 else "")


def table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def rates(rng: np.random.Generator, effort: int) -> Iterator[str]:
    pairs = [(test, method) for test, methods in METHODS.items() for method in methods]
    labels = [f"`{test}`" + (f", `{method}`" if method else "") for test, method in pairs]
    header, rows = ["test"], [[label] for label in labels]
    for name, noise in NOISES.items():
        for n in WINDOWS:
            x, y = noise(rng, TRIALS, n), noise(rng, TRIALS, n)
            header.append(f"{name} {n}")
            for row, pair in zip(rows, pairs, strict=True):
                row.append(rate(*pair, x, y, HORIZON if name == "sums" else 1))
    yield (
        f"## False rejections\n\nPercent rejected at a nominal 5% in {TRIALS:,} samples of "
        "each size, so each figure is good to about 0.2. *normal* is Gaussian noise, *fat* is "
        f"Student's t on 3 degrees of freedom, and *sums* is {HORIZON}-step sums of Gaussian "
        "noise, "
        f"sampled every step. `overlap_ttest` has lookahead {HORIZON}, as `robust` has on *sums*, "
        "second series and samples "
        "are independent and of the same size, and `adf` and `engle_granger` get the running sums. "
        "† marks over 1% of results undefined, which count as not rejected. "
        "Jarque-Bera on *fat*, and the tests of dependence on *sums*, are right to reject."
    )
    yield table(header, rows)

    x = overlapping_sums(rng, 10_000, 2000)
    long_pairs = [pair for pair in pairs if pair[0] in ("ttest", "overlap_ttest")]
    yield "## Long overlapping samples"
    yield f"The same for 10,000 samples of 2,000 {HORIZON}-step sums."
    yield table(
        ["test", "rejected"],
        [[labels[pairs.index(p)], rate(*p, x, x, HORIZON)] for p in long_pairs],
    )


def mackinnon(rng: np.random.Generator, effort: int) -> Iterator[str]:
    levels, rows = (0.05, 0.01, 1e-3, 1e-4, 1e-5), []
    for test, n in [(test, n) for test in ("adf", "engle_granger") for n in (30, 252)]:
        for lags in (0, "aic"):
            counts, rounds = np.zeros(len(levels)), 10 * effort
            for _ in range(rounds):
                walks = rng.standard_normal((1 + (test != "adf"), 10**6 + n - 1)).cumsum(axis=1)
                pvalues = getattr(rs.rolling, test)(*walks, window=n, lags=lags).pvalue
                counts += [np.count_nonzero(pvalues <= level) for level in levels]
            ratios = counts / (rounds * 10**6) / levels
            rows.append([f"`{test}`", str(n), str(lags), *(f"{ratio:,.1f}" for ratio in ratios)])
    yield (
        "## Unit roots in the tails\n\nRejections over the nominal level, in ten million windows "
        "of random walks. Neighbouring windows agree, so the last column is good only to a factor "
        "of about two."
    )
    yield table(["test", "n", "lags", *(f"{level:g}" for level in levels)], rows)


def finite(rng: np.random.Generator, effort: int) -> Iterator[str]:
    levels, rows = (0.05, 0.01, 1e-3, 1e-4), []
    sizes = [(20, "aic"), (30, "aic"), (30, 0), (60, "aic"), (252, "aic")]
    for test, (n, lags) in itertools.product(("adf", "engle_granger"), sizes):
        run = partial(getattr(rs, test), axis=1, lags=lags, method="finite")
        counts, rounds = np.zeros(len(levels)), (40 if n < 100 else 10) * effort
        for _ in range(rounds):
            steps = rng.standard_normal((1 + (test != "adf"), 25_000, n))
            pvalues = run(*steps.cumsum(axis=2)).pvalue
            counts += [np.count_nonzero(pvalues <= level) for level in levels]
        reverting, walks = lfilter([1], [1, -0.7], steps[0]), steps[-1].cumsum(axis=1)
        power = run(*([reverting] if test == "adf" else [walks + reverting, walks])).reject().mean()
        ratios = [f"{ratio:.2f}" for ratio in counts / (rounds * 25_000) / levels]
        rows.append([f"`{test}`", str(n), str(lags), *ratios, f"{100 * power:.0f}"])
    yield (
        '## Finite p-values of unit roots\n\nRejections by `method="finite"` over the nominal '
        "level, in a million independent walks, or a quarter of that at n = 252. So the last level "
        "is good to 0.1, or 0.2. Power is the percent rejected at 5% where the series, or the "
        "spread, keeps 0.7 of its last value."
    )
    yield table(["test", "n", "lags", *(f"{level:g}" for level in levels), "power"], rows)


def shifts(rng: np.random.Generator, effort: int) -> Iterator[str]:
    shape, rows = (4000 * effort, 2130), []
    noises = {
        "white": lambda: rng.standard_normal(shape),
        "AR(0.6)": lambda: lfilter([1], [1, -0.6], rng.standard_normal(shape)),
        "AR(0.9)": lambda: lfilter([1], [1, -0.9], rng.standard_normal(shape)),
        "lognormal": lambda: rng.lognormal(size=shape),
        "Poisson(0.1)": lambda: rng.poisson(0.1, shape),
    }
    for name, noise in noises.items():
        values = noise()
        x, y = values[:, -30:], values[:, :-30]
        cases = itertools.product((rs.shift_test, rs.welch), (0, 0.6 * values.std()))
        found = (test(x + step, y, axis=1).reject().mean() for test, step in cases)
        rows.append([name, *(f"{100 * own:.1f}" for own in found)])
    yield (
        f"## Shifts in simulated noise\n\nPercent rejected at 5% in {shape[0]:,} windows of 30 "
        "rows, each against the 2,100 before it: as they are, and raised by 0.6 deviations."
    )
    yield table(["noise", "`shift_test`", "raised", "`welch`", "raised"], rows)


def histories(metrics: Path, folder: Path, rng: np.random.Generator, effort: int) -> Iterator[str]:
    seed = int(rng.integers(2**32))
    yield (
        "## Changes in a whole history\n\nThe percentage of series without a change in which "
        "`rs.changes` finds one, at a nominal 5% unless stated. Each range is over 50, 200 and "
        f"1,000 rows, with {1000 * effort:,} series of each; the peers have a tenth as many. asv's "
        "`detect_steps` and Apache Otava have their defaults. ruptures is PELT for least squares, "
        "with the BIC penalty and the variance of the differences."
    )
    yield table(*history_rates.false_table(1000 * effort, seed))
    yield (
        "The percentage of steps found. Planted ones are in deviations of the noise, in "
        f"{200 * effort} series, and must be dated within five rows; real ones within three. The "
        "benchmarks are those of [Django](https://github.com/django/django-asv) and "
        "[markdown-it-py](https://github.com/executablebooks/markdown-it-py) with over 30 distinct "
        "values. They have no labels, so a rule marks a step as obvious: the medians of the "
        "logarithms of ten values on either side differ by 10% and by five scaled MADs, and at "
        "most one value lies on the wrong side of their midpoint. A stretch is 250 values. The "
        "[server metrics](#real-server-metrics) have bursts and cycles, whose flanks are reported."
    )
    yield table(*history_rates.power_table(folder, metrics, 200 * effort, seed))


def watching(folder: Path, rng: np.random.Generator, effort: int) -> Iterator[str]:
    rates, budgets = watch_rates.tables(folder, rng, 1000 * effort)
    yield (
        "## Changes with a window\n\n`rs.changes` at window 30, reference 2,100 and a nominal 5% "
        "in 365 rows, on the horizons of the [server metrics](#real-server-metrics) and on "
        f"{1000 * effort:,} of each simulated noise. Each figure is a percentage of horizons, "
        "averaged over the series. Sizes are in deviations of the reference, and a change must be "
        "noticed within 60 rows unless stated. Incidents are the labelled runs of 30 rows or more "
        "after the first reference; many are spikes or odd shapes, and no change of level."
    )
    yield table(*rates)
    yield (
        "Real metrics do move, so a small `alpha` does not hold on them. This table is for a "
        "budget of pages: it has the changes reported in 365 unlabelled rows of 1,000 such series, "
        "and the percentage of planted steps that are still found. Both real sets are pooled. With "
        "a row every five minutes, 365 rows are 30 hours, so 5,000 series page four times the "
        "first figure in a day."
    )
    yield table(*budgets)


def metrics(folder: Path, rng: np.random.Generator, effort: int) -> Iterator[str]:
    sizes, ours, peers = real_metrics.tables(folder)
    counted = {
        name: f"{series} series with {own} horizons" for name, (series, own) in sizes.items()
    }
    yield (
        "## Real server metrics\n\nThe data are Numenta's [NAB](https://github.com/numenta/NAB) "
        "and Microsoft's [cloud monitoring "
        "set](https://github.com/microsoft/cloud-monitoring-dataset), with their publishers' "
        "labels. A horizon is 365 rows that have no label, nor have the 2,129 before them. NAB "
        f"has {counted['NAB']}, and the cloud set {counted['cloud']}. Unlabelled rows may hold "
        "real changes, so false alarms are an upper bound.\n\nEach figure is a percentage of "
        "horizons, averaged over the series: those with any alarm, and those in which a planted "
        "step of three of the reference's deviations is noticed within 60 rows, where the "
        "reference is not constant. First is `shift_test` at window 30 and the level from "
        "`alarm_level`, for a nominal 5% unless stated."
    )
    yield table(*ours)
    yield (
        "The peers are slow, so every method below has the same two horizons of each series. "
        "`welch` has a reference of 10 windows, and its history is the rows before the horizon. "
        "skchange is its `MovingWindow` of 30 rows, calibrated to 5% on a block bootstrap of "
        "those rows. river's ADWIN, on standardised values, and Apache Otava have their defaults, "
        "and promise no rate for a horizon. skchange and Otava see the whole horizon at once, and "
        "may date a step 15 rows early. Where a history gives no level, there is "
        "no alarm. A method that alarms all the time also notices steps by chance."
    )
    yield table(*peers)


def returns(rng: np.random.Generator, effort: int) -> Iterator[str]:
    yield (
        "## Real returns\n\nPercent rejected at a nominal 5%, by window, in the daily returns of "
        "the 20 stocks that [skfolio](https://skfolio.org) ships, from 1990 to 2022. Tests of two "
        "series take the S&P 500 as the second. Centring the returns and giving each a random sign "
        "makes every null true, and leaves the volatility real. *Smoothed* adds 0.3 of the last "
        f"value to each, sums have `lookahead={real_returns.SUMMED}`, and the drift is 0.15 "
        "deviations. In the rows marked as power the null is false, so more is better."
    )
    yield table(*real_returns.table(rng))


def alarms(rng: np.random.Generator, effort: int) -> Iterator[str]:
    yield (
        "## Alarm levels\n\nPercent of horizons with any false alarm, at a nominal 5% "
        f"over {alarm_rates.HORIZON} windows, by window and number of series. It is measured on "
        "fresh Gaussian series one at a time, and compounded; ± is its standard error. "
        '`overlap_ttest` has `method="ewc"`, and a reference is as long as the window. A cell is '
        "blank where the run was too short to see enough alarms."
    )
    yield table(*alarm_rates.on_gaussian_noise(rng, effort))


def history(rng: np.random.Generator, effort: int) -> Iterator[str]:
    yield (
        "## Alarm levels from a history\n\nThe same for one series, by noise and window, averaged "
        f"over {effort * alarm_rates.HISTORIES} histories of 20 horizons. In brackets is the rate "
        "without a history. *AR* has autocorrelation 0.6, and *GARCH* has coefficients 0.08 and "
        "0.9. `adf` has one lag. † marks where, for some history, no level was small enough."
    )
    yield table(*alarm_rates.with_history(rng, effort))


def jarque_bera(rng: np.random.Generator, effort: int) -> Iterator[str]:
    levels = (0.1, 0.05, 0.01, 0.001, 0.0001, 0.00001)
    yield (
        '## The Jarque-Bera table\n\nRejections by `method="finite"` over the nominal level, on '
        "fresh "
        "normal noise: every window of a series as long as the given number of samples. Most of "
        "these sizes lie between the table's rows. A cell is blank where too few rejections are "
        "expected to judge."
    )
    rows = []
    for n, trials in [
        (10, 10**7),
        (20, 10**7),
        (31, 10**7),
        (60, 5 * 10**6),
        (135, 3 * 10**6),
        (252, 2 * 10**6),
        (850, 10**6),
        (4000, 250_000),
        (20_000, 50_000),
    ]:
        counts, windows = np.zeros(len(levels)), 0
        for _ in range(max(1, n * trials // 10**7)):
            noise = rng.standard_normal(10**7)
            pvalues = rs.rolling.jarque_bera(noise, window=n, method="finite").pvalue[n - 1 :]
            counts += [np.count_nonzero(pvalues <= level) for level in levels]
            windows += pvalues.size
        cells = [
            f"{c / windows / a:.2f}" if a * trials >= 20 else ""
            for c, a in zip(counts, levels, strict=True)
        ]
        rows.append([f"{n:,}", f"{trials:,}", *cells])
    yield table(["n", "samples", *(f"{level:g}" for level in levels)], rows)


def trends(folder: Path, rng: np.random.Generator, effort: int) -> Iterator[str]:
    yield (
        "## Trends\n\nPercent rejected by `mann_kendall` at a nominal 5%, in 100 rows. Power is "
        "for a rise of two deviations over those, and the last column is how often the 95% "
        "interval misses its slope. The unlabelled stretches of "
        "[real metrics](#real-server-metrics) have cycles and drifts of their own, so not all "
        "their rejections are false."
    )
    yield table(slow_rates.TREND_HEADER, list(slow_rates.trend_rows(folder, rng)))


def predictions(rng: np.random.Generator, effort: int) -> Iterator[str]:
    yield (
        "## Predictions\n\nPercent rejected by the robust `predictive_regression` at a nominal "
        "5%, in 1,140 rows, beside the robust `regression` of the sums with a `lookahead`. The "
        "simulated predictor's shocks have a correlation of -0.98 with the returns. The stocks are "
        "[the real returns](#real-returns) with random signs, and their predictor falls as the "
        "price rises, as a yield does. Power is one-sided, where a deviation of the predictor adds "
        "0.08 of one to the next return."
    )
    yield table(slow_rates.PREDICTION_HEADER, list(slow_rates.prediction_rows(rng)))


def main() -> None:
    every = (histories, watching, metrics, returns, shifts, rates, jarque_bera, mackinnon, finite,
             alarms, history, trends, predictions)  # fmt: skip
    parts: dict[str, Any] = {part.__name__: part for part in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--effort", type=int, default=1, help="multiplies the rarer trials")
    parser.add_argument("--metrics", type=Path, metavar="FOLDER", help="of the labelled sets")
    parser.add_argument("--histories", type=Path, metavar="FOLDER", help="of the benchmarks")
    arguments = parser.parse_args()
    needs = {"metrics": ["metrics"], "watching": ["metrics"], "histories": ["metrics", "histories"]}
    needs["trends"] = ["metrics"]
    for name in needs.keys() & (arguments.parts or parts):
        if lacking := [flag for flag in needs[name] if getattr(arguments, flag) is None]:
            parser.error(f"the part `{name}` needs --{lacking[0]} FOLDER")
        parts[name] = partial(parts[name], *(getattr(arguments, flag) for flag in needs[name]))
    for name in arguments.parts or parts:
        text = "\n\n".join(parts[name](np.random.default_rng(SEED), arguments.effort))
        both = f"{PAGE.read_text(encoding='utf-8')}\n{text}"
        sections = {own.partition("\n")[0]: own.strip() for own in re.split(r"(?m)^(?=## )", both)}
        PAGE.write_text("\n\n".join(sections.values()) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
