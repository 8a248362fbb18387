"""From a checked request for an alarm level to a simulation of bounded size, or else to a bound."""

import hashlib
import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rollstat._basics.arrays import Floats
from rollstat._calls import dispatch
from rollstat._plans.catalogue import Noise
from rollstat._plans.plan import Plan, make_plan
from rollstat._simulation import subsets
from rollstat._simulation.noise import Gaussian, Resampled

_TRIALS, _SPLIT_TRIALS, _FEWEST_TRIALS = 32_000, 48_000, 2000
_STAGE_NANOSECONDS, _STAGE_VALUES = 1e10, 1e8
_WANDERING_VALUES = 1e7
_RAREST = 1e-16
_USUAL_ERROR = 0.06
_FINEST, _OVERSHOOT = 30, 1.3  # the longest window simulated on wandering noise; see below
# On Gaussian noise these change nothing but the units.
_NEUTRAL = {"mu0": 0.0, "beta0": 0.0, "cutoff": 0.0, "decimals": None}
_MOST_REMEMBERED = 1024
_remembered: dict[tuple[Any, ...], float] = {}


class AlarmOptions(NamedTuple):
    plan: Plan  # without a fixed baseline
    window: int
    min_periods: int
    baseline_size: int  # or 0
    horizon: int
    alpha: float
    n_series: int
    seed: int
    history: list[Floats]  # or none


def level(asked: AlarmOptions, workers: int | None) -> float:
    digests = [hashlib.sha256(values.tobytes()).digest() for values in asked.history]
    key = (asked.plan.name, *asked.plan.options.items(), *asked[1:-1], *digests)
    if (found := _remembered.get(key)) is None:
        found = _find(asked, workers)
        if len(_remembered) >= _MOST_REMEMBERED:
            _remembered.clear()
        _remembered[key] = found
    return found


def _chance_of_each(alpha: float, count: int) -> float:
    """The chance of each independent event that gives any of them the chance alpha."""
    return -math.expm1(math.log1p(-alpha) / count) if count < 1e300 else 0.0


