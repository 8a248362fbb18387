"""A command's checked arguments. They are frozen: a step that needs others makes a copy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from rollstat._basics.durations import Window
from rollstat._basics.options import Duplicates

TestOptions = dict[str, dict[str, Any]]  # by the test's name


@dataclass(frozen=True, kw_only=True)
class FileFlags:
    """The flags that the file of --factors or --reference can also have for itself."""

    sheet: str | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None
    date_order: str | None
    header_row: int | None
    names: list[str] | None
    skip_footer: int
    missing: list[str]
    max_size: int
    by: str | None
    transpose: bool
    value: str | None
    order_by: list[str] | None
    duplicates: Duplicates
    columns: list[str] | None
    exclude: list[str]


@dataclass(frozen=True, kw_only=True)
class ReadOptions(FileFlags):
    """How to turn one file into series."""

    file: str
    returns: str | None
    against: str | None
    risk_free: str | None
    label: str | None = None
    factor_columns: list[str]
    pairs: bool | Literal["both"] = False
    quiet: bool
    by_duration: str | None  # the flag that needs times
    latest_rows: int | None  # of each series, if a scan needs no more

    @property
    def source_name(self) -> str:
        return "standard input" if self.file == "-" else self.file


@dataclass(frozen=True, kw_only=True)
class Command:
    """A field with a default stands for a flag that only some commands have."""

    name: str
    reading: ReadOptions
    side_flags: Mapping[str, Mapping[str, Any]]  # the FileFlags given for each kind of side file
    factor_file: str | None
    factor_scale: float | None
    notes: Sequence[str]  # on the flags themselves

    tests: TestOptions
    paired: Sequence[str]  # the tests that take --against
    window: Window
    reference_rows: int  # the most rows before a window that bear on a result
    min_periods: int | None
    alpha: float
    workers: int | None
    adjust: Literal["bh", "by", "holm", "bonferroni", "none"] = "none"
    horizon: int | None = None
    min_shift: Any = 0
    watch: Sequence[str] = ("level",)

    output: str | None
    format: str | None
    plot: str | None
    details: bool = False
    rejected: bool = False
    top: int | None = None
    every: int | str | None = None
    episodes: bool = False
    gap: int | None = None

    @property
    def test(self) -> str:
        """The only one, unless the command is a scan."""
        return next(iter(self.tests))

    @property
    def rows(self) -> int | None:
        """The window, if it is a number of rows."""
        return self.window if isinstance(self.window, int) else None
