"""Damaged checkpoints and files must give a result, or our own error.

The suite tries a few seeds. `python tests/fuzzing.py SECONDS [FIRST_SEED]` goes on for so long.
"""

import contextlib
import gzip
import io
import json
import pickle
import random
import struct
import sys
import tempfile
import time
import warnings
import zipfile
import zlib
from functools import cache
from pathlib import Path

import numpy as np
from catalogue import series_count

import rollstat as rs

ODD_FIELDS = [None, True, -1, 0, 1, 2, 3, 5, 12, 13, 17, 300, 2**31, 2**62, 2**63, 10**30, 0.5,
              1e308, float("nan"), "", "aic", "exact", "ewc", "ttest", "welch", "adf", [], [0], [4],
              [2, 2], [1, 1, 4], [10**9] * 2, [None], {}]  # fmt: skip
ODD_NUMBERS = [float("inf"), -float("inf"), float("nan"), 1e308, 5e-324, 0.0]
ODD_WORDS = [-(2**63), -3, -1, 0, 1, 2, 5, 13, 14, 127, 2**28, 2**31 - 1, 2**62, 2**63 - 1]
ODD_TEXT = [b",", b";", b"\t", b"|", b" ", b'"', b'""', b"'", b"\n", b"\r", b"\r\n", b"\n\n", b"#",
            b"-", b".", b"%", b"(", b"e999", b"\0", b"\xff\xfe", b"\xef\xbb\xbf", b"\xc3", b"NaN",
            b"\xe2\x88\x92", b"sep=;\n", b"9" * 30, b"2024-13-45", b"0000-00-00", b"9999-12-31",
            b"T25:61", b"+99:99", b"/", b":", b"Total", "٣²".encode()]  # fmt: skip
TABLES = [
    "date,a,b\n2024-01-02,1.5,2\n2024-01-03,,3\n2024-01-04,2.5,-1\n2024-01-05,0.5,4\n",
    'Report\n\nTag;Kurs;"Wert, €"\n13.01.2024;1.234,5;2%\n14.01.2024;(3,5);4%\nSumme;9;9\n',
    "id\ttime\tx\nA\t2024-01-01T09:00+01:00\t1\nB\t2024-01-01T09:00Z\t2\nA\t2024-01-01T10:00Z\t4\n",
    "# note\n year  month  x\n 2020  1  0.5\n 2020  2  -99.99\n 2020  3  1.5\n",
    "Price,Close,Open\nTicker,A,A\nDate,,\n01/13/24,1,2\n01/14/24,3,4\n01/15/24,2,2\n",
    "1700000000,1,2\n1700000060,3,4\n1700000120,5,1e3\n",
    "Month,x\nJan 2020,$1\nFeb 2020,$3\nMar 2020,$2\n",
]
FLAGS = [[], [], [], ["--by", "id"], ["--returns", "diff"], ["--window", "2D"], ["--details"],
         ["--header-row", "2"], ["--skip-footer", "1"], ["--duplicates", "last"]]  # fmt: skip


@cache
def stored_checkpoints():
    files = sorted((Path(__file__).parent / "checkpoints").glob("*/*"))
    return [
        pickle.loads(file.read_bytes()).checkpoint()
        if file.suffix == ".pickle"
        else file.read_bytes()
        for file in files
    ]


def damaged(rng, data, pieces):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        at, size = rng.randrange(len(data) + 1), rng.choice([0, 0, 1, 1, 2, 9, 40])
        copied = data[rng.randrange(len(data) + 1) :][: rng.randrange(30)]
        data[at : at + size] = rng.choice(
            [b"", copied, rng.randbytes(1), *rng.choices(pieces, k=3)]
        )
    return bytes(data)


