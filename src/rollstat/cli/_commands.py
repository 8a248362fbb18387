"""The commands: from a file to a table of results, and perhaps a picture."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

import rollstat as rs
from rollstat._basics import checks
from rollstat._basics.checks import counted
from rollstat._plans.catalogue import TESTS, Noise
from rollstat.cli import _change_search, _notes
from rollstat.cli._arranging import baseline_files, datasets, factors
from rollstat.cli._arranging.datasets import Dataset
from rollstat.cli._messages import Report
from rollstat.cli._reading import files
from rollstat.cli._settings import Command
from rollstat.cli._writing import formats, output_files, terminal

_NOTHING = Dataset(["x"], [np.empty(0)], None, [np.empty(0, "M8[s]")], np.empty(0))


class Findings(NamedTuple):
    table: Any
    draw: Callable[[], Any]


def _as_table(data: Dataset, with_times: bool) -> tuple[Any, dict[str, Any]]:
    """An Arrow table, and the keywords that describe it."""
    keys: dict[str, Any] = {}
    if data.bounds is None:
        columns = dict(zip(data.names, map(pa.array, data.values), strict=True))
    else:
        codes = np.repeat(np.arange(len(data.names), dtype=np.int32), np.diff(data.bounds))
        series = pa.DictionaryArray.from_arrays(codes, data.names, ordered=True, safe=False)
        columns, keys = {"series": series, "x": data.values[0]}, {"by": "series", "value": "x"}
    if with_times and data.clocks:
        longer = "_" * max(map(len, columns))  # than any other name
        clocks = {f"{longer}{k}": clock for k, clock in enumerate(data.clocks)}
        columns |= clocks
        keys |= {"order_by": list(clocks), "duplicates": "keep"}
    return pa.table(columns), keys


def _names_in(table: Any) -> Callable[[Any], list[str]]:
    return lambda chosen: list(table["series"].filter(chosen).unique().to_pylist())


def _scan(data: Dataset, command: Command, report: Report) -> Findings:
    tests = {
        name: options | ({"y": data.against} if name in command.paired else {})
        for name, options in command.tests.items()
    }
    if command.reading.pairs and data.bounds is not None and not data.clocks:
        raise ValueError("--pairs matches the rows of a long table by time; give --order-by")
    table, keys = _as_table(
        data, bool(command.details or command.reading.pairs or command.reading.by_duration)
    )
    found = rs.scan(
        table,
        tests,
        command.window,
        command.min_periods,
        None if command.adjust == "none" else command.adjust,
        command.alpha,
        command.workers,
        details=command.details,
        pairs=command.reading.pairs,
        **keys,
    )
    least = command.min_periods or command.rows or 1
    is_undefined = np.isnan(found["statistic"].to_numpy())
    _notes.undefined(_names_in(found), found["n"].to_numpy(), is_undefined, least, "test", report)
    return Findings(found, lambda: rs.plot.scan(found))


def _level(data: Dataset, command: Command, report: Report) -> float:
    """The alarm level at each window."""
    alpha: float = command.alpha
    if command.horizon is None:
        return alpha
    horizon = checks.integer("--horizon", command.horizon, 1)
    if data is _NOTHING:
        return alpha
    level = rs.alarm_level(
        command.test,
        window=command.window,
        spacing=data.spacing() if command.reading.by_duration else None,
        min_periods=command.min_periods,
        horizon=horizon,
        alpha=alpha,
        n_series=len(data.names),
        workers=command.workers,
        **{
            "lookahead" if name == "horizon" else name: option
            for name, option in command.tests[command.test].items()
        },
    )
    is_wandering = TESTS[command.test].noise is Noise.WANDERING
    report.note(
        f"a window is rejected at p <= {level:.3g}, for a {100 * alpha:g}% chance of any false "
        f"alarm in {counted(horizon, 'window')} of {counted(len(data.names), 'series')}"
        + ("" if is_wandering else ", if the noise is independent and Gaussian")
    )
    return level


def _roll(data: Dataset, command: Command, report: Report) -> Findings:
    test = getattr(rs.rolling, command.test)
    options = command.tests[command.test] | {
        "window": command.window,
        "min_periods": command.min_periods,
        "workers": command.workers,
        "details": command.details,
        "at": None if command.every is None else data.every(command.every),
    }
    if data.against is not None and command.paired:
        options["y"] = data.against
    table, keys = _as_table(data, with_times=True)
    result = test(table, **options, **keys)
    found, level = result.to_frame(), _level(data, command, report)
    pvalues = found["pvalue"].to_numpy()
    found = found.add_column(5, "reject", pa.array(pvalues <= level))

    # The first windows of a series are expected to be short, unless it has no others.
    least = command.min_periods or command.rows or 1
    bounds = result._form.series_bounds()
    is_undefined, n = np.isnan(pvalues), found["n"].to_numpy()
    for start, stop in zip(bounds.tolist(), bounds[1:].tolist(), strict=False):
        head = n[start:stop] >= max(least, min(command.rows or 4, 4))
        if command.reference_rows:
            head &= ~is_undefined[start:stop]
        is_undefined[start : start + (np.argmax(head) if head.any() else stop - start - 1)] = False
    _notes.undefined(_names_in(found), n, is_undefined, least, "window", report)
    found = found if data.clocks else found.drop_columns("time")
    found = result.episodes(level, command.gap or 0) if command.episodes else found
    return Findings(found, lambda: result.plot(level))


def _changes(data: Dataset, command: Command, report: Report) -> Findings:
    table, keys = _as_table(data, with_times=True)
    asked = _change_search.request_of(command)
    if data is _NOTHING:
        return Findings(None, lambda: None)
    found, labelled = _change_search.search(asked, data, table, keys, report)
    return Findings(labelled, lambda: rs.plot.changes(found, table, **keys))


def _chosen(table: Any, command: Command) -> Any:
    """The rows that --rejected and --top keep."""
    if command.rejected and not command.episodes:
        table = table.filter(table["reject"])
    return table if command.top is None else terminal.ranked(table, command.top)


def _save_picture(draw: Callable[[], Any], name: str, stream: Any, report: Report) -> None:
    import matplotlib

    matplotlib.use("agg")
    try:
        axes = draw()
    except ValueError as error:
        raise ValueError(f"--plot: {error}; choose fewer with --columns") from error
    with (drawing := Report()).noting_warnings():
        np.ravel(axes)[0].figure.savefig(stream, format=Path(name).suffix[1:].lower(), dpi=110)
    if drawing.notes:  # such as a name that the font cannot draw, once for each letter
        report.note(f"{name}: {drawing.notes[0]}")


def _with_factors(command: Command, columns: dict[str, Any] | None) -> Command:
    tests = {
        name: options | {"factors": pa.table(columns)} if "factors" in options else options
        for name, options in command.tests.items()
    }
    return replace(command, tests=tests)


def run(command: Command, report: Report) -> None:
    find = {"scan": _scan, "roll": _roll, "changes": _changes}[command.name]
    named = baseline_files.named(command)
    for source in filter(None, (command.reading.file, *named, command.factor_file)):
        output_files.check(source, command.output, command.plot)
    checks.between("alpha", command.alpha, 0, 1)
    # So that a bad option is reported before a long read.
    stand_ins = {name: np.zeros(3 * min(max(command.rows or 1, 1), 10**7)) for name in named}
    if not command.factor_file:  # whose names are yet to be read
        unread = dict.fromkeys(command.reading.factor_columns, np.empty(0))
        trial = _with_factors(baseline_files.with_baselines(command, stand_ins), unread)
        with Report().noting_warnings():
            find(_NOTHING, trial, Report())
    style = command.format or formats.style_for(command.output)

    # No file is replaced until all have been written.
    with ExitStack() as outputs:
        output = outputs.enter_context(output_files.opened(command.output))
        picture = outputs.enter_context(output_files.opened(command.plot)) if command.plot else None
        is_watched = output.isatty()
        if is_watched and style == "parquet":
            raise ValueError("Parquet is not for a terminal; give -o OUT.parquet")
        with report.progress(not command.reading.quiet):
            data = datasets.of(files.read(command.reading, report), command.reading, report)
            baselines = {name: baseline_files.read(name, data, command, report) for name in named}
            data = factors.joined(data, command, report)
            report.stage("testing")
            if not command.reading.quiet:
                report.summary = _notes.summary(data, command)
                _notes.on_choices(data, command, report)
            full = _with_factors(baseline_files.with_baselines(command, baselines), data.factors)
            with report.noting_warnings():
                found = find(data, full, report)
            if picture and command.plot:
                report.stage("drawing")
                with output_files.blaming(command.plot):
                    _save_picture(found.draw, command.plot, picture, report)
            chosen = _chosen(found.table, command)
            if not is_watched:
                with output_files.blaming(command.output):
                    formats.write(chosen, style, output, report)
        # There, the display of progress and the results would write over each other.
        if is_watched and not command.reading.quiet:
            report.flush()
        if is_watched and style == "table":
            output.write(terminal.shown(chosen, found.table, command).encode())
        elif is_watched:
            formats.write(chosen, style, output, report)
