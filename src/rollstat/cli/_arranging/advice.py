"""The flags to offer where the columns' roles are unclear. Each is first tried on the data: every
series must then have each time once, and a column to test must vary within a series."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rollstat._tables.adapters.column import Coded
from rollstat._tables.grouping.arrangement import arrange, ticks_of
from rollstat.cli._arranging.ordering import Order, is_plainly_time
from rollstat.cli._messages import flag, some
from rollstat.cli._reading import numbers
from rollstat.cli._reading.naming import without
from rollstat.cli._reading.sheet import Column
from rollstat.cli._settings import ReadOptions

_MOST_TRIED = 100  # columns, from the left
_MOST_KEYS = 6
_DAY_OR_MONTH = re.compile(
    r"(?i)(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?$"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(r?uary|ch|il|e|y|ust|t?ember|o?ber)?$"
)
_VALUE_NAME = re.compile(r"(?i)(.*[\W_])?value")


class Roles(NamedTuple):
    """What is known of the columns so far."""

    by: list[Column]
    series: Coded  # of each row
    order: Order
    asked: list[Column]  # to be tested, by a flag
    free: list[Column]


def _coded(column: Column) -> Coded | None:
    """Equal cells get equal codes, which are in no order."""
    cells = column.cells
    try:
        cells = cells.cast(cells.type.value_type) if pa.types.is_dictionary(cells.type) else cells
        encoded = pc.dictionary_encode(cells, null_encoding="encode").combine_chunks()
    except pa.ArrowException:
        return None
    return Coded(encoded.indices.to_numpy(), np.arange(len(encoded.dictionary)))


def _count(coded: Coded) -> int:
    return int(coded.ranks.max()) + 1


def _fill_their_spans(series: Coded, times: Coded) -> bool:
    """A series has nearly all the times from its first to its last. A measured number comes and
    goes."""
    which, when = series.row_ranks(), times.row_ranks()
    first, last = np.full(_count(series), len(when)), np.zeros(_count(series), np.int64)
    np.minimum.at(first, which, when)
    np.maximum.at(last, which, when)
    return bool((last - first + 1).sum() <= 1.25 * len(when))


def more_keys(known: Roles) -> tuple[list[Column], Coded, int]:
    """The columns that tell apart the rows of one time, the series that result, and how many rows
    still repeat a time. If none does, series may each keep times of their own, and they are the
    columns of words that could name them."""
    series, rows = known.series, len(known.series.codes)
    tried = [(c, numbers.holds_words(c), _coded(c)) for c in known.free[:_MOST_TRIED]]
    few = [
        (column, is_text, coded)
        for column, is_text, coded in sorted(tried, key=lambda trial: not trial[1])
        if coded is not None and 1 < _count(coded) <= rows / 2 and numbers.could_be_key(column)
    ]
    keys: list[Column] = []
    # A time that repeats for want of keys is not yet known for one.
    named = [coded for column, _, coded in tried if coded and is_plainly_time(column)]
    times = Coded.of_ticks(ticks_of(known.order.clocks or [np.arange(rows)]))
    if named and not known.order.clocks:
        times, few = named[0], [candidate for candidate in few if not is_plainly_time(candidate[0])]
    at_first = repeats = rows - _count(series.then(times))
    if not (repeats or known.by or known.asked):
        for column, is_text, coded in few:
            is_name = is_text and not _DAY_OR_MONTH.match(str(column.cells[0]))
            if is_name and _count(series) < _count(finer := series.then(coded)) <= rows / 2:
                keys, series = [*keys, column], finer
                if known.order.clocks:  # which show that the first is enough
                    break
        return keys, series, 0
    while repeats and len(keys) < _MOST_KEYS:
        best = None
        for column, is_text, coded in few:
            finer = series.then(coded)
            left = rows - _count(finer.then(times))
            is_better = left < (best[0] if best else repeats) and _count(finer) <= rows / 2
            if is_better and (is_text or _fill_their_spans(finer, times)):
                best = left, column, finer
        if best is None:
            break
        repeats, keys, series = best[0], [*keys, best[1]], best[2]
    return (keys, series, repeats) if repeats <= at_first / 2 else ([], known.series, at_first)


def _measured(columns: list[Column], series: Coded, options: ReadOptions) -> list[Column]:
    """The columns of numbers, less identifiers and constants."""
    numeric = [column for column in columns if numbers.holds_numbers(column, options.missing)]
    fixed = [
        column
        for column in numeric[:_MOST_TRIED]
        if (coded := _coded(column)) is not None and _count(series.then(coded)) == _count(series)
    ]
    return without(numeric, fixed) or numeric


def _names(columns: list[Column]) -> list[str]:
    return [column.name for column in columns]


def _repeats_times(known: Roles) -> bool:
    clocks = known.order.clocks
    return bool(clocks and arrange(len(clocks[0]), [known.series], clocks).repeats.size)


def flags(known: Roles, options: ReadOptions) -> str:
    """All that the file needs, then any other ways on."""
    keys, series, repeats = more_keys(known)
    others = [free for free in without(known.free, keys) if not (keys and is_plainly_time(free))]
    measured = _measured(others, series, options)
    # Once --order-by is given, the other times and the row numbers are columns like any other.
    others += known.order.rivals + known.order.counters if known.order.rivals else []
    offered = [flag("--order-by", *_names(known.order.columns))] if known.order.rivals else []
    offered += [flag("--by", *_names(known.by + keys))] if keys else []
    aside = ""
    if keys and options.columns:
        offered.append(flag("--value", known.asked[0].name))
        aside = " (in place of --columns)"
    elif known.asked:
        pass
    elif (known.by or keys) and len(others) > 1 and measured:
        measured.sort(key=lambda c: (not _VALUE_NAME.fullmatch(c.name), numbers.could_be_key(c)))
        offered.append(flag("--value", measured[0].name))
        aside = f" (or another of {some(_names(measured))})" if len(measured) > 1 else ""
    elif unwanted := without(others, measured):
        offered.append(flag("--exclude", *options.exclude, *_names(unwanted)))
    if repeats and options.duplicates == "raise":
        # A few repeats are corrections. Many are events that share a time, and none may be lost.
        if repeats < len(series.codes) / 4:
            offered.append("--duplicates last")
            aside += " to use only the last of such rows, or --duplicates keep"
        else:
            offered.append("--duplicates keep")
            aside += " to use every row"
    if keys and not known.by and not _repeats_times(known):
        left_out = [*options.exclude, *_names(without(keys + others, measured))]
        aside += f", or if the rows are one series, {flag('--exclude', *left_out)}"
    return " ".join(offered) + aside
