"""What the command says on standard error: errors, notes and progress."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rollstat._checks import printable

_SECONDS_BEFORE_PROGRESS = 0.5


class InputError(Exception):
    """A fault in the input file. Rows count from 1, as an editor or a spreadsheet shows them."""

    def __init__(self, message: str, row: int | None = None, column: str | None = None) -> None:
        super().__init__(message)
        self.row = row
        self.column = column

    def located(self, file: str) -> str:
        row = "" if self.row is None else f", row {self.row}"
        column = "" if self.column is None else f", column {self.column!r}"
        return f"{file}{row}{column}: {self}"


def say(message: str) -> None:
    print(f"rollstat: {printable(message)}", file=sys.stderr)


class Progress:
    """Reports how far a stage has come, to a display if there is one."""

    def __init__(self, display: Any = None) -> None:
        self._display = display
        self._task = None

    def stage(self, description: str, total: float | None = None) -> None:
        if self._display is not None:
            if self._task is not None:
                self._display.remove_task(self._task)
            self._task = self._display.add_task(description, total=total)

    def reach(self, completed: float) -> None:
        if self._display is not None:
            self._display.update(self._task, completed=completed)


@contextmanager
def progress() -> Iterator[Progress]:
    """Shown only on a terminal, and only once the work has proved long."""
    if not sys.stderr.isatty():
        yield Progress()
        return
    import rich.console
    import rich.progress

    console = rich.console.Console(stderr=True, markup=False, highlight=False)
    display = rich.progress.Progress(console=console, transient=True, redirect_stdout=False)
    timer = threading.Timer(_SECONDS_BEFORE_PROGRESS, display.start)
    timer.start()
    try:
        yield Progress(display)
    finally:
        timer.cancel()
        timer.join()
        if display.live.is_started:
            display.stop()
