"""Output files: never the input, and replaced whole or not at all."""

import errno
import io
import os
import re
import shutil
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

_PICTURES = (".png", ".svg", ".pdf")
_DESCRIPTOR = re.compile(r"(/dev|/proc/\d+(/task/\d+)?)/fd/\d{1,9}", re.ASCII)
_MOST_LINKS = 40
# These cannot be caught, do not end a process, or come from a fault that must not be resumed.
_SPARED_SIGNALS = "KILL STOP CHLD CONT URG WINCH INFO TSTP TTIN TTOU SEGV BUS FPE ILL"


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
def blaming(name: str | None) -> Iterator[None]:
    """Names the output in an error of writing it."""
    try:
        yield
    except OSError as error:
        if sys.platform == "win32" and name in (None, "-") and error.errno == errno.EINVAL:
            raise BrokenPipeError from error  # which is what Windows means by it
        error.filename = "standard output" if name in (None, "-") else name
        raise


def _remove(draft: Path) -> None:
    with suppress(OSError):
        draft.chmod(0o600)  # Windows removes no file that is read-only
    with suppress(OSError):
        draft.unlink()


def _replace(target: Path, draft: Path) -> None:
    if target.exists():
        shutil.copymode(target, draft)
    try:
        draft.replace(target)
    except PermissionError as error:
        if sys.platform == "win32":
            error.strerror = "it is open in another program, or read-only, and was left as it was"
        raise


@contextmanager
def _removed_at_the_end(draft: Path) -> Iterator[None]:
    """Remove a file at the end, also if a signal ends the process, which it then does as it would
    have."""

    def on_signal(number: int, frame: object) -> None:
        _remove(draft)
        signal.signal(number, before[number])
        signal.raise_signal(number)

    spared = {getattr(signal, f"SIG{name}", None) for name in _SPARED_SIGNALS.split()}
    before: dict[Any, Any] = {}
    for number in signal.valid_signals() - spared:
        handler = signal.getsignal(number)
        if handler is signal.SIG_DFL or getattr(handler, "__name__", "") == on_signal.__name__:
            with suppress(ValueError, OSError):  # not the main thread
                before[number] = handler
                signal.signal(number, on_signal)
    try:
        yield
    finally:
        _remove(draft)
        for number, handler in before.items():
            with suppress(ValueError, OSError):
                signal.signal(number, handler)


@contextmanager
def _closing(stream: BinaryIO, name: str) -> Iterator[None]:
    try:
        yield
    except BaseException:
        with suppress(OSError):  # flushing may fail for the same reason
            stream.close()
        raise
    with blaming(name):
        stream.close()


@contextmanager
def _standard_output() -> Iterator[BinaryIO]:
    """Under `python -u` its own stream has no buffer, and may take only part of a write."""
    if not isinstance(sys.stdout.buffer, io.RawIOBase):
        yield sys.stdout.buffer
        return
    with _closing(stream := open(sys.stdout.fileno(), "wb", closefd=False), "-"):
        yield stream


def _descriptor_path(name: str) -> Path | None:
    """Where a name leads, through any links, to an open descriptor, as /dev/stdout does."""
    path = Path(name).absolute()
    for _ in range(_MOST_LINKS):
        path = Path(os.path.realpath(path.parent), path.name)
        if _DESCRIPTOR.fullmatch(path.as_posix()):
            return path
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def _in_place(name: str) -> BinaryIO | None:
    """Write in place to what must not be replaced: a descriptor, whose file may hold more; a
    device; a pipe."""
    with blaming(name):
        if path := _descriptor_path(name):
            is_ours = path.parts[1:3] in (("dev", "fd"), ("proc", str(os.getpid())))
            return os.fdopen(os.dup(int(path.name)), "wb") if is_ours else path.open("ab")
        return Path(name).open("wb") if Path(name).exists() and not Path(name).is_file() else None


@contextmanager
def opened(name: str | None) -> Iterator[BinaryIO]:
    if name is None or name == "-":
        with _standard_output() as stream:
            yield stream
            with blaming(name):
                stream.flush()
        return
    if kept := _in_place(name):
        with _closing(kept, name):
            yield kept
        return
    target = Path(name).resolve()
    draft = target.with_name(f".rollstat-{os.urandom(16).hex()}")
    with _removed_at_the_end(draft):
        with blaming(name):
            stream = draft.open("xb")
        with _closing(stream, name):
            yield stream
            with blaming(name):
                stream.flush()
                os.fsync(stream.fileno())
        with blaming(name):
            _replace(target, draft)