def hostile_checkpoint(rng):
    """With a checksum that matches, or nothing would get past that."""
    every = stored_checkpoints()
    good = rng.choice(every if rng.random() < 0.7 else [own for own in every if own[8] > 3])
    version, size = struct.unpack_from("<II", good, 8)
    fields, values = json.loads(good[16 : 16 + size]), bytearray(good[16 + size : -4])
    for _ in range(rng.choice([0, 1, 1, 1, 2])):
        streams = fields.get("streams")
        inner = [fields["options"], *(streams if isinstance(streams, list) else ())]
        within = rng.choice(inner)
        within = within if within and isinstance(within, dict) and rng.random() < 0.5 else fields
        within[rng.choice(sorted(within))] = rng.choice(ODD_FIELDS)
    for _ in range(rng.choice([0, 1, 6])):
        code, odd = ("<q", ODD_WORDS) if version > 3 and rng.random() < 0.5 else ("<d", ODD_NUMBERS)
        struct.pack_into(code, values, 8 * rng.randrange(len(values) // 8), rng.choice(odd))
    header = json.dumps(fields).encode()
    body = b"rollstat" + struct.pack("<II", version, len(header)) + header + values
    body = damaged(rng, body, ODD_TEXT) if rng.random() < 0.2 else body
    return body + struct.pack("<I", zlib.crc32(body))


def try_checkpoint(seed):
    """Returns whether it opened. Then it must work, and be stored again."""
    rng = random.Random(seed)
    try:
        live = rs.stream.restore(hostile_checkpoint(rng))
    except ValueError as error:
        if "checkpoint" not in str(error):
            raise
        return False
    assert rs.stream.restore(live.checkpoint()).checkpoint() == live.checkpoint()
    if isinstance(live, rs.stream.Monitor):
        feed_monitor(live, rng)
    elif isinstance(live, rs.stream.Keyed):
        for stream in live.values():
            feed_stream(stream, rng)
        live.drop_idle(5)
    else:
        feed_stream(live, rng)
    return True


def feed_monitor(live, rng):
    names, refusals = list(live), ("time", "reference must")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of the lengths that such times give
        for row in range(120):
            values = {name: rng.random() + 50 * (row > 60) for name in names if rng.random() < 0.98}
            try:
                live.update(values, 2**63 - 10**9 * (200 - row))
            except (TypeError, ValueError) as error:
                if not str(error).startswith(refusals):
                    raise


def feed_stream(live, rng):
    shape = (live.n_series,) if isinstance(live, rs.stream.Panel) else ()
    count = series_count(live.result()._plan.name)
    for _ in range(20):
        tick = [np.full(shape, rng.random()) for _ in range(count)]
        if (plan := live.result()._plan).inputs.shared_columns:
            tick[1] = [rng.random() for _ in plan.options["factors"]]
        live.update(*tick, time=2**63 - 1 if live.capacity else None)
        live.revise(*tick)
        assert not np.any((live.pvalue < 0) | (live.pvalue > 1))


def hostile_file(rng):
    data = damaged(rng, rng.choice(TABLES).encode(), ODD_TEXT)
    if rng.random() < 0.9:
        return data
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("in.csv"), data)
    other = rng.choice(
        [packed.getvalue(), gzip.compress(data, mtime=0), data.decode("latin-1").encode("utf-16")]
    )
    return damaged(rng, other, ODD_TEXT) if rng.random() < 0.7 else other


def try_file(seed, folder):
    """Returns whether it gave a result. If not, it must say why in a line that names the file."""
    from rollstat.cli import main

    rng, file, said = random.Random(seed), Path(folder, "in.csv"), io.StringIO()
    file.write_bytes(hostile_file(rng))
    command = rng.choice([["scan", "--tests", "ttest"], ["roll", "--window", "2"]])
    with contextlib.redirect_stderr(said):
        status = main([*command, str(file), *rng.choice(FLAGS), "-o", str(Path(folder, "out.csv"))])
    assert status == 0 or f"error: {file}" in said.getvalue().splitlines()[-1], said.getvalue()
    return status == 0


def main(seconds, first_seed="0"):
    deadline, seed, failures = time.monotonic() + float(seconds), int(first_seed), 0
    with tempfile.TemporaryDirectory() as folder:
        while time.monotonic() < deadline:
            for attempt, *rest in [(try_checkpoint,), (try_file, folder)]:
                try:
                    attempt(seed, *rest)
                except Exception as error:
                    failures += 1
                    print(f"{attempt.__name__}({seed}): {error!r}")
            seed += 1
    print(f"{failures} failures in the seeds from {first_seed} to {seed - 1}")
    return failures > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
