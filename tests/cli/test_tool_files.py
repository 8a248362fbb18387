"""What monitoring tools and programs write: JSON lines, units, repeated headers and short ones."""

import io
import json
import re

import numpy as np
import openpyxl
import pytest

VALUES = np.random.default_rng(0).integers(400, 1600, 60).tolist()
MEAN = pytest.approx(np.mean(VALUES))
FLAGS = ["--tests", "ttest", "--details", "--format", "json"]


@pytest.fixture
def means(attempt):
    def means(content, *flags):
        status, out, said = attempt("scan", content, *FLAGS, *flags)
        assert status == 0, said
        return {row["series"]: row["mean"] for row in json.loads(out)}, said

    return means


def lines(records):
    return "".join(f"{json.dumps(record)}\n" for record in records)


@pytest.mark.parametrize("gap", [np.nan, "N/A", "", None])
def test_json_lines_have_gaps_as_csv_does(means, gap):
    values = [*VALUES[:30], gap, *(str(own) if gap == "" else own for own in VALUES[30:])]
    assert means(lines({"a": {"x": own}} for own in values))[0] == {"a.x": MEAN}


@pytest.mark.parametrize(("late", "flags"), [({"code": 5}, []), ([1], ["--exclude", "error"])])
def test_a_field_that_is_null_for_long_may_become_anything(means, late, flags):
    records = [{"x": own, "error": None} for own in VALUES * 1000]
    records[-1]["error"] = late
    assert means(lines(records), *flags)[0]["x"] == MEAN


@pytest.mark.parametrize("bad", ['{"x": 1', '{"x": "high"}', "[1]"])
def test_a_bad_json_line_is_named(run, bad):
    content = lines({"x": own} for own in VALUES[:6]) + f"\n{bad}\n" + lines([{"x": 3}])
    assert "row 8" in run("scan", content, status=1)


def series(labels, scale=1):
    values = [[1760000000.5 + 60 * k, str(scale * own)] for k, own in enumerate([*VALUES, np.nan])]
    return {"metric": {"job": "web"} | labels, "values": values}


@pytest.mark.parametrize("layout", ["reply", "indented", "lines"])
def test_a_prometheus_range_query_is_keyed_by_its_labels(means, layout):
    result = [series({"host": "a", "disk": "1"}), series({"host": "b"}, 2)]
    reply = {"status": "success", "data": {"resultType": "matrix", "result": result}}
    text = (
        lines(result)
        if layout == "lines"
        else json.dumps(reply, indent=2 if layout != "reply" else None)
    )
    assert means(text)[0] == {"1/a": MEAN, "b": pytest.approx(2 * np.mean(VALUES))}
    assert [*means(text, "--by", "host")[0]] == ["a", "b"]


@pytest.mark.parametrize(
    ("reply", "said"),
    [
        ({"status": "error", "errorType": "timeout", "error": "slow"}, "query failed: slow"),
        ({"status": "success", "data": {"resultType": "vector", "result": []}}, "query_range"),
        ({"status": "success", "data": {"resultType": "matrix", "result": []}}, "no data"),
        ({"status": "success", "data": {"resultType": "matrix", "result": [1]}}, "must have"),
    ],
)
def test_other_replies_are_refused(run, reply, said):
    assert said in run("scan", json.dumps(reply), status=1)


def column(cells):
    return "x\n" + "".join(f"{cell}\n" for cell in cells)


@pytest.mark.parametrize(
    ("small", "large", "ratio"),
    [("ms", "s", 1000), ("\u00b5s", "ms", 1000), ("B", "KiB", 1024), ("MB/s", "GB/s", 1000)],
)
def test_units_of_one_kind_are_converted(means, small, large, ratio):
    cells = (f"{own} {small}" if own < 1300 else f"{own / ratio} {large}" for own in VALUES)
    found, said = means(column(["N/A", *cells]))
    assert (found, f"converted to {small!r}" in said) == ({"x": MEAN}, True)


