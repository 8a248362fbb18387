"""`scan` and `roll`: from a file to a table of results, and perhaps a picture."""

import warnings
from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

import rollstat as rs
from rollstat._plans import TESTS
from rollstat.cli import _dataset, _files, _formats, _messages, _targets
from rollstat.cli._dataset import Dataset

_Draw = Callable[[], Any]
_NOTHING = Dataset(["x"], np.empty((1, 0)), None, None, np.empty(0))


def _as_table(data: Dataset, with_times: bool) -> tuple[Any, dict[str, Any]]:
    """An Arrow table, and the keywords that describe it."""
    if data.keys is None:
        columns, keys = dict(zip(data.names, data.values, strict=True)), {}
    else:
        columns, keys = {"series": data.keys, "x": data.values[0]}, {"by": "series", "value": "x"}
    if with_times and data.times is not None:
        keys["order_by"] = "time" + "_" * max(map(len, columns))  # longer than any other name
        columns[keys["order_by"]] = data.times
    return pa.table(columns), keys


def _scan(data: Dataset, arguments: Namespace) -> tuple[Any, _Draw]:
    tests = {
        name: options | ({"y": data.against} if name in arguments.paired else {})
        for name, options in arguments.tests.items()
    }
    table, keys = _as_table(data, with_times=False)
    adjust = None if arguments.adjust == "none" else arguments.adjust
    found = rs.scan(
        table,
        tests,
        arguments.window,
        arguments.min_periods,
        adjust,
        arguments.alpha,
        arguments.workers,
        **keys,
    )
    return found, lambda: rs.plot.scan(found)


def _roll(data: Dataset, arguments: Namespace) -> tuple[Any, _Draw]:
    options = arguments.tests[arguments.test] | {
        "min_periods": arguments.min_periods,
        "workers": arguments.workers,
        "details": arguments.details,
    }
    if arguments.window is not None:
        options["window"] = arguments.window
    count, length = data.values.shape
    if data.against is not None and arguments.paired:
        wide = np.broadcast_to(data.against[:, np.newaxis], (length, count))
        options["y"] = wide if data.keys is None else data.against
    table, keys = _as_table(data, with_times=True)
    result = getattr(rs.rolling, arguments.test)(table, **options, **keys)

    def stacked(field: Any) -> Any:
        if data.keys is not None:
            return field
        return np.concatenate([field[name].to_numpy() for name in data.names])

    names = pa.array(data.names).take(np.repeat(np.arange(count), length))
    columns = {"series": names if data.keys is None else data.keys}
    if data.times is not None:
        columns["time"] = np.tile(data.times, count)
    for field in ("n", "statistic", "pvalue"):
        columns[field] = stacked(getattr(result, field))
    columns["reject"] = stacked(result.reject(arguments.alpha))
    for field in TESTS[arguments.test].details if arguments.details else ():
        columns[field] = stacked(getattr(result, field))
    return pa.table(columns), lambda: result.plot(arguments.alpha)


def _save_picture(draw: _Draw, name: str, stream: Any) -> None:
    import matplotlib

    matplotlib.use("agg")
    try:
        axes = draw()
    except ValueError as error:
        raise ValueError(f"--plot: {error}; choose fewer with --columns") from error
    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always", UserWarning)
        np.ravel(axes)[0].figure.savefig(stream, format=Path(name).suffix[1:].lower(), dpi=110)
    if complaints:  # such as a name that the font cannot draw, once for each letter
        _messages.say(f"note: {name}: {complaints[0].message}")


def run(arguments: Namespace) -> None:
    command = _scan if arguments.command == "scan" else _roll
    _targets.check(arguments.file, arguments.output, arguments.plot)
    command(_NOTHING, arguments)  # so that a bad option is reported before a long read
    style = arguments.format or _formats.style_for(arguments.output)

    # No file is replaced until all have been written.
    with ExitStack() as files:
        output = files.enter_context(_targets.opened(arguments.output))
        picture = files.enter_context(_targets.opened(arguments.plot)) if arguments.plot else None
        with _messages.progress() as progress:
            sheet = _files.read(arguments, progress)
            progress.stage("testing")
            table, draw = command(_dataset.arrange(sheet, arguments), arguments)
            if picture:
                progress.stage("drawing")
                _save_picture(draw, arguments.plot, picture)
            if not output.isatty():
                _formats.write(table, style, output, progress)
        if output.isatty():  # there, the display and the results would write over each other
            _formats.write(table, style, output, _messages.Progress())
