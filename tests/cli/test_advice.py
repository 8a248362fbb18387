"""Files whose layout misleads: following what the command says must end at the right values."""

import io
import json
import re
import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats
from test_exports import SCAN, advice_in, csv, statistics

import rollstat as rs

UP, DOWN = [1.1, 1.4, 0.9, 1.3, 1.2], [-0.5, -0.2, -0.7, -0.4, -0.6]
PEAKS = [0, 2.5, 2.5, 7, 7]
T_UP, T_DOWN, T_PEAKS = stats.ttest_1samp([UP, DOWN, PEAKS], 0, axis=1).statistic.round(4)
DAYS = pd.date_range("2024-01-13", periods=5)
HOURS = pd.date_range("2024-06-01 21:00", periods=5, freq="h")


def long(*series, **columns):
    """Each series is its keys and its values."""
    parts = [pd.DataFrame({**keys, "date": DAYS, **columns, "v": v}) for keys, v in series]
    return pd.concat(parts)


def across(header, **more):
    table = pd.DataFrame([UP, DOWN], columns=header)
    return csv(pd.concat([pd.DataFrame({"name": ["a", "b"], **more}), table], axis=1))


def lines(rows):
    return "".join(f"{json.dumps(row)}\n" for row in rows)


A, B = ({"k": "a"}, UP), ({"k": "b"}, DOWN)
BOTH, ONE = {"a": T_UP, "b": T_DOWN}, {"v": T_UP}
TWO_KEYS = long(
    ({"land": "A", "what": "price"}, UP),
    ({"land": "A", "what": "rent"}, DOWN),
    ({"land": "B", "what": "price"}, UP),
)
BY_TWO = {"A/price": T_UP, "A/rent": T_DOWN, "B/price": T_UP}
ANNOTATIONS = "#group,false,false,true,false,false,true\n#datatype,string,long,a,b,double,string\n"
FILES = {
    "two keys": (csv(TWO_KEYS), BY_TWO),
    "two keys, one a number": (
        csv(TWO_KEYS.replace({"what": {"price": "1", "rent": "2"}})),
        {"A/1": T_UP, "A/2": T_DOWN, "B/1": T_UP},
    ),
    "a key with a comma in its name": (csv(long(A, B).rename(columns={"k": "k,date"})), BOTH),
    "an identifier beside the name": (
        csv(long(({"id": 11111, "k": "a"}, UP), ({"id": 22222, "k": "b"}, DOWN))),
        BOTH,
    ),
    "a constant of each series": (
        csv(
            long(
                ({"k": "a", "lat": 1.5}, UP),
                ({"k": "b", "lat": 2.5}, DOWN),
                weekday=DAYS.day_name(),
            )
        ),
        BOTH,
    ),
    "long with no time": (csv(long(A, B).drop(columns="date")), BOTH),
    "times of each series' own": (
        csv(long(A, B).assign(date=lambda t: t["date"] + pd.to_timedelta(range(10), "s"))),
        BOTH,
    ),
    "years across": (across(range(2018, 2023)), BOTH),
    "years across, with more labels": (
        across([f"{y} [YR{y}]" for y in range(2018, 2023)], code=["x", "x"], lat=[1.5, 2.5]),
        BOTH,
    ),
    "dates across": (across(DAYS.strftime("%m/%d/%y")), BOTH),
    "three times": (
        csv(pd.DataFrame({"day": HOURS.date, "hour": HOURS.time, "at": HOURS, "v": UP}), sep=";"),
        ONE,
    ),
    "a date, a time and a constant": (
        csv(pd.DataFrame({"made": DAYS[0], "day": HOURS.date, "hour": HOURS.time, "v": UP})),
        ONE,
    ),
    "annotations and constant times": (
        ANNOTATIONS
        + csv(
            pd.DataFrame(
                {
                    "": "",
                    "result": "",
                    "table": 0,
                    "_start": DAYS[0],
                    "_time": HOURS,
                    "v": UP,
                    "host": "a",
                }
            )
        ),
        ONE,
    ),
    "a header that is a comment": (
        "# made by hand\n#t,v\n" + csv(long(A)[["date", "v"]], header=False),
        ONE,
    ),
    "a running maximum": (
        csv(pd.DataFrame({"ts": 1710000000 + np.arange(5), "v": UP, "Max Time": PEAKS})),
        ONE | {"Max Time": T_PEAKS},
    ),
    "a running maximum alone": (
        csv(pd.DataFrame({"v": UP, "Max Time": PEAKS})),
        ONE | {"Max Time": T_PEAKS},
    ),
    **{
        f"the unit {unit}": (csv(pd.DataFrame({"t": DAYS, "v": [f"{v}{unit}" for v in UP]})), ONE)
        for unit in (" W", "ms", " °C", " MB/s")
    },
    "spaces": (
        " YR  MON   v\n" + "".join(f"2020  {k + 1:2}  {v}\n" for k, v in enumerate(UP)),
        ONE,
    ),
    "json lines": (lines({"time": str(t), "v": v} for t, v in zip(DAYS, UP, strict=True)), ONE),
    "long json lines": (
        lines({"tags": {"k": k}, "t": str(t), "v": v} for k, t, v in long(A, B).values),
        BOTH,
    ),
    **{
        f"the code {code}": (
            csv(pd.DataFrame({"v": [*UP[:2], code, *UP[2:], code]})),
            ONE,
        )
        for code in (-200, 32767, -1)
    },
    "events that share a time": (
        csv(pd.DataFrame({"t": DAYS[[0, 0, 1, 1, 1]], "what": "page", "v": UP})),
        ONE,
    ),
}


