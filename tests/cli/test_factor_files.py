"""Factor files as people have them: in percent, by month, with a rate and a footer."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

RNG = np.random.default_rng(0)
MONTHS = pd.period_range("2010-01", periods=120, freq="M")
PERCENT = pd.DataFrame(RNG.normal(0.5, 4, (120, 2)).round(2), columns=["Mkt-RF", "SMB"])
PERCENT["RF"] = np.linspace(0, 0.4, 120).round(2)
FUND = (PERCENT @ [1.2, 0.3, 1] + RNG.normal(0, 1, 120)) / 100
WANTED = sm.OLS(FUND - PERCENT["RF"] / 100, sm.add_constant(PERCENT.iloc[:, :2] / 100))
ENDS = MONTHS.to_timestamp(how="end").normalize()
DATES = {
    "digits": MONTHS.strftime("%Y%m"),
    "months": MONTHS.strftime("%Y-%m"),
    "starts": MONTHS.to_timestamp(),
    "ends": ENDS,
    "last weekdays": ENDS + pd.Timedelta("1D") - pd.offsets.BDay(),
}
SCAN = ["--tests", "factor_regression", "--details", "--format", "json", "--factors"]


def csv(values, dates=ENDS, name="fund"):
    table = pd.DataFrame(values).rename(columns={0: name})
    return table.set_axis(pd.Index(dates, name="Date")).to_csv()


def assert_is_wanted(out, first=0):
    (found,) = json.loads(out)
    fit = sm.OLS(WANTED.endog[first:], WANTED.exog[first:]).fit()
    assert found["statistic"] == pytest.approx(fit.tvalues[0])
    assert found["coefficient_Mkt-RF"] == pytest.approx(fit.params[1])


@pytest.mark.parametrize("ours", DATES)
@pytest.mark.parametrize("theirs", DATES)
def test_a_month_matches_any_one_date_in_it(run, ours, theirs):
    Path("ff.csv").write_text(csv(PERCENT / 100, DATES[theirs]))
    assert_is_wanted(run("scan", csv(FUND, DATES[ours]), *SCAN, "ff.csv", "--risk-free", "rf"))


def test_following_the_advice_reads_a_file_from_frenchs_library(attempt):
    def table(labels):
        rows = zip(labels, PERCENT.to_numpy(), strict=False)
        return ",Mkt-RF,SMB,RF\n" + "".join(
            f"{t},{a:8.2f},{b:8.2f},{c:8.2f}\n" for t, (a, b, c) in rows
        )

    Path("ff.csv").write_text(
        "This file was made from a database.\nThe rate is from a firm, Inc.\n\n"
        f"{table(DATES['digits'])}\n Annual Factors: January-December \n"
        f"{table(f'  {year}' for year in range(1950, 2020))}\nCopyright 2020\n"
    )
    flags = []
    for _ in range(5):
        _, out, said = attempt("scan", csv(FUND), *SCAN, "ff.csv", *flags)
        if not (advice := re.findall(r"give (--[\w-]+ [\w.]+)", said)):
            break
        flags += shlex.split(advice[0])
    assert flags[::2] == ["--factors-skip-footer", "--factor-scale", "--risk-free"]
    assert_is_wanted(out)


@pytest.mark.parametrize(("ours", "theirs", "scale"), [(1, 1, "0.01"), (100, 0.01, "100")])
def test_a_rate_in_the_wrong_scale_is_not_subtracted(run, ours, theirs, scale):
    Path("ff.csv").write_text(csv(theirs * PERCENT))
    said = run("scan", csv(ours * FUND), *SCAN, "ff.csv", "--risk-free", "RF", status=1)
    assert f"look like percent, and the {'series' if ours == 1 else 'factors'} do not" in said
    assert f"--factor-scale {scale}," in said


@pytest.mark.parametrize("is_one_file", [False, True])
def test_returns_are_taken_of_prices_alone(attempt, is_one_file):
    factors = PERCENT / 100
    factors["SMB"] = (1 + factors["SMB"]).cumprod()
    prices = pd.DataFrame({"fund": (1 + FUND).cumprod()})
    Path("ff.csv").write_text(csv(factors))
    content, source = (prices.join(factors), "Mkt-RF,SMB") if is_one_file else (prices, "ff.csv")
    _, out, said = attempt(
        "scan", csv(content), *SCAN, source, "--returns=simple", "--risk-free=RF"
    )
    assert_is_wanted(out, 1)
    assert "'Mkt-RF' holds returns already" in said
    assert "'SMB' holds" not in said
    assert "'SMB' look like levels" in attempt("scan", csv(FUND), *SCAN, "ff.csv")[2]


@pytest.mark.parametrize(
    ("ours", "theirs", "said"),
    [
        ("B", "ME", "'fund' is daily, but ff.csv is monthly"),
        ("ME", "B", "'fund' is monthly, but ff.csv is daily"),
        ("W-FRI", "B", "'fund' is weekly, but ff.csv is daily"),
        ("QE", "ME", "'fund' is quarterly, but ff.csv is monthly"),
    ],
)
def test_two_spacings_are_refused(run, ours, theirs, said):
    def dates(frequency):
        return pd.date_range("2010-01-01", periods=120, freq=frequency.replace("E", "S"))

    Path("ff.csv").write_text(csv(PERCENT / 100, dates(theirs)))
    assert said in run("scan", csv(FUND, dates(ours)), *SCAN, "ff.csv", status=1)


def test_a_constant_factor_is_a_note_and_an_odd_name_is_quoted(attempt):
    factors = (PERCENT / 100).assign(RF=1.0).set_axis(["Mkt, excess", 'S"MB', "const"], axis=1)
    Path("ff.csv").write_text(csv(factors))
    _, out, said = attempt("scan", csv(FUND), *SCAN, "ff.csv", "--format", "csv")
    assert "note: the factor 'const' is constant" in said
    Path("out.csv").write_text(out)
    assert {"coefficient_Mkt, excess", 'stderr_S"MB'} < {*pd.read_csv("out.csv", index_col=False)}


def test_a_baseline_file_has_flags_of_its_own(run):
    Path("old.csv").write_text(csv(FUND) + "\nmade by hand\n")
    flags = ["--tests", "welch", "--reference", "old.csv", "--format", "json"]
    assert "--reference-skip-footer 1" in run("scan", csv(FUND), *flags, status=1)
    (found,) = json.loads(run("scan", csv(FUND), *flags, "--reference-skip-footer", "1"))
    assert (found["n"], found["statistic"]) == (120, pytest.approx(0, abs=1e-12))
