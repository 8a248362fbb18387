"""The command's flags and their help. Those for test options come from the tests' signatures."""

import argparse
import codecs
import inspect
import re
from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn

import rollstat as rs
from rollstat._basics import durations
from rollstat._plans.catalogue import TESTS
from rollstat._screening.request import DEFAULT_TESTS
from rollstat._tables.grouping.arrangement import DUPLICATES

_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}
_REFERENCE = "So many rows before each window, a duration, or a file that holds a fixed baseline."
_PERIOD = "The length of a cycle to take out first, in rows or as a duration such as 1D."
_FACTORS = "Columns of the file, as A,B; or another file, whose rows are matched by time."
SIDE_FILES = ("factors", "reference")
EVERY = "all"  # what a bare --robust stands for
_EXAMPLES = {
    "changes": """  rollstat changes benchmarks.csv --window all --label commit --plot changes.png
  rollstat changes metrics.csv --window 30 --watch level,spread,missing
  rollstat changes load.parquet --by host --value cpu --window 2h --period 1D --min-shift 5%""",
    "scan": """  rollstat scan prices.csv --returns log --window 252 --min-periods 200
  rollstat scan trades.parquet --by ticker --value ret --tests ttest --rejected
  rollstat scan book.xlsx --sheet Returns --pairs --top 10 -o pairs.csv""",
    "roll": """  rollstat roll prices.csv --returns log --window 30 -o t.csv --plot t.png
  rollstat roll funds.csv --test pearson --against Market --window 60 --robust
  rollstat roll load.csv --test shift_test --window 30 --reference 7D --horizon 5000 --episodes""",
}


class UsageError(Exception):
    pass


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


def options_of(test: str) -> list[str]:
    accepted = inspect.signature(TESTS[test].plan).parameters
    return list(dict.fromkeys([*accepted, *TESTS[test].inputs.data_options]))


def tests_by_option() -> dict[str, list[str]]:
    users: dict[str, list[str]] = {}
    for test in TESTS:
        for option in options_of(test):
            users.setdefault(option, []).append(test)
    return users


def literal(text: str) -> Any:
    for convert in (int, float):
        try:
            return convert(text)
        except ValueError:
            pass
    return {"true": True, "false": False, "none": None}.get(text.lower(), text)


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _every(text: str) -> int | str:
    if text in ("month", "week") or (text.isdecimal() and int(text) > 0):
        return int(text) if text.isdecimal() else text
    raise argparse.ArgumentTypeError(f"must be a number of rows, month or week; got {text!r}")


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"must be a whole number; got {text!r}")
    return int(text)


def duration_in(value: Any) -> durations.Duration | None:
    try:
        return durations.duration(value) if isinstance(value, str) else None
    except ValueError:
        return None


def _window(text: str) -> Any:
    try:
        return int(text)
    except ValueError:
        pass
    try:
        return text if text == "all" else durations.duration(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error).removeprefix("window ")) from None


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


def _size(text: str) -> int:
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?([KMGT]?)B?", text.upper(), re.ASCII)
    if match is None:
        raise argparse.ArgumentTypeError(f"must be a size such as 500M or 20G; got {text!r}")
    return int(float(match[1]) * 1000 ** " KMGT".index(match[2] or " "))


def _option_help(option: str, tests: list[str]) -> str:
    """An option's help, from each test's own docstring, for the tests that it is said of."""
    groups: dict[str, list[str]] = {}
    for test in map(TESTS.__getitem__, tests):
        entry = re.search(rf"(?m)^{option}\n((?: .*\n)+)", inspect.getdoc(test.whole) or "")
        text = " ".join(entry[1].split()) if entry else {"period": _PERIOD}.get(option, _REFERENCE)
        text = _FACTORS if option == "factors" else text
        default = test.defaults.get(option)
        text += (
            ""
            if default is None or option == "correction"
            else f" Default: {str(default).lower()}."
        )
        groups.setdefault(text.replace("%", "%%"), []).append(test.name)
    return " ".join(f"For {', '.join(takers)}: {text}" for text, takers in groups.items())


def _add_common(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        help="CSV, JSON lines, a workbook or Parquet, packed or not; - for standard input",
    )
    add(
        "--returns",
        choices=["simple", "log", "diff"],
        help="test changes, not levels: relative ones, their logarithms, or plain differences",
    )
    add("--workers", type=int, metavar="N", help="most threads for the tests")


