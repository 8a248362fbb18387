# The exact tails of the sign and runs tests, for a page of neighbouring counts at a time.
#
# A page takes about sqrt(n) steps and depends on nothing else, so no p-value depends on which
# others were asked for. Both distributions follow from terms t(k) with a simple ratio:
#
#     signs   k positives weigh t(k) = C(a, k)
#     runs    with t(k) = C(a - 1, k - 1) C(b, k), 2k runs weigh 2k t and 2k + 1, (a + b - 2k) t

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memset


cdef enum:
    PAGE_BITS = 6
    PAGE = 1 << PAGE_BITS

# The null distribution of the runs among `a` and `b` values, or of the positives among `a` signs.
cdef struct Law:
    bint runs
    int64_t a, b


cdef enum:
    MOST_BY_INTEGERS = 50  # every sum is then exact, and so are p-values such as 1/16

# Otherwise the mode has this weight, which leaves room for tails far below 1e-308.
cdef double MODE_TERM = 1e280, SMALLEST_TERM = 1e-60
cdef double NEGLIGIBLE_SHARE = 1e-18

cdef struct Walk:
    bint runs, whole
    double a, b, k, term


cdef inline Walk start_walk(Law law) noexcept nogil:
    # Sorted, so that swapping above and below changes no bit.
    cdef double a = min(law.a, law.b) if law.runs else law.a, b = max(law.a, law.b)
    if law.a + law.b <= MOST_BY_INTEGERS:
        return Walk(law.runs, True, a, b, law.runs, b if law.runs else 1)
    cdef double mode = min(a * b / (a + b + 1) + 1, a) if law.runs else a / 2
    return Walk(law.runs, False, a, b, <int64_t>mode, MODE_TERM)


cdef inline void next_term(Walk *walk, int direction) noexcept nogil:
    """Past either end of the distribution, the term is zero."""
    cdef double k = walk.k if direction > 0 else walk.k - 1
    cdef double rise = walk.a - k, fall = k + 1
    if walk.runs:
        rise, fall = rise * (walk.b - k), fall * k
    walk.term *= rise / fall if direction > 0 else fall / rise
    if walk.whole:
        walk.term = <int64_t>(walk.term + 0.5)
    walk.k += direction


cdef inline void cross(Walk walk, int direction, double first, double last, double *terms,
                       double *short_of, double *beyond) noexcept nogil:
    """Walks outward, keeping the terms from `first` to `last`, and totalling those either side."""
    cdef double total = 0
    while (walk.k < first if direction > 0 else walk.k > last) and walk.term > SMALLEST_TERM:
        total += walk.term
        next_term(&walk, direction)
    short_of[0] += total
    while first <= walk.k <= last and walk.term > SMALLEST_TERM:
        terms[<int>(walk.k - first)] = walk.term
        next_term(&walk, direction)
    total = 0
    while walk.term > SMALLEST_TERM and walk.term > NEGLIGIBLE_SHARE * total:
        total += walk.term
        next_term(&walk, direction)
    beyond[0] += total


cdef void weigh(Law law, int64_t page, double *weights, double *before,
                double *after) noexcept nogil:
    """The weights of the page's counts, and the totals of those before and after it."""
    cdef Walk walk = start_walk(law)
    cdef int i, count = PAGE // 2 if law.runs else PAGE
    cdef double first = page * count, size = law.a + law.b
    before[0] = after[0] = 0
    memset(weights, 0, PAGE * sizeof(double))
    cross(walk, 1, first, first + count - 1, weights, before, after)
    next_term(&walk, -1)
    cross(walk, -1, first, first + count - 1, weights, after, before)
    if law.runs:
        before[0] *= size
        after[0] *= size
        for i in range(count - 1, -1, -1):
            weights[2 * i + 1] = weights[i] * (size - 2 * (first + i))
            weights[2 * i] = weights[i] * (2 * (first + i))


cdef void fill_page(Law law, int side, int64_t page, double *pvalues) noexcept nogil:
    """The p-values of the PAGE counts from page * PAGE on."""
    cdef double[PAGE] weights, lower, upper
    cdef double before, after
    cdef int i
    weigh(law, page, weights, &before, &after)
    # Each tail is summed from its own far end, so both keep their relative accuracy.
    cdef double below = before, above = after
    for i in range(PAGE):
        below += weights[i]
        above += weights[PAGE - 1 - i]
        lower[i], upper[PAGE - 1 - i] = below, above
    below += after
    above += before
    for i in range(PAGE):
        if side:
            pvalues[i] = lower[i] / below if side < 0 else upper[i] / above
        else:
            pvalues[i] = min(2 * min(lower[i] / below, upper[i] / above), 1.0)


cdef double innermost_rejected(Law law, int side, double level) noexcept nogil:
    """The least extreme count whose tail on that side is at most `level`; infinite if none is."""
    cdef int64_t lowest = 2 * law.runs, highest = law.a
    if law.runs:
        highest = 2 * min(law.a, law.b) + (law.a != law.b)
    cdef int64_t outside = lowest - 1 if side < 0 else highest + 1
    cdef int64_t rejected = outside, accepted = highest if side < 0 else lowest
    cdef int64_t middle, page = -1
    cdef double[PAGE] pvalues
    while (rejected - accepted) * side > 1:
        middle = (rejected + accepted) // 2
        if middle >> PAGE_BITS != page:
            page = middle >> PAGE_BITS
            fill_page(law, side, page, pvalues)
        if pvalues[middle & (PAGE - 1)] <= level:
            rejected = middle
        else:
            accepted = middle
    return side * INFINITY if rejected == outside else rejected
