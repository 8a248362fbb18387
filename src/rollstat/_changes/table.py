"""From the changes of each series to a table of the caller's kind, and what to warn of."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rollstat._basics import checks
from rollstat._basics.arrays import Counts
from rollstat._changes.job import Labels, Progress, SearchJob
from rollstat._changes.request import KINDS, SearchOptions
from rollstat._changes.series import SeriesChanges
from rollstat._changes.sizing import Size
from rollstat._changes.tracks import Unsearchable
from rollstat._changes.watching.search import Lengths
from rollstat._tables.adapters.libraries import wrap
from rollstat._tables.forms import Form, Source

TIMES = ("since", "noticed", "until", "previous")
_MOST_NAMED = 5


class Found(NamedTuple):
    """The changes of data in memory, or of one part of what Dask holds."""

    columns: dict[str, Any]
    counts: Counts  # of each series' changes
    rows: Counts  # those of each change's TIMES in the flat table, with -1 for none
    failures: list[tuple[Any, Unsearchable]]  # with the series' name
    unjudged: list[str]
    lengths: list[Lengths]  # of each series that was watched
    horizons: float


def find(
    asked: SearchOptions,
    source: Source,
    clock: NDArray[Any] | None,
    labels: Labels | None = None,
    progress: Progress | None = None,
) -> Found:
    """`labels` stands in for the form's own."""
    form = source.form
    labels = labels or (lambda rows: listed(_time_column(form, rows)))
    outcomes = SearchJob(asked, source, clock, labels, progress).search_all()
    changes = [change for outcome in outcomes for change in outcome.changes]
    counts = np.array([len(outcome.changes) for outcome in outcomes], np.int64)
    rows = np.array([change[: len(TIMES)] for change in changes], np.int64).reshape(-1, len(TIMES))
    figures = np.array([change.size for change in changes]).reshape(-1, len(Size._fields))

    times = {
        name: _time_column(form, places) for name, places in zip(TIMES, rows.T.copy(), strict=True)
    }
    previous = times.pop("previous")
    columns = {"series": form.series_column(np.repeat(np.arange(len(counts)), counts))} | times
    columns |= dict(zip(Size._fields, figures.T.copy(), strict=True)) | {"previous": previous}
    with np.errstate(all="ignore"):
        columns["relative"] = columns["difference"] / abs(columns["before"])
    columns["kind"] = form.text_column(
        KINDS, np.array([change.kind for change in changes], np.int64)
    )
    lengths = [outcome.lengths for outcome in outcomes if outcome.lengths]
    horizons = sum(outcome.horizons for outcome in outcomes)
    return Found(columns, counts, rows, *_troubles(form, outcomes), lengths, horizons)


def listed(cells: Any, rows: Counts | None = None) -> list[Any]:
    """A column of any library, or those rows of it, as Python's values."""
    if (frame := wrap("times", cells)) is None:
        return list(cells if rows is None else np.asarray(cells)[rows])
    return (frame.column(0) if rows is None else frame.column(0).take(rows)).to_list()


def _time_column(form: Form, rows: Counts) -> Any:
    bounds = form.series_bounds()
    series = (bounds.searchsorted(rows, "right") - 1).clip(0)
    return form.time_column(series, np.where(rows < 0, -1, rows - bounds[series]))


def _troubles(
    form: Form, outcomes: list[SeriesChanges]
) -> tuple[list[tuple[Any, Unsearchable]], list[str]]:
    troubled = [k for k, outcome in enumerate(outcomes) if outcome.failure or outcome.unjudged]
    if not troubled:
        return [], []
    names = listed(form.series_column(np.array(troubled, np.int64)))
    names = [name.item() if isinstance(name, np.generic) else name for name in names]
    named = [(name, outcomes[k]) for name, k in zip(names, troubled, strict=True)]
    stretches = [(name, stretch) for name, outcome in named for stretch in outcome.unjudged]
    ends = listed(
        _time_column(form, np.array([stretch[:2] for _, stretch in stretches], np.int64).ravel())
    )
    return [(name, outcome.failure) for name, outcome in named if outcome.failure], [
        f"the series {name!r} from {first} to {last}, where {stretch.cause}"
        for (name, stretch), first, last in zip(stretches, ends[::2], ends[1::2], strict=True)
    ]


def complaints(asked: SearchOptions, parts: Sequence[Found]) -> list[str]:
    """What was not searched. It is an error if the options suit no series at all."""
    failures = [failure for part in parts for failure in part.failures]
    errors = [failure.error for _, failure in failures if failure.error]
    if errors and len(failures) == sum(len(part.counts) for part in parts):
        raise ValueError(errors[0])
    by_cause: dict[str, list[Any]] = {}
    for name, failure in failures:
        by_cause.setdefault(failure.cause, []).append(name)
    start = "no window could be tested" if asked.window else "no change could be looked for"
    said = [
        f"{start} in the series [{first_few(map(repr, names), ', ')}], which have {cause}"
        for cause, names in by_cause.items()
    ]
    if stretches := [stretch for part in parts for stretch in part.unjudged]:
        said.append(f"a change would not be found in {first_few(stretches, '; ')}")
    return said


def first_few(texts: Iterable[str], separator: str) -> str:
    every = list(texts)
    more = [f"and {len(every) - _MOST_NAMED:,} more"] * (len(every) > _MOST_NAMED)
    return checks.printable(separator.join(every[:_MOST_NAMED] + more))
