"""Levels for monitoring: a stated chance of a false alarm, however often you look."""

from typing import Any

import numpy as np

from rollstat import rolling
from rollstat._basics import checks, durations
from rollstat._basics.arrays import Floats
from rollstat._basics.options import Window
from rollstat._inputs import cycles
from rollstat._plans.catalogue import TESTS
from rollstat._plans.plan import make_plan
from rollstat._simulation import alarm_levels
from rollstat._tables import unpacking

__all__ = ["alarm_level"]

_NOT_OPTIONS = {"x", "y", "axis", "details", "by", "value", "order_by", "duplicates", "times",
                "at"}  # fmt: skip


def alarm_level(
    test: str,
    *,
    window: Window,
    horizon: int,
    spacing: Any = None,
    alpha: float = 0.05,
    n_series: int = 1,
    history: Any = None,
    seed: int = 0,
    workers: int | None = None,
    **options: Any,
) -> float:
    """The level to use at every look, so that the chance of any false alarm is ``alpha``.

    Use it whenever a test is read at every step, since a 5% test that is repeated is sure to raise
    a false alarm. Unless the test is `rollstat.shift_test`, give it a ``history``, as it otherwise
    assumes independent Gaussian noise.

    Parameters
    ----------
    test
        The name of a test, such as "ttest".
    window
        Its number of rows, or a duration such as "100D".
    horizon
        How many consecutive full windows will be looked at. The shorter ones that open a series
        are allowed for too, where ``min_periods`` gives them a result.
    spacing
        With a duration, the time from one row to the next, such as "1D".
    alpha
        The chance that any of them is rejected, in any series. A discrete test may fall short.
    n_series
        How many independent series are watched.
    history
        Quiet data to resample in blocks, so that the level allows for its tails and dependence.
        For two series it is ``(x, y)``, or a table of two columns. By default, Gaussian noise.
    seed
        The same arguments give the same level; another seed shows the simulation's own error.
    workers
        The most threads to use. The level is the same.
    **options
        The test's own, as in `rollstat.rolling`, with ``reference`` and ``min_periods``. The
        horizon of a predictive regression is given as ``lookahead``.

    Returns
    -------
    float
        For ``reject``, ``episodes`` and ``plot``.

    See Also
    --------
    rollstat.RollingResult.episodes : Lists the alarms at a level.
    rollstat.adjust : Allows for many series that are each tested once.

    Notes
    -----
    The test's null hypothesis is simulated with the rolling kernels, and rare alarms are reached by
    subset simulation [1]_. That takes seconds, and the level is remembered for later calls.

    References
    ----------
    .. [1] Au, S.-K. and Beck, J. L. (2001). Estimation of small failure probabilities in high
       dimensions by subset simulation. Probabilistic Engineering Mechanics 16(4), 263-277.

    Examples
    --------
    >>> level = rs.alarm_level("ttest", window=30, horizon=252)
    >>> f"{level:.0e}"
    '7e-04'
    """
    checks.choice("test", test, list(TESTS))
    inputs = TESTS[test].inputs
    lengths = [window, *map(options.get, inputs.length_options)]
    if spacing is not None and not any(map(durations.duration, lengths)):
        raise _misplaced(spacing)
    window, minimum = _in_rows(window, spacing, options.pop("min_periods", None))
    horizon, n_series = (
        checks.integer("horizon", horizon, 1),
        checks.integer("n_series", n_series, 1),
    )
    alpha, seed = checks.between("alpha", alpha, 0, 1), checks.integer("seed", seed, 0)
    workers = checks.workers(workers)
    if foreign := options.keys() & _NOT_OPTIONS:
        raise TypeError(f"options must be {test}'s own; got {min(foreign)!r}")

    if "horizon" in TESTS[test].defaults and "lookahead" in options:
        options["horizon"] = options.pop("lookahead")
    for name in inputs.length_options:
        if length := durations.duration(options.get(name), name):
            options[name] = _rows_in(length, spacing)
    nothing, options, baseline_size = inputs.stand_ins(options)
    plan = getattr(rolling, test)(*nothing, window=window, **options)._plan
    if baseline_size:  # each trial has a baseline of its own
        plan = make_plan(test, inputs.for_planner(plan.options))
    quiet = [] if history is None else _history(history, inputs.series_counts)
    if period := plan.inputs.period:  # what is left of noise without its cycle is noise
        plan = make_plan(test, plan.options | {"period": None})
        quiet = [cycles.reduced(period, series, None, None)[period:] for series in quiet]
    needed = max(10 * window, 2 * (plan.inputs.reference_rows + window), 4 * horizon, 200)
    if quiet and (size := int((~np.isnan(quiet).any(axis=0)).sum())) < needed:
        raise ValueError(
            f"history must be at least {needed:,} values long for this window and horizon; got "
            f"{size:,}"
        )
    asked = alarm_levels.AlarmOptions(
        plan, window, minimum, baseline_size, horizon, alpha, n_series, seed, quiet
    )
    return alarm_levels.level(asked, workers)


def _in_rows(window: Any, spacing: Any, min_periods: Any) -> tuple[int, int]:
    """The window, and the fewest values that give a result."""
    if (length := durations.duration(window)) is None:
        return checks.window_and_minimum(window, min_periods)
    rows = _rows_in(length, spacing)
    return checks.window_and_minimum(rows, 1 if min_periods is None else min_periods)


def _rows_in(length: durations.Duration, spacing: Any) -> int:
    if (step := durations.duration(spacing, "spacing")) is None:
        raise _misplaced(spacing)
    return -(-length.nanoseconds // step.nanoseconds)


def _misplaced(spacing: Any) -> TypeError:
    return TypeError(
        "spacing must be given if the window is a duration, and only then, as in "
        f"window='100D', spacing='1D'; got {checks.shown(spacing)}"
    )


def _history(given: Any, counts: tuple[int, ...]) -> list[Floats]:
    """A copy of each series that the test takes."""
    if isinstance(given, tuple | list) and len(given) == 2 and np.ndim(given[0]):
        x, y, *_ = unpacking.unpack(given[0], given[1], 0, None, "history")
        found = [unpacking.floats("history", series) for series in (x, y)]
    else:
        values = unpacking.floats("history", given)
        found = list(values.T) if values.ndim == 2 else [values]
    if len(found) not in counts or {series.shape for series in found} != {(found[0].size,)}:
        wanted = " or ".join(("one series", "a pair of equal length")[k - 1] for k in counts)
        shapes = checks.shown([series.shape for series in found])
        raise ValueError(f"history must be {wanted}; got series of the shapes {shapes}")
    if any(np.isinf(series).any() for series in found):
        raise ValueError("history must be finite, or missing; got an infinity")
    return [found[0] - found[1]] if len(found) > counts[0] else [series.copy() for series in found]
