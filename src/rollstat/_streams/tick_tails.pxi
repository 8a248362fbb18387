# The p-value of one reading, in compiled code.

cimport cython

from rollstat._core.engine.arrays.arrays cimport Reading
from rollstat._core.engine.simd cimport RS_ANY_CHI2_TAIL, RS_TAIL_KURTOSIS, RS_TAIL_SIZE
from rollstat._core.tails.formulas cimport (
    fat_tail_scale, fat_tail_size, rs_evaluate, rs_evaluate_one_tailed,
)
from rollstat._core.tails.tails cimport Curve, QuantileTable, tabled_pvalue


cdef TickTail tail_for(plan):
    """None where a p-value needs Python."""
    if plan.null.table is not None:
        return TabledTail(plan.null.table)
    return None if plan.null.tail is None else TickTail(plan)


cdef class TickTail:
    """Reads a null distribution that has a vector function."""

    cdef int function, side
    cdef bint is_sized, has_kurtosis
    cdef double fixed_size  # 0 unless the null has one

    def __init__(self, plan):
        null = plan.null
        self.function, self.side, self.fixed_size = null.tail, plan.side, null.fixed_size or 0
        self.is_sized, self.has_kurtosis = null.is_sized, null.has_kurtosis

    cdef double pvalue(self, const Reading *reading) noexcept nogil:
        cdef double size = reading.detail[RS_TAIL_SIZE] if self.is_sized else reading.n
        if self.function >= RS_ANY_CHI2_TAIL:
            return rs_evaluate_one_tailed(self.function, reading.statistic, self.fixed_size, size)
        cdef double pvalue = rs_evaluate(self.function, self.side, reading.statistic, size)
        if not self.has_kurtosis or pvalue != pvalue:
            return pvalue
        cdef double kurtosis = reading.detail[RS_TAIL_KURTOSIS]
        return max(pvalue, rs_evaluate(self.function, self.side,
                                       reading.statistic * fat_tail_scale(kurtosis),
                                       fat_tail_size(kurtosis, size)))


@cython.final
cdef class TabledTail(TickTail):
    cdef QuantileTable table
    cdef Curve curve

    def __init__(self, QuantileTable table not None):
        self.table, self.curve.n = table, -1

    cdef double pvalue(self, const Reading *reading) noexcept nogil:
        return tabled_pvalue(self.table, &self.curve, reading.statistic, reading.n)
