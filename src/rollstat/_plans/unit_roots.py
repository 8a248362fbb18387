"""What `adf` and `engle_granger` share: the choice of lags, and the null distribution."""

from typing import Any

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._basics.checks import Side
from rollstat._basics.options import MOST_REGRESSED_LAGS
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.tails import tails
from rollstat._inference import tabled
from rollstat._inference.outcome import Outcome
from rollstat._inference.sized import Sized
from rollstat._plans.plan import Plan


def lag_search(lags: Any, max_lags: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """The options, and the same as `with_comoments` takes them."""
    if max_lags is not None:
        max_lags = checks.integer("max_lags", max_lags, 0, MOST_REGRESSED_LAGS)
    if isinstance(lags, str):
        checks.choice("lags", lags, ("aic", "bic"))
        search, most = lags, max_lags
    else:
        lags = most = checks.integer("lags", lags, 0, MOST_REGRESSED_LAGS)
        search = None
        if max_lags is not None:
            raise ValueError(
                f"max_lags must be left out unless lags is 'aic' or 'bic'; got {max_lags}"
            )
    return {"lags": lags, "max_lags": max_lags}, {"search": search, "lags": most}


def plan(test: str, options: dict[str, Any], setup: Setup, method: Any, model: str) -> Plan:
    """The default method is not among the options, which stay as earlier releases know them."""
    if not checks.choice("method", method, ("asymptotic", "finite")):
        return Plan(test, options, setup, MacKinnon(model))
    search = options["lags"] if isinstance(options["lags"], str) else None
    null = tabled.unit_root(model, search, options["max_lags" if search else "lags"])
    return Plan(test, options | {"method": method}, setup, null)


class MacKinnon(Sized):
    tail = tails.MACKINNON_TAIL
    fixed_size: float

    def __init__(self, model: str) -> None:
        """The model is the trend of `adf`, or "residuals". Each has a row of RS_MACKINNON."""
        self.fixed_size = float(("n", "c", "ct", "residuals").index(model))

    def critical(self, outcome: Outcome, alpha: float) -> float:
        low, high = -20.0, 20.0
        for _ in range(7):  # each narrows it by 256
            grid = np.linspace(low, high, 257)
            job = tails.tail_job(self.tail, Side.LESS, grid, self.fixed_size)
            job.finish(1, 0)
            first_kept = int(np.argmax(job.out > alpha))
            low, high = grid[first_kept - 1 : first_kept + 1]
        return float(low)


def half_life(outcome: Outcome) -> Floats:
    """The values in which a departure halves, were it multiplied by 1 + coefficient at each."""
    coefficient = outcome.detail("coefficient")
    with np.errstate(all="ignore"):
        decay = np.log1p(np.where(coefficient < -1, -2 - coefficient, coefficient))
        return np.where(decay >= 0, np.inf, -np.log(2) / decay)
