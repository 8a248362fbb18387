"""Streams and books inside `@njit` functions, with no import but numba's own."""

import numpy as np
import pytest
from catalogue import every_test, series_count, stream_class
from test_checkpoints import OPTIONS

import rollstat as rs
from rollstat.stream import Keyed, TTest

njit = pytest.importorskip("numba").njit
X, Y = np.random.default_rng(0).standard_normal((2, 60))


@njit
def follow(live, x, y):
    out = np.empty((len(x), 4))
    for i in range(len(x)):
        if y is None:
            live.update(0.0)
            out[i, 0] = live.revise(x[i])
        else:
            live.update(0.0, y[0])
            out[i, 0] = live.revise(x[i], y[i])
        out[i, 1:] = live.statistic, live.pvalue, float(live.n)
    return out


@every_test
def test_a_compiled_loop_gives_what_python_does(name):
    y = np.c_[Y] if name == "factor_regression" else Y if series_count(name) == 2 else None
    ours, theirs = (stream_class(name)(window=12, min_periods=5, **OPTIONS[name]) for _ in "ab")
    wanted = follow.py_func(theirs, X, y)
    assert np.isfinite(wanted[-1]).all()
    np.testing.assert_array_equal(follow(ours, X, y), wanted)
    assert ours.checkpoint() == theirs.checkpoint()


@njit(nogil=True)
def route(book, keys, x, times):
    out = np.empty((len(x), 3))
    for i, key in enumerate(keys):
        is_known = key in book
        book.update(key, 1.0, time=times[i])
        book.revise(key, x[i])
        out[i] = book[key].pvalue, book[key].mean, 1.0 * is_known
    return out


@pytest.mark.parametrize("kind", ["int64", "M8[ns]"])
def test_a_book_with_integer_keys(kind):
    keys, times = np.arange(60) % 7 - 3, np.arange(60).astype(kind)
    ours, theirs = (Keyed(TTest, window="30ns", capacity=9) for _ in "ab")
    np.testing.assert_array_equal(
        route(ours, keys, X, times), route.py_func(theirs, keys, X, times)
    )
    assert ours.checkpoint() == theirs.checkpoint()


@pytest.mark.parametrize(
    ("action", "error", "text"),
    [
        (lambda book: book.update(2, 1.0, time=9), ValueError, "no room"),
        (lambda book: book.update(1, 1.0, time=4), ValueError, "must not be earlier"),
        (lambda book: book.update(1, 1.0), TypeError, "time must be given"),
        (lambda book: book.revise(2, 1.0), KeyError, "no such key"),
        (lambda book: book[2].pvalue, KeyError, "no such key"),
    ],
)
def test_a_refused_tick_changes_nothing_and_ends_the_loan(action, error, text):
    book = Keyed(TTest, window="30ns", capacity=9, max_series=1)
    book.update(1, 1.0, time=5)
    before = book.checkpoint()
    with pytest.raises(error, match=text):
        njit(action)(book)
    assert book.checkpoint() == before


def test_a_tick_must_suit_its_test():
    with pytest.raises(TypeError, match="series or the factors"):
        follow(rs.stream.Pearson(window=5), X, None)
    with pytest.raises(TypeError, match="series or the factors"):
        follow(rs.stream.FactorRegression(window=9, factors=2), X, np.c_[Y])
    with pytest.raises(ValueError, match="no tick to revise"):
        njit(lambda live: live.revise(1.0))(TTest(window=5))


def test_a_borrowed_stream_is_refused():
    live = TTest(window=5)
    loan = live.borrow()
    with pytest.raises(RuntimeError, match="borrowed"):
        follow(live, X, None)
    del loan
    assert follow(live, X, None)[-1, 3] == 5
