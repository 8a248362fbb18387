"""Invented values in the layouts of common exports: what is understood, said and advised."""

import bz2
import gzip
import io
import lzma
import re
import shlex
import zipfile
from pathlib import Path

import dask.dataframe as dd
import numpy as np
import openpyxl
import pandas as pd
import pytest

import rollstat as rs
from rollstat.cli import main
from rollstat.cli._reading import delimited

SCAN = ["--tests", "ttest", "--format", "csv"]
LOG = ["--returns", "log"]
DAYS = pd.date_range("2024-01-13", periods=12, name="Date")
WIDE = pd.DataFrame(np.random.default_rng(0).normal(0, 1, (12, 2)).round(2), DAYS, ["a", "b"])
CLEAN = WIDE.to_csv(lineterminator="\n")
LONG = WIDE.reset_index().melt("Date", var_name="id", value_name="x")
# The last few rows show whether the order is right.
LATEST = [*SCAN, "--window", "5"]
WANTED = dict(rs.ttest(WIDE[-5:]).statistic.round(4))


def export(name):
    return Path(__file__).with_name("exports").joinpath(f"{name}.csv").read_text()


def statistics(output):
    table = pd.read_csv(io.StringIO(output), dtype={"series": str})
    return dict(zip(table["series"], table["statistic"].round(4), strict=True))


def advice_in(message):
    """The flags after the last line's first "give"."""
    text = re.split(r",? or\b|, as | \(or |$", re.split("give |as with ", message)[1].strip())[0]
    return shlex.split(text.split(" to use ")[0].splitlines()[0])


@pytest.mark.parametrize(
    ("name", "flags", "wanted", "said"),
    [
        (
            "response_time",
            ["--window", "10"],
            {"response_time": 8.4393, "queue_delta": 33.4947},
            "in file order",
        ),
        (
            "prices",
            LOG,
            {"Close": -4.8008},
            "20 rows, 2024-01-08 to 2024-01-27, ordered by 'Date', log returns",
        ),
        ("epoch", LOG, {"2": -0.9076}, "2023-11-14T22:13:20 to 2023-11-14T22:32:20"),
        ("row_numbers", LOG, {"A": -0.5172}, "note: the column 'rownames' was taken as the order"),
        ("date_and_time", LOG, {"Close": -0.6639}, "ordered by 'Date' and 'Time'"),
        ("repeated_time", [*LOG, "--duplicates", "last"], {"price": 7.7498}, "left out 1 row,"),
    ],
)
def test_exports_that_need_no_help(attempt, name, flags, wanted, said):
    _, out, err = attempt("scan", export(name), *SCAN, *flags)
    assert (statistics(out), said in err) == (wanted, True)


def test_several_header_rows(run):
    found = statistics(run("scan", export("three_header_rows"), *SCAN, *LOG))
    assert (list(found), found["Close/XYZ"]) == (["Close/XYZ", "Volume/XYZ"], -0.6353)
    flags = ["--columns", "close", "--order-by", "Date"]
    assert len(statistics(run("scan", export("three_header_rows"), *SCAN, *flags))) == 1


@pytest.mark.parametrize(
    ("name", "flags", "status", "advice", "series", "n", "statistic"),
    [
        ("prices", [], 0, "--returns log", "Close", 19, -4.8008),
        ("sentinel", [], 0, "--missing -99.99", "New", 14, 1.4034),
        ("second_table", [], 1, "--skip-footer 5", "F1", 12, 1.3241),
        ("repeated_time", LOG, 1, "--duplicates last", "price", 9, 7.7498),
        ("one_gap", ["--window", "10"], 0, "--min-periods 9", "x", 9, 0.8103),
    ],
)
def test_exports_that_get_advice(attempt, name, flags, status, advice, series, n, statistic):
    returned, _, err = attempt("scan", export(name), *SCAN, *flags)
    assert (returned, advice_in(err)) == (status, advice.split())
    returned, out, err = attempt("scan", export(name), *SCAN, *flags, *advice_in(err))
    assert (returned, statistics(out)[series], "give " in err) == (0, statistic, False)
    assert f"{series},ttest,{n}," in out


