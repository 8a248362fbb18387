# For each window, a sum of squares so small that it surely counts as nothing (docs/data.md). It is
# a lower bound on what `rounding_of` would find for any column of the window's regression, at a
# constant cost.
#
# The *core* is the later half of a window, less its lags. Every column holds it, until the windows
# have moved on by half their length. A column's largest value is at least the core's. Its mean
# exponent is at least the core's, less the shortfalls of all the other values so far.

from libc.math cimport INFINITY, fabs, floor
from libc.stdint cimport int64_t, uint64_t

from rollstat._core.comoments.lagged_job cimport RS_ROUNDINGS, rs_lagged, rs_windows
from rollstat._core.comoments.ticks cimport rs_bits, rs_from_bits

# Uses comoments.pxd: Floors


cdef double LEAST_FLOOR = 1e-200  # above which no square that underflows can matter


cdef inline int exponent_bits(double value) noexcept nogil:
    return <int>(rs_bits(value) >> 52 & 0x7ff) - 1022


cdef Floors floors_from(const rs_lagged *job, Py_ssize_t low, Py_ssize_t high) noexcept nogil:
    cdef Py_ssize_t t, core = low + max((high - low) // 2, job.lags)
    cdef int64_t exponents = 0, count = 0
    cdef double size, peak = 0
    for t in range(core, high - job.lags):
        size = fabs(job.x[t] * job.scaling.x_scale)
        peak, count = max(peak, size), count + (size > 0)
        exponents += exponent_bits(size) if size > 0 else 0
    count = max(count, 1)
    return Floors(core, low, low, 0, <int>floor(<double>exponents / count), 1.0 / count, peak,
                  INFINITY, INFINITY)


cdef void fill_floors(Floors *state, const rs_lagged *job, const rs_windows *windows,
                      double *out) noexcept nogil:
    cdef Floors floors = state[0]
    cdef Py_ssize_t i, low, high
    cdef double size, step, scale = job.scaling.x_scale
    cdef int exponent
    for i in range(windows.count):
        low, high = windows.lows[i], windows.highs[i]
        if low + job.lags > floors.core:
            floors = floors_from(job, low, high)
        while floors.reached < high:
            size = fabs(job.x[floors.reached] * scale)
            floors.least = min(floors.least, size if size > 0 else INFINITY)
            floors.shortfall += max(floors.typical - exponent_bits(size), 0) if size > 0 else 0
            if floors.reached > low and job.x[floors.reached] != job.x[floors.reached - 1]:
                step = fabs(job.x[floors.reached] * scale - job.x[floors.reached - 1] * scale)
                floors.least_step, floors.moved = min(floors.least_step, step), floors.reached
            floors.reached += 1
        exponent = 9 + floors.typical - <int>min(floors.shortfall * floors.share, 3000.0)
        exponent = max(exponent, -1022)
        size = max(floors.least,
                   min(floors.peak, rs_from_bits(<uint64_t>min(exponent + 1023, 2046) << 52)))
        size = min(RS_ROUNDINGS * size, floors.least_step * 0.01)
        size *= size * 0.5 * (high - low - job.lags - 1)
        out[i] = size if size > LEAST_FLOOR and floors.moved > low else -1  # flat has its own rule
    state[0] = floors
