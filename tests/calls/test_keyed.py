"""`rs.stream.Keyed` is a dict of streams, with one checkpoint."""

import pickle
import threading
import tracemalloc

import numpy as np
import pytest
from catalogue import every_test, series_count, stream_class
from test_checkpoints import OPTIONS

import rollstat as rs
from rollstat.stream import Keyed, TTest

KEYS = ["a", 7, ("a", 7), -(2**63), ""]
WINDOWS = {"rows": {"window": 12}, "timed": {"window": "60s", "capacity": 15}}


def ticks(name, count=300):
    rng = np.random.default_rng(0)
    data = rng.standard_normal((series_count(name), count))
    data[0, rng.random(count) < 0.05] = np.nan
    return [KEYS[k] for k in rng.integers(len(KEYS), size=count)], data


@every_test
@pytest.mark.parametrize("window", WINDOWS)
def test_it_equals_a_dict_of_streams(name, window):
    options, (keys, data) = WINDOWS[window] | OPTIONS[name] | {"min_periods": 5}, ticks(name)
    book, wanted = Keyed(stream_class(name), **options), []
    streams = {key: stream_class(name)(**options) for key in keys}
    times = np.arange(300).astype("M8[s]") if window == "timed" else np.full(300, None)
    for key, time, tick in zip(keys, times, data.T, strict=True):
        wanted.append(streams[key].update(*tick, time=time))

    found = [*book.extend(keys[:100], *data[:, :100], times=times[:100] if times[1] else None)]
    for key, time, tick in zip(keys[100:200], times[100:], data.T[100:], strict=False):
        book.update(key, *tick + 1, time=time)
        found.append(book.revise(key, *tick))
    book = pickle.loads(pickle.dumps(book))
    found += [*book.extend(keys[200:], *data[:, 200:], times=times[200:] if times[1] else None)]
    assert np.isfinite(wanted).sum() > 100
    np.testing.assert_allclose(found, wanted, rtol=1e-9, atol=1e-12)
    assert list(book) == list(streams)
    for key, stream in streams.items():
        assert book[key].checkpoint() == stream.checkpoint()
    pytest.importorskip("pandas")
    frame = book.to_frame()
    assert frame["series"].tolist() == list(streams)
    for field in frame.columns[1:]:
        fields = [stream.result().to_frame()[field][0] for stream in streams.values()]
        np.testing.assert_allclose(frame[field], fields, rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize(
    "form", ["int32", "uint64", "text", "pandas", "category", "polars", "arrow"]
)
def test_columns_of_keys(form):
    numbers, x = np.arange(60) % 3, np.arange(60.0) ** 2
    keys = names = numbers.astype(str if form in ("text", "category", "polars") else int)
    if form.endswith(("32", "64")):
        keys = numbers.astype(form)
    elif form in ("pandas", "category"):
        keys = pytest.importorskip("pandas").Series(keys, dtype=None if form == "pandas" else form)
    elif form == "polars":
        keys = pytest.importorskip("polars").Series(keys)
    elif form == "arrow":
        keys = pytest.importorskip("pyarrow").array(keys)
    book = Keyed(TTest, window=5)
    found = book.extend(keys, x)
    assert list(map(repr, book)) == list(map(repr, names[:3].tolist()))
    np.testing.assert_allclose(found[1::3], rs.rolling.ttest(x[1::3], window=5).statistic)


def test_it_is_a_mapping():
    book = Keyed(TTest, window=3)
    book.extend(np.array([1, 2, 1]), [1, 2, 3])
    assert (len(book), 1 in book, 3 in book, book.get(3)) == (2, True, False, None)
    assert book[np.int8(1)].n == 2
    dropped = book[1]
    del book[1]
    book.extend(np.array([1]), [5])
    assert (book[1].n, dropped.n, list(dict(book.items()))) == (1, 2, [2, 1])
    with pytest.raises(AttributeError, match="share one window"):
        book[1].window = 9
    book.reset()
    assert not book


def test_quiet_keys_are_dropped():
    book = Keyed(TTest, window="9s", capacity=9)
    book.extend([*"abcb"], [1, 2, 3, 4], times=np.array([0, 1, 2, 3], "M8[s]"))
    assert book.copy().drop_idle(3) == book.copy().drop_idle("3s") == ["a"]
    assert book.copy().drop_idle("3s", now=np.datetime64(5, "s")) == ["a", "c"]
    book["a"].update(1, time=np.datetime64(3, "s"))
    assert book.drop_idle(1) == ["c"]
    assert list(book) == ["a", "b"]


@pytest.mark.parametrize(
    ("call", "error", "text"),
    [
        *(
            (lambda b, key=key: b.update(key, 1, time=9), TypeError, "key must be")
            for key in (1.0, True, None, b"a", ["a"], (), ("a", ("b",)), 2**64, np.nan)
        ),
        (lambda b: b.update("c", "x", time=9), TypeError, "x must"),
        (lambda b: b.update("c", 1), TypeError, "time must be given"),
        (lambda b: b.update("a", 1, time=4), ValueError, "must not be earlier"),
        (lambda b: b.revise("c", 1), KeyError, "c"),
        (lambda b: b.extend([*"acd"], [1, 2, 3], times=[9, 9, 9]), ValueError, "no room for .*'d'"),
        (lambda b: b.extend([*"cac"], [1, 2, 3], times=[9, 9, 8]), ValueError, "for the key 'c'"),
        (lambda b: b.extend(["c", None], [1, 2], times=[9, 9]), TypeError, "key must be"),
        (lambda b: b.extend(["c"], [1, 2], times=[9, 9]), ValueError, "each of the 2 ticks"),
        (lambda b: b.extend("ab", [1, 2], times=[9, 9]), TypeError, "a key for each tick"),
        (lambda b: b.__delitem__("c"), KeyError, "c"),
    ],
)
def test_a_call_that_raises_changes_nothing(call, error, text):
    book = Keyed(TTest, window="100ns", capacity=9, max_series=3)
    book.extend(["a", 1], [1, 2], times=[5, 5])
    before = book.checkpoint()
    with pytest.raises(error, match=text):
        call(book)
    assert book.checkpoint() == before


ODD_KEYS = ["1", 1, ("1",), (1,), '"]}', "\0", "\x1b[2J", "\ud83d\ude00", "\U0001f600", "\udc80",
            "é", "e\u0301", "x" * 10**5, 2**64 - 1]  # fmt: skip


def test_no_text_in_a_key_damages_a_checkpoint_or_a_printout():
    book, monitor = Keyed(TTest, window=3), rs.stream.Monitor(window=3, horizon=9)
    book.extend(ODD_KEYS, np.zeros(len(ODD_KEYS)))
    monitor.update(dict.fromkeys(ODD_KEYS, 0))
    for live in (book, monitor):
        assert list(rs.stream.restore(live.checkpoint())) == ODD_KEYS
        assert repr(live).isprintable()
    for key in ODD_KEYS[1:]:
        full = Keyed(TTest, window=3, max_series=1)
        with pytest.raises(ValueError, match="no room") as raised:
            full.extend(["1", key], [0, 0])
        assert str(raised.value).isprintable()
        assert len(str(raised.value)) < 200


def test_threads_may_share_it():
    book, keys = Keyed(rs.stream.SignTest, window=10**5), np.arange(5000) % 7

    def feed(own):
        for _ in range(4):
            book.extend(keys, np.ones(5000))
            for key in range(700):
                book.update(key % 7, 1.0)
                book.update((own, key), 1.0)
                del book[own, key]

    threads = [threading.Thread(target=feed, args=(name,)) for name in "abc"]
    for action in (threading.Thread.start, threading.Thread.join):
        list(map(action, threads))
    assert sum(stream.n for stream in book.values()) == 12 * 5700


def test_memory_is_flat_as_keys_come_and_go():
    book, held = Keyed(TTest, window=50), []
    tracemalloc.start()
    try:
        for first in range(0, 20_000, 100):
            book.extend(first + np.arange(1000) % 200, np.arange(1000))
            book.drop_idle(1000)
            held.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert len(book) == 200
    assert max(held[100:]) < 1.02 * max(held[10:20])
