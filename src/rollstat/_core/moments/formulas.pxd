# This family's formulas with one lane, as Cython sees them. The header documents each name.
from rollstat._core.engine.simd cimport RS_MOMENT_DETAILS, rs_columns, rs_scaling, rs_test, rs_tick


cdef extern from "rollstat/simd/moments/tick.h" nogil:
    ctypedef struct rs_moments:
        double n, x_pivot, x_offset, xx, xxx, xxxx, y_pivot, y_offset, yy, xy

    ctypedef struct rs_outcome:
        double statistic
        double detail[RS_MOMENT_DETAILS]

    int rs_power_count(int family)
    int rs_field_count(int family)
    rs_moments rs_single(int family, double x, double y)
    rs_moments rs_merge(int family, rs_moments a, rs_moments b)
    rs_moments rs_centre(int family, const double *sums, double n, double inverse_n,
                         const rs_scaling *scaling)
    rs_moments rs_load_moments(int family, const double *p, Py_ssize_t pitch)
    void rs_store_moments(int family, double *p, Py_ssize_t pitch, rs_moments m)
    rs_outcome rs_moment_test(int family, const rs_test *test, rs_moments m, double scale)
    bint rs_in_range(double squares)
    bint rs_mean_cancelled(const rs_test *test, rs_moments m, double statistic, double scale)
    double rs_tick_statistic(int family, const rs_tick *tick)
    void rs_tick_moments(const rs_tick *tick, const rs_columns *out)
