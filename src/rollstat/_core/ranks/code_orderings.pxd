from rollstat._core.ranks.ordering cimport Ordering


cdef Ordering for_codes(Py_ssize_t window, Py_ssize_t capacity, bint signed_ranks)
cdef Ordering tree_for(Py_ssize_t capacity)
