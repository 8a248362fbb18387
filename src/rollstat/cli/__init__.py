"""The ``rollstat`` command. Needs the ``cli`` extra."""

import errno
import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

from rollstat._basics import extras
from rollstat.cli import _arguments
from rollstat.cli._messages import InputError, Report, say

__all__ = ["main"]

_NO_THREAD = re.compile("can't start new thread|launch worker thread")
# How the loader says that the address space is full.
_NO_ROOM = re.compile("failed to map segment|cannot allocate memory", re.I)


class _NoPandas:
    """Arrow imports pandas where it finds it, which takes longer than reading most files."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("the rollstat command does without pandas", name=name)


@contextmanager
def _without_pandas() -> Iterator[None]:
    sys.meta_path.insert(0, finder := _NoPandas())
    try:
        yield
    finally:
        sys.meta_path.remove(finder)


def _is_out_of_memory(error: BaseException | None) -> bool:
    if error is None:
        return False
    is_so = isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM
    return is_so or bool(_NO_ROOM.search(str(error))) or _is_out_of_memory(error.__cause__)


def _explained(error: Exception, source: str) -> str | None:
    if _is_out_of_memory(error):
        return f"out of memory: {source} is read whole, and needs a few times its size"
    if _NO_THREAD.search(str(error)):
        return "no thread can be started: out of memory, or at a limit on processes"
    if isinstance(error, InputError):
        return error.located(source)
    if isinstance(error, OSError):
        return f"{error.filename or source}: {error.strerror or error}"
    return str(error) if isinstance(error, ImportError | TypeError | ValueError) else None


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    try:
        command = _arguments.parse(argv)
    except _arguments.UsageError as error:
        say(f"error: {error}")
        return 2
    report, failure = Report(), None
    try:
        for module in ("pyarrow", "rich"):
            extras.require(module, "cli")
        if command.plot:
            extras.require("matplotlib", "plot")
        from rollstat.cli import _commands

        # Given arguments, we are a guest in a process that may yet want pandas.
        with _without_pandas() if argv is None else nullcontext():
            _commands.run(command, report)
    except BrokenPipeError:
        _abandon_output()  # the reader has had enough
        return 141
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        if (failure := _explained(error, command.reading.source_name)) is None:
            raise
        if getattr(error, "filename", None) == "standard output":
            _abandon_output()
        report.summary = None
    if not command.reading.quiet:
        report.flush()
    if failure is not None:
        say(f"error: {failure}")
    return int(failure is not None)


def _abandon_output() -> None:
    """Drop the output, or Python would try to flush it, and complain again, as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
