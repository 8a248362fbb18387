"""The stages of a scan. Measuring can be done piecemeal; adjusting needs the whole universe."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rollstat import _adjust, _checks, _inputs, sample
from rollstat._arrays import Counts, Floats, as_floats
from rollstat._core.tasks import Job
from rollstat._extras import FRAME_LIBRARIES, library_of
from rollstat._forms import Form, Keys, Source
from rollstat._plans import TESTS, Series

# All the tests run on one batch of series while it is still in the cache.
_BATCH_VALUES = 1 << 18


class Request(NamedTuple):
    options: dict[str, dict[str, Any]]  # by test
    against: dict[str, Any]  # the second series of the tests that were given their own
    window: int | None
    min_periods: int
    workers: int | None


def request(tests: Any, window: Any, min_periods: Any, workers: Any) -> Request:
    names = (
        [tests] if isinstance(tests, str) else list(tests) if isinstance(tests, Iterable) else []
    )
    for name in names:
        _checks.choice("tests", name, list(TESTS))
    if not names or len(set(names)) < len(names):
        raise ValueError(
            f"tests must name at least one test, each once; got {_checks.shown(tests)}"
        )
    options, against = {}, {}
    for name in names:
        given = tests[name] if isinstance(tests, Mapping) else None
        if not (given is None or isinstance(given, Mapping)):
            raise TypeError(
                f"tests must map {name!r} to a dict of options; got {_checks.shown(given)}"
            )
        options[name] = dict(given or {})
        if TESTS[name].series is not Series.ONE and (y := options[name].pop("y", None)) is not None:
            against[name] = y
        # Bad options are reported now, before any data is read.
        nothing = np.empty(0)
        _run_test(name, options[name], Source(nothing, nothing, Form((0,), 0)), 1)

    if window is None:
        minimum = 1 if min_periods is None else _checks.integer("min_periods", min_periods, 1)
    else:
        window, minimum = _checks.window_and_minimum(window, min_periods)
    return Request(options, against, window, minimum, _checks.workers(workers))


def _run_test(name: str, options: dict[str, Any], source: Source, workers: int | None) -> Any:
    series = TESTS[name].series
    if series is Series.TWO and source.y is None:
        raise TypeError(
            f"{name} needs a second series: give tests={{{name!r}: {{'y': series}}}}, or two "
            "columns in value="
        )
    data = [source._replace(y=None)] if series is Series.ONE else [source, None]
    return getattr(sample, name)(*data, axis=0, nan_policy="omit", workers=workers, **options)


def check_dimensions(count: int) -> None:
    if count > 2:
        raise ValueError(
            f"data must have time down its rows and a series in each column; got {count} dimensions"
        )


def measure_in_memory(asked: Request, data: Any, keys: Keys | None) -> tuple[Floats, Form]:
    source = _inputs.unpack(data, None, 0, keys, "data")
    check_dimensions(source.x.ndim)
    against = {
        name: source.form.in_time_order(second_series(data, y, len(source.x)))
        for name, y in asked.against.items()
    }
    if source.y is not None:
        for name in asked.options:
            _inputs.check_pair_given(TESTS[name].series, source.y)
            against.setdefault(name, source.y)
    return measure(asked._replace(against=against), source), source.form


def second_series(data: Any, y: Any, rows: int) -> Floats:
    """One value for each of the data's rows."""
    if library_of(y) in FRAME_LIBRARIES:
        from rollstat._frames.columns import wrap

        frame = wrap("y", y)
        if library_of(data) == "pandas":
            wrap("data", data).check_rows_match(frame)
        y = frame.values()
    values = as_floats("y", y)
    _inputs.check_same_shape((rows,), values.shape)
    return values


def _latest(source: Source, window: int | None) -> tuple[slice | Counts, Counts | None]:
    """The rows of each series' latest window, and the bounds between series among them."""
    bounds = source.bounds
    if window is None or window >= len(source.x):
        return slice(None), bounds
    if bounds is None:
        return slice(-window, None), None
    lengths = np.minimum(np.diff(bounds), window)
    ends = np.cumsum(lengths)
    return np.arange(ends[-1]) + np.repeat(bounds[1:] - ends, lengths), np.append(0, ends)


def measure(asked: Request, source: Source) -> Floats:
    """The count, statistic and p-value, by series and test. `against` follows the source's rows."""
    rows, bounds = _latest(source, asked.window)
    x = source.x[rows]
    against = {name: y[rows] for name, y in asked.against.items()}
    if bounds is not None:
        return _measure(asked, x, against, Form((0, len(bounds) - 1), 0), bounds)
    batches = _Batches(asked, x[:, np.newaxis] if x.ndim == 1 else x, against)
    batches.finish(asked.workers, 4 * x.size * len(asked.options))
    return batches.found


class _Batches(Job):
    """A job whose tasks are batches of adjacent columns."""

    def __init__(self, asked: Request, x: NDArray[Any], against: dict[str, Any]) -> None:
        self.asked, self.x, self.against = asked._replace(workers=1), x, against
        self.step = max(_BATCH_VALUES // max(len(x), 1), 1)
        self.task_count = -(-x.shape[1] // self.step)
        self.found = np.empty((3, x.shape[1], len(asked.options)))

    def run(self, first: int, last: int) -> None:
        flat = None
        for task in range(first, last):
            if self.watch.cancelled:
                return
            columns = slice(task * self.step, (task + 1) * self.step)
            batch = self.x[:, columns]
            if self.step > 1:  # converted and transposed once, for all the tests
                flat = _inputs.prepare(Series.ONE, batch, None, 0)[0].to_array(flat)
                batch = flat.reshape(batch.shape[::-1]).T
            spread = {
                name: np.broadcast_to(y[:, np.newaxis], batch.shape)
                for name, y in self.against.items()
            }
            self.found[:, columns] = _measure(self.asked, batch, spread, Form(batch.shape, 0), None)


def _measure(
    asked: Request, x: Any, against: dict[str, Any], form: Form, bounds: Counts | None
) -> Floats:
    found = np.empty((3, form.shape[1], len(asked.options)))
    for place, (name, options) in enumerate(asked.options.items()):
        source = Source(x, against.get(name), form, bounds)
        result = _run_test(name, options, source, asked.workers)
        found[:, :, place] = result.n, result.statistic, result.pvalue
    found[1:, found[0] < min(asked.min_periods, 2**62)] = np.nan
    return found


def conclude(asked: Request, found: Floats, form: Form, adjust: str | None, alpha: float) -> Any:
    n, statistic, pvalue = found
    adjusted = pvalue.copy() if adjust is None else _adjust.adjust_rows(pvalue.T, adjust).T
    columns: dict[str, NDArray[Any]] = {
        "test": np.tile(np.array(list(asked.options)), len(n)),
        "n": n.ravel().astype(np.int64),
        "statistic": statistic.ravel(),
        "pvalue": pvalue.ravel(),
        "pvalue_adjusted": adjusted.ravel(),
        "reject": adjusted.ravel() <= alpha,
    }
    return form.table(np.repeat(np.arange(len(n)), len(asked.options)), columns)
