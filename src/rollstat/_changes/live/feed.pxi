# Gives rows of values to the channels of one kind.

from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_Check
from cpython.list cimport PyList_GET_ITEM
from libc.math cimport NAN
from libc.stdint cimport int64_t

import numpy as np

from rollstat._changes.watching.watcher cimport SUDDEN, Watcher
from rollstat._core.engine.simd cimport rs_prefetch

from rollstat._basics import checks
from rollstat._basics.arrays import number

# Uses channel.pxi: Channel, Moment, Rules


def values_of(dict row not None):
    """The values of a mapping, as a table of one row."""
    cdef Py_ssize_t i = 0
    table = np.empty((1, len(row)))
    cdef double[:, ::1] values = table
    for key, value in row.items():
        values[0, i] = (PyFloat_AS_DOUBLE(value) if PyFloat_Check(value)
                        else <double>value if type(value) is int and abs(value) < 2 ** 63
                        else number(f"the series {checks.shown(key)}", value))
        i += 1
    return table


cdef inline void fetch(const void *start, Py_ssize_t size) noexcept:
    cdef Py_ssize_t line
    for line in range(0, size, 64):
        rs_prefetch(<const char *>start + line)


cdef inline void fetch_ahead(list channels, Py_ssize_t j) noexcept:
    """A fleet is too large for the cache. Each stage needs what the one before has fetched."""
    if j + 9 >= len(channels):
        return
    fetch(PyList_GET_ITEM(channels, j + 9), sizeof(Channel))
    fetch(<void *>(<Channel>PyList_GET_ITEM(channels, j + 6)).watcher, sizeof(Watcher))
    cdef Watcher watcher = (<Channel>PyList_GET_ITEM(channels, j + 3)).watcher
    if watcher is not None:
        rs_prefetch(watcher.departures + watcher.head)
        rs_prefetch(watcher.median(0))
        rs_prefetch(watcher.median(watcher.window - 1))
        rs_prefetch(watcher.median(watcher.span - 2))
        rs_prefetch(watcher.median(watcher.contrasts[SUDDEN].front - 1))
        rs_prefetch(watcher.median(2 * watcher.contrasts[SUDDEN].front - 1))


def feed(Rules rules not None, list keys not None, list channels not None,
         const double[:, :] values not None, int64_t first_row,
         const int64_t[::1] stamps not None, const int64_t[::1] phases not None, detector_for):
    """Returns the changes, and the keys that have long been infinite.

    Channels beyond the columns are absent. `stamps` has the shared ones before those of the rows.
    """
    cdef Py_ssize_t i, j, rows = values.shape[0], columns = values.shape[1]
    cdef Moment now
    cdef Channel channel
    if (len(stamps), len(phases), len(keys)) != (rules.shared_stamps + rows, rows, len(channels)):
        raise ValueError("the rows, stamps and channels do not match")
    rules.changes, rules.infinite, rules.detector_for = [], [], detector_for
    try:
        for j in range(len(channels)):
            rules.key, channel = keys[j], channels[j]
            fetch_ahead(channels, j)
            for i in range(rows):
                now.shared = &stamps[rules.shared_stamps + i]
                now.row, now.stamp, now.phase = first_row + i, now.shared[0], phases[i]
                channel.take(rules, values[i, j] if j < columns else NAN, &now)
    finally:
        rules.detector_for = None  # which would keep its monitor alive
    return rules.changes, rules.infinite
