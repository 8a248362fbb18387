# Converts the values and times of ticks, without Python where they are plainly good.

cimport numpy as cnp
from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_Check
from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.stdint cimport INT64_MAX, int64_t

import numpy as np

from rollstat._basics import durations
from rollstat._basics.arrays import number


cdef object NANOSECONDS = np.dtype("M8[ns]")


cdef inline double as_double(str name, value) except? -1:
    return PyFloat_AS_DOUBLE(value) if PyFloat_Check(value) else number(name, value)


cdef inline double *data_of(array) noexcept:
    return <double *>cnp.PyArray_DATA(<cnp.ndarray>array)


cdef bint is_plain_row(row, Py_ssize_t width) noexcept:
    return (
        cnp.PyArray_CheckExact(row) and cnp.PyArray_TYPE(row) == cnp.NPY_DOUBLE
        and cnp.PyArray_ISCARRAY_RO(row) and cnp.PyArray_NDIM(row) == 1
        and cnp.PyArray_DIM(row, 0) == width
    )


cdef int64_t as_nanoseconds(time) except? -1:
    cdef int overflow = 0
    cdef int64_t found
    if type(time) is int:
        found = PyLong_AsLongLongAndOverflow(time, &overflow)
        if not overflow and found >= -INT64_MAX:
            return found
    if (cnp.is_datetime64_object(time) and cnp.get_datetime64_unit(time) == cnp.NPY_FR_ns
            and cnp.get_datetime64_value(time) >= -INT64_MAX and time.dtype == NANOSECONDS):
        return cnp.get_datetime64_value(time)
    return durations.moment(time)