def _add_changes(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--window",
        type=_window,
        metavar="N",
        default=30,
        help="about the shortest change worth finding: rows, or a duration such as 2h (default "
        "30); or all, to search each whole history",
    )
    add(
        "--reference",
        type=literal,
        metavar="X",
        help=f"{_REFERENCE} Default: 70 windows.",
    )
    add("--period", type=literal, metavar="X", help=_PERIOD)
    add(
        "--alpha",
        type=float,
        default=0.05,
        help="the chance of any false alarm in each series, within the horizon (default 0.05)",
    )
    add("--horizon", type=_count, metavar="N", help="a number of rows (default: all there are)")
    add(
        "--min-shift",
        type=literal,
        default=0,
        metavar="X",
        help="leave out smaller changes: a size in the data's units, or a share such as 2%%",
    )
    add(
        "--min-periods",
        type=int,
        metavar="N",
        help="fewest non-missing values that give a window an alarm (default: any)",
    )
    add(
        "--watch",
        type=_names,
        default=["level"],
        metavar="A,B",
        help="with a window, any of level (the default), spread and missing",
    )
    add("--label", metavar="COLUMN", help="name each row by this column, such as its commit")
    add("--alternative", choices=["two-sided", "less", "greater"], help="only falls, or only rises")


def _add_tests(parser: argparse.ArgumentParser, command: str) -> None:
    add = parser.add_argument
    if command == "scan":
        tests = ",".join(DEFAULT_TESTS)
        add(
            "--tests",
            type=_names,
            metavar="A,B",
            help=f"among {', '.join(TESTS)} (default {tests}, or with --pairs pearson,spearman)",
        )
        add(
            "--window",
            type=_window,
            metavar="N",
            help="test each series' last N rows, or a duration such as 30D (default: all)",
        )
        add(
            "--adjust",
            choices=["bh", "by", "holm", "bonferroni", "none"],
            default="bh",
            help="for the number of series: bh (the default) and by limit the share of false "
            "discoveries, holm and bonferroni the chance of any",
        )
        add(
            "--pairs",
            action="store_true",
            help="test every pair of series, with tests that take two",
        )
        add(
            "--both-orders",
            action="store_const",
            const="both",
            help="as --pairs, but also with the two series of each pair swapped",
        )
    else:
        add(
            "--test",
            choices=list(TESTS),
            default="ttest",
            metavar="TEST",
            help=f"one of {', '.join(TESTS)} (default ttest)",
        )
        add(
            "--window",
            type=_window,
            metavar="N",
            help="rows in a window, a duration such as 30D or 5min, or all for every row "
            "so far "
            "(default 30 for ttest and ztest, 20 for jarque_bera)",
        )
        add(
            "--horizon",
            type=_count,
            metavar="N",
            help="make --alpha the chance of any false alarm in N windows of all the series. For "
            "predictive_regression it is the test's own, unless --option gives that",
        )
    add(
        "--min-periods",
        type=int,
        metavar="N",
        help="fewest non-missing values that give a result (default: the window, or 1)",
    )
    add("--alpha", type=float, default=0.05, help="level for rejecting (default 0.05)")

    add = parser.add_argument_group("test options").add_argument
    for option, users in tests_by_option().items():
        how: dict[str, Any] = {"type": literal, "metavar": "X"}
        if option == "correction":
            how = {"action": "store_const", "const": True}
        elif option == "robust":
            how |= {"nargs": "?", "const": EVERY}
        if (command, option) != ("roll", "horizon"):
            add(f"--{option.replace('_', '-')}", help=_option_help(option, users), **how)
    add(
        "--option",
        action="append",
        default=[],
        metavar="TEST.NAME=X",
        help="an option for one test only, as in wilcoxon.method=exact",
    )


def _add_output(parser: argparse.ArgumentParser, command: str) -> None:
    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", metavar="OUT", help="write to this file")
    add(
        "--format",
        choices=["table", "csv", "tsv", "json", "jsonl", "parquet"],
        help="default: by OUT's ending, or table on standard output",
    )
    if command != "changes":
        also = ", and the first and last time tested" * (command == "scan")
        add(
            "--details",
            action="store_true",
            help=f"add each test's details, such as the mean{also}",
        )
        add("--rejected", action="store_true", help="only the rows that are rejected")
    if command == "scan":
        add(
            "--top",
            type=_count,
            metavar="N",
            help="only the N least adjusted p-values of each test, in order",
        )
    elif command == "roll":
        add(
            "--every",
            type=_every,
            metavar="N",
            help="test only every Nth row of each series from its first, or the last row of each "
            "month or week",
        )
        add("--episodes", action="store_true", help="a row for each stretch of rejected windows")
        add("--gap", type=_count, metavar="N", help="join stretches parted by at most N rows")
    add("--plot", metavar="OUT.png", help="draw a chart (png, svg or pdf)")
    add("-q", "--quiet", action="store_true", help="no summary, notes or progress; only errors")


