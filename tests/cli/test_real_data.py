"""`rollstat changes`, `--robust`, and the notes on assumptions."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import rollstat as rs
from rollstat.cli import main

WHITE = np.random.default_rng(0).standard_normal((2, 1200))
LOAD = 50 + lfilter([1], [1, -0.5], WHITE) + [[0], [8]] * (np.arange(1200) >= 1000)
HOURS = np.datetime64("2025-01-01T00:00") + np.arange(1200) * np.timedelta64(1, "h")


def file_of(columns):
    return "time,a,b\n" + "".join(f"{t},{a},{b}\n" for t, a, b in zip(HOURS, *columns, strict=True))


def rows(run, command, columns, flags):
    return json.loads(run(command, file_of(columns), *flags.split(), "--format", "json"))


@pytest.mark.parametrize(
    "flags",
    ["--window 10 --min-shift 3", "--window 10h --reference 30D --period 1D --min-shift 5%"],
)
def test_changes(run, flags):
    (found,) = rows(run, "changes", LOAD, f"{flags} --plot out.png")
    assert (found["series"], found["since"][:16]) == ("b", str(HOURS[1000]))
    assert found["low"] < 8 < found["high"]
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")


def test_changes_says_what_to_expect(attempt):
    _, _, said = attempt("changes", file_of(LOAD), "--window", "10", "--reference", "60")
    assert "expect 0.1 false alarms in 2 series" in said
    assert "the reference is only 6 windows long" in said


def test_a_whole_history_is_named_by_its_commits(attempt):
    lines = (f"c{k:x},{a},{b}\n" for k, (a, b) in enumerate(LOAD.T[960:1030]))
    flags = ["--label", "commit", "--alpha", "0.001", "--format", "json", "--plot", "out.png"]
    content = "commit,a,b\n" + "".join(lines)
    for window in (["--window", "all"], []):
        _, out, said = attempt("changes", content, *flags, *window)
        (found,) = json.loads(out)
        assert [found[name] for name in ("series", "previous", "since", "noticed")] == [
            "b",
            "c27",
            "c28",
            None,
        ]
        assert ("too short for --window 30" in said) == (not window)
    status, _, said = attempt("changes", content, *flags, "--watch", "spread")
    assert (status, "data must span at least 6 windows" in said) == (1, True)
    assert (
        "reference must be left out" in attempt("changes", "", "--window=all", "--reference=9")[2]
    )


@pytest.mark.parametrize(("window", "is_advised"), [("30", True), ("10", False), ("all", False)])
def test_a_short_file_is_advised_to_search_it_all(attempt, window, is_advised):
    assert (
        "--window all" in attempt("changes", file_of(LOAD), "--window", window)[2]
    ) == is_advised


def test_changes_watches_for_silence(run):
    silent = np.where(np.arange(1200) >= 1100, [[np.nan], [1]], 1) * LOAD
    found = rows(run, "changes", silent, "--window 10 --watch level,missing --alpha 0.0001")
    assert [(row["series"], row["kind"]) for row in found] == [("a", "missing"), ("b", "level")]


def test_a_daily_period_follows_the_offsets_in_a_file(run):
    times = pd.date_range("2025-03-01", periods=1200, freq="h", tz="Europe/Berlin")
    values = WHITE[0] + 100 * np.sin(times.hour * np.pi / 12)
    content = pd.Series(values, times.rename("time"), name="a").to_csv()
    flags = ["--window", "6h", "--period", "1D", "--alpha", "0.0001", "--format", "json"]
    assert json.loads(run("changes", content, *flags)) == []
    content = pd.Series(values, times.tz_convert("UTC").rename("time"), name="a").to_csv()
    assert json.loads(run("changes", content, *flags))


def test_a_scan_reads_as_far_back_as_a_duration_and_a_period_need(run):
    found = rows(run, "scan", LOAD, "--tests shift_test --window 10 --reference 20D --period 24")
    wanted = rs.rolling.shift_test(LOAD.T, window=10, reference=480, period=24).pvalue[-1]
    assert [row["pvalue"] for row in found] == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("flags", "options", "is_noted"),
    [
        ("ttest,overlap_ttest --lookahead 10", {}, True),
        ("ttest,variance_ratio --robust true", {}, True),
        ("ttest,variance_ratio --robust", {"robust": True}, False),
        ("ttest --robust true --lookahead 3", {"robust": True, "lookahead": 3}, False),
        ("adf,sign_test --method exact", {}, True),
    ],
)
def test_flags_reach_no_new_test_beside_one_that_always_took_them(
    attempt, flags, options, is_noted
):
    _, out, said = attempt("scan", file_of(WHITE), "--tests", *flags.split(), "--format", "json")
    first = json.loads(out)[0]
    assert first["pvalue"] == pytest.approx(getattr(rs, first["test"])(WHITE[0], **options).pvalue)
    assert ("give --option" in said) == is_noted


@pytest.mark.parametrize(
    ("flags", "columns", "remedy"),
    [
        ("ttest", lfilter([1], [1, -0.4], WHITE), "give --robust"),
        ("ljung_box", WHITE * np.exp(np.sin(np.arange(1200) / 40)), "give --robust"),
        ("welch --window 30 --reference 300", lfilter([1], [1, -0.4], WHITE), "use shift_test"),
        ("welch --window 30 --reference 300", LOAD, "use shift_test"),
    ],
)
def test_a_note_names_the_test_that_would_hold(attempt, flags, columns, remedy):
    assert remedy in attempt("scan", file_of(columns), "--tests", *flags.split())[2]
    assert "note" not in attempt("scan", file_of(WHITE), "--tests", *flags.split())[2]


def test_factors_from_columns_or_from_a_file(attempt):
    factors = np.random.default_rng(1).standard_normal((2, 1200))
    lines = zip(HOURS, *WHITE, *factors, strict=True)
    both = "time,a,b,m,s\n" + "".join(",".join(map(str, line)) + "\n" for line in lines)
    apart = file_of(factors).replace("a,b", "m,s", 1).splitlines(keepends=True)
    Path("factors.csv").write_text("".join(apart[:1] + apart[:2:-1]))  # all but the first two rows
    flags = ["--window", "50", "--coefficient", "s", "--details", "--format", "json", "--factors"]
    wanted = rs.factor_regression(WHITE.T[-50:], factors.T[-50:], coefficient=1)
    for content, source in [(both, "m,s"), (file_of(WHITE), "factors.csv")]:
        _, out, _ = attempt("scan", content, "--tests", "factor_regression", *flags, source)
        assert [row["pvalue"] for row in json.loads(out)] == pytest.approx(wanted.pvalue)
        _, out, said = attempt("roll", content, "--test", "factor_regression", *flags, source)
        assert json.loads(out)[-1]["coefficient_m"] == pytest.approx(wanted.coefficients[0][1])
    assert "2 rows had no factors at the same time" in said
    Path("factors.csv").write_text("".join(apart).replace("2025-", "2021-"))
    status, _, said = attempt("scan", both, "--tests", "factor_regression", *flags, "factors.csv")
    assert (status, "no time in factors.csv" in said) == (1, True)


def test_a_bare_robust_may_come_before_the_file(run, capsys):
    wanted = run("scan", file_of(WHITE), "--robust")
    assert main(["scan", "--robust", "in.csv"]) == 0
    assert capsys.readouterr().out == wanted != run("scan", file_of(WHITE))
