"""Write the stubs that give each test its own name, overloads and details; or `--check` them.

They follow from the catalogue, so a new test or option needs no stub written by hand.
"""

import inspect
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

from rollstat._plans.catalogue import TESTS

PACKAGE = Path(__file__).parents[1] / "src/rollstat"
HEADER = """\
# Written by tools/public_stubs.py.

from collections.abc import Sequence
from typing import Any, Generic, Literal, Required, TypedDict, Unpack, overload

import pandas as pd
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts, Flags, Floats
from rollstat._basics.options import {aliases}
from rollstat._results.field_types import (
    BoolOrArray, CountOrArray, Flag, FloatOrArray, FrameLike, Name, Real, SeriesLike, Whole,
)
from rollstat._results.result import Result, RollingResult
"""
PANDAS_SERIES = "pd.Series[float], pd.Series[int], pd.Series[bool]"
# From the type of the data to those of the fields.
WHOLE_FIELDS = {
    "NDArray[Any]": "FloatOrArray, CountOrArray, BoolOrArray",
    "Sequence[float] | SeriesLike": "float, int, bool",
    "FrameLike": PANDAS_SERIES,
}
ROLLING_FIELDS = {
    "NDArray[Any] | Sequence[Any]": "Floats, Counts, Flags",
    "SeriesLike": PANDAS_SERIES,
    "FrameLike": "pd.DataFrame, pd.DataFrame, pd.DataFrame",
}
# These name a long table's columns, and then the fields have other types.
LONG_TABLE_KEYWORDS = ("by", "value", "order_by")


def parameters(function: Callable[..., object]) -> list[tuple[str, str, bool, bool]]:
    """Each one's name, its annotation as written, whether it is keyword-only, and is required."""
    source = inspect.getsource(function).partition('"""')[0]
    return [
        (
            name,
            re.findall(rf"\b{name}: (.+?)(?: = .+)?,\n", source)[0],
            found.kind is found.KEYWORD_ONLY,
            found.default is found.empty,
        )
        for name, found in inspect.signature(function).parameters.items()
    ]


def overloads(
    name: str, function: Callable[..., object], result: str, fields: dict[str, str]
) -> Iterator[str]:
    options = f"_{name.title().replace('_', '')}Options"
    others, of_long_tables = [], []
    yield f"class {options}(TypedDict, total=False):"
    for parameter, annotation, is_keyword, is_required in parameters(function)[1:]:
        declared = f"{parameter}: {annotation}{'' if is_required else ' = ...'}"
        if parameter in LONG_TABLE_KEYWORDS:
            of_long_tables.append(declared)
        elif is_keyword:
            yield f"    {parameter}: {f'Required[{annotation}]' if is_required else annotation}"
        else:
            others.append(declared)
    for data, types in (fields | {"object": "Any, Any, Any"}).items():
        keywords = ["*", *of_long_tables] if data == "object" and of_long_tables else []
        signature = ", ".join([f"x: {data}", *others, *keywords, f"**options: Unpack[{options}]"])
        yield f"@overload\ndef {name}({signature}) -> {result}[{types}, Literal[{name!r}]]: ..."


def functions(form: str, result: str, fields: dict[str, str]) -> Iterator[str]:
    yield f"__all__ = {sorted(TESTS)}"
    for name, test in sorted(TESTS.items()):
        yield from overloads(name, getattr(test, form), result, fields)


def details() -> Iterator[str]:
    owners = defaultdict(list)
    for name, test in sorted(TESTS.items()):
        for detail in (*test.details, *test.derived):
            owners[detail, "Real"].append(name)
        for mapping in test.inputs.mapping_names:
            owners[mapping, "dict[Any, Real]"].append(name)
    yield "class Details(Generic[Real, Whole, Flag, Name]):"
    for (detail, kind), names in sorted(owners.items()):
        yield "    @property"
        yield f"    def {detail}(self: Details[Real, Any, Any, Literal{names}]) -> {kind}: ..."
    yield "class PanelDetails:"
    for detail, kind in sorted(owners):
        yield f"    {detail}: {kind.replace('Real', 'Floats')}"


def every_stream() -> Iterator[str]:
    classes = ", ".join(sorted(test.stream.__name__ for test in TESTS.values()))
    yield f"from rollstat.stream import {classes}"
    yield f"class EveryStream({classes}): ..."


def formatted(path: Path, lines: Iterator[str]) -> str:
    options = (PACKAGE / "_basics/options.py").read_text(encoding="utf-8")
    aliases = ", ".join(re.findall(r"(?m)^(\w+): TypeAlias", options))
    text = HEADER.format(aliases=aliases) + "\n".join(lines)
    for command in (["check", "--fix-only", "--select", "F401,I"], ["format"]):
        call = [sys.executable, "-m", "ruff", *command, "--quiet", "--stdin-filename", path, "-"]
        text = subprocess.run(call, input=text, capture_output=True, text=True, check=True).stdout
    return text


def main() -> str | None:
    stubs = {
        "sample.pyi": functions("whole", "Result", WHOLE_FIELDS),
        "rolling.pyi": functions("rolling", "RollingResult", ROLLING_FIELDS),
        "_results/details.pyi": details(),
        "_streams/every_stream.pyi": every_stream(),
    }
    for name, lines in stubs.items():
        path = PACKAGE / name
        text = formatted(path, lines)
        if "--check" not in sys.argv:
            path.write_text(text, encoding="utf-8")
        elif text != path.read_text(encoding="utf-8"):
            return f"{name} is out of date; run tools/public_stubs.py"
    return None


if __name__ == "__main__":
    sys.exit(main())
