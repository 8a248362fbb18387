from rollstat._core.engine.windows.tracker cimport Tracker, live


# What one step does at a slot of each ring. A value that is missing, or not there, is NaN.
cdef struct Move:
    Py_ssize_t slot, reference_slot
    double leaving, entering, reference_leaving, reference_entering


cdef class TwoWindows(Tracker):
    cdef Tracker reference  # None beside a fixed baseline

    cdef Tracker new_reference(self)
    cdef void follow(self, const Move *move) noexcept nogil
    cdef void step(self, Py_ssize_t slot, double leaving, double entering,
                   bint passes) noexcept nogil


cdef inline bint has_passed(TwoWindows tracker) noexcept nogil:
    return tracker.reference is None or live(tracker.reference) == tracker.options.lead
