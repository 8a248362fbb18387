# The functions that numba's code calls (for_numba.py). Unlike those of capi.h they say why a tick
# was refused, and are private.
#
# A tick takes two calls. The first returns the address of the window that is to take it, or else a
# refusal, negated.

from libc.stdint cimport int64_t, intptr_t

from rollstat._core.engine.arrays.arrays cimport Reading

# Uses book.pxi: Book, count_tick
# Uses c_interface.pxi: api_pvalue, api_read, raise_later
# Uses live_window.pxi: LiveWindow, moves_on, take_numbers, take_row
# Uses member_cache.pxi: Member


cdef enum:
    WRONG_SERIES = 1, WRONG_TIME, TOO_EARLY, NO_TICK, UNKNOWN_KEY, NO_ROOM

# What a tick has beside x, where that is no row of so many factors.
cdef enum:
    X_ALONE = -1, WITH_Y = -2

cdef enum:
    STATISTIC = -1, PVALUE = -2, COUNT = -3  # and a detail by its place

JIT_REFUSALS = {"series": WRONG_SERIES, "time": WRONG_TIME, "early": TOO_EARLY, "tick": NO_TICK,
                "key": UNKNOWN_KEY, "room": NO_ROOM}
JIT_SHAPES = {"alone": X_ALONE, "pair": WITH_Y}
JIT_FIELDS = {"statistic": STATISTIC, "pvalue": PVALUE, "n": COUNT}


cdef inline int refusal(LiveWindow window, int64_t shape, bint revising,
                        bint has_time) noexcept nogil:
    if not (shape == window.y_width if window.factors is not None
            else window.takes_one if shape == X_ALONE else window.takes_pair and shape == WITH_Y):
        return WRONG_SERIES
    if revising:
        return 0 if window.tracker.ticks else NO_TICK
    return 0 if has_time == (window.timeline is not None) else WRONG_TIME


cdef intptr_t jit_begin(void *window, int64_t key, int64_t shape, int64_t revising,
                        int64_t has_time, int64_t time) noexcept nogil:
    cdef int refused = refusal(<LiveWindow>window, shape, revising, has_time)
    if not refused and has_time and not moves_on(<LiveWindow>window, time):
        refused = TOO_EARLY
    return -refused if refused else <intptr_t>window


cdef void *member_by_python(Book book, int64_t key, bint may_add) noexcept with gil:
    """A signal's exception, which only the making of a stream could meet, counts as no room."""
    try:
        member = book.members.get(key)
        if member is None and may_add:
            member = book.members[key] = book.new_member(key, 0)
        if member is not None:
            book.cache.add(key, member, len(book.members))
            return <void *>member
    except BaseException as error:
        if not isinstance(error, (ValueError, MemoryError)):
            raise_later(error)
    return NULL


cdef intptr_t jit_begin_keyed(void *book, int64_t key, int64_t shape, int64_t revising,
                              int64_t has_time, int64_t time) noexcept nogil:
    cdef void *member = (<Book>book).cache.find(key)
    cdef intptr_t found
    if not member:
        found = 0 if revising else refusal((<Book>book).model.contents, shape, False, has_time)
        if found:
            return -found
        member = member_by_python(<Book>book, key, not revising)
        if not member:
            return -UNKNOWN_KEY if revising else -NO_ROOM
    found = jit_begin(<void *>(<Member>member).window, key, shape, revising, has_time, time)
    if found > 0 and not revising:
        count_tick(<Book>book, <Member>member)
    return found


cdef intptr_t jit_find(void *book, int64_t key) noexcept nogil:
    cdef void *member = (<Book>book).cache.find(key)
    if not member:
        member = member_by_python(<Book>book, key, False)
    return <intptr_t><void *>(<Member>member).window if member else -UNKNOWN_KEY


cdef double jit_take(void *window, int64_t shape, int64_t revising, double x, double y,
                     const double *row) noexcept nogil:
    if shape < 0:
        return take_numbers(<LiveWindow>window, x, y, shape == WITH_Y, revising)
    take_row(<LiveWindow>window, &x, row, revising, &y)
    return y


cdef double jit_read(void *window, int64_t field) noexcept nogil:
    if field == PVALUE:
        return api_pvalue(window)
    cdef Reading reading = api_read(window)
    if field >= 0:
        return reading.detail[field]
    return reading.n if field == COUNT else reading.statistic


JIT_FUNCTIONS = {
    "begin": <intptr_t>jit_begin, "begin_keyed": <intptr_t>jit_begin_keyed,
    "find": <intptr_t>jit_find, "take": <intptr_t>jit_take, "read": <intptr_t>jit_read,
}
