from typing import Any

from rollstat._basics.arrays import Counts
from rollstat._core.engine.arrays.arrays import Data
from rollstat._inference.outcome import Outcome
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult

NAN_POLICIES: tuple[str, ...]

def refused_gaps(count: int) -> ValueError: ...
def sample(plan: Plan, x: Any, y: Any, axis: Any, nan_policy: Any, workers: Any) -> Result: ...
def sample_outcome(plan: Plan, data: Data, nan_policy: str, workers: int | None) -> Outcome: ...
def rolling(
    plan: Plan,
    x: Any,
    y: Any,
    window: Any,
    min_periods: Any,
    axis: Any,
    workers: Any,
    details: Any,
    by: Any = None,
    value: Any = None,
    order_by: Any = None,
    duplicates: Any = "raise",
    times: Any = None,
    at: Any = None,
    reference: Any = None,
) -> RollingResult: ...
def rolling_outcome(
    plan: Plan,
    data: Data,
    window: int,
    min_periods: int,
    details: bool,
    workers: int | None,
    lengths: Counts | None = None,
) -> Outcome: ...
