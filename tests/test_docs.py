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
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
MODULES = [m.name for m in pkgutil.iter_modules(rs.__path__) if not m.name.startswith("_")]
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (rs, rs.rolling, rs.stream, rs.normal, rs.plot, rs.ztests, rs.kanji)
    for name in module.__all__
    if callable(getattr(module, name))
} | {"episodes": rs.RollingResult.episodes}


def run(examples):
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    return sum(runner.run(example).failed for example in examples)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pytest.importorskip("matplotlib").use("agg")
    text = page.read_text(encoding="utf-8")
    assert "```python" not in text, "write examples as pycon, so that they are run"
    code = "\n".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL))
    assert run([doctest.DocTestParser().get_doctest(code, {}, page.name, str(page), 0)]) == 0
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target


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


def test_service(tmp_path):
    shown = run_example("service.py", tmp_path)
    assert "resumed stream agrees with the backtest: True" in shown
    assert re.search(r" 0 quiet bars in alarm\n.* [1-9]\d* drifting bars", shown)


@pytest.mark.bulk
def test_cointegration(tmp_path):
    pytest.importorskip("arch")
    shown = run_example("cointegration.py", tmp_path)
    assert "pvalue_adjusted" in shown
    assert "look cointegrated at 5%" in shown


@pytest.mark.bulk
def test_drift(tmp_path):
    shown = run_example("drift.py", tmp_path)
    assert re.search(r"each look: [1-9]\d* false", shown)
    assert "three days: 0 false alarms, then one at 2025-03-05" in shown
