from rollstat._changes.history.fitting cimport Fit, Model


cdef struct StepTest:
    double size, standard_error, pvalue


cdef double degrees_of_freedom(Fit fit, Model *model) noexcept nogil
cdef void test_steps(Fit fit, Model *model, StepTest *tests) noexcept nogil
