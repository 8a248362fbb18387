# The compiled side of plans (_plans/plan.py).

cimport cython

import functools

from rollstat._core.engine.arrays.arrays cimport Setup

# Uses threads.pxd: NO_TAIL


cdef class CompiledPlan:
    """What each call needs to know. `test` is the catalogue's entry, where there is a kernel."""

    def __init__(self, Setup setup not None, null, inputs, test=None):
        self.setup, self.side, self.null = setup, setup.options.test.side, null
        self.tail = NO_TAIL if null.tail is None else null.tail
        self.needs_values, self.is_sized = null.needs_values, null.is_sized
        self.limits_sizes = null.limits_sizes
        self.inputs, self.has_data = inputs, bool(inputs.data_options)
        self.needs_y, self.subtracts = inputs.arrays == 2, inputs.subtracts
        self.details, self.derived = (), {}
        if test is not None:
            self.kernel, self.tracker = test.kernel, test.tracker
            self.cost, self.ordered = test.cost, test.ordered
            self.detail_count = max(len(test.details), test.kernel_details, null.kernel_details)
            mapped = [name for names in inputs.mappings.values() for name in names.values()]
            self.derived, self.keeps_values = test.derived | inputs.derived, test.keeps_values
            mapped = [name for name in mapped if name not in self.derived]
            self.further_count = len(mapped) * test.solves_once
            self.details = (*test.details, *mapped, *self.derived)


cdef class CachedPlanner:
    """Caches a function that checks options, since doing that again would outlast a small test."""

    cdef dict __dict__
    cdef object cached
    cdef tuple latest  # options that could be hashed, and so have not changed since, and their plan

    def __init__(self, check):
        self.cached = functools.lru_cache(maxsize=64, typed=True)(check)
        functools.update_wrapper(self, check)

    def __call__(self, *options, **named):
        with cython.critical_section(self):
            latest = self.latest
        if not named and latest is not None and are_identical(options, latest[0]):
            return latest[1]
        try:
            plan = self.cached(*options, **named)
        except TypeError:  # a bad option, or just one that cannot be hashed
            plan = None
        if plan is None:
            return self.__wrapped__(*options, **named)
        if not named:
            with cython.critical_section(self):
                self.latest = (options, plan)
        return plan


cdef bint are_identical(tuple first, tuple second) except -1:
    cdef Py_ssize_t i
    if len(first) != len(second):
        return False
    for i in range(len(first)):
        if first[i] is not second[i]:
            return False
    return True