def _find(asked: AlarmOptions, workers: int | None) -> float:
    if asked.plan.test.noise is Noise.WANDERING and not asked.history and asked.window > _FINEST:
        return _from_coarser(asked, workers)
    plan, reach = asked.plan, asked.window + asked.plan.inputs.reference_rows
    # A long horizon counts as independent stretches, which overstates the alarms a little.
    stretches = -(-asked.horizon // max(8 * reach, 1024))
    looks = -(-asked.horizon // stretches)
    chance = _chance_of_each(asked.alpha, stretches * asked.n_series)
    # Past this size, a baseline's own error no longer matters.
    asked = asked._replace(baseline_size=min(asked.baseline_size, 50 * asked.window))
    length = asked.baseline_size + reach + looks - 1
    if chance < _RAREST:
        return _bound(asked, plan.null.is_exact, "alpha is too small for so many series and looks")
    nanoseconds = length * (20 + plan.test.cost) if length < _STAGE_VALUES else math.inf
    count = _affordable_trials(chance, length, nanoseconds)
    if plan.test.noise is Noise.WANDERING and not asked.history:
        # Its long references make trials dear, and real data is not this noise to within 10%.
        count = min(count, max(_FEWEST_TRIALS, int(_WANDERING_VALUES / length)))
    if count < _FEWEST_TRIALS:
        is_sound = plan.test.noise is not Noise.SUMS or plan.null.has_degrees
        return _bound(asked, is_sound, "the window is too long")

    if not asked.history:
        asked = asked._replace(plan=_in_neutral_units(plan))
    # Where trials are few for their task, it aims lower by twice the added error.
    chance *= math.exp(-2 * max(0, subsets.relative_error(chance, count) - _USUAL_ERROR))
    source, score = _noise_for(asked, length), partial(_score, asked)
    trials = subsets.Trials(source, score, length, nanoseconds, count, asked.seed, workers)
    found = subsets.quantile(trials, chance)
    if found.score < math.log(1e-300) or (found.is_least and not asked.history):
        raise ValueError(
            f"alpha must be larger, or the window longer; got {asked.alpha:g}, and even the least "
            f"p-value that {plan.name} can give in a window of {asked.window} is more common"
        )
    return math.exp(found.score - subsets.SAME)


def _from_coarser(asked: AlarmOptions, workers: int | None) -> float:
    """Means of long windows move as those of short ones do, on a slower clock. But they are looked
    at more often on the way, which raises their peaks by Siegmund's correction for overshoot."""
    plan, scale = asked.plan, _FINEST / asked.window

    def scaled(rows: int) -> int:
        return math.ceil(rows * scale - 1e-9)

    if plan.inputs.reference_rows:
        plan = make_plan(
            plan.name, plan.options | {"reference": scaled(plan.inputs.reference_rows)}
        )
    coarse = asked._replace(plan=plan, window=_FINEST, min_periods=scaled(asked.min_periods),
                            baseline_size=scaled(asked.baseline_size),
                            horizon=scaled(asked.horizon))  # fmt: skip
    found = level(coarse, workers)
    overshoot = _OVERSHOOT * (_FINEST**-0.5 - asked.window**-0.5)
    return found * max(math.exp(-overshoot * math.sqrt(-2 * math.log(found))), 1 / asked.horizon)


def _affordable_trials(chance: float, length: int, nanoseconds: float) -> int:
    is_split = subsets.later_stages(chance) > 0
    count = min(_SPLIT_TRIALS if is_split else _TRIALS, _STAGE_NANOSECONDS / nanoseconds)
    return int(min(count, _STAGE_VALUES / length) if is_split and count else count)


def _in_neutral_units(plan: Plan) -> Plan:
    neutral = {name: value for name, value in _NEUTRAL.items() if name in plan.options}
    neutral |= {"sigma": 1.0} if plan.options.get("sigma") else {}
    return make_plan(plan.name, plan.options | neutral)


def _noise_for(asked: AlarmOptions, length: int) -> Gaussian | Resampled:
    plan = asked.plan
    if plan.options.get("lookahead", 0) >= asked.window:
        raise _never_defined(asked)
    source = Resampled(plan, length, asked.history) if asked.history else Gaussian(plan, length)
    sample = source.series(source.draw(np.random.default_rng(0), 64))
    if np.isnan(_least_pvalues(asked, sample)).all():
        raise _never_defined(asked)
    return source


def _score(asked: AlarmOptions, series: list[Floats]) -> Floats:
    """The logarithm of each trial's least p-value, or 0 where no window has one."""
    score: Floats = np.log(np.maximum(np.fmin(_least_pvalues(asked, series), 1), 1e-310))
    return score


def _least_pvalues(asked: AlarmOptions, series: list[Floats]) -> Floats:
    """The least p-value in each row, which begins with its baseline if there is one."""
    plan, x, y = asked.plan, series[0], series[1] if len(series) > 1 else None
    if size := asked.baseline_size:
        plan, x = plan.given(axis=1, reference=x[:, :size]), x[:, size:]
    if data := plan.inputs.simulated(x.shape[1], asked.seed):
        plan = plan.given(**data)
        y = plan.inputs.second_series
    found = dispatch.rolling(plan, x, y, asked.window, asked.min_periods, 1, 1, False)
    least: Floats = np.fmin.reduce(found.pvalue, axis=1)
    return least


def _never_defined(asked: AlarmOptions) -> ValueError:
    cause = "this history, with its gaps and ties," if asked.history else "noise"
    return ValueError(
        f"window must be long enough for {asked.plan.name} to have a result; got {asked.window}, "
        f"in which {cause} gives none"
    )


def _bound(asked: AlarmOptions, trusts_pvalues: bool, reason: str) -> float:
    """Bonferroni's, which holds whatever the dependence between looks."""
    looks = asked.horizon + (
        0 if asked.plan.inputs.reference_rows else asked.window - asked.min_periods
    )
    found = math.exp(math.log(asked.alpha) - math.log(looks * asked.n_series))
    if asked.history or not trusts_pvalues or found < 1e-300:
        raise ValueError(
            f"no level can be found for {asked.plan.name}: {reason} to simulate, and its p-values "
            "cannot be trusted that far"
        )
    return found
