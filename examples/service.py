"""A service that primes from history, revises the forming bar, checkpoints and resumes.

One stream takes bars, and raises alarms at a calibrated level. Another takes trades as they come.
"""

import tempfile
from pathlib import Path

import numpy as np

import rollstat as rs

WINDOW = 60
BARS_A_DAY = 390
QUOTES_PER_BAR = 20


def follow(live: rs.stream.TTest, bars: np.ndarray, level: float) -> int:
    """Each row holds a bar's return as of each quote. Returns the number of bars in alarm."""
    alarms = 0
    for opening, *later in bars.tolist():
        live.update(opening)
        for quote in later:
            live.revise(quote)
        alarms += live.pvalue <= level  # the level allows for one look a bar, so only at its close
    return alarms


def follow_trades(rng: np.random.Generator) -> None:
    """Is there more buying than selling in the last five minutes?"""
    flow = rs.stream.SignTest(window="5min", capacity=1000, min_periods=30)
    times = np.datetime64("2025-03-03T14:30", "ns") + rng.exponential(2e9, 900).cumsum().astype(int)
    for time, side in zip(times, rng.choice([-1, 1], len(times), p=[0.35, 0.65]), strict=True):
        flow.update(side, time=time)
    print(f"trades:  z = {flow.statistic:6.3f} from the last {flow.n}, {flow.overflowed} lost")


def save(live: rs.stream.TTest, path: Path) -> None:
    # A crash part-way through must not destroy the previous checkpoint.
    draft = path.with_suffix(".draft")
    draft.write_bytes(live.checkpoint())
    draft.replace(path)


def main() -> None:
    rng = np.random.default_rng(7)
    history = rng.normal(0, 0.001, 100_000)
    drift = np.where(np.arange(120) < 50, 0, 0.00004)[:, np.newaxis]
    bars = rng.normal(drift, 0.001 / QUOTES_PER_BAR**0.5, (120, QUOTES_PER_BAR)).cumsum(axis=1)

    level = rs.alarm_level("ttest", window=WINDOW, horizon=BARS_A_DAY, history=history)
    print(f"level:   {level:.2g} at each bar, for a 5% chance of a false alarm in a day")
    live = rs.stream.TTest(window=WINDOW)
    live.extend(history)
    alarms = follow(live, bars[:50], level)
    print(f"saved:   t = {live.statistic:6.3f}, {alarms} quiet bars in alarm")

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "ttest.checkpoint"
        save(live, path)
        resumed = rs.stream.restore(path.read_bytes())
    alarms = follow(resumed, bars[50:], level)
    print(f"resumed: t = {resumed.statistic:6.3f}, {alarms} drifting bars in alarm")
    follow_trades(rng)

    backtest = rs.rolling.ttest(np.append(history, bars[:, -1]), window=WINDOW)
    agrees = abs(resumed.statistic - backtest.statistic[-1]) < 1e-10
    print(f"the resumed stream agrees with the backtest: {agrees}")


if __name__ == "__main__":
    main()
