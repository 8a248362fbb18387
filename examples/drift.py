"""Watches a simulated latency for drift from a quiet day, with few false alarms."""

import numpy as np
import pandas as pd

import rollstat as rs

DAY, WINDOW = 288, 48  # readings, five minutes apart
RELEASE = pd.Timestamp("2025-03-05 14:00")


def main() -> None:
    minutes = pd.date_range("2025-03-02", periods=4 * DAY, freq="5min")
    noise = np.random.default_rng(5).standard_normal(len(minutes))
    # The release leaves the median as it was, and widens the spread.
    latency = pd.Series(
        np.exp(4 + np.where(minutes < RELEASE, 0.2, 0.8) * noise), minutes, name="ms"
    )
    quiet, watched = latency[:DAY], latency[DAY:]

    rolled = rs.rolling.ks_test(watched, window=WINDOW, reference=quiet)
    level = rs.alarm_level("ks_test", window=WINDOW, horizon=len(watched), reference=quiet)
    print(f"The release was at {RELEASE}.")
    for name, alpha in [("5% at each look", 0.05), ("5% over three days", level)]:
        episodes = rolled.episodes(alpha, gap=WINDOW)
        is_false = episodes["end"] < RELEASE
        caught = episodes["start"][~is_false].min()
        print(f"{name}: {is_false.sum()} false alarms, then one at {caught}")


if __name__ == "__main__":
    main()
