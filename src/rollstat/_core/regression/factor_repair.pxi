# A regression on several factors in 32 digits, for windows whose sums cannot be trusted.

cimport cython
from libc.math cimport INFINITY, NAN, fabs, frexp, ldexp

from rollstat._core.comoments.comoments cimport rounding_of
from rollstat._core.comoments.double_double cimport (
    DoubleDouble, exact_sum, minus, over, plus, times, widened,
)
from rollstat._core.engine.arrays.arrays cimport CONSTANT_TERM, Workspace
from rollstat._core.engine.simd cimport loops


cdef enum:
    MOST_FACTORS = 32

# A row whose leverage is nearer to 1 than this leaves no robust result, as its digits are lost.
cdef double LEAST_FINE_ROOM = 1e-20
# But not if its share of the squared weights is only rounding, as with a dummy of its own.
cdef double NO_WEIGHT = 1e-54


# Of one coefficient, in units of 2^exponent. `weights` is the sum of the rows' squared weights in
# it.
cdef struct Fitted:
    double estimate, excess, weights, left, r_squared
    int exponent


cdef inline DoubleDouble fine_dot(const DoubleDouble *a, const DoubleDouble *b,
                                  Py_ssize_t n) noexcept nogil:
    cdef DoubleDouble total = widened(0)
    cdef Py_ssize_t t
    for t in range(n):
        total = plus(total, times(a[t], b[t]))
    return total


@cython.final
cdef class FineFit(Workspace):
    """A Gram-Schmidt fit in 32 digits, of the factors, then x, then the rows' weights."""

    cdef DoubleDouble *columns
    cdef Py_ssize_t longest, count
    cdef DoubleDouble[MOST_FACTORS + 1] means, squares
    cdef DoubleDouble[MOST_FACTORS][MOST_FACTORS + 1] shares  # of one column in a later one
    cdef double[MOST_FACTORS + 1] roundings, gross
    cdef int[MOST_FACTORS + 1] exponents

    def __init__(self, Py_ssize_t longest, Py_ssize_t count):
        self.longest, self.count = longest, count
        self.columns = <DoubleDouble *>self.reserve(longest * (count + 2), sizeof(DoubleDouble))

    cdef inline DoubleDouble *column(self, Py_ssize_t j) noexcept nogil:
        return self.columns + j * self.longest

    cdef bint take(self, Py_ssize_t j, const double *values, Py_ssize_t n) noexcept nogil:
        """Centres one column, and returns whether it is finite."""
        cdef double scale, peak = loops.peak(values, values, n)
        cdef DoubleDouble *centred = self.column(j)
        cdef DoubleDouble offset = widened(0)
        cdef Py_ssize_t t
        if peak == INFINITY:
            return False
        frexp(peak, &self.exponents[j])
        self.exponents[j] = max(-1000, min(self.exponents[j], 1000))
        scale = ldexp(1, -self.exponents[j])
        for t in range(n):
            centred[t] = exact_sum(values[t] * scale, -values[0] * scale)
            offset = plus(offset, centred[t])
        offset = over(offset, widened(n))
        for t in range(n):
            centred[t] = minus(centred[t], offset)
        self.means[j] = plus(widened(values[0] * scale), offset)
        self.roundings[j] = rounding_of(values, n, scale)
        self.gross[j] = fine_dot(centred, centred, n).high
        return True

    cdef double nothing(self, Py_ssize_t j, DoubleDouble *slopes, Py_ssize_t n) noexcept nogil:
        """The squares that rounding could leave of a column, whose `slopes` on those before it
        are found on the way."""
        cdef double rounding = self.roundings[j]
        cdef Py_ssize_t i, later
        for i in range(j - 1, -1, -1):
            slopes[i] = self.shares[i][j]
            for later in range(i + 1, j):
                slopes[i] = minus(slopes[i], times(self.shares[i][later], slopes[later]))
            rounding += fabs(slopes[i].high) * self.roundings[i]
        return max(1e-40 * self.gross[j], n * rounding * rounding)

    cdef bint fit(self, Py_ssize_t n, Py_ssize_t tested, double null_value,
                  Fitted *out) noexcept nogil:
        """Fit the columns taken. Returns whether the factors are free of each other."""
        cdef bint of_constant = tested == CONSTANT_TERM
        cdef DoubleDouble[MOST_FACTORS] slopes, aims
        cdef DoubleDouble estimate = self.means[self.count] if of_constant else widened(0)
        cdef DoubleDouble *weights = self.column(self.count + 1)
        cdef Py_ssize_t i, j, t
        cdef double nothing = 0
        for j in range(self.count + 1):
            for i in range(j):
                self.shares[i][j] = over(fine_dot(self.column(i), self.column(j), n),
                                         self.squares[i])
                for t in range(n):
                    self.column(j)[t] = minus(self.column(j)[t],
                                              times(self.shares[i][j], self.column(i)[t]))
            self.squares[j] = fine_dot(self.column(j), self.column(j), n)
            nothing = self.nothing(j, slopes, n)
            if j < self.count and not self.squares[j].high > nothing:
                return False
        for t in range(n):
            weights[t] = over(widened(of_constant), widened(n))
        for j in range(self.count):
            aims[j] = minus(widened(0), self.means[j]) if of_constant else widened(j == tested)
            estimate = plus(estimate, times(aims[j], slopes[j]))
            for i in range(j):
                aims[j] = minus(aims[j], times(self.shares[i][j], aims[i]))
            slopes[j] = over(aims[j], self.squares[j])
            for t in range(n):
                weights[t] = plus(weights[t], times(slopes[j], self.column(j)[t]))
        out.exponent = self.exponents[self.count] - (0 if of_constant else self.exponents[tested])
        out.estimate, out.weights = estimate.high, fine_dot(weights, weights, n).high
        out.excess = (estimate.high - ldexp(null_value, -out.exponent)) + estimate.low
        out.left = self.squares[self.count].high
        if out.left <= nothing:
            out.left = 0
            if out.excess ** 2 <= out.weights * nothing or not self.gross[self.count]:
                out.excess = 0
        out.r_squared = 1 - out.left / self.gross[self.count]
        return True

    cdef void write_scores(self, Py_ssize_t n, double weights, bint has_leverage, double *scores,
                           double *drift) noexcept nogil:
        cdef DoubleDouble room, entry
        cdef double weight
        cdef Py_ssize_t j, t
        for t in range(n):
            room = over(widened(n - has_leverage), widened(n))
            for j in range(self.count if has_leverage else 0):
                entry = self.column(j)[t]
                room = minus(room, over(times(entry, entry), self.squares[j]))
            weight = self.column(self.count + 1)[t].high
            scores[t] = weight / room.high
            if not room.high > LEAST_FINE_ROOM:
                scores[t] = 0 if weight * weight <= NO_WEIGHT * weights else NAN
            drift[t] = scores[t] * weight / weights
            scores[t] *= self.column(self.count)[t].high
