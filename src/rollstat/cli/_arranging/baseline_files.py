"""The fixed baselines that `--reference FILE` names."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from rollstat.cli._arranging import side_files
from rollstat.cli._arranging.datasets import Dataset
from rollstat.cli._messages import Report, some
from rollstat.cli._settings import Command


def named(command: Command) -> list[str]:
    given = (options.get("reference") for options in command.tests.values())
    return list(dict.fromkeys(name for name in given if isinstance(name, str)))


def read(name: str, data: Dataset, command: Command, report: Report) -> Any:
    """The file is read with the data's own flags. A lone series serves for all."""
    baseline = side_files.read("reference", name, command, report)
    by_name = dict(zip(baseline.names, baseline.series(), strict=True))
    if len(by_name) == 1:
        if baseline.names != data.names:
            report.note(f"{some(baseline.names)} in {name} is the baseline of every series")
        return baseline.series()[0]
    if absent := [series for series in data.names if series not in by_name]:
        raise ValueError(f"--reference: {name} has no baseline for {some(absent)}")
    length = max(len(by_name[series]) for series in data.names)
    return pa.table(
        {
            series: np.append(by_name[series], np.full(length - len(by_name[series]), np.nan))
            for series in data.names
        }
    )


def with_baselines(command: Command, baselines: dict[str, Any]) -> Command:
    tests = {
        test: options | {"reference": baselines[options["reference"]]}
        if isinstance(options.get("reference"), str)
        else options
        for test, options in command.tests.items()
    }
    return replace(command, tests=tests)
