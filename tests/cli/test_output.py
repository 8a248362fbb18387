"""What is written, to a file and to a terminal, and what is left when that fails."""

import io
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import rollstat as rs
from rollstat.cli import _flags, _messages
from rollstat.cli._writing import formats

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs signals, limits, a terminal")
COMMAND = [sys.executable, "-m", "rollstat"]
DAYS = pd.date_range("2024-01-01", periods=60, name="day")
DATA = pd.DataFrame(np.random.default_rng(0).normal(0, 1, (60, 4)), DAYS, ["a", "up", "b", "down"])
DATA += [0, 1, 0, -2]
TEXT = DATA.to_csv()


def test_numbers_are_written_as_python_writes_them(monkeypatch):
    monkeypatch.setattr(formats, "_BATCH_ROWS", 100)
    sizes = 10.0 ** np.arange(-25, 25)
    values = np.outer(
        sizes, [1, -1.5, 1 - 2**-53, *np.random.default_rng(0).normal(size=50)]
    ).ravel()
    values = [*values.tolist(), 0.0, -0.0, 123456.0, 5e-324, np.inf, -np.inf]
    out = io.BytesIO()
    formats.write(pa.table({"x": [*values, np.nan, None]}), "csv", out, _messages.Report())
    assert out.getvalue().decode().split("\n") == ["x", *map(repr, values), "", "", ""]


def test_the_form_of_a_roll(run):
    content = 'time,"a,""b"""\n2024-01-01 09:00,1\n2024-01-01 10:00,3\n'
    flags = ["--test", "sign_test", "--window", "2", "--mu0", "2", "--details", "--format", "csv"]
    assert run("roll", content, *flags).splitlines() == [
        "series,time,n,statistic,pvalue,reject,n_above,n_below",
        '"a,""b""",2024-01-01T09:00:00,1,,,False,,',
        '"a,""b""",2024-01-01T10:00:00,2,0.0,1.0,False,1.0,1.0',
    ]


@pytest.mark.parametrize("flags", [["--details"], ["--pairs"], ["--pairs", "--details"]])
def test_details_pairs_and_parquet(run, flags):
    wanted = rs.scan(DATA, window=30, **{flag[2:]: True for flag in flags})
    long = DATA.reset_index().melt("day")[::-1].to_csv(index=False)
    run("scan", TEXT, "--window", "30", *flags, "-o", "out.parquet")
    found = pq.read_table("out.parquet").to_pandas(date_as_object=False)
    pd.testing.assert_frame_equal(found, wanted, check_dtype=False)
    by_rows = run("scan", long, "--window", "30", *flags, "--by", "variable", "--format", "csv")
    assert sorted(pd.read_csv(io.StringIO(by_rows))["pvalue"]) == pytest.approx(
        sorted(wanted["pvalue"])
    )


def test_filters(run):
    def series(*flags):
        out = run("scan", TEXT, "--tests", "ttest,wilcoxon", "--format", "csv", *flags)
        return pd.read_csv(io.StringIO(out))["series"].tolist()

    assert series("--rejected") == ["up", "up", "down", "down"]
    assert series("--top", "1") == ["down", "down"]
    assert series("--top", "3", "--rejected") == ["down", "up"] * 2
    assert series("--rejected", "--alpha", "1e-99") == []


def on_a_terminal(*words):
    import pty

    ours, theirs = pty.openpty()
    environment = os.environ | {"NO_COLOR": "1"}
    with subprocess.Popen([*COMMAND, *words, "--quiet"], stdout=theirs, env=environment):
        os.close(theirs)
        with os.fdopen(ours, "rb", 0) as screen:
            shown = b""
            try:
                while piece := screen.read(4096):
                    shown += piece
            except OSError:  # the other end has closed
                pass
    return shown.decode().splitlines()


@linux_only
def test_a_terminal_gets_ranks_directions_and_the_latest_rows(tmp_path):
    (tmp_path / "in").write_text(TEXT)
    lines = on_a_terminal("scan", tmp_path / "in", "--tests", "ttest", "--top", "3")
    assert [line.split()[0] for line in lines[1:3]] == ["down", "up"]
    assert [line.split("  ")[-1] for line in lines[1:4]] == ["yes ▼ below", "yes ▲ above", "no"]
    assert lines[-1] == "ttest: 2 of 4 rejected"
    lines = on_a_terminal("roll", tmp_path / "in")
    assert lines[20].split()[:2] == ["down", "2024-02-29"]
    assert (len(lines), lines[-1].startswith("The latest 20 of 240 rows")) == (23, True)


