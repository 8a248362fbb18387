"""Null distributions at the sample's own size, from the tables that tools/ simulates."""

from functools import cache

import numpy as np

from rollstat._basics.arrays import Floats
from rollstat._core.tails.tails import JarqueBeraTable, QuantileTable, TableJob, UnitRootTable
from rollstat._inference.outcome import Outcome
from rollstat._inference.standard import Null


class Tabled(Null):
    table: QuantileTable

    def __init__(self, table: QuantileTable) -> None:
        self.table = table

    def _read(self, outcome: Outcome, alpha: float) -> Floats:
        job = TableJob(self.table, outcome.statistic, outcome.n(), alpha)
        job.finish(outcome.workers, 30 * outcome.statistic.size)
        return job.out

    def pvalue(self, outcome: Outcome) -> Floats:
        return self._read(outcome, 0)

    def critical(self, outcome: Outcome, alpha: float) -> Floats:
        return self._read(outcome, alpha)


def _lines(name: str) -> list[str]:
    from importlib.resources import files

    return files("rollstat._inference").joinpath(name).read_text("ascii").splitlines()


@cache
def jarque_bera() -> Tabled:
    """Each row begins at a tail of 1, and the last is the chi-squared's."""
    stored = np.loadtxt(_lines("jarque_bera_table.csv"), delimiter=",")
    log_tails = np.log(stored[0, 1:])
    values = np.vstack([log_tails, stored[1:, 1:], -2 * log_tails])
    reciprocals = [0, *(1 / stored[1:, 0]), 0]
    return Tabled(JarqueBeraTable(np.column_stack([reciprocals, np.zeros(len(values)), values])))


def unit_root(model: str, search: str | None, most_lags: int | None) -> Tabled:
    """The model is the trend of `adf`, or "residuals" for `engle_granger`."""
    trends = {"c": 1, "ct": 2}.get(model, 0)
    quantiles = _unit_root_quantiles(model, search or "fixed")
    return Tabled(UnitRootTable(*quantiles, trends, search is not None, most_lags))


@cache
def _unit_root_quantiles(model: str, search: str) -> tuple[Floats, Floats, Floats, Floats]:
    """The table and its three axes. Without lags there is no search, and the first of a model's
    rows is the limit for all."""
    header, *lines = _lines("unit_root_table.csv")
    wanted = f"{model},fixed,0,", f"{model},{search},"
    cells = np.array([line.split(",")[2:] for line in lines if line.startswith(wanted)], np.float64)
    limit, rows = cells[0], cells[1:]
    lags, degrees = np.unique(rows[:, 0]), np.unique(cells[:, 1])
    table = np.insert(rows.reshape(len(lags), -1, len(limit)), len(degrees) - 1, limit, axis=1)
    return table[..., 2:] / 1000, lags, degrees, np.array(header.split(",")[4:], np.float64)
