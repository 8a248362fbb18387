"""Simulate the null distributions of `adf` and `engle_granger`, for `method="finite"`.

It rewrites src/rollstat/_inference/unit_root_table.csv, in about an hour on one core.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rollstat._basics.arrays import Floats
from rollstat._plans.plan import make_plan
from rollstat._simulation import subsets
from rollstat._simulation.noise import Gaussian

TABLE = Path(__file__).parents[1] / "src/rollstat/_inference/unit_root_table.csv"
LOG_ODDS = np.concatenate([[-17, -14, -11, -9, -7.5, -6, -5], np.arange(-4, 4.1, 0.5), [5, 6, 7]])
LAGS = (0, 1, 2, 3, 4, 5, 8, 9, 14, 15, 24, 25)  # odd and even ones differ in short series
DEGREES = (0, 1, 2, 3, 5, 8, 14, 26, 56, 150, 400)
LIMIT = 1600  # degrees of freedom that stand for infinitely many
VALUES, FEWEST_TRIALS, MOST_TRIALS = 24_000_000, 100_000, 600_000  # for the body
TAIL_STAGES, TAIL_TRIALS, TRUSTED = 6, 15_000, 2000


class Case(NamedTuple):
    model: str  # the trend of `adf`, or "residuals" for `engle_granger`
    search: str
    lags: int  # the most, in a search
    degrees: int  # left by that many lags


def trials(case: Case, count: int | None) -> subsets.Trials:
    options = {"lags": case.lags, "max_lags": None}
    if case.search != "fixed":
        options = {"lags": case.search, "max_lags": case.lags}
    if case.model == "residuals":
        plan, trends = make_plan("engle_granger", options), 0
    else:
        plan, trends = make_plan("adf", options | {"trend": case.model}), len(case.model.strip("n"))
    length = case.degrees + 2 * case.lags + 2 + trends

    def score(walks: list[Floats]) -> Floats:
        """The inverse hyperbolic sine of the statistic, in which a power tail is a line."""
        found = plan.test.whole(*walks, **plan.options, axis=1, workers=1).statistic
        return np.arcsinh(np.where(np.isfinite(found), found, np.inf))

    count = count or min(max(VALUES // length, FEWEST_TRIALS), MOST_TRIALS)
    return subsets.Trials(Gaussian(plan, length), score, length, 100.0 * length, count, 2026, 1)


def quantiles(case: Case) -> Floats:
    """Fresh trials give the body, and subset simulation the tail below their lowest few."""
    (body,) = subsets.stages(trials(case, MOST_TRIALS if case.degrees == LIMIT else None), 1)
    if len(body := body[np.isfinite(body)]) <= TRUSTED:
        return np.full(len(LOG_ODDS), np.nan)
    ranks = np.arange(TAIL_TRIALS // subsets.STEPS, TAIL_TRIALS)
    stages = [*enumerate(subsets.stages(trials(case, TAIL_TRIALS), TAIL_STAGES))][::-1]
    values = np.concatenate([scores[ranks] for _, scores in stages])
    chances = np.concatenate([(ranks + 0.5) / subsets.STEPS**stage for stage, _ in stages])
    is_tail = values < body[TRUSTED]
    chances = chances[is_tail] * TRUSTED / chances[~is_tail][0]
    values = np.append(values[is_tail], body[TRUSTED:])
    chances = np.append(chances, np.arange(TRUSTED + 0.5, len(body))) / len(body)
    # Beyond what the trials show, the tail is a power, and no thinner than Student's.
    odds = np.log(chances) - np.log1p(-chances)
    edge, inner = np.interp([odds[0], odds[0] + 3], odds, values)
    slope = max((inner - edge) / 3, 1 / max(case.degrees, 1))
    return np.interp(LOG_ODDS, odds, values) + slope * np.minimum(LOG_ODDS - odds[0], 0)


def cases() -> Iterator[Case]:
    """Without lags there is no search, and in the limit lags make no difference."""
    for model in ("c", "residuals", "ct", "n"):
        yield Case(model, "fixed", 0, LIMIT)
        for search in ("fixed", "aic", "bic"):
            for lags in LAGS[search != "fixed" :]:
                yield from (Case(model, search, lags, degrees) for degrees in DEGREES)


if __name__ == "__main__":
    with TABLE.open("w", encoding="ascii") as table:
        print(*Case._fields, *(f"{odds:g}" for odds in LOG_ODDS), sep=",", file=table)
        for case in cases():
            thousandths = (f"{1000 * value:.0f}" for value in quantiles(case))
            print(*case, *thousandths, sep=",", file=table, flush=True)
