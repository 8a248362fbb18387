"""How an outcome's flat arrays become the fields of a result."""

from rollstat._inference.outcome cimport Outcome

from types import GenericAlias

from rollstat._tables.forms import Form

cnp.import_array()


cdef class Fields:
    """The base of results. Each field takes the form of the caller's data when first asked for.

    A `form` of None stands for one plain series, and a `window` of None for whole samples.
    """

    def __init__(self, Outcome outcome not None, form, tuple details, window=None):
        self.begin(outcome, form, details, window)

    cdef int begin(self, Outcome outcome, form, tuple details, window) except -1:
        self._outcome, self.form, self._details, self._window = outcome, form, details, window
        self.presented = {}
        return 0

    @classmethod
    def __class_getitem__(cls, parameters):
        return GenericAlias(cls, parameters)

    cdef Outcome outcome(self):
        if self._outcome is None:
            raise RuntimeError("this result has not been initialised")
        return self._outcome

    @property
    def _form(self):
        return Form((len(self.outcome().statistic),), 0) if self.form is None else self.form

    cdef object present(self, cnp.ndarray flat):
        if self._window is not None:
            return flat if self.form is None else self.form.per_window(flat)
        if self.form is None:
            return cnp.PyArray_GETITEM(flat, cnp.PyArray_DATA(flat))
        return self.form.per_series(flat)

    def _present(self, cnp.ndarray flat not None):
        return self.present(flat)

    cdef object field(self, str name, cnp.ndarray flat):
        found = self.presented.get(name)
        if found is None:
            cnp.PyArray_CLEARFLAGS(flat, cnp.NPY_ARRAY_WRITEABLE)
            found = self.presented.setdefault(name, self.present(flat))
        return found

    @property
    def statistic(self):
        """The test statistic; NaN where it is undefined."""
        return self.field("statistic", self.outcome().statistic)

    @property
    def pvalue(self):
        """The p-value under the chosen alternative and method; NaN where the statistic is."""
        return self.field("pvalue", self.outcome().pvalue())

    @property
    def n(self):
        """The number of non-missing values."""
        return self.field("n", self.outcome().n())

    def _detail(self, str name):
        return self.field(name, self.outcome().detail(name))

    def __iter__(self):
        return iter((self.statistic, self.pvalue))

    def __reduce__(self):
        return type(self), (self._outcome, self.form, self._details, self._window)
