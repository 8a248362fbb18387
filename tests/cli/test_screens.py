"""Rolling at some rows, pairs in both orders, and the two meanings of --horizon."""

import io

import numpy as np
import pandas as pd
import pytest

import rollstat as rs

DAYS = pd.bdate_range("2024-01-03", periods=70, name="date")
TABLE = pd.DataFrame(np.random.default_rng(0).standard_normal((70, 2)).round(3), DAYS, ["a", "b"])


@pytest.fixture
def table_of(run):
    def table_of(command, content, *flags):
        return pd.read_csv(io.StringIO(run(command, content, "--format", "csv", *flags)))

    return table_of


@pytest.mark.parametrize(
    ("every", "rows"),
    [("30", [0, 30, 60]), ("month", [20, 41, 62, 69]), ("week", [*range(2, 70, 5), 69])],
)
@pytest.mark.parametrize("is_long", [False, True])
def test_every(table_of, every, rows, is_long):
    content = (TABLE.melt(ignore_index=False, var_name="key") if is_long else TABLE).to_csv()
    flags = ["--window", "9", *["--by", "key"] * is_long]
    full, found = (table_of("roll", content, *flags, *more) for more in ([], ["--every", every]))
    pd.testing.assert_frame_equal(
        found, full.iloc[np.r_[rows, np.add(rows, 70)]].reset_index(drop=True)
    )


def test_a_month_ends_by_the_local_clock(table_of):
    found = table_of(
        "roll", TABLE.tz_localize("Asia/Tokyo").to_csv(), "--window", "9", "--every", "month"
    )
    wanted = rs.rolling.ttest(TABLE["a"], window=9).statistic.iloc[[20, 41, 62, 69]]
    np.testing.assert_allclose(found["statistic"][:4], wanted)


def test_a_month_needs_dates(run):
    assert "--every month" in run("roll", TABLE.to_csv(index=False), "--every", "month", status=1)


def test_both_orders(table_of):
    found = table_of("scan", TABLE.to_csv(), "--tests", "regression", "--both-orders")
    assert found[["series", "against"]].to_numpy().tolist() == [["a", "b"], ["b", "a"]]


@pytest.mark.parametrize(
    "flags",
    [
        ["scan", "--tests", "predictive_regression", "--horizon", "6"],
        ["roll", "--test", "predictive_regression", "--window", "70", "--horizon", "6"],
        ["roll", "--test", "predictive_regression", "--window", "70", "--horizon", "1", "--option",
         "predictive_regression.horizon=6"],
    ],
)  # fmt: skip
def test_the_horizon_of_a_prediction(table_of, flags):
    found = table_of(flags[0], TABLE.to_csv(), *flags[1:], "--against", "b")
    wanted = rs.predictive_regression(TABLE["a"], TABLE["b"], horizon=6)
    assert found["statistic"].iloc[-1] == pytest.approx(wanted.statistic)
