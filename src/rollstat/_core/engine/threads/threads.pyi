from collections.abc import Callable
from typing import Any

from rollstat._core.engine.arrays.arrays import Interrupt, Setup
from rollstat._inference.standard import Null
from rollstat._inputs.series import Inputs
from rollstat._plans.catalogue import Test
from rollstat._plans.plan import Plan

class Job:
    task_count: int
    interrupt: Interrupt
    def run(self, first: int, last: int) -> None: ...
    def finish(self, workers: int | None, nanoseconds: float) -> None: ...

class CompiledPlan:
    setup: Setup
    null: Null
    side: int
    inputs: Inputs
    details: tuple[str, ...]
    derived: dict[str, Any]
    keeps_values: bool
    limits_windows: bool
    def __init__(self, setup: Setup, null: Null, inputs: Inputs, test: Test | None) -> None: ...

class CachedPlanner:
    def __init__(self, check: Callable[..., Plan]) -> None: ...
    def __call__(self, *options: Any, **named: Any) -> Plan: ...
