"""Results in words, and in a notebook."""

import pickle
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from catalogue import every_variant, of_samples, series_count, stream_class, suited
from scipy import stats

import rollstat as rs

X, Y = np.random.default_rng(0).standard_normal((2, 40)) + 0.5


def parts(summary):
    """Each labelled paragraph, as one line."""
    found = re.findall(r"(?m)^(\w+)  +(.*(?:\n +.*)*)", summary)
    return {label: " ".join(text.split()) for label, text in found}


def cells(result):
    table = ElementTree.fromstring(result._repr_html_())
    return table.find("caption").text, [[cell.text for cell in row] for row in table.iter("tr")]


@every_variant
def test_every_test_explains_itself(name, options):
    data, options = (X, Y)[: series_count(name)], suited(name, options, 40)
    result, live = of_samples(name)(*data, **options), stream_class(name)(window=40, **options)
    live.extend(*data)
    said = parts(result.summary())
    assert {"Null", "Alternative", "Verdict", "Assumptions"} <= said.keys()
    assert f"the p-value is {result.pvalue:.3g}," in said["Verdict"]
    assert ("not rejected" in said["Verdict"]) == (result.pvalue > 0.05)
    assert not re.search(r"\bnan\b|None|[{}]", result.summary())
    assert ("interval" in said.get("Estimate", "")) == (result._plan.interval is not None)
    of_stream = parts(live.summary())
    assert (of_stream["Null"], of_stream["Assumptions"]) == (said["Null"], said["Assumptions"])
    assert "alarm_level" in of_stream["Verdict"]
    assert cells(result)[1][1][:2] == ["40", f"{result.statistic:.4g}"]


@pytest.mark.parametrize(
    ("alternative", "word"), [("two-sided", "not"), ("less", "below"), ("greater", "above")]
)
def test_the_figures_are_those_of_scipy(alternative, word):
    wanted = stats.ttest_1samp(X, 0.25, alternative=alternative)
    low, high = wanted.confidence_interval(0.99)
    said = parts(rs.ttest(X, mu0=0.25, alternative=alternative).summary(0.01))
    assert (said["Null"], said["Alternative"]) == ("The mean is 0.25.", f"The mean is {word} 0.25.")
    assert said["Estimate"] == (
        f"The mean is {X.mean():.4g}, with a 99% interval from {low:.4g} to {high:.4g}."
    )
    assert f"at 1%: the p-value is {wanted.pvalue:.3g}," in said["Verdict"]


def test_the_tested_coefficient_is_the_one_described():
    line = stats.linregress(Y, X)
    said = parts(rs.regression(X, Y, coefficient="intercept", beta0=2).summary())
    assert said["Null"] == "The intercept is 2."
    assert said["Estimate"].startswith(f"The intercept is {line.intercept:.4g},")
    said = parts(rs.factor_regression(X, Y[:, np.newaxis], coefficient=0).summary())
    assert said["Estimate"].startswith(f"The coefficient of factor 0 is {line.slope:.4g},")


def test_assumptions_follow_the_options():
    assert "robust=True" in rs.pearson(X, Y).summary()
    assert "robust=True" not in rs.pearson(X, Y, robust=True).summary()
    assert 'method="finite"' in rs.jarque_bera(X).summary()
    assert 'method="finite"' not in rs.jarque_bera(X, method="finite").summary()
    assert "They cluster." in rs.runs_test(X, alternative="less").summary()


def test_without_a_result_there_is_no_verdict():
    for summary in (rs.ttest([]).summary(), rs.stream.ADF(window=50).summary()):
        assert parts(summary)["Verdict"].startswith("There is none")
        assert "Estimate" not in summary
    assert "in 0 of 0 tested" in rs.ttest(np.empty((5, 0))).summary()
    with pytest.raises(ValueError, match="alpha must be"):
        rs.ttest(X).summary(5)


