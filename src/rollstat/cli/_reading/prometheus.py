"""The reply to a Prometheus range query, as a long table that its labels key."""

from typing import Any

import numpy as np
import pyarrow as pa

from rollstat._basics import limits
from rollstat.cli._messages import InputError
from rollstat.cli._reading.sheet import Column, Sheet


def is_series(given: Any) -> bool:
    """Whether it is one element of a reply's result."""
    return (
        isinstance(given, dict)
        and isinstance(given.get("metric"), dict)
        and isinstance(given.get("values"), list)
    )


def parse_reply(reply: dict[str, Any]) -> Sheet:
    if reply.get("status") != "success":
        raise InputError(f"the Prometheus query failed: {reply.get('error')}")
    data = reply.get("data")
    if not isinstance(data, dict) or data.get("resultType") != "matrix":
        raise InputError("this Prometheus reply holds no history; ask /api/v1/query_range")
    return parse(data.get("result"))


def parse(series: Any) -> Sheet:
    """The labels that differ name the series; if none does, they all do."""
    if not (isinstance(series, list) and all(map(is_series, series))):
        raise InputError("each series of a Prometheus reply must have its metric and its values")
    samples = [sample for metric in series for sample in metric["values"]]
    try:
        times = pa.array([time for time, _ in samples])
        values = pa.array([str(value) for _, value in samples], pa.string())
        names = sorted({name for metric in series for name in metric["metric"]})
        labels = {
            name: [str(metric["metric"].get(name, "")) for metric in series] for name in names
        }
        limits.check_columns(len(labels))
        owners = np.repeat(np.arange(len(series)), [len(metric["values"]) for metric in series])
        cells = {name: pa.array(texts, pa.string()).take(owners) for name, texts in labels.items()}
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"the Prometheus reply cannot be read: {error}") from error
    time, value = (name + "_" * (name in labels) for name in ("time", "value"))
    cells |= {time: times, value: values}
    by = [name for name, texts in labels.items() if len(set(texts)) > 1] or names
    roles = {"by": ",".join(by) or None, "value": value, "order_by": [time]}
    return Sheet(
        [Column(name, pa.chunked_array([column])) for name, column in cells.items()], roles=roles
    )
