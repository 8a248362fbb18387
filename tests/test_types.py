"""What a user's type checker catches, and what it lets pass."""

import doctest
import re
from pathlib import Path

import pytest

api = pytest.importorskip("mypy.api")
pytest.importorskip("pandas-stubs")
pytestmark = pytest.mark.bulk

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/guides/*.md"))]
# A line with a comment must give an error that has those words, and any other line none.
PROGRAM = """
import numpy as np
import pandas as pd
import rollstat as rs

values, array = [1.0, 2.0, 4.0], np.zeros(9)
series, frame = pd.Series(values), pd.DataFrame({"a": values})
unknown = eval("values")

rs.ttest(array).p_value  # has no attribute "p_value"
rs.ttest(unknown).p_value  # has no attribute "p_value"
rs.rolling.ttest(frame).stat  # has no attribute "stat"
rs.ttest(values).slope  # "slope"
rs.ttest(values).episodes()  # has no attribute "episodes"
rs.ttest(values, mu=1)  # "ttest"
rs.welch(values, values, alternative="bigger")  # "welch"
rs.rolling.adf(array, window=3.5)  # "adf"
rs.rolling.factor_regression(array, array)  # "factor_regression"
rs.ttest(array).pvalue.upper()  # has no attribute "upper"
rs.ttest(array).pvalue + "%"  # Unsupported operand
rs.ttest(values).pvalue[0]  # not indexable
text: str = rs.ttest(series).statistic  # Incompatible types
one: float = rs.rolling.ttest(array).pvalue  # Incompatible types
one = rs.ttest(frame).pvalue  # Incompatible types
rs.rolling.ttest(array).statistic.iloc  # has no attribute "iloc"
rs.adjust(values, method="fdr")  # "adjust"
one = rs.adjust(values)  # Incompatible types
rs.adjust(array).iloc  # has no attribute "iloc"
rs.stream.restore("a path")  # "restore"
rs.stream.restore(b"").p_value  # has no attribute "p_value"
rs.stream.restore(b"", rs.stream.TTest).slope  # has no attribute "slope"
text = rs.stream.restore(b"").pvalue  # Incompatible types
rs.stream.TTest().result().p_value  # has no attribute "p_value"
rs.stream.Panel(rs.stream.TTest, 2).p_value  # has no attribute "p_value"

one = rs.ttest(values).mean + rs.ttest(series).pvalue + rs.ttest(array).pvalue
statistic, one = rs.regression(array, array, robust="hc3")
one = rs.factor_regression(series, frame).coefficients["a"]
one = rs.ttest(values).confidence_interval().low
count: int = rs.ttest(array).n
flag: bool = rs.ttest(array).reject() and rs.ttest(array).pvalue < 0.05
(rs.ttest(np.zeros((9, 2))).pvalue[:1] < 0.05).any(), (rs.ttest(array).pvalue < 0.05).sum()
labelled: pd.Series[float] = rs.adjust(rs.ttest(frame).pvalue)
labelled = rs.rolling.ttest(series, window="3D", details=True).stderr
wide: pd.DataFrame = rs.rolling.ttest(frame).pvalue
labelled = rs.rolling.ttest(frame, by="a", value="b").pvalue
rs.adjust(rs.ttest(array).pvalue).min()
live: rs.stream.TTest = rs.stream.restore(b"")
one = rs.stream.restore(b"").update(1.0) + live.mean + rs.stream.restore(b"").pvalue
rs.stream.Panel(rs.stream.TTest, 2).mean[0]
def takes(result: rs.Result) -> None: ...
takes(rs.rolling.ttest(frame))
"""


def test_mistakes_are_caught_and_the_guides_pass(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM, encoding="utf-8")
    for page in PAGES:
        code = "".join(re.findall(r"```pycon\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
        lines = [example.source for example in doctest.DocTestParser().get_examples(code)]
        (tmp_path / f"page_{page.stem}.py").write_text("".join(lines), encoding="utf-8")
    flags = ["--config-file=", "--ignore-missing-imports", "--check-untyped-defs"]
    flags += ["--follow-imports=silent", f"--cache-dir={tmp_path / 'cache'}"]
    report = api.run([*flags, *map(str, tmp_path.glob("*.py"))])[0]

    errors = re.findall(r"(\w+)\.py:(\d+): error: (.*)", report)
    wanted = {
        number: line.partition("  # ")[2]
        for number, line in enumerate(PROGRAM.splitlines(), 1)
        if "  # " in line
    }
    assert {(name, int(line)) for name, line, _ in errors} == {("program", k) for k in wanted}, (
        report
    )
    for number, words in wanted.items():
        assert any(words in text for _, line, text in errors if int(line) == number), report
