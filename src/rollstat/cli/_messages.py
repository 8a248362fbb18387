"""What the command says on standard error: errors, notes and progress."""

import shlex
import sys
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from rollstat._basics.checks import printable

_SECONDS_BEFORE_PROGRESS = 0.5
_MOST_NAMES = 3


class InputError(Exception):
    """A fault in the input file. A `row` counts from 1, as an editor or a spreadsheet shows it;
    an `index` counts the rows of data from 0, where the row is not known yet."""

    def __init__(
        self,
        message: str,
        row: int | None = None,
        column: str | None = None,
        index: int | None = None,
    ) -> None:
        super().__init__(message)
        self.row, self.column, self.index = row, column, index

    def located(self, file: str) -> str:
        row = "" if self.row is None else f", row {self.row}"
        column = "" if self.column is None else f", column {self.column!r}"
        return f"{file}{row}{column}: {self}"


def say(message: str) -> None:
    print(f"rollstat: {printable(message)}", file=sys.stderr)


def flag(name: str, *values: object) -> str:
    """An option's flag, as it must be typed."""
    text = ",".join(map(str, values))
    is_bare = not text.startswith("-") or text[1:].replace(".", "", 1).isdecimal()
    return f"{name}{' ' if is_bare else '='}{_quoted(text)}"


def _quoted(text: str) -> str:
    quoted = shlex.quote(text)
    if quoted == text or sys.platform != "win32":
        return quoted
    import subprocess

    # cmd.exe knows only double quotes, which the space makes sure of.
    return '"' + subprocess.list2cmdline([f" {text}"])[2:]


def some(names: Iterable[object]) -> str:
    listed = [repr(name) for name in names]
    rest = len(listed) - _MOST_NAMES
    return ", ".join(listed[:_MOST_NAMES]) + (f" and {rest:,} more" if rest > 0 else "")


class Report:
    """Keeps notes for the end, and shows how far a stage has come if there is a display."""

    def __init__(self) -> None:
        self.summary: str | None = None
        self.notes: list[str] = []
        self._display: Any = None
        self._task = None

    def note(self, message: str) -> None:
        self.notes.append(message)

    @contextmanager
    def noting_warnings(self) -> Iterator[None]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            yield
        self.notes += [str(warning.message) for warning in caught]

    def flush(self) -> None:
        if self.summary:
            say(self.summary)
        for note in dict.fromkeys(self.notes):
            say(f"note: {note}")
        self.summary, self.notes = None, []

    def stage(self, description: str, total: float | None = None) -> None:
        if self._display is not None:
            if self._task is not None:
                self._display.remove_task(self._task)
            self._task = self._display.add_task(description, total=total)

    def reach(self, completed: float) -> None:
        if self._display is not None:
            self._display.update(self._task, completed=completed)

    @contextmanager
    def progress(self, wanted: bool = True) -> Iterator[None]:
        """Shown only on a terminal, and only once the work has proved long."""
        if not (wanted and sys.stderr.isatty()):
            yield
            return
        import rich.console
        import rich.progress

        console = rich.console.Console(stderr=True, markup=False, highlight=False)
        display = rich.progress.Progress(console=console, transient=True, redirect_stdout=False)
        timer = threading.Timer(_SECONDS_BEFORE_PROGRESS, display.start)
        self._display = display
        timer.start()
        try:
            yield
        finally:
            self._display = self._task = None
            timer.cancel()
            timer.join()
            if display.live.is_started:
                display.stop()
