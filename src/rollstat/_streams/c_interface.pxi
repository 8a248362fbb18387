# The functions behind include/rollstat/capi.h.

cimport cython
from cpython.pycapsule cimport PyCapsule_GetContext, PyCapsule_New, PyCapsule_SetContext
from cpython.ref cimport Py_DECREF, Py_INCREF
from libc.math cimport NAN
from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.arrays cimport Reading
from rollstat.capi cimport ROLLSTAT_API_VERSION, ROLLSTAT_CAPSULE_NAME, rollstat_stream

# Uses live.pxi: Live
# Uses live_window.pxi: LiveWindow, moves_on, take_numbers, take_row
# Uses lock.pxi: Lock


cdef extern from "Python.h":
    int Py_AddPendingCall(int (*function)(void *) except -1, void *argument)

cdef enum:
    MOST_ATTEMPTS = 100


cdef inline bint can_take(LiveWindow window, bint revising, const int64_t *time) noexcept nogil:
    """Whether a tick can be taken, in which case the time moves on."""
    if revising:
        return window.tracker.ticks > 0
    if window.timeline is None:
        return time == NULL
    return time != NULL and moves_on(window, time[0])


cdef inline double take(LiveWindow window, bint revising, bint is_pair, double x, double y,
                        const int64_t *time) noexcept nogil:
    if (window.takes_pair if is_pair else window.takes_one) and can_take(window, revising, time):
        return take_numbers(window, x, y, is_pair, revising)
    return NAN


cdef double api_update(void *state, double x) noexcept nogil:
    return take(<LiveWindow>state, False, False, x, x, NULL)


cdef double api_update_pair(void *state, double x, double y) noexcept nogil:
    return take(<LiveWindow>state, False, True, x, y, NULL)


cdef double api_update_at(void *state, double x, int64_t time) noexcept nogil:
    return take(<LiveWindow>state, False, False, x, x, &time)


cdef double api_update_pair_at(void *state, double x, double y, int64_t time) noexcept nogil:
    return take(<LiveWindow>state, False, True, x, y, &time)


cdef double api_revise(void *state, double x) noexcept nogil:
    return take(<LiveWindow>state, True, False, x, x, NULL)


cdef double api_revise_pair(void *state, double x, double y) noexcept nogil:
    return take(<LiveWindow>state, True, True, x, y, NULL)


cdef inline double take_with_factors(LiveWindow window, bint revising, double x, const double *row,
                                     const int64_t *time) noexcept nogil:
    cdef double statistic = NAN
    if window.factors is not None and row != NULL and can_take(window, revising, time):
        take_row(window, &x, row, revising, &statistic)
    return statistic


cdef double api_update_factors(void *state, double x, const double *row,
                               const int64_t *time) noexcept nogil:
    return take_with_factors(<LiveWindow>state, False, x, row, time)


cdef double api_revise_factors(void *state, double x, const double *row) noexcept nogil:
    return take_with_factors(<LiveWindow>state, True, x, row, NULL)


cdef int64_t api_overflowed(void *state) noexcept nogil:
    return 0 if (<LiveWindow>state).timeline is None else (<LiveWindow>state).timeline.overflowed


cdef Reading api_read(void *state) noexcept nogil:
    cdef Reading reading
    (<LiveWindow>state).tracker.read(&reading)
    return reading


cdef double api_statistic(void *state) noexcept nogil:
    return api_read(state).statistic


cdef int raise_held(void *held) except -1:
    error = <object>held
    Py_DECREF(error)
    raise error


cdef void raise_later(error) noexcept:
    """Signal handlers run in any Python code, but a compiled caller cannot take what they raise.
    So that is held, and raised when the interpreter next runs code of its own."""
    Py_INCREF(error)
    if Py_AddPendingCall(raise_held, <void *>error):
        raise_held(<void *>error)  # with no room to hold it, it is at least printed


cdef double pvalue_by_python(LiveWindow window) noexcept with gil:
    cdef double found = NAN
    held = None
    for _ in range(MOST_ATTEMPTS):
        try:
            found = window.plan.null.pvalue(window.outcome())[0]
            break
        except MemoryError:
            break
        except BaseException as error:
            held = error if held is None else held
    if held is not None:
        raise_later(held)
    return found


cdef double api_pvalue(void *state) noexcept nogil:
    if (<LiveWindow>state).tail is None:
        return pvalue_by_python(<LiveWindow>state)
    cdef Reading reading = api_read(state)
    return (<LiveWindow>state).tail.pvalue(&reading)


cdef int64_t api_count(void *state) noexcept nogil:
    return <int64_t>api_read(state).n


cdef double api_detail(void *state, int index) noexcept nogil:
    cdef Reading reading = api_read(state)
    return reading.detail[index] if 0 <= index < (<LiveWindow>state).detail_count else NAN


cdef void api_reset(void *state) noexcept nogil:
    (<LiveWindow>state).clear()


@cython.final
@cython.no_gc
cdef class Loan:
    """Keeps Python's calls out of a stream or a book until it ends, and keeps that alive."""

    cdef rollstat_stream api  # for a capsule
    cdef Lock lock
    cdef object lent  # the stream's window, or the book
    cdef readonly size_t address  # of that

    def end(self):
        lock, self.lock = self.lock, None
        if lock is not None:
            lock.take_back()

    def __dealloc__(self):
        if self.lock is not None:
            self.lock.take_back()


cdef Loan new_loan(Lock lock, lent):
    cdef Loan loan = Loan()
    lock.lend()
    loan.lock, loan.lent, loan.address = lock, lent, <size_t><void *>lent
    return loan


cdef Loan loan_of(Live stream):
    stream.current()
    cdef Loan loan = new_loan(stream.lock, None)
    loan.lent, loan.address = stream.contents, <size_t><void *>stream.contents
    return loan


cdef void end_loan(object capsule) noexcept:
    Py_DECREF(<object>PyCapsule_GetContext(capsule))


cdef object lend(Live stream):
    cdef Loan loan = loan_of(stream)
    loan.api = rollstat_stream(
        ROLLSTAT_API_VERSION, <void *>loan.lent, api_update, api_update_pair, api_revise,
        api_revise_pair, api_statistic, api_pvalue, api_count, api_detail, api_reset, api_update_at,
        api_update_pair_at, api_overflowed, api_update_factors, api_revise_factors,
    )
    capsule = PyCapsule_New(&loan.api, ROLLSTAT_CAPSULE_NAME, end_loan)
    PyCapsule_SetContext(capsule, <void *>loan)
    Py_INCREF(loan)
    return capsule
