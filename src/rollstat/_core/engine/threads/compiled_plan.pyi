from collections.abc import Callable
from typing import Any

from rollstat._core.engine.arrays.base import Setup
from rollstat._plans.nulls.standard import Null
from rollstat._plans.plan import Plan, Test

class CompiledPlan:
    setup: Setup
    null: Null
    side: int
    def __init__(self, setup: Setup, null: Null, test: Test | None = None) -> None: ...

class Remembered:
    __name__: str
    def __init__(self, check: Callable[..., Plan]) -> None: ...
    def __call__(self, *options: Any, **named: Any) -> Plan: ...
