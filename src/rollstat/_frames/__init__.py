"""pandas, polars and Arrow data in; the same kind, with the same labels, out."""

from typing import Any

from rollstat import _checks, _inputs
from rollstat._extras import FRAME_LIBRARIES, library_of
from rollstat._forms import Keys, Source
from rollstat._frames import keyed
from rollstat._frames.columns import Frame, WideForm, wrap


def unpack(x: Any, y: Any, axis: Any, keys: Keys | None, name: str) -> Source:
    first, second = (
        wrap(label, given) if library_of(given) in FRAME_LIBRARIES else None
        for label, given in ((name, x), ("y", y))
    )
    if first and second:
        first.check_rows_match(second)
    if keys:
        if first is None or first.is_series:
            raise _inputs.needs_table(name, x)
        _checks.integer("axis", axis, 0, 0)
        return keyed.unpack(first, second or y, keys)
    if first and second and not (first.is_series or second.is_series):
        first.check_columns_match(second)
    labelled = first or second
    assert isinstance(labelled, Frame)
    form = WideForm(labelled, _inputs.check_axis(axis, len(labelled.shape)))
    return Source(first.values() if first else x, second.values() if second else y, form)
