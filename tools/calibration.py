"""Measure how often each test rejects a true null, and write the tables of docs/calibration.md.

Run from the repository root; it takes about ten minutes. The text above the first table is kept.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import rollstat as rs

Floats = NDArray[np.float64]

PAGE = Path("docs/calibration.md")
FIRST_HEADING = "## False rejections"
SEED = 20090105
TRIALS = 40_000
WINDOWS = (20, 60, 252)
HORIZON = 10
METHODS = {
    "ttest": [None],
    "ztest": [None],
    "jarque_bera": ["asymptotic", "finite"],
    "overlap_ttest": ["boudoukh", "newey-west", "hansen-hodrick"],
    "runs_test": ["asymptotic", "exact"],
    "sign_test": ["asymptotic", "exact"],
    "wilcoxon": ["asymptotic", "exact"],
    "pearson": ["asymptotic", "t"],
    "spearman": ["asymptotic", "t"],
    "sharpe_test": [None],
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
    result = getattr(rs, test)(*([x, y] if test in ("pearson", "spearman") else [x]), **options)
    undefined = np.isnan(result.pvalue).mean()
    return f"{100 * result.reject().mean():.1f}" + ("†" if undefined > 0.01 else "")


def table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def sections(rng: np.random.Generator) -> Iterator[str]:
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
        f"{FIRST_HEADING}\n\nPercent rejected at a nominal 5%, two-sided, in {TRIALS:,} samples of "
        "each size, so each figure is good to about 0.2. *normal* is Gaussian noise, *fat* is "
        f"Student's t on 3 degrees of freedom, and *sums* is {HORIZON}-step sums of Gaussian "
        "noise, "
        f"sampled every step. `overlap_ttest` has lookahead {HORIZON}, and correlations are of two "
        "independent series. † marks over 1% of results undefined, which count as not rejected. "
        "Jarque-Bera on *fat* and runs on *sums* are right to reject."
    )
    yield table(header, rows)

    x = overlapping_sums(rng, 10_000, 2000)
    long_pairs = [pair for pair in pairs if pair[0] in ("ttest", "overlap_ttest")]
    yield "## Long overlapping samples"
    yield f"The same for 10,000 samples of 2,000 {HORIZON}-step sums."
    yield table(
        ["test", "rejected"], [[labels[pairs.index(p)], rate(*p, x, x)] for p in long_pairs]
    )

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
    advice = PAGE.read_text(encoding="utf-8").split(FIRST_HEADING)[0]
    tables = "\n\n".join(sections(np.random.default_rng(SEED)))
    PAGE.write_text(f"{advice}{tables}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
