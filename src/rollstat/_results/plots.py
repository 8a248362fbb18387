"""Draws rolling results, scans and changes, for `rollstat.plot`."""

from typing import Any

import numpy as np

from rollstat._basics import checks, extras
from rollstat._basics.arrays import Floats
from rollstat._plans.catalogue import TESTS
from rollstat._tables import unpacking
from rollstat._tables.forms import Form

_MOST_PANELS = 12
_LINE, _REJECTED, _QUIET = "#1f4e79", "#c8382f", "#9aa5b1"
# Labels come from data, so a "$" in one must not start a formula.
_LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}


def _axes(ax: Any, count: int, height: float, **sharing: bool) -> list[Any]:
    if ax is not None:
        given = list(np.ravel(ax))
        if len(given) != count:
            raise ValueError(f"ax must be {count} axes, one for each panel; got {len(given)}")
        return given
    pyplot = extras.require("matplotlib.pyplot", "plot")
    size = (9, 0.7 + height * count)
    return list(
        pyplot.subplots(count, figsize=size, layout="constrained", squeeze=False, **sharing)[1].flat
    )


def _chosen(names: list[Any], series: Any) -> list[int]:
    wanted = names if series is None else series if isinstance(series, list) else [series]
    if not 0 < len(wanted) <= _MOST_PANELS:
        raise ValueError(
            f"series must choose from 1 to {_MOST_PANELS} series to draw; got {len(wanted)}"
        )
    for name in wanted:
        if name not in names:
            raise ValueError(
                f"series must be among {checks.shown(names)}; got {checks.shown(name)}"
            )
    return list(range(len(names))) if series is None else [names.index(name) for name in wanted]


def _finish(panel: Any, names: list[Any], index: int, title: str) -> None:
    if len(names) > 1 or names[0] not in (0, ""):
        title = f"{checks.printable(str(names[index]))}: {title}"
    panel.set_title(title, loc="left", fontsize=10, **_LITERAL)
    panel.margins(x=0)
    panel.spines[["top", "right"]].set_visible(False)


def _columns(table: Any, maker: str, names: tuple[str, ...]) -> list[Any]:
    try:
        return [np.asarray(table[name]) for name in names]
    except Exception as error:  # each library has its own error for a missing column
        raise TypeError(
            f"table must come from rollstat.{maker}; got {type(table).__name__}"
        ) from error


def rolling(result: Any, alpha: float, series: Any, ax: Any) -> Any:
    alpha = checks.between("alpha", alpha, 0, 1)
    extras.require("matplotlib", "plot")
    result = result._in_memory()
    outcome, names = result._outcome, list(result._form.names())
    chosen = _chosen(names, series)
    critical = np.broadcast_to(outcome.plan.null.critical(outcome, alpha), outcome.statistic.shape)
    rejected = outcome.pvalue() <= alpha
    axes = _axes(ax, len(chosen), 2.8 if len(chosen) == 1 else 1.9, sharex=True)

    for panel, index in zip(axes, chosen, strict=True):
        place, times = result._form.line(index)
        statistic = outcome.statistic[place]
        bound = np.where(np.isnan(statistic), np.nan, critical[place])
        panel.plot(times, statistic, color=_LINE, linewidth=0.9, label="statistic")
        dashes = {"color": _REJECTED, "linewidth": 0.8, "linestyle": "--"}
        panel.plot(times, bound, label=f"critical at {100 * alpha:.3g}%", **dashes)
        if outcome.plan.side == 0:
            panel.plot(times, -bound, **dashes)
        # A rejected window is shaded until the next one, so that a lone one shows too.
        shaded = rejected[place] | np.append(False, rejected[place][:-1])
        panel.fill_between(
            times,
            0,
            rejected[place],
            where=shaded,
            step="post",
            label="rejected",
            transform=panel.get_xaxis_transform(),
            color=_REJECTED,
            alpha=0.15,
            linewidth=0,
        )
        if outcome.plan.name == "jarque_bera":
            panel.set_yscale("symlog", linthresh=10)
        _finish(panel, names, index, f"{outcome.plan.name}, window {result._window}")
    axes[0].legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=3, frameon=False, fontsize=9)
    return axes[0] if len(axes) == 1 else axes