def test_a_footer_flag_that_takes_data_is_noted(attempt):
    err = attempt("scan", export("second_table"), "--skip-footer", "7")[2]
    assert "left out 7 rows; the first 2 of them look like data, which --skip-footer 5" in err


def csv(table, **options):
    return table.to_csv(lineterminator="\n", **{"index": False} | options)


def indexed(values, name="t"):
    return csv(WIDE.set_index(pd.Index(values, name=name)), index=True)


def packed(**members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)
    return data.getvalue()


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in [["A title"], [], ["Date", *table], *table.itertuples()]:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def under_header(*rows):
    header, body = CLEAN.split("\n", 1)
    return "\n".join([header, *rows, body])


SECONDS = DAYS.as_unit("s").asi8
HOURS = pd.date_range("2024-01-13 20:00", periods=12, freq="h")
BACK = WIDE[::-1].reset_index(drop=True)
UNDERSTOOD = {
    "bz2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": packed(a_csv=CLEAN, README_md="notes"),
    "workbook": workbook(Data=WIDE),
    "workbook in a zip": packed(a_xlsx=workbook(Data=WIDE)),
    **{
        f"units {row}": under_header(row) for row in (",%,%", "UTC,[ms],(USD)", "day,EUR,-", ",-,-")
    },
    "invisible characters": CLEAN.replace("Date,a,b", "\u200bDate,a\u00a0,\u200eb\u00ad"),
    **{f"epoch {k}": csv(BACK.assign(t=SECONDS[::-1] * 10**k)[["t", "a", "b"]]) for k in (0, 3, 9)},
    "epoch last": csv(BACK.assign(stamp=SECONDS[::-1] + 0.25)),
    "months": csv(BACK.assign(m=range(202412, 202400, -1))[["m", "a", "b"]]),
    "quarters": indexed(pd.period_range("2020", periods=12, freq="Q")),
    "year and month": csv(BACK.assign(Year=2024, Month=range(12, 0, -1))),
    "date and time": csv(BACK.assign(T=HOURS[::-1].strftime("%I:%M %p"), D=HOURS[::-1].date)),
    "digits and time": csv(BACK.assign(date=HOURS[::-1].strftime("%Y%m%d"), t=HOURS[::-1].time)),
    "counter beside dates": csv(WIDE.reset_index()[::-1].reset_index(drop=True), index=True),
    "row names as R writes them": indexed(range(1, 13)).removeprefix("t,"),
    "shuffled days": csv(WIDE.assign(day=range(12)).sample(frac=1, random_state=0)),
}


@pytest.mark.parametrize("form", UNDERSTOOD)
def test_forms_that_are_understood(run, form):
    assert statistics(run("scan", UNDERSTOOD[form], *LATEST)) == WANTED


def test_names_from_merged_and_stacked_headers(run):
    body = csv(WIDE.join(WIDE.add_suffix("2")), index=True, header=False)
    for header in (
        ",Open,,Close,\nDate,X,7203,X,7203\n",
        ",Open,Open,Close,Close\n,X,7203,X,7203\n",
    ):
        found = statistics(run("scan", header + body, *LATEST))
        assert list(found) == ["Open/X", "Open/7203", "Close/X", "Close/7203"]


def test_keys_that_differ_invisibly_are_one_series(attempt):
    names = [name + ["", "\u200b", "\u00a0", " "][k % 4] for k, name in enumerate(LONG["id"])]
    _, out, err = attempt("scan", csv(LONG.assign(id=names)), *LATEST, "--by", "id")
    assert (statistics(out), "invisible" in err) == (WANTED, True)


