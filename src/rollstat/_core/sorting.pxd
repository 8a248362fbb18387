# NumPy's sorts, which are vectorised, on the rows of plain memory.
cimport numpy as cnp
from libc.stdint cimport uint64_t


cdef inline cnp.ndarray as_rows(void *data, int kind, Py_ssize_t count, Py_ssize_t width):
    cdef cnp.npy_intp[2] shape = [count, width]
    return cnp.PyArray_SimpleNewFromData(2, shape, kind, data)


cdef inline int sort_rows(uint64_t *keys, Py_ssize_t count, Py_ssize_t width) except -1:
    return cnp.PyArray_Sort(as_rows(keys, cnp.NPY_UINT64, count, width), 1, cnp.NPY_QUICKSORT)


cdef inline cnp.ndarray order_rows(double *values, Py_ssize_t count, Py_ssize_t width):
    return cnp.PyArray_ArgSort(as_rows(values, cnp.NPY_DOUBLE, count, width), 1, cnp.NPY_QUICKSORT)