def scan(table: Any, top: int, ax: Any) -> Any:
    top = checks.integer("top", top, 1, 200)
    wanted = ("series", "test", "statistic", "pvalue", "pvalue_adjusted", "reject")
    series, test, statistic, pvalue, adjusted, reject = _columns(table, "scan", wanted)
    against = unpacking.column_if_any(table, "against")
    tests = list(dict.fromkeys(test.tolist()))
    if not tests:
        raise ValueError("table must have at least one row; got none")
    axes = _axes(ax, len(tests), 0.75 + 0.2 * min(top, len(test) // len(tests)))

    for panel, name in zip(axes, tests, strict=True):
        rows = np.flatnonzero((test == name) & ~np.isnan(adjusted))
        ranked = rows[np.lexsort((pvalue[rows], adjusted[rows]))][:top]
        strength = -np.log10(np.maximum(adjusted[ranked], 1e-300))
        ways = [
            TESTS[name].direction(s) if name in TESTS else "" for s in statistic[ranked].tolist()
        ]
        colours = [
            _QUIET if not rejected else _LINE if way.startswith("▼") else _REJECTED
            for rejected, way in zip(reject[ranked], ways, strict=True)
        ]
        bars = panel.barh(range(len(ranked)), strength, color=colours)
        sizes = [f"{p:.2g}" if p > 1e-300 else "< 1e-300" for p in adjusted[ranked]]
        texts = [f"{size}  {way}".strip() for size, way in zip(sizes, ways, strict=True)]
        panel.bar_label(bars, texts, padding=3, fontsize=8)
        names = [str(series[k]) + ("" if against is None else f" and {against[k]}") for k in ranked]
        panel.set_yticks(
            range(len(ranked)), [*map(checks.printable, names)], fontsize=9, **_LITERAL
        )
        panel.set_ylim(max(len(ranked), 1) - 0.4, -0.6)
        panel.set_xlim(0, 1.25 * max(strength.max(initial=0), 2))
        panel.set_title(
            f"{name}: {reject[rows].sum():,} of {len(rows):,} rejected", loc="left", fontsize=10
        )
        panel.spines[["top", "right"]].set_visible(False)
    axes[-1].set_xlabel("-log10 of the adjusted p-value (coloured: rejected, red ▲ and blue ▼)")
    return axes[0] if len(axes) == 1 else axes


def changes(table: Any, form: Form, values: Floats, series: Any, ax: Any) -> Any:
    wanted = ("series", "since", "until", "before", "after", "pvalue")
    labels, since, until, before, after, pvalue = _columns(table, "changes", wanted)
    names, every = list(form.names()), np.arange(form.series_count)
    own_labels = _columns(
        form.new_table({"series": form.series_column(every)}), "changes", ("series",)
    )
    places = {str(label): index for index, label in enumerate(own_labels[0].tolist())}
    owners = np.array([places.get(str(label), -1) for label in labels.tolist()], np.int64)
    if (owners < 0).any():
        raise ValueError(
            f"data must have the table's series; got none named {labels[owners.argmin()]}"
        )
    ranked = [*dict.fromkeys(owners[np.argsort(pvalue)].tolist())] or every.tolist()
    chosen = _chosen(names, [names[k] for k in ranked[:_MOST_PANELS]] if series is None else series)
    axes = _axes(ax, len(chosen), 2.8 if len(chosen) == 1 else 1.9, sharex=True)

    if (kinds := unpacking.column_if_any(table, "kind")) is None:  # as in earlier releases
        kinds = np.full(len(owners), "level")
    for panel, index in zip(axes, chosen, strict=True):
        place, times = form.line(index)
        # A line alone would not show a value between two gaps.
        panel.plot(times, values[place], color=_QUIET, linewidth=0.6, marker=".", markersize=1.5)
        rows, which = np.flatnonzero(owners == index), np.full(len(times), index)
        listed = {"series": form.series_column(which)}
        listed["time"] = form.time_column(which, np.arange(len(times)))
        (own_times,) = _columns(form.new_table(listed), "changes", ("time",))
        positions = {time: k for k, time in reversed([*enumerate(own_times)])}
        levels = rows[kinds[rows] == "level"]
        edges = [0, *(positions.get(since[row], 0) for row in levels), len(times) - 1]
        for row, start, at, stop in zip(levels, edges, edges[1:], edges[2:], strict=False):
            panel.plot(times[[start, at]], [before[row]] * 2, color=_LINE, linewidth=1.6)
            end = positions.get(until[row], stop)  # nothing is known of the level from there on
            panel.plot(times[[at, end]], [after[row]] * 2, color=_REJECTED, linewidth=2.4, zorder=3)
            panel.plot(times[[end, stop]], [after[row]] * 2, ":", color=_REJECTED, linewidth=0.7)
            panel.axvline(times[at], color=_REJECTED, linewidth=0.8, linestyle="--")
        for row in np.setdiff1d(rows, levels):
            # A row that a long table lacks has the time of another series' row.
            at = times[positions[since[row]]] if since[row] in positions else since[row]
            panel.axvline(at, color=_LINE, linewidth=0.8, linestyle="--")
            change = f" {kinds[row]}: {before[row]:.3g} to {after[row]:.3g}"
            panel.text(at, 0.9, change, transform=panel.get_xaxis_transform(), fontsize=8)
        _leave_out_spikes(panel, values[place], np.append(before[levels], after[levels]))
        title = f"{len(rows)} change{'s' * (len(rows) != 1)}"
        if len(rows) == len(levels) == 1 and since.dtype.kind not in "iu":
            moment = since[rows[0]]
            moment = np.datetime_as_string(moment, "auto") if since.dtype.kind == "M" else moment
            old, new = before[rows[0]], after[rows[0]]
            digits = checks.digits_apart(4, old, new)
            title = f"from {old:.{digits}g} to {new:.{digits}g}, since {moment}"
        _finish(panel, names, index, title)
    return axes[0] if len(axes) == 1 else axes


def _leave_out_spikes(panel: Any, values: Floats, levels: Floats) -> None:
    """Fit the axis to all but the spikes, as a large one would flatten every step."""
    if len(values := values[np.isfinite(values)]):
        usual = np.append(np.quantile(values, [0.02, 0.98], method="nearest"), levels)
        low, high, span = usual.min(), usual.max(), np.ptp(usual)
        if 0 < span < np.ptp(values) / 4:
            panel.set_ylim(
                max(low - span, values.min() - span / 10),
                min(high + span, values.max() + span / 10),
            )
