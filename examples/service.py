"""A service that primes from history, revises the forming bar, checkpoints and resumes."""

import tempfile
from pathlib import Path

import numpy as np

import rollstat as rs

WINDOW = 60
QUOTES_PER_BAR = 20


def follow(live: rs.stream.TTest, bars: np.ndarray) -> None:
    """Each row holds a bar's return as of each quote; the last is the close."""
    for opening, *later in bars.tolist():
        live.update(opening)
        for quote in later:
            live.revise(quote)


def save(live: rs.stream.TTest, path: Path) -> None:
    # A crash part-way through must not destroy the previous checkpoint.
    draft = path.with_suffix(".draft")
    draft.write_bytes(live.checkpoint())
    draft.replace(path)


def main() -> None:
    rng = np.random.default_rng(7)
    history = rng.normal(0, 0.001, 100_000)
    bars = rng.normal(0.00003, 0.0002, (80, QUOTES_PER_BAR)).cumsum(axis=1)

    live = rs.stream.TTest(window=WINDOW)
    live.extend(history)
    print(f"primed:  t = {live.statistic:6.3f}, p = {live.pvalue:.3g}")
    follow(live, bars[:50])
    print(f"saved:   t = {live.statistic:6.3f}, p = {live.pvalue:.3g}")

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "ttest.checkpoint"
        save(live, path)
        resumed = rs.stream.restore(path.read_bytes())
    follow(resumed, bars[50:])
    print(f"resumed: t = {resumed.statistic:6.3f}, p = {resumed.pvalue:.3g}")

    backtest = rs.rolling.ttest(np.append(history, bars[:, -1]), window=WINDOW)
    agrees = abs(resumed.statistic - backtest.statistic[-1]) < 1e-10
    print(f"the resumed stream agrees with the backtest: {agrees}")


if __name__ == "__main__":
    main()
