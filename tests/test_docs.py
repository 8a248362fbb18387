"""Runs the examples in the documentation, the docstrings and examples/."""

import doctest
import importlib
import inspect
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import rollstat as rs

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
MODULES = [m.name for m in pkgutil.iter_modules(rs.__path__) if not m.name.startswith("_")]
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (rs, rs.rolling, rs.stream, rs.normal, rs.plot, rs.ztests, rs.kanji)
    for name in module.__all__
    if callable(getattr(module, name))
} | {"episodes": rs.RollingResult.episodes, "summary": rs.Result.summary}


def run(examples):
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    return sum(runner.run(example).failed for example in examples)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pytest.importorskip("matplotlib").use("agg")
    text = page.read_text(encoding="utf-8")
    assert "```python" not in text, "write examples as pycon, so that they are run"
    code = "\n".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL))
    for package in {"arch", "numba", "skfolio"} & set(re.findall(r"from (\w+)", code)):
        pytest.importorskip(package)
    assert run([doctest.DocTestParser().get_doctest(code, {}, page.name, str(page), 0)]) == 0
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    for picture in re.findall(r"\]\((\w+\.png)\)", text):
        assert (tmp_path / picture).read_bytes().startswith(b"\x89PNG"), "its own code draws it"


def examples_in(subject, name):
    parser = doctest.DocTestParser()
    return parser.get_doctest(subject.__doc__, {"rs": rs, "np": np}, name, None, 0)


@pytest.mark.parametrize("name", MODULES)
def test_module_docstrings(name):
    assert run([examples_in(importlib.import_module(f"rollstat.{name}"), name)]) == 0


@pytest.mark.parametrize("name", PUBLIC)
def test_help(name):
    pytest.importorskip("matplotlib").use("agg")
    subject = PUBLIC[name]
    described = re.findall(r"\w+", " ".join(re.findall(r"(?m)^\S.*", inspect.getdoc(subject))))
    if subject not in (rs.Result, rs.RollingResult, rs.stream.Stream):  # which users never call
        signature = inspect.signature(subject)
        assert set(signature.parameters) - {"self"} <= set(described)
        assert "Returns" in described or signature.return_annotation in (None, signature.empty)
    found = examples_in(subject, name)
    assert found.examples
    assert run([found]) == 0


@pytest.mark.parametrize("name", rs.sample.__all__)
def test_every_test_is_explained(name):
    text = inspect.getdoc(getattr(rs, name))
    sections = re.findall(r"(?m)^(.*)\n---+$", text)
    assert sections == ["Parameters", "Returns", "See Also", "Notes", "References", "Examples"]
    assert set(re.findall(r"\[(\d)\]_", text)) == set(re.findall(r"\.\. \[(\d)\]", text))
    assert f"(#rollstat.{name})" in (ROOT / "docs/tests.md").read_text(encoding="utf-8")


def test_a_work_is_cited_in_one_way():
    """Or the bibliography would list it twice."""
    texts = "\n".join(map(inspect.getdoc, PUBLIC.values()))
    works = {" ".join(own.split()) for own in re.findall(r"\.\. \[\d\] (.*(?:\n +.+)*)", texts)}
    assert len(works) > 20
    assert len({work.partition(")")[0] for work in works}) == len(works)


def run_example(name, folder):
    command = [sys.executable, ROOT / "examples" / name]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout


@pytest.mark.bulk
def test_demo(tmp_path):
    pytest.importorskip("arch")
    shown = run_example("demo.py", tmp_path)
    assert f"vector path: {rs.get_config()['simd']}" in shown
    assert all(f"\n{name}: " in shown for name in rs.rolling.__all__)
    assert "pvalue_adjusted" in shown
    assert len(shown.splitlines()) <= 42, "about a screen"
    assert "nan" not in shown.lower()
    assert (tmp_path / "build/demo.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.bulk
def test_drift(tmp_path):
    shown = run_example("drift.py", tmp_path)
    assert re.search(r"each look: [1-9]\d* false", shown)
    assert "three days: 0 false alarms, then one at 2025-03-05" in shown