@pytest.mark.parametrize(
    ("ending", "scale", "said"),
    [(" B", 1, "without their unit"), ("B", 1e9, "as a multiple"), (" K", 1e3, "as a multiple")],
)
def test_a_letter_that_may_be_a_unit_gets_a_note(means, ending, scale, said):
    found, notes = means(column(f"{own}{ending}" for own in VALUES))
    assert (found, said in notes) == ({"x": pytest.approx(scale * np.mean(VALUES))}, True)


def test_units_of_two_kinds_are_not_called_gaps(run):
    said = run("scan", "time,x\n1,5\n2,6\n3,7 ms\n4,8\n", status=1)
    assert "it has the unit 'ms'" in said
    assert "--missing" not in said


@pytest.mark.parametrize(
    ("top", "row"),
    [
        ("procs ---memory--- --cpu--\n r  b   free  us id\n", " 1  {0}   {0}  3 97\n"),
        ("r,free\n", "1,{0}\n"),
        ("\ufeffr;free\r\n", "1;{0}\r\n"),
    ],
)
@pytest.mark.parametrize("screen", [6, 20])
def test_repeats_of_the_header_are_passed_over(means, run, top, row, screen):
    text = "".join(top * (k % screen == 0) + row.format(own) for k, own in enumerate(VALUES))
    found, said = means(text)
    assert (found["free"], "that repeat the header" in said) == (MEAN, True)
    bad = text + row.format("bad") + row.format(1)
    assert f"row {text.count(chr(10)) + 1}," in run("scan", bad, status=1)


@pytest.mark.parametrize("header", ["# title\nstep,x\n", "step,x,y,z\n"])
def test_names_replace_a_header_of_the_wrong_length(means, run, header):
    text = header + "".join(f"{k},{own},-1\n" for k, own in enumerate(VALUES))
    (advice,) = re.findall(r"--names (\S+)", run("scan", text, status=1))
    assert means(text, "--names", advice)[0]["x"] == MEAN
    assert means(text, "--names", "k,first,second")[0] == {"first": MEAN, "second": -1}
    assert "--names must name all 3" in run("scan", text, "--names", "a,b,c,d,e", status=1)


def test_one_of_several_keys_may_be_blank(means, run):
    text = "Province,Country,2020,2021\n,A,1,3\nNorth,B,2,4\n,B,3,5\n"
    flags = ["--transpose", "--by", "Province,Country"]
    found, said = means(text, *flags)
    assert found == {"A": 2, "North/B": 3, "B": 4}
    assert "'Province' is blank in 2 rows" in said
    assert "name is missing" in run("scan", text.replace("North,B", ",C"), *flags, status=1)
    assert "the series name is missing" in run("scan", text + ",,1,2\n", *flags, status=1)


@pytest.mark.parametrize("time", ["TIME", "period"])
def test_advice_names_every_key(run, time):
    keys = ["A,price", "A,rent", "B,price"]
    rows = (f"{key},{2019 + k},{k * k}\n" for key in keys for k in range(5))
    said = run("scan", f"place,subject,{time},Value\n" + "".join(rows), status=1)
    assert "give --by place,subject" in said


@pytest.mark.parametrize(
    ("tail", "is_advised"),
    [([9000] * 9, False), ([9000, 500, 9000, 9000], True), ([-999] * 9, True)],
)
def test_one_unbroken_run_is_a_level_and_no_code(means, tail, is_advised):
    assert ("--missing" in means(column(VALUES + tail))[1]) == is_advised


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_only_by_name(means, state):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for sheet, values in [(book.active, [1, 2, 3]), (book.create_sheet("shown"), VALUES)]:
        for cell in ["x", *values]:
            sheet.append([cell])
    book.active.sheet_state, book.active = state, 1
    book.save(stream)
    assert means(stream.getvalue())[0] == {"x": MEAN}
    assert means(stream.getvalue(), "--sheet", "1")[0] == {"x": 2}
