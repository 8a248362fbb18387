"""What `adf` and `engle_granger` share: the choice of lags, and the null distribution."""

from typing import Any

import numpy as np

from rollstat._basics import checks
from rollstat._basics.checks import Side
from rollstat._basics.options import MOST_REGRESSED_LAGS
from rollstat._core.tails import tails
from rollstat._inference.outcome import Outcome
from rollstat._inference.sized import Sized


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


class MacKinnon(Sized):
    tail = tails.MACKINNON_TAIL
    fixed_size: float
    OF_RESIDUALS = 3

    def __init__(self, row: int) -> None:
        """A row of RS_MACKINNON: the number of trends in `adf`, or else OF_RESIDUALS."""
        self.fixed_size = float(row)

    def critical(self, outcome: Outcome, alpha: float) -> float:
        low, high = -20.0, 20.0
        for _ in range(7):  # each narrows it by 256
            grid = np.linspace(low, high, 257)
            job = tails.tail_job(self.tail, Side.LESS, grid, self.fixed_size)
            job.finish(1, 0)
            first_kept = int(np.argmax(job.out > alpha))
            low, high = grid[first_kept - 1 : first_kept + 1]
        return float(low)
