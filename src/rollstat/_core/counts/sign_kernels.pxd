from rollstat._core.counts.formulas cimport rs_runs_z, rs_signed_sum_z
from rollstat._core.engine.arrays.base cimport TIES_ABOVE, TIES_BELOW, Options, Reading, undefined


cdef inline int is_above(const Options *options, double x) noexcept nogil:
    cdef double cutoff = options.test.null_value
    return (x >= cutoff) if options.variant == TIES_ABOVE else (x > cutoff)


cdef inline int is_below(const Options *options, double x) noexcept nogil:
    cdef double cutoff = options.test.null_value
    return (x <= cutoff) if options.variant == TIES_BELOW else (x < cutoff)


cdef inline void read_signs(const Options *options, double n, double above, double below,
                            Reading *out) noexcept nogil:
    undefined(out, n)
    if n >= options.test.min_count:
        out.statistic = rs_signed_sum_z(&options.test, above - below, above + below)
        out.detail[0], out.detail[1] = above, below


cdef inline void read_runs(const Options *options, double n, double runs, double above,
                           double below, Reading *out) noexcept nogil:
    undefined(out, n)
    if n >= options.test.min_count:
        out.statistic = rs_runs_z(&options.test, runs, above, below)
        out.detail[0], out.detail[1], out.detail[2] = runs, above, below