def test_a_metric_is_not_the_time_for_its_name(attempt):
    for name in ("time", "load time"):
        _, out, err = attempt("scan", csv(WIDE.rename(columns={"a": name})), *LATEST)
        assert list(statistics(out).values()) == list(WANTED.values())
        assert ("--order-by time" in err) == (name == "time")
    counted = attempt("scan", indexed(range(12)), *LATEST, "--order-by", "none")[1]
    assert list(statistics(counted)) == ["t", "a", "b"]


MISLED = {
    "footer": CLEAN + "Total,1,2\nSource: invented\n",
    "footer of the table's width": CLEAN + "\nMean,1,2\n,3,4\n",
    "quoted footer": CLEAN + '"Two\nlines"\n',
    "years below months": indexed(range(202301, 202313), "") + "\n2022,1,2\n2023,3,4\n",
    "long": csv(LONG),
    "long with more": csv(LONG.assign(y=1.5, note="z")),
    "text columns": csv(WIDE.assign(**{"my note": "x", "unit": "y"}), index=True),
    "two times": csv(WIDE.assign(settled=DAYS[::-1]), index=True),
    "two epochs": csv(WIDE.assign(open_time=SECONDS, close_time=SECONDS + 59)),
    "weekdays": csv(WIDE.assign(day=DAYS.day_name())),
    "odd gap": CLEAN.replace(f",{WIDE.iloc[2, 0]},", ",#DIV/0!,", 1),
    "odd gap that starts like a flag": CLEAN.replace(f",{WIDE.iloc[2, 0]},", ",-n-,", 1),
    "day or month": indexed([f"{day:02}/01/2024" for day in range(1, 13)]),
    "repeated row": CLEAN + CLEAN.splitlines()[-1],
    "two tables in a zip": packed(a_csv=CLEAN, b_csv="x\n1\n"),
}


@pytest.mark.parametrize("form", MISLED)
def test_the_advice_in_an_error_leads_to_the_right_result(run, form):
    error = run("scan", MISLED[form], *LATEST, "--quiet", status=1)
    assert statistics(run("scan", MISLED[form], *LATEST, *advice_in(error))) == WANTED


def test_a_long_table_with_numbers_for_keys_is_recognised(run):
    content = csv(LONG.assign(id=LONG["id"].map({"a": 7, "b": 10})))
    assert advice_in(run("scan", content, status=1)) == ["--by", "id"]


@pytest.mark.parametrize("row", ["2024-01-15,1", "2024-01-15,1,2,3", "oops,1,2"])
@pytest.mark.parametrize("at", [3, 10])
def test_a_fault_within_the_table_is_not_called_a_footer(run, row, at):
    lines = CLEAN.splitlines()
    error = run("scan", "\n".join([*lines[:at], row, *lines[at + 1 :]]), status=1)
    assert (f"row {at + 1}," in error, "--skip-footer" in error) == (True, False)


def test_suffixes_and_differences(run):
    one_by_one = ["--test", "ztest", "--sigma", "1", "--window", "1", "--format", "csv"]

    def values(content, *flags):
        return pd.read_csv(io.StringIO(run("roll", content, *one_by_one, *flags)))["statistic"]

    assert values(export("suffixes"), "--value", "Vol.")[:2].tolist() == [20_500, 21_500_000]
    assert values("a;b\n1,5k;1\n-2B;2\n", "--value", "a").tolist() == [1500, -2e9]
    assert "'5m' is not a number" in run("scan", "a\n1\n2\n5m\n7\n", status=1)
    assert values("x\n-1\nNA\n2\n0.5\n", "--returns", "diff")[2:].tolist() == [3, -1.5]


def test_a_clean_file_gets_one_line_and_quiet_none(attempt):
    line = "rollstat: 2 series, 12 rows, 2024-01-13 to 2024-01-24, ordered by 'Date', "
    line += "values as given\n"
    assert attempt("scan", CLEAN)[2] == attempt("roll", CLEAN, "--window", "5")[2] == line
    assert attempt("scan", export("sentinel"), "--quiet")[2] == ""
    noise = pd.DataFrame(np.random.default_rng(0).standard_t(3, (40, 1500))).add_prefix("s")
    assert "note" not in attempt("scan", csv(noise))[2]


