"""Output files: never the input, and replaced whole or not at all."""

import os
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_PICTURES = (".png", ".svg", ".pdf")


def _is_input(target: Path, source: str) -> bool:
    with suppress(OSError, ValueError):
        if source != "-" and Path(source).is_dir():
            return target.resolve().is_relative_to(Path(source).resolve())
        status = os.fstat(sys.stdin.fileno()) if source == "-" else Path(source).stat()
        return target.is_file() and os.path.samestat(status, target.stat())
    return False


def check(source: str, output: str | None, plot: str | None) -> None:
    for flag, name in (("-o", output), ("--plot", plot)):
        if name not in (None, "-") and _is_input(Path(str(name)), source):
            raise ValueError(f"{flag} {name} would overwrite the input; choose another name")
    if plot is not None:
        if Path(plot).suffix.lower() not in _PICTURES:
            raise ValueError(f"--plot must end in {', '.join(_PICTURES)}; got {plot!r}")
        if output is not None and Path(output).resolve() == Path(plot).resolve():
            raise ValueError(f"-o and --plot must be different files; both are {plot!r}")


@contextmanager
def opened(name: str | None) -> Iterator[BinaryIO]:
    if name is None or name == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if Path(name).exists() and not Path(name).is_file():  # a device or a pipe cannot be replaced
        with Path(name).open("wb") as stream:
            yield stream
        return
    target = Path(name).resolve()
    draft = target.with_name(f".rollstat-{uuid.uuid4().hex}")
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if error.filename in (None, str(draft)) and not isinstance(error, BrokenPipeError):
            error.filename = name
        raise
    finally:
        with suppress(OSError):
            draft.unlink()
