"""Measure how often each test rejects a true null, and write the tables of docs/calibration.md.

Run from the repository root: `python tools/calibration.py [PART ...] [--effort N]`. Each part takes
some minutes, and the page keeps its other sections.
"""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import alarm_rates
import numpy as np
from numpy.typing import NDArray

import rollstat as rs
from rollstat._plans.catalogue import TESTS, Noise, Series

Floats = NDArray[np.float64]

PAGE = Path("docs/calibration.md")
SEED = 20090105
TRIALS = 40_000
WINDOWS = (20, 60, 252)
HORIZON = 10
METHODS = {
    "ttest": [None],
    "ztest": [None],
    "jarque_bera": ["asymptotic", "finite"],
    "overlap_ttest": ["boudoukh", "newey-west", "hansen-hodrick", "ewc"],
    "runs_test": ["asymptotic", "exact"],
    "sign_test": ["asymptotic", "exact"],
    "wilcoxon": ["asymptotic", "exact"],
    "pearson": ["asymptotic", "t"],
    "spearman": ["asymptotic", "t"],
    **dict.fromkeys(["sharpe_test", "regression", "adf", "engle_granger"], (None,)),
    **dict.fromkeys(["variance_ratio", "ljung_box", "welch", "mann_whitney"], (None,)),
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


def rate(test: str, method: str | None, x: Floats, y: Floats) -> str:
    options: dict[str, Any] = {"axis": 1} | ({"method": method} if method else {})
    if test == "overlap_ttest":
        options["lookahead"] = HORIZON
    data = [x, y] if TESTS[test].series is Series.TWO or TESTS[test].two_samples else [x]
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
                row.append(rate(*pair, x, y))
    yield (
        f"## False rejections\n\nPercent rejected at a nominal 5% in {TRIALS:,} samples of "
        "each size, so each figure is good to about 0.2. *normal* is Gaussian noise, *fat* is "
        f"Student's t on 3 degrees of freedom, and *sums* is {HORIZON}-step sums of Gaussian "
        "noise, "
        f"sampled every step. `overlap_ttest` has lookahead {HORIZON}, second series and samples "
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
        ["test", "rejected"], [[labels[pairs.index(p)], rate(*p, x, x)] for p in long_pairs]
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


def main() -> None:
    parts = {part.__name__: part for part in (rates, mackinnon, alarms, history, jarque_bera)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--effort", type=int, default=1, help="multiplies the rarer trials")
    arguments = parser.parse_args()
    for name in arguments.parts or parts:
        text = "\n\n".join(parts[name](np.random.default_rng(SEED), arguments.effort))
        both = f"{PAGE.read_text(encoding='utf-8')}\n{text}"
        sections = {own.partition("\n")[0]: own.strip() for own in re.split(r"(?m)^(?=## )", both)}
        PAGE.write_text("\n\n".join(sections.values()) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
