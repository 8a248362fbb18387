"""What the library needs to know of each test. Each file in _hypotheses adds its own."""

import enum
from collections.abc import Callable
from typing import Any, NamedTuple

from rollstat._core.engine.windows.windows import Kernel, Tracker
from rollstat._inputs.series import Inputs
from rollstat._plans.wording import Wording


class Noise(enum.Enum):
    """Data on which a test's null hypothesis holds, for simulating alarm levels."""

    PLAIN = "independent normal values, about the null value"
    SHARPE = "the same with the null's Sharpe ratio"
    SUMS = "overlapping sums of such values"
    WANDERING = "such values, each added to 0.6 of the one before"
    WALKS = "independent random walks"
    CORRELATED = "two series with the null's correlation"


class Test(NamedTuple):
    name: str
    plan: Callable[..., Any]  # checks the options
    in_words: Callable[..., Wording]  # from its plan
    whole: Callable[..., Any]
    rolling: Callable[..., Any]
    stream: Any  # the class
    inputs: Inputs
    kernel: type[Kernel]  # whole samples and rolling windows
    tracker: Callable[[], Tracker]  # streams, and whatever the kernel does not override
    cost: int  # rough nanoseconds a value, for deciding whether threads will pay
    noise: Noise = Noise.PLAIN
    ordered: bool = False  # whether the order of a sample's values matters
    readings: tuple[str, str] = ("below", "above")  # of a negative and a positive statistic
    row_tracker: type[Tracker] | None = None  # quicker, for streams and panels of so many rows
    sweep: float = 0  # rough nanoseconds that a stream's tick spends on each value of its window
    kernel_details: int = 0  # the columns that its kernel writes, if more than its stream names
    keeps_values: bool = False  # whether its derived details need the data itself
    solves_once: bool = False  # whether its kernel rolls the inputs' further runs in its own

    @property
    def details(self) -> tuple[str, ...]:
        names: tuple[str, ...] = self.stream._detail_names
        return names

    @property
    def derived(self) -> dict[str, Callable[..., Any]]:
        """The details that are found from an outcome when they are read, and are listed last."""
        return getattr(self.stream, "_derived_details", {})

    @property
    def defaults(self) -> dict[str, Any]:
        """The defaults of the test's own options."""
        given = self.whole.__kwdefaults__ or {}
        return {key: given[key] for key in given if key not in ("axis", "nan_policy", "workers")}

    def direction(self, statistic: float) -> str:
        """Which way a discovery lies, for people to read; nothing if the test has no sides."""
        return (
            self.readings[statistic > 0] and f"{'▼▲'[statistic > 0]} {self.readings[statistic > 0]}"
        )


TESTS: dict[str, Test] = {}


def register(*fields: Any, **named: Any) -> Test:
    """Add a test to the catalogue. Its functions take the names under which they are exported, so
    that they can be pickled."""
    test = Test(*fields, **named)
    for function, module in ((test.whole, "rollstat.sample"), (test.rolling, "rollstat.rolling")):
        function.__name__ = function.__qualname__ = test.name
        function.__module__ = module
    TESTS[test.name] = test
    return test
