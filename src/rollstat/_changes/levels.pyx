"""The level of a stretch of rows, and Student's distribution for the difference of two."""

cimport numpy as cnp
from libc.math cimport fabs, sqrt

import numpy as np

from rollstat._changes.student cimport student_limit, student_pvalue

cnp.import_array()


def level_of(values):
    """The mean, which of equal values is exact; its standard error if they are independent; and
    the largest of them in size."""
    cdef cnp.ndarray given = np.ascontiguousarray(values, np.float64)
    cdef const double *x = <const double *>cnp.PyArray_DATA(given)
    cdef Py_ssize_t i, n = given.size
    cdef double mean = 0, largest = 0, squares = 0
    if not n:
        raise ValueError("no rows have no level")
    for i in range(n):
        mean += x[i] - x[0]
        largest = max(largest, fabs(x[i]))
    mean = x[0] + mean / n
    for i in range(n if largest else 0):
        squares += ((x[i] - mean) / largest) ** 2
    return mean, largest * sqrt(squares / n / max(n - 1, 1)), largest


def half_width(double standard_error, double degrees):
    """Half the width of a 95% interval."""
    return standard_error * student_limit(1.959963984540054, degrees)


def pvalue_of(double difference, double standard_error, double degrees):
    return student_pvalue(difference / standard_error, degrees) if difference else 1.0
