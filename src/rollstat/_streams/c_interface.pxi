# The functions behind include/rollstat/capi.h.


cdef extern from "Python.h":
    int Py_AddPendingCall(int (*function)(void *) except -1, void *argument)

cdef enum:
    MOST_ATTEMPTS = 100


cdef inline double take(Live stream, bint revising, bint is_pair, double x, double y,
                        const int64_t *time) noexcept nogil:
    if not (stream.takes_pair if is_pair else stream.takes_one):
        return NAN
    if is_pair and stream.takes_one:
        x = y = x - y
    if revising:
        return take_tick(stream, x, y, True) if stream.tracker.ticks else NAN
    if (time == NULL) != (stream.timeline is None):
        return NAN
    if time and not moves_on(stream, time[0]):
        return NAN
    return take_tick(stream, x, y, False)


cdef double update(void *state, double x) noexcept nogil:
    return take(<Live>state, False, False, x, x, NULL)


cdef double update_pair(void *state, double x, double y) noexcept nogil:
    return take(<Live>state, False, True, x, y, NULL)


cdef double update_at(void *state, double x, int64_t time) noexcept nogil:
    return take(<Live>state, False, False, x, x, &time)


cdef double update_pair_at(void *state, double x, double y, int64_t time) noexcept nogil:
    return take(<Live>state, False, True, x, y, &time)


cdef double revise(void *state, double x) noexcept nogil:
    return take(<Live>state, True, False, x, x, NULL)


cdef double revise_pair(void *state, double x, double y) noexcept nogil:
    return take(<Live>state, True, True, x, y, NULL)


cdef inline double take_with_factors(Live stream, bint revising, double x, const double *row,
                                     const int64_t *time) noexcept nogil:
    cdef double statistic = NAN
    if stream.factors is None or row == NULL:
        return NAN
    if revising and not stream.tracker.ticks:
        return NAN
    if not revising and ((time == NULL) != (stream.timeline is None)
                         or time and not moves_on(stream, time[0])):
        return NAN
    take_row(stream, &x, row, revising, &statistic)
    return statistic


cdef double update_factors(void *state, double x, const double *row,
                           const int64_t *time) noexcept nogil:
    return take_with_factors(<Live>state, False, x, row, time)


cdef double revise_factors(void *state, double x, const double *row) noexcept nogil:
    return take_with_factors(<Live>state, True, x, row, NULL)


cdef int64_t overflowed(void *state) noexcept nogil:
    return 0 if (<Live>state).timeline is None else (<Live>state).timeline.overflowed


cdef Reading read(void *state) noexcept nogil:
    cdef Reading reading
    (<Live>state).tracker.read(&reading)
    return reading


cdef double statistic(void *state) noexcept nogil:
    return read(state).statistic


cdef int raise_held(void *held) except -1:
    error = <object>held
    Py_DECREF(error)
    raise error


cdef double pvalue_by_python(Live stream) noexcept with gil:
    """Signal handlers run in any Python code, but our caller cannot take what they raise. So that
    is held, and raised when the interpreter next runs code of its own."""
    cdef double found = NAN
    held = None
    for _ in range(MOST_ATTEMPTS):
        try:
            found = stream.plan.null.pvalue(stream.outcome())[0]
            break
        except MemoryError:
            break
        except BaseException as error:
            held = error if held is None else held
    if held is not None:
        Py_INCREF(held)
        if Py_AddPendingCall(raise_held, <void *>held):
            raise_held(<void *>held)  # with no room to hold it, it is at least printed
    return found


cdef double pvalue(void *state) noexcept nogil:
    if (<Live>state).tail < 0:
        return pvalue_by_python(<Live>state)
    cdef Reading reading = read(state)
    return pvalue_of(<Live>state, &reading)


cdef int64_t count(void *state) noexcept nogil:
    return <int64_t>read(state).n


cdef double detail(void *state, int index) noexcept nogil:
    cdef Reading reading = read(state)
    return reading.detail[index] if 0 <= index < (<Live>state).detail_count else NAN


cdef void reset(void *state) noexcept nogil:
    forget_all(<Live>state)


cdef void end_loan(object capsule) noexcept:
    cdef rollstat_stream *api = (
        <rollstat_stream *>PyCapsule_GetPointer(capsule, ROLLSTAT_CAPSULE_NAME)
    )
    cdef Live stream = <Live>api.state
    with cython.critical_section(stream):
        stream.access = FREE
    Py_DECREF(stream)
    PyMem_Free(api)


def lend(Live stream not None):
    cdef rollstat_stream *api
    with cython.critical_section(stream):
        claim(stream)
        api = <rollstat_stream *>PyMem_Malloc(sizeof(rollstat_stream))
        if not api:
            raise MemoryError
        api[0] = rollstat_stream(ROLLSTAT_API_VERSION, <void *>stream, update, update_pair, revise,
                                 revise_pair, statistic, pvalue, count, detail, reset, update_at,
                                 update_pair_at, overflowed, update_factors, revise_factors)
        capsule = PyCapsule_New(api, ROLLSTAT_CAPSULE_NAME, end_loan)
        stream.access = BORROWED
        Py_INCREF(stream)
    return capsule
