"""The stored form of a monitor; docs/streams.md specifies it."""

from typing import Any

from rollstat._basics import checks
from rollstat._basics.durations import Duration
from rollstat._changes import request
from rollstat._changes.live.fleet import Fleet, Saved
from rollstat._changes.request import SearchOptions
from rollstat._streams import container, keys
from rollstat._streams.checkpoints import MOST_TICKS
from rollstat._streams.container import ArrayReader, Header

_OPTIONS = {"window", "horizon", "reference", "period", "alpha", "min_shift", "min_periods",
            "watch", "mu0", "alternative"}  # fmt: skip
_FIELDS = {"class", "options", "least_share", "baseline_keys", "max_series", "keys", "rows",
           "has_times", "is_named", "words"}  # fmt: skip


def keywords(asked: SearchOptions) -> dict[str, Any]:
    lengths = {"window": asked.window, "reference": asked.reference, "period": asked.period}
    options: dict[str, Any] = {
        name: str(length) if isinstance(length, Duration) else length
        for name, length in lengths.items()
    }
    return options | {
        "reference": asked.baseline or options["reference"],
        "horizon": asked.horizon,
        "alpha": asked.alpha,
        "min_shift": f"{100 * asked.least_share:.15f}".rstrip("0").rstrip(".") + "%"
        if asked.least_share
        else asked.least_size,
        "min_periods": asked.min_periods,
        "watch": list(asked.kinds),
        "mu0": asked.mu0,
        "alternative": ("two-sided", "greater", "less")[asked.side],
    }


def encode(fleet: Fleet) -> bytes:
    asked, saved = fleet.asked, fleet.save()
    options = keywords(asked)
    arrays: list[Any] = [saved.stamps, saved.words]
    if asked.baseline:
        columns = asked.baseline.as_columns()
        options["reference"], arrays = list(columns.shape), [columns, *arrays]
    header = {
        "class": "Monitor",
        "options": options,
        "least_share": asked.least_share,  # which its text may round
        "baseline_keys": fleet.baseline_keys,
        "max_series": fleet.limit,
        "keys": saved.keys,
        "rows": saved.rows,
        "has_times": saved.has_times,
        "is_named": saved.is_named,
        "words": len(saved.words),
    }
    return container.pack(4, header, arrays)


def decode(header: Header, reader: ArrayReader) -> Fleet:
    container.check_fields(header, _FIELDS)
    container.check_fields(options := header["options"], _OPTIONS)
    if isinstance(shape := options["reference"], list):
        sizes = [checks.integer("a baseline's size", size, 1) for size in shape]
        options = options | {"reference": reader.floats(*sizes)}
    checks.integer("horizon", options["horizon"], 1)
    asked = request.checked(**options)
    asked = asked._replace(least_share=checks.real("least_share", header["least_share"]))
    if header["baseline_keys"] is not None:
        labels = keys.loaded(header["baseline_keys"])
        if not asked.baseline or asked.baseline.outer != (len(labels),):
            raise ValueError("it should hold a baseline for each of its keys")
        asked = asked._replace(baseline=asked.baseline._replace(labels=labels))
    fleet = Fleet(asked, header["max_series"])
    saved = Saved(
        keys.loaded(header["keys"]),
        checks.integer("rows", header["rows"], 0, MOST_TICKS),
        checks.flag("has_times", header["has_times"]),
        checks.flag("is_named", header["is_named"]),
        reader.integers(len(fleet.stamps)),
        reader.integers(checks.integer("words", header["words"], 0)),
    )
    reader.check_size()
    checks.integer("the number of its series", len(saved.keys), 0, fleet.limit)
    fleet.load(saved)
    return fleet
