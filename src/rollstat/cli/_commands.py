"""The commands: from a file to a table of results, and perhaps a picture."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack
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


def _scan(data: Dataset, arguments: Namespace, report: Report) -> Findings:
    tests = {
        name: options | ({"y": data.against} if name in arguments.paired else {})
        for name, options in arguments.tests.items()
    }
    if arguments.pairs and data.bounds is not None and not data.clocks:
        raise ValueError("--pairs matches the rows of a long table by time; give --order-by")
    table, keys = _as_table(
        data, bool(arguments.details or arguments.pairs or arguments.by_duration)
    )
    found = rs.scan(
        table,
        tests,
        arguments.window,
        arguments.min_periods,
        None if arguments.adjust == "none" else arguments.adjust,
        arguments.alpha,
        arguments.workers,
        details=arguments.details,
        pairs=arguments.pairs,
        **keys,
    )
    least = arguments.min_periods or arguments.rows or 1
    is_undefined = np.isnan(found["statistic"].to_numpy())
    _notes.undefined(_names_in(found), found["n"].to_numpy(), is_undefined, least, "test", report)
    return Findings(found, lambda: rs.plot.scan(found))


def _level(data: Dataset, arguments: Namespace, report: Report) -> float:
    """At each window."""
    alpha: float = arguments.alpha
    if arguments.horizon is None:
        return alpha
    horizon = checks.integer("--horizon", arguments.horizon, 1)
    if data is _NOTHING:
        return alpha
    level = rs.alarm_level(
        arguments.test,
        window=arguments.window,
        spacing=data.spacing() if arguments.by_duration else None,
        min_periods=arguments.min_periods,
        horizon=horizon,
        alpha=alpha,
        n_series=len(data.names),
        workers=arguments.workers,
        **arguments.tests[arguments.test],
    )
    is_wandering = TESTS[arguments.test].noise is Noise.WANDERING
    report.note(
        f"a window is rejected at p <= {level:.3g}, for a {100 * alpha:g}% chance of any false "
        f"alarm in {counted(horizon, 'window')} of {counted(len(data.names), 'series')}"
        + ("" if is_wandering else ", if the noise is independent and Gaussian")
    )
    return level


def _roll(data: Dataset, arguments: Namespace, report: Report) -> Findings:
    test = getattr(rs.rolling, arguments.test)
    options = arguments.tests[arguments.test] | {
        "window": arguments.window,
        "min_periods": arguments.min_periods,
        "workers": arguments.workers,
        "details": arguments.details,
    }
    if data.against is not None and arguments.paired:
        options["y"] = data.against
    table, keys = _as_table(data, with_times=True)
    result = test(table, **options, **keys)
    found, level = result.to_frame(), _level(data, arguments, report)
    pvalues = found["pvalue"].to_numpy()
    found = found.add_column(5, "reject", pa.array(pvalues <= level))

    # The first windows of a series are expected to be short, unless it has no others.
    least = arguments.min_periods or arguments.rows or 1
    rows = len(data.values[0])
    bounds = np.arange(len(data.names) + 1) * rows if data.bounds is None else data.bounds
    is_undefined, n = np.isnan(pvalues), found["n"].to_numpy()
    for start, stop in zip(bounds.tolist(), bounds[1:].tolist(), strict=False):
        head = n[start:stop] >= max(least, min(arguments.rows or 4, 4))
        if arguments.reference_rows:
            head &= ~is_undefined[start:stop]
        is_undefined[start : start + (np.argmax(head) if head.any() else stop - start - 1)] = False
    _notes.undefined(_names_in(found), n, is_undefined, least, "window", report)
    found = found if data.clocks else found.drop_columns("time")
    found = result.episodes(level, arguments.gap or 0) if arguments.episodes else found
    return Findings(found, lambda: result.plot(level))


def _changes(data: Dataset, arguments: Namespace, report: Report) -> Findings:
    table, keys = _as_table(data, with_times=True)
    asked = _change_search.request_of(arguments)
    if data is _NOTHING:
        return Findings(None, lambda: None)
    found, labelled = _change_search.search(asked, data, table, keys, report)
    return Findings(labelled, lambda: rs.plot.changes(found, table, **keys))


def _chosen(table: Any, arguments: Namespace) -> Any:
    """The rows that --rejected and --top keep."""
    if arguments.rejected and not arguments.episodes:
        table = table.filter(table["reject"])
    return table if arguments.top is None else terminal.ranked(table, arguments.top)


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


def _with_factors(arguments: Namespace, columns: dict[str, Any] | None) -> Namespace:
    tests = {
        name: options | {"factors": pa.table(columns)} if "factors" in options else options
        for name, options in arguments.tests.items()
    }
    return Namespace(**vars(arguments) | {"tests": tests})


def run(arguments: Namespace, report: Report) -> None:
    command = {"scan": _scan, "roll": _roll, "changes": _changes}[arguments.command]
    named = baseline_files.named(arguments)
    for source in filter(None, (arguments.file, *named, arguments.factor_file)):
        output_files.check(source, arguments.output, arguments.plot)
    checks.between("alpha", arguments.alpha, 0, 1)
    # So that a bad option is reported before a long read.
    stand_ins = {name: np.zeros(3 * min(max(arguments.rows or 1, 1), 10**7)) for name in named}
    if not arguments.factor_file:  # whose names are yet to be read
        unread = dict.fromkeys(arguments.factor_columns, np.empty(0))
        trial = _with_factors(baseline_files.with_baselines(arguments, stand_ins), unread)
        with Report().noting_warnings():
            command(_NOTHING, trial, Report())
    style = arguments.format or formats.style_for(arguments.output)

    # No file is replaced until all have been written.
    with ExitStack() as outputs:
        output = outputs.enter_context(output_files.opened(arguments.output))
        picture = (
            outputs.enter_context(output_files.opened(arguments.plot)) if arguments.plot else None
        )
        is_watched = output.isatty()
        if is_watched and style == "parquet":
            raise ValueError("Parquet is not for a terminal; give -o OUT.parquet")
        with report.progress(not arguments.quiet):
            data = datasets.of(files.read(arguments, report), arguments, report)
            baselines = {name: baseline_files.read(name, data, arguments, report) for name in named}
            data = factors.joined(data, arguments, report)
            report.stage("testing")
            if not arguments.quiet:
                report.summary = _notes.summary(data, arguments)
                _notes.on_choices(data, arguments, report)
            full = _with_factors(baseline_files.with_baselines(arguments, baselines), data.factors)
            with report.noting_warnings():
                found = command(data, full, report)
            if picture:
                report.stage("drawing")
                with output_files.blaming(arguments.plot):
                    _save_picture(found.draw, arguments.plot, picture, report)
            chosen = _chosen(found.table, arguments)
            if not is_watched:
                with output_files.blaming(arguments.output):
                    formats.write(chosen, style, output, report)
        # There, the display of progress and the results would write over each other.
        if is_watched and not arguments.quiet:
            report.flush()
        if is_watched and style == "table":
            output.write(terminal.shown(chosen, found.table, arguments).encode())
        elif is_watched:
            formats.write(chosen, style, output, report)
