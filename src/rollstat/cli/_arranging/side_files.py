"""Reads the file of --factors or --reference, which has flags of its own."""

import re
from argparse import Namespace
from typing import Any

from rollstat.cli._arranging import datasets
from rollstat.cli._arranging.datasets import Dataset
from rollstat.cli._messages import InputError, Report
from rollstat.cli._reading import files

_READING_FLAG = re.compile(
    r"(?<![\w-])--(?=(by|transpose|value|order-by|duplicates|columns|exclude|sheet|encoding"
    r"|delimiter|decimal|date-order|header-row|names|skip-footer|missing|max-size)\b)"
)


def read(role: str, name: str, arguments: Namespace, report: Report, **unshared: Any) -> Dataset:
    """With the data's flags, but for those `unshared`, and any that begin with the role. What is
    said of the file advises the latter."""
    given = vars(arguments)
    own = {
        key.removeprefix(f"{role}_"): value
        for key, value in given.items()
        if key.startswith(f"{role}_")
        and _READING_FLAG.match(f"--{key[len(role) + 1 :].replace('_', '-')}")
    }
    plain: dict[str, Any] = {
        "file": name,
        "source_name": name,
        "rows": None,
        "label": None,
        "factor_columns": [],
    }
    flags, said = Namespace(**given | plain | unshared | own), len(report.notes)
    try:
        return datasets.of(files.read(flags, report), flags, report)
    except InputError as error:
        advice = _READING_FLAG.sub(f"--{role}-", error.located(name))
        raise ValueError(f"--{role}: {advice}") from error
    finally:
        notes = (_READING_FLAG.sub(f"--{role}-", note) for note in report.notes[said:])
        report.notes[said:] = [f"{name}: {note}" for note in notes]