@pytest.mark.parametrize(("content", "wanted"), FILES.values(), ids=FILES)
def test_one_round_of_advice_is_enough(attempt, content, wanted):
    status, out, err = attempt("scan", content, *SCAN)
    said = [line for line in err.splitlines() if "give " in line and "--returns" not in line]
    if said:
        status, out, err = attempt("scan", content, *SCAN, *advice_in(said[-1]))
    assert (status, statistics(out)) == (0, wanted), err
    assert "1970-01-01" not in err, "a time of day alone is no order"


def test_a_key_that_is_missing_from_the_flags_is_offered(attempt, run):
    assert advice_in(run("scan", csv(TWO_KEYS), "--by", "land", "--value", "v", status=1)) == [
        "--by",
        "land,what",
    ]
    flags = ["--by", "land", "--value", "v", "--duplicates", "last"]
    assert "give --by land,what" in attempt("scan", csv(TWO_KEYS), *flags)[2]
    found = rs.scan(TWO_KEYS, "ttest", by=["land", "what"], order_by="date")
    assert dict(zip(found["series"], found["statistic"].round(4), strict=True)) == BY_TWO


def test_transposing(run):
    newest_first = across(range(2022, 2017, -1), note=["x", "y"])
    found = statistics(run("scan", newest_first, *SCAN, "--transpose", "--window", "3"))
    assert found["a"] == round(rs.ttest(UP[:3]).statistic, 4)
    flags = [*SCAN, "--transpose", "--by", "note", "--exclude", "y"]
    assert statistics(run("scan", newest_first, *flags)) == {"x": T_UP}
    assert statistics(run("scan", across(list("pqrst")), *SCAN, "--transpose")) == BOTH
    assert "row 3, column '2020'" in run(
        "scan", newest_first.replace("-0.7", "?"), "--transpose", status=1
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('[{"v": 1}, {"v": 2}]', "one object on each line"),
        ('{\n "v": [1, 2]\n}', "one object on each line"),
        ('{"v": {"0": 1, "1": 2}}', "one object on each line"),
        ("[1, 2, 3]", "one object on each line"),
        ('{"v": 1}\n{"v": "x"}', "row 2, column 'v': 'x' is not a number"),
        ("v\n1 ms\n2 W\n3 ms\n", "is not a number; it has the unit 'ms'"),
        ("1.5 W\n2 W\n3 W\n", "--header-row 0"),
        ("t,v\n09:00-10:00,1\n10:00-11:00,2\n", "range of times"),
        ("t,v\n2024-01-01 09:00-10:00,1\n2024-01-01 10:00-11:00,2\n", "range of times"),
        (",".join(map("c{}".format, range(50_001))) + "\n", "at most 50,000 columns"),
        (lines([dict.fromkeys(range(50_001), 1)]), "at most 50,000 columns"),
    ],
    ids=range(11),
)
def test_refusals_name_their_cause(run, content, cause):
    assert cause in run("scan", content, status=1)


def workbook(*cells):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for cell in ("v", *cells):
        book.active.append([cell])
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize(
    ("text", "flags"),
    [("1,5", []), ("1.5", []), ("1,500", ["--decimal", ","]), (1.5, ["--decimal", ","])],
)
def test_a_numeric_cell_is_never_parsed(run, text, flags):
    out = run("scan", workbook(1.125, 2.375, text, 3.125, 2, 1.875), *SCAN, "--details", *flags)
    assert pd.read_csv(io.StringIO(out))["mean"].item() == 2


@pytest.mark.parametrize("failure", ["#DIV/0!", "#REF!", "=A2+1"])
@pytest.mark.parametrize("at", [2, 5])
def test_a_cell_that_failed_is_no_silent_gap(run, failure, at):
    content = workbook(*UP[:at], failure, *UP[at:])
    assert re.search(rf"row {at + 2}\b.*{re.escape(failure)}", run("scan", content, status=1))
    assert statistics(run("scan", content, *SCAN, "--missing", failure)) == ONE


def test_an_error_straight_after_reading_ends_with_status_one(tmp_path):
    """Arrow's threads are then still at work, and aborted one run in thirty."""
    table = pd.DataFrame({"t": 1710000000000 + np.arange(300) // 2 * 1000, "v": 1.5, "k": "a"})
    (tmp_path / "in.csv").write_text(csv(table.join(pd.DataFrame("w", table.index, range(14)))))
    command = [
        sys.executable,
        "-m",
        "rollstat",
        "scan",
        tmp_path / "in.csv",
        "--by",
        "k",
        "--value",
        "v",
    ]
    for _ in range(4):
        running = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(3)]
        assert [process.wait() for process in running] == [1] * 3


def test_keys_that_differ_only_in_spelling_are_noted(attempt):
    content = csv(long(A, ({"k": "A."}, DOWN)))
    assert "'A.' and 'a' in 'k' are tested as separate" in attempt("scan", content, "--by", "k")[2]


def test_a_row_with_no_name_or_value_is_no_series(run):
    header, body = across(range(2018, 2023)).split("\n", 1)
    assert statistics(run("scan", f"{header}\n,-,-,-,-,-\n{body}", *SCAN, "--transpose")) == BOTH
