"""The command's flags. Those for test options come from the tests' own signatures."""

import argparse
import codecs
import inspect
from collections.abc import Sequence
from typing import Any, NoReturn

import rollstat as rs
from rollstat._plans import TESTS

_SCAN = inspect.signature(rs.scan).parameters
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}


class UsageError(Exception):
    pass


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


def _options_of(test: str) -> list[str]:
    return list(inspect.signature(TESTS[test].plan).parameters)


def _tests_by_option() -> dict[str, list[str]]:
    users: dict[str, list[str]] = {}
    for test in TESTS:
        for option in _options_of(test):
            users.setdefault(option, []).append(test)
    return users


def _literal(text: str) -> Any:
    for convert in (int, float):
        try:
            return convert(text)
        except ValueError:
            pass
    return {"true": True, "false": False, "none": None}.get(text.lower(), text)


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"must be a whole number; got {text!r}")
    return int(text)


def _delimiter(text: str) -> str:
    text = _DELIMITERS.get(text, text)
    if len(text) != 1 or text in '"\r\n':
        raise argparse.ArgumentTypeError(f"must be one character, 'tab' or 'space'; got {text!r}")
    return text


def _encoding(text: str) -> str:
    try:
        "".encode(text)
        return codecs.lookup(text).name
    except LookupError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a known text encoding") from None


def _add_shared(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="CSV, gzipped CSV, Parquet, or - for standard input")
    add("--window", type=int, metavar="N", help="rows in a window")
    add("--min-periods", type=int, metavar="N", help="fewest non-missing values for a result")
    add("--returns", choices=["simple", "log"], help="turn prices into returns first")
    add("--alpha", type=float, default=0.05, help="level for rejecting (default 0.05)")
    add("--workers", type=int, metavar="N", help="most threads to use")
    add("--format", choices=["table", "csv", "json"], help="default: by OUT's ending, else table")
    add("-o", "--output", metavar="OUT", help="write to this file")
    add("--plot", metavar="OUT.png", help="draw a chart (png, svg or pdf)")

    add = parser.add_argument_group("columns").add_argument
    add("--by", metavar="COLUMN", help="long table: the column that names each row's series")
    add("--value", metavar="COLUMN", help="the column to test")
    add("--order-by", metavar="COLUMN", help="the time (default: the date column)")
    add("--columns", type=_names, metavar="A,B", help="wide table: test only these")
    add("--exclude", type=_names, default=[], metavar="A,B", help="leave these out")
    add("--against", metavar="COLUMN", help="the second series, for correlations and paired tests")

    add = parser.add_argument_group("text files (detected unless given)").add_argument
    add("--encoding", type=_encoding, help="such as utf-8, cp1251 or shift_jis")
    add("--delimiter", type=_delimiter, metavar="CHAR", help="or 'tab' or 'space'")
    add("--decimal", choices=[".", ","], metavar="CHAR", help="the decimal mark, . or ,")
    add("--date-order", choices=["dmy", "mdy", "ymd"], help="how to read 01/02/03")
    add("--header-row", type=_count, metavar="N", help="the row of column names; 0 for none")
    add("--skip-footer", type=_count, default=0, metavar="N", help="ignore the last N rows")
    add("--missing", action="append", default=[], metavar="TEXT", help="another mark for no value")

    add = parser.add_argument_group("test options").add_argument
    for option, tests in _tests_by_option().items():
        how: dict[str, Any] = {"type": _literal, "metavar": "X"}
        if option == "correction":
            how = {"action": "store_const", "const": True}
        add(f"--{option.replace('_', '-')}", help=", ".join(tests), **how)
    add("--option", action="append", default=[], metavar="TEST.NAME=X", help="for one test only")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="rollstat", description="Hypothesis tests over the series in a file.")
    parser.add_argument("--version", action="version", version=f"rollstat {rs.__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    scan, roll = (
        commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        for name, summary in [
            ("scan", "Test the latest window of every series, adjusting for their number."),
            ("roll", "Test every trailing window."),
        ]
    )
    tests = _SCAN["tests"].default
    scan.add_argument("--tests", type=_names, default=tests, help=f"default: {','.join(tests)}")
    scan.add_argument("--adjust", choices=["bh", "by", "holm", "bonferroni", "none"], default="bh")
    roll.add_argument(
        "--test", choices=list(TESTS), default="ttest", metavar="TEST", help=", ".join(TESTS)
    )
    roll.add_argument("--details", action="store_true", help="add the test's detail columns")
    _add_shared(scan)
    _add_shared(roll)
    return parser


def _test_options(arguments: argparse.Namespace) -> dict[str, dict[str, Any]]:
    names = arguments.tests if arguments.command == "scan" else [arguments.test]
    tests: dict[str, dict[str, Any]] = {name: {} for name in names}
    for name in tests:
        if name not in TESTS:
            raise UsageError(f"--tests must be among {', '.join(TESTS)}; got {name!r}")
    for option, users in _tests_by_option().items():
        if (value := getattr(arguments, option)) is not None:
            if not tests.keys() & users:
                raise UsageError(f"--{option.replace('_', '-')} applies only to {', '.join(users)}")
            for name in tests.keys() & users:
                tests[name][option] = value
    for setting in arguments.option:
        target, equals, value = setting.partition("=")
        name, _, option = target.replace("-", "_").partition(".")
        if not equals or name not in tests or option not in _options_of(name):
            allowed = ", ".join(f"{test}.{each}" for test in tests for each in _options_of(test))
            raise UsageError(
                f"--option must be NAME=X with a name among {allowed}; got {setting!r}"
            )
        tests[name][option] = _literal(value)
    return tests


def _check_needs(arguments: argparse.Namespace) -> None:
    paired = [
        name for name in arguments.tests if "y" in inspect.signature(getattr(rs, name)).parameters
    ]
    if arguments.against is not None and not paired:
        raise UsageError("--against applies only to correlations and paired tests")
    for name, options in arguments.tests.items():
        function = getattr(rs if arguments.command == "scan" else rs.rolling, name)
        given = options | {"x": True, "window": arguments.window, "y": arguments.against}
        required = [
            key for key, p in inspect.signature(function).parameters.items() if p.default is p.empty
        ]
        for key in required + ["y"] * (TESTS[name].series.name == "TWO"):
            if given.get(key) is None:
                raise UsageError(f"{name} needs --{'against' if key == 'y' else key}")
    if arguments.columns and (arguments.by or arguments.value):
        raise UsageError("--columns is for wide tables; with --by or --value, leave it out")
    arguments.paired = paired


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """Afterwards `tests` maps each test to its options, and `paired` lists those that take a y."""
    arguments = _parser().parse_args(argv)
    arguments.tests = _test_options(arguments)
    _check_needs(arguments)
    arguments.source_name = "standard input" if arguments.file == "-" else arguments.file
    return arguments
