"""Reads the file of --factors or --reference, which has flags of its own."""

import re
from dataclasses import fields, replace
from typing import Any

from rollstat.cli._arranging import datasets
from rollstat.cli._arranging.datasets import Dataset
from rollstat.cli._messages import InputError, Report
from rollstat.cli._reading import files
from rollstat.cli._settings import Command, FileFlags

_FLAG_NAMES = "|".join(field.name.replace("_", "-") for field in fields(FileFlags))
_READING_FLAG = re.compile(rf"(?<![\w-])--(?=({_FLAG_NAMES})\b)")


def read(role: str, name: str, command: Command, report: Report, **unshared: Any) -> Dataset:
    """Reads it with the data's flags, but for those `unshared` and any that begin with the role.
    Advice about the file names the latter."""
    plain: dict[str, Any] = {"file": name, "latest_rows": None, "label": None, "factor_columns": []}
    flags = replace(command.reading, **plain | unshared | {**command.side_flags[role]})
    said = len(report.notes)
    try:
        return datasets.of(files.read(flags, report), flags, report)
    except InputError as error:
        advice = _READING_FLAG.sub(f"--{role}-", error.located(name))
        raise ValueError(f"--{role}: {advice}") from error
    finally:
        notes = (_READING_FLAG.sub(f"--{role}-", note) for note in report.notes[said:])
        report.notes[said:] = [f"{name}: {note}" for note in notes]
