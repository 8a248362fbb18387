"""The ``rollstat`` command. Needs the ``cli`` extra."""

import os
import sys
from collections.abc import Sequence

from rollstat import _extras
from rollstat.cli import _arguments
from rollstat.cli._messages import InputError, say

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    try:
        arguments = _arguments.parse(argv)
    except _arguments.UsageError as error:
        say(f"error: {error}")
        return 2
    try:
        for module in ("pyarrow", "rich"):
            _extras.require(module, "cli")
        if arguments.plot:
            _extras.require("matplotlib", "plot")
        from rollstat.cli import _commands

        _commands.run(arguments)
    except BrokenPipeError:
        # The reader has had enough. Without this, Python complains again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except InputError as error:
        say(f"error: {error.located(arguments.source_name)}")
        return 1
    except OSError as error:
        say(f"error: {error.filename or arguments.source_name}: {error.strerror or error}")
        return 1
    except (ImportError, TypeError, ValueError, MemoryError) as error:
        say(f"error: {error or 'out of memory'}")
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