def test_every_flag_has_help_and_every_choice_is_named(capsys):
    for command in ("scan", "roll"):
        with pytest.raises(SystemExit):
            _flags.parser().parse_args([command, "--help"])
        shown = " ".join(capsys.readouterr().out.split())
        assert f"examples: rollstat {command}" in shown
        assert all(choice in shown for choice in ("pratt", "greater", "boudoukh", "finite", "diff"))
        own = _flags.parser()._subparsers._group_actions[0].choices[command]
        assert all(action.help for action in own._actions)


@linux_only
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGUSR1", "SIGALRM", "SIGINT"])
def test_a_signal_leaves_no_file(tmp_path, name):
    number = getattr(signal, name)
    words = [*COMMAND, "roll", "-", "-o", "out.csv", "--plot", "out.svg"]
    options = {"cwd": tmp_path, "stdin": subprocess.PIPE}
    with subprocess.Popen(
        words, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL), **options
    ) as process:
        while len(list(tmp_path.iterdir())) < 2 and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(number)
        assert process.wait() == (130 if name == "SIGINT" else -number)
    assert not list(tmp_path.iterdir())


@linux_only
@pytest.mark.parametrize("style", ["table", "csv", "parquet"])
def test_a_full_disk_is_blamed_on_the_output(tmp_path, style):
    import resource

    def error(*flags, **options):
        words = [*COMMAND, "roll", "in", "-q", "--format", style, *flags]
        done = subprocess.run(words, cwd=tmp_path, stderr=subprocess.PIPE, text=True, **options)
        assert done.returncode == 1
        return done.stderr.removeprefix("rollstat: error: ")

    (tmp_path / "in").write_text(TEXT)
    with Path("/dev/full").open("wb") as full:
        assert error(stdout=full) == "standard output: No space left on device\n"
    assert error("-o", "/dev/full") == "/dev/full: No space left on device\n"
    limited = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999))}
    assert error("-o", "out", **limited) == "out: File too large\n"
    assert [path.name for path in tmp_path.iterdir()] == ["in"]


@pytest.mark.parametrize("failure", [MemoryError(), pa.ArrowMemoryError("malloc of size 9 failed")])
def test_running_out_of_memory_is_named(run, monkeypatch, failure):
    def fail(*_):
        raise failure

    monkeypatch.setattr("pyarrow.csv.read_csv", fail)
    assert run("scan", TEXT, status=1).startswith("rollstat: error: out of memory: in.csv")


@pytest.mark.skipif(sys.platform == "win32", reason="it has no names for descriptors")
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/stderr", "/dev/fd/1", "link"])
def test_a_descriptor_is_written_to_and_never_replaced(tmp_path, name):
    (tmp_path / "in.csv").write_text("x\n1\n2\n4\n")
    (tmp_path / "link").symlink_to("/dev/stdout")
    (log := tmp_path / "log").write_text("earlier\n")
    command = [
        sys.executable,
        "-m",
        "rollstat",
        "scan",
        "in.csv",
        "--tests=ttest",
        "-q",
        "-o",
        name,
    ]
    with log.open("a") as stream:
        subprocess.run(command, cwd=tmp_path, stdout=stream, stderr=stream, check=True)
        stream.write("later\n")
    assert [line.split(",")[0] for line in log.read_text().split()] == [
        "earlier",
        "series",
        "x",
        "later",
    ]


@pytest.mark.parametrize("ending", ["jsonl", "ndjson", "tsv"])
def test_the_ending_chooses_the_format(run, ending):
    run("scan", "a\tb,c\n1,2\n2,5\n4,3\n", "--delimiter=,", "--tests=ttest", "-o", f"out.{ending}")
    name = f"out.{ending}"
    found = pd.read_csv(name, sep="\t") if ending == "tsv" else pd.read_json(name, lines=True)
    assert found[["series", "n"]].to_numpy().tolist() == [["a\tb", 3], ["c", 3]]
    assert "cannot write .feather" in run("scan", "x\n1\n", "-o", "out.feather", status=1)


def test_two_levels_get_digits_enough_to_differ(run):
    content = "x\n" + "100000.1\n" * 20 + "100000.4\n" * 20
    assert re.search(r"100000\.1 +100000\.4 ", run("changes", content, "--window", "all"))
