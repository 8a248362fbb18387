from rollstat._core.engine.arrays.base cimport Options


# What a sample's size makes of a test's options (lagged_job.h). It is too small if `orders` is 0.
cdef struct Shape:
    Py_ssize_t lags, orders

cdef Shape shape_for(const Options *options, Py_ssize_t n) noexcept nogil