def test_many_series_show_the_strongest():
    data = np.random.default_rng(1).standard_normal((50, 30))
    data[:, 17] += 2
    data[0, 3] = np.nan
    panel = rs.stream.Panel(rs.stream.TTest, 30, window=50)
    panel.extend(data)
    for subject in (rs.ttest(data), panel):
        said = parts(subject.summary())
        assert said["Strongest"].startswith("17: p = ")
        assert said["Strongest"].count("p = ") == 10
        assert f"in {subject.reject().sum()} of 29 tested" in said["Verdict"]
    caption, rows = cells(rs.ttest(data))
    assert (caption, len(rows)) == ("Student's t-test, 10 of 30 series", 11)


def test_rolling_results_and_summary_figures():
    rolled = rs.rolling.ttest(X, window=10)
    assert f"in {rolled.reject().sum()} of 31 tested" in parts(rolled.summary())["Verdict"]
    assert cells(rolled)[1][1] == ["10", f"{rolled.statistic[-1]:.4g}", f"{rolled.pvalue[-1]:.4g}"]
    assert len(cells(rs.rolling.ttest([], window=3))[1]) == 1
    said = parts(rs.ztests.one_mean(mean=4.6, mu0=4, sigma=1, n=9).summary())
    assert said["Estimate"] == "The mean is 4.6, with a 95% interval from 3.947 to 5.253."
    assert set(rs.ztests._SUBJECTS) == set(rs.ztests.__all__)
    assert "rejected at 5%" in rs.ztests.two_counts(count1=60, count2=4, time1=1, time2=1).summary()


def test_labels_are_shown_and_escaped():
    pd, da = pytest.importorskip("pandas"), pytest.importorskip("dask.array")
    table = pd.DataFrame({"<b>&": X, "other": Y})
    assert [row[0] for row in cells(rs.ttest(table))[1]] == [None, "<b>&", "other"]
    long = table.melt().assign(day=[*range(40), *range(40, 0, -1)])
    rolled = rs.rolling.ttest(long, window=5, by="variable", value="value", order_by="day")
    assert cells(rolled)[1][2][:3] == ["other", "5", f"{rs.ttest(Y[:5]).statistic:.4g}"]
    lazy = rs.ttest(da.from_array(X, chunks=7))
    assert (lazy._repr_html_(), lazy.summary()) == (None, rs.ttest(X).summary())


@pytest.mark.parametrize("level", [1e4, 1e9, -3e-5])
@pytest.mark.parametrize("alternative", ["two-sided", "greater"])
def test_an_estimate_has_digits_enough_to_tell_it_from_its_interval(level, alternative):
    x = level * (1 + 1e-6 * np.random.default_rng(0).normal(0.3, 1, 100))
    result = rs.ttest(x, mu0=level, alternative=alternative)
    text = " ".join(result.summary().split())
    shown = map(float, re.search(r"is (\S+), with .* from (\S+) to (\S+)\. V", text).groups())
    assert [*shown] == pytest.approx(
        [result.mean, *result.confidence_interval()], abs=result.stderr / 20, rel=0
    )


@pytest.mark.parametrize("name", ["ttest", "ztest", "sharpe_test", "sign_test", "wilcoxon"])
def test_a_paired_test_says_that_it_tests_the_differences(name):
    x, y = np.random.default_rng(0).standard_normal((2, 50))
    for result in (getattr(rs, name)(x, y), getattr(rs.rolling, name)(x, y, window=20)):
        assert "of x - y is 0" in pickle.loads(pickle.dumps(result)).summary()
    assert "x - y" not in getattr(rs, name)(x).summary() + rs.pearson(x, y).summary()


def test_no_name_can_move_the_cursor():
    x, factor = np.random.default_rng(0).standard_normal((2, 50))
    pd = pytest.importorskip("pandas")
    data = pd.DataFrame({"a\x1b[2J": x, "b": -x})
    result = rs.factor_regression(data, pd.DataFrame({"m\x1b[31m": factor}))
    for text in (repr(result), result._repr_html_(), result.summary()):
        assert "\x1b" not in text
    assert "m\\x1b[31m" in repr(result)
