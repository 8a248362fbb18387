"""The compiled side of plans (_plans.py)."""
import functools


cdef class Recipe:
    """What each call needs to know. `test` is a row of the table, where there is a kernel."""

    def __init__(self, Setup setup not None, null, test=None):
        self.setup, self.side, self.null = setup, setup.options.test.side, null
        self.tail = -1 if null.tail is None else null.tail
        self.needs_values = null.needs_values
        if test is not None:
            self.kernel, self.series = test.kernel, test.series
            self.details, self.cost = test.details, test.cost


cdef class Remembered:
    """Caches a function that checks options, since doing that again would outlast a small test."""

    cdef dict __dict__
    cdef object cached

    def __init__(self, check):
        self.cached = functools.lru_cache(maxsize=64, typed=True)(check)
        functools.update_wrapper(self, check)

    def __call__(self, *options, **named):
        try:
            return self.cached(*options, **named) if named else self.cached(*options)
        except TypeError:  # a bad option, or just one that cannot be hashed
            pass
        return self.__wrapped__(*options, **named)
