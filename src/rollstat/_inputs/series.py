"""The interface of every kind of input, and the kinds that are only series."""

from collections.abc import Callable, Sequence
from typing import Any, Self, TypeAlias

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._basics.durations import Duration, Window
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._inputs.baselines import Baseline
from rollstat._tables.forms import Form

Options: TypeAlias = dict[str, Any]


class Inputs:
    """One series. The other kinds override what differs.

    The catalogue has each test's kind. A plan has a copy that also holds the data of its options.
    """

    series_counts: tuple[int, ...] = (1,)  # how many series a caller may give
    arrays = 1  # how many a kernel reads
    subtracts = False  # whether the kernel reads x - y
    compares = False  # whether a whole sample is tested against a second one, of any length
    data_options: tuple[str, ...] = ()  # the options that hold data
    mapping_names: tuple[str, ...] = ()  # the keys of `mappings`
    length_options: tuple[str, ...] = ()  # the options that are numbers of rows or durations

    reference: Window = None  # the length of a reference just before each window
    baseline: Baseline | None = None
    period: Window = None
    reference_rows = 0
    reach = 0  # the most rows before a window that bear on its result
    durations: Sequence[Duration] = ()  # with any, the times of the rows are needed
    shared_columns = 0  # the values in a stream's row that all its series share
    awaits_data = False  # whether a rolling call has yet to supply some

    # Options.

    def checked(self, options: Options, x: Any, axis: Any, keys: Any) -> Options:
        """The options with their data converted, and its labels checked against those of `x`."""
        return options

    def for_planner(self, options: Options) -> Options:
        """The options without their data, as a test's `planned` takes them."""
        return options

    def for_options(self, options: Options) -> "Inputs":
        """This kind, holding the data of those checked options."""
        return self

    @property
    def data(self) -> Options:
        """The options that `for_options` took its data from."""
        return {}

    def in_plan(self, options: Options) -> Options:
        """The options as a plan, its repr and its checkpoint have them."""
        return options

    def configured(self, setup: Setup) -> Setup:
        """The setup with this data where a kernel finds it."""
        return setup

    # Calls.

    @property
    def takes_pairs(self) -> bool:
        """Whether one series can be tested against another, as in a scan of pairs."""
        return self.compares or 2 in self.series_counts

    def check_second(self, y: Any) -> None:
        if y is None and 1 not in self.series_counts:
            raise TypeError("y must be a second series, shaped like x; got None")
        if y is not None and 2 not in self.series_counts:
            raise TypeError("value must name one column, as this test takes one series; got two")

    def check_window(self, window: Window) -> None:
        """Refuses a window that this data cannot go with."""

    @property
    def second_size(self) -> int:
        """The values in a second sample, as far as that is known."""
        return 0

    @property
    def second_series(self) -> Floats | None:
        """The kernel's y, where it comes from the options and not from the caller."""
        return None

    def for_series(self, form: Form) -> Self:
        """Return these inputs with any data for each series put in the order of the form's."""
        return self

    def further_runs(self) -> "list[Inputs]":
        """The inputs of more runs of the kernel, whose estimates and errors are `mappings`."""
        return []

    @property
    def mappings(self) -> dict[str, dict[Any, str]]:
        """A result's fields that are mappings, each from a key to the name of a detail."""
        return {}

    @property
    def derived(self) -> dict[str, Callable[[Any], Floats]]:
        """Those of the mappings' details that follow from an outcome, and need no further run."""
        return {}

    def why_undefined(self) -> str:
        """A sentence for a summary without a result, if this data may be the cause."""
        return ""

    # Streams and their checkpoints.

    def row_widths(self, series_count: int) -> list[int]:
        """The columns of each array that a stream keeps."""
        return [series_count] * self.arrays

    def check_tick(self, y: Any) -> None:
        if y is None and 1 not in self.series_counts:
            raise TypeError(
                "y must be given, as this test takes two series (NaN if missing); got None"
            )
        if y is not None and 2 not in self.series_counts:
            raise TypeError(
                f"y must be left out, as this test takes one series; got {checks.shown(y)}"
            )

    def shared_row(self, y: Any) -> tuple[Any, Floats | None]:
        """Splits a tick's second argument into a second series and a row for all the series."""
        return y, None

    def shared_rows(self, x: Any, y: Any) -> tuple[Any, Floats | None]:
        """`shared_row` for all the ticks of `x`."""
        return y, None

    def saved(self, options: Options) -> tuple[Options, list[Floats]]:
        """The options as JSON can hold them, and the arrays that a checkpoint stores for them."""
        return options, []

    def loaded(self, options: Options, take: Callable[..., Floats]) -> Options:
        """The inverse of `saved`. `take` reads the next array, of a given shape."""
        return options

    # Alarm levels.

    def stand_ins(self, options: Options) -> tuple[list[Floats], Options, int]:
        """Empty data and options for a rolling call that checks them; and how many values of a
        simulated series are to serve as its baseline."""
        return [np.empty(0)] * self.arrays, options, 0

    def simulated(self, rows: int, seed: int) -> Options:
        """Random data for the options, to go with simulated series of so many rows."""
        return {}


class OneOrPaired(Inputs):
    """One series, or the differences of two."""

    series_counts, subtracts = (1, 2), True


class TwoSeries(Inputs):
    series_counts, arrays = (2,), 2


ONE, PAIRED, TWO = Inputs(), OneOrPaired(), TwoSeries()
