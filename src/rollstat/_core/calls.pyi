from typing import Any

from rollstat._core.data import Data
from rollstat._core.outcome import Outcome
from rollstat._plans import Plan
from rollstat._result import Result, RollingResult

def sample(plan: Plan, x: Any, y: Any, axis: Any, nan_policy: Any, workers: Any) -> Result: ...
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
) -> RollingResult: ...
def rolling_outcome(
    plan: Plan, data: Data, window: int, min_periods: int, details: bool, workers: int | None
) -> Outcome: ...
