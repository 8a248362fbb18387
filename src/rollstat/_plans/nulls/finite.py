"""The null distribution of Jarque-Bera at the actual sample size."""

from importlib.resources import files

import numpy as np

from rollstat._basics.arrays import Floats
from rollstat._core.tails.finite import FiniteJob
from rollstat._core.tails.outcome import Outcome
from rollstat._plans.nulls.standard import Null


def _load_table() -> Floats:
    """As FiniteJob takes it, beginning each row at a tail of 1 and ending with chi-squared."""
    lines = (
        files("rollstat._plans.nulls")
        .joinpath("jarque_bera_table.csv")
        .read_text("ascii")
        .splitlines()
    )
    stored = np.loadtxt(lines, delimiter=",")
    log_tails = np.log(stored[0, 1:])
    values = np.vstack([log_tails, stored[1:, 1:], -2 * log_tails])
    return np.column_stack([[0, *(1 / stored[1:, 0]), 0], np.zeros(len(values)), values])


class Finite(Null):
    def __init__(self) -> None:
        self._table = _load_table()

    def _read(self, outcome: Outcome, alpha: float) -> Floats:
        job = FiniteJob(self._table, outcome.statistic, outcome.n(), alpha)
        job.finish(outcome.workers, 30 * outcome.statistic.size)
        return job.out

    def pvalue(self, outcome: Outcome) -> Floats:
        return self._read(outcome, 0)

    def critical(self, outcome: Outcome, alpha: float) -> Floats:
        return self._read(outcome, alpha)


FINITE = Finite()
