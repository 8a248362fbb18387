from rollstat._core.ranks.ordering cimport Ordering


cdef Ordering tree_for(Py_ssize_t capacity)