def _add_column_flags(add: Callable[..., Any]) -> None:
    add("--by", metavar="A,B", help="long table: the columns that name each row's series")
    add(
        "--transpose", action="store_true", help="each row is a series, with time across the header"
    )
    add("--value", metavar="COLUMN", help="the column to test")
    add(
        "--order-by",
        type=_names,
        metavar="A,B",
        help="the time, or none for the order of the file (default: detected)",
    )
    add(
        "--duplicates",
        choices=DUPLICATES,
        default="raise",
        help="a repeated time is an error (raise, the default), or keep all its rows, or only "
        "the last in the file",
    )
    add("--columns", type=_names, metavar="A,B", help="wide table: test only these")
    add("--exclude", type=_names, default=[], metavar="A,B", help="leave these out")


def _add_input(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("columns").add_argument
    _add_column_flags(add)
    add("--against", metavar="COLUMN", help="the second series, for correlations and paired tests")
    add(
        "--risk-free",
        metavar="COLUMN",
        help="a rate to subtract from every series: in the file of --factors, if there is one",
    )
    add(
        "--factor-scale",
        type=float,
        metavar="X",
        help="multiply the factors and any --risk-free by this: 0.01 for those in percent",
    )
    group = parser.add_argument_group(
        "files (detected unless given)",
        "For the file of --factors or --reference, put that word before one of these flags or\n"
        "those for columns, as in --factors-skip-footer 4.",
    )
    _add_file_flags(group.add_argument)


def _add_file_flags(add: Callable[..., Any]) -> None:
    add(
        "--sheet",
        metavar="NAME",
        help="a workbook's sheet, by name or number, or a file in a zip archive",
    )
    add("--encoding", type=_encoding, help="such as utf-8, cp1251 or shift_jis")
    add(
        "--delimiter",
        type=_delimiter,
        metavar="CHAR",
        help="what parts the cells: one character, tab or space",
    )
    add("--decimal", choices=[".", ","], metavar="CHAR", help="the decimal mark, . or ,")
    add("--date-order", choices=["dmy", "mdy", "ymd"], help="how to read 01/02/03")
    add("--header-row", type=_count, metavar="N", help="the first row of column names; 0 for none")
    add("--names", type=_names, metavar="A,B", help="the columns' names, in place of any header's")
    add(
        "--skip-footer",
        type=_count,
        default=0,
        metavar="N",
        help="ignore the last N rows that are not empty",
    )
    add(
        "--missing",
        action="append",
        default=[],
        metavar="TEXT",
        help="another mark for no value, such as -99.99; may be repeated",
    )
    add(
        "--max-size",
        type=_size,
        default="4G",
        metavar="SIZE",
        help="refuse a file that unpacks to more (default 4G)",
    )


def _add_side_flags(parser: argparse.ArgumentParser) -> None:
    """Add the flags of side files, which are absent unless given, and help names them all in one
    sentence."""

    def add(role: str, flag: str, **how: Any) -> None:
        hidden: dict[str, Any] = {"default": argparse.SUPPRESS, "help": argparse.SUPPRESS}
        parser.add_argument(f"--{role}-{flag.removeprefix('--')}", **how | hidden)

    for role in SIDE_FILES:
        _add_column_flags(partial(add, role))
        _add_file_flags(partial(add, role))


def parser() -> argparse.ArgumentParser:
    plain: dict[str, Any] = {"formatter_class": argparse.RawDescriptionHelpFormatter}
    whole = _Parser(
        prog="rollstat",
        description="Hypothesis tests over the series in a file.",
        epilog="\n".join(
            ["examples:", *_EXAMPLES.values(), "", "Each command has its own --help."]
        ),
        **plain,
    )
    whole.add_argument("--version", action="version", version=f"rollstat {rs.__version__}")
    commands = whole.add_subparsers(dest="command", required=True)
    for name, summary in [
        ("changes", "Find which series changed, since when, and by how much."),
        ("scan", "Test the latest window of every series, adjusting for their number."),
        ("roll", "Test every trailing window."),
    ]:
        subparser = commands.add_parser(
            name,
            help=summary,
            description=summary,
            usage="%(prog)s FILE [options]",
            epilog=f"examples:\n{_EXAMPLES[name]}",
            prog=f"rollstat {name}",
            allow_abbrev=False,
            **plain,
        )
        _add_common(subparser)
        if name == "changes":
            _add_changes(subparser)
        else:
            _add_tests(subparser, name)
        _add_output(subparser, name)
        _add_input(subparser)
        _add_side_flags(subparser)
    return whole
