"""Runs the examples in the documentation, the docstrings and examples/."""

import doctest
import importlib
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


@pytest.mark.parametrize("name", MODULES)
def test_docstrings(name):
    module = importlib.import_module(f"rollstat.{name}")
    assert run(doctest.DocTestFinder().find(module, extraglobs={"rs": rs, "np": np})) == 0


def run_example(name, folder):
    command = [sys.executable, ROOT / "examples" / name]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout


def test_demo(tmp_path):
    pytest.importorskip("arch")
    shown = run_example("demo.py", tmp_path)
    assert f"vector path: {rs.get_config()['simd']}" in shown
    assert all(f"\n{name}: " in shown for name in rs.rolling.__all__)
    assert "pvalue_adjusted" in shown
    assert "nan" not in shown.lower()
    assert (tmp_path / "build/demo.png").read_bytes().startswith(b"\x89PNG")


def test_service(tmp_path):
    shown = run_example("service.py", tmp_path)
    assert "resumed stream agrees with the backtest: True" in shown