def test_undefined_results_are_explained(attempt):
    assert (
        "5 windows of 'x' had fewer than 10"
        in attempt("roll", export("one_gap"), "--window", "10")[2]
    )
    assert "of 'a', 'b' had fewer than 30" in attempt("roll", CLEAN)[2]
    assert (
        "of 'c' had no result: the values are all alike"
        in attempt("scan", csv(WIDE.assign(c=0)))[2]
    )


def test_sheets(attempt, run):
    book = workbook(Other=-WIDE, Data=WIDE)
    assert "'Other' was read; --sheet chooses" in attempt("scan", book)[2]
    for name in ("data", "3"):
        assert statistics(run("scan", book, *LATEST, "--sheet", name)) == WANTED
    assert "--sheet must be one of" in run("scan", book, "--sheet", "x", status=1)
    assert "leave out --sheet" in run("scan", CLEAN, "--sheet", "x", status=1)
    assert "row 6, column 'a'" in run("scan", workbook(Data=WIDE.replace(-0.54, "x")), status=1)


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: packed(a_csv=data)])
def test_the_limit_on_unpacking(run, pack, monkeypatch):
    monkeypatch.setattr("rollstat.cli._reading.archives._KEPT_UNTIL", 10)
    content = pack(CLEAN.encode())
    assert "--max-size" in run("scan", content, "--max-size", "0.1k", status=1)
    assert statistics(run("scan", content, *LATEST, "--max-size", "1k")) == WANTED


def test_data_sets_are_read_as_the_library_reads_them(tmp_path, capsys):
    def scanned(folder, *flags):
        assert main(["scan", str(tmp_path / folder), *LATEST, *flags]) == 0
        return statistics(capsys.readouterr().out)

    dd.from_pandas(WIDE.reset_index(drop=True), 12).to_parquet(tmp_path / "parts")
    assert scanned("parts") == WANTED
    (tmp_path / "later").mkdir()
    WIDE[["a"]][:6].to_parquet(tmp_path / "later" / "1.parquet")
    WIDE[6:].to_parquet(tmp_path / "later" / "2.parquet")
    assert scanned("later") == WANTED
    coded = LONG.assign(id=LONG["id"].map({"a": "007", "b": "7"}))
    coded.to_parquet(tmp_path / "hive", partition_cols=["id"])
    assert scanned("hive", "--by", "id") == {"007": WANTED["a"], "7": WANTED["b"]}
    LONG.set_index(["Date", "id"]).to_parquet(tmp_path / "indexed")
    assert scanned("indexed", "--by", "id") == WANTED


@pytest.mark.parametrize("seed", range(30))
def test_arrow_and_the_careful_reader_agree(attempt, monkeypatch, seed):
    rng = np.random.default_rng(seed)
    odd = [
        "",
        " ",
        "NA",
        "nAn",
        ' "2"',
        '"3"',
        "+4",
        "1e3",
        "$5",
        '"1,5"',
        "0x1",
        "1_0",
        "inf",
        '"',
    ]
    lines = CLEAN.splitlines() + [f"{2030 + k}-01-01,{k}.5,{k}" for k in range(120)]
    for at in rng.integers(1, len(lines), 2):
        cells = lines[at].split(",")
        cells[rng.integers(1, len(cells))] = rng.choice(odd)
        lines[at] = ",".join(cells)
    lines.insert(rng.integers(1, len(lines)), rng.choice(["", ",,", "  ", " , ,"]))
    quick = attempt("scan", "\n".join(lines), *SCAN)
    monkeypatch.setattr(delimited, "_by_arrow", lambda *_: None)
    assert quick == attempt("scan", "\n".join(lines), *SCAN)
