"""From the words of a command to checked arguments."""

import inspect
import math
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields
from itertools import chain, pairwise
from typing import Any

import rollstat as rs
from rollstat._basics.durations import Duration, Window
from rollstat._basics.options import LARGEST_SIZE
from rollstat._inputs.cycles import PERIODS
from rollstat._plans.catalogue import TESTS
from rollstat._screening.request import DEFAULT_PAIR_TESTS, DEFAULT_TESTS
from rollstat.cli._flags import (
    EVERY,
    SIDE_FILES,
    UsageError,
    duration_in,
    literal,
    options_of,
    parser,
    tests_by_option,
)
from rollstat.cli._settings import Command, FileFlags, ReadOptions, TestOptions

__all__ = ["UsageError", "parse"]

Flags = Mapping[str, Any]  # as argparse gives them

# For compatibility, a flag applies only to these tests when one of them is selected.
_FIRST_TAKERS = {
    "robust": {"variance_ratio"},
    "period": {"variance_ratio"},
    "lookahead": {"overlap_ttest"},
    "lags": set(TESTS) - {"regression", "factor_regression"},
    "method": set(TESTS) - {"adf", "engle_granger"},
}


def _is_file(name: str) -> bool:
    return os.path.isfile(name)  # noqa: PTH113  (Path's raises for a name that is too long)


def _takers(option: str, chosen: set[str], notes: list[str]) -> set[str]:
    first = chosen & _FIRST_TAKERS.get(option, chosen)
    if first and (others := sorted(chosen - first)):
        notes.append(
            f"--{option} goes to {', '.join(sorted(first))} and not to {', '.join(others)}; to "
            f"set it there too, give --option {others[0]}.{option}=X"
        )
    return first or chosen


def _is_for_alarms(option: str, given: Flags) -> bool:
    """Whether --horizon counts the looks for an alarm, and not the values that a test sums."""
    if option != "horizon" or given["command"] == "scan":
        return False
    is_given_apart = any(".horizon=" in setting for setting in given.get("option", ()))
    return is_given_apart or given.get("test") not in tests_by_option()[option]


def _test_options(given: Flags, notes: list[str]) -> TestOptions:
    usual = DEFAULT_PAIR_TESTS if given.get("pairs") else DEFAULT_TESTS
    if given["command"] == "scan":
        names = given["tests"] or usual
    else:
        names = [given.get("test", "shift_test")]  # whose options `changes` shares
    tests: TestOptions = {name: {} for name in names}
    for name in tests:
        if name not in TESTS:
            raise UsageError(f"--tests must be among {', '.join(TESTS)}; got {name!r}")
    for option, users in tests_by_option().items():
        if (value := given.get(option)) is not None and not _is_for_alarms(option, given):
            if not tests.keys() & users:
                raise UsageError(f"--{option.replace('_', '-')} applies only to {', '.join(users)}")
            chosen = tests.keys() & users
            is_bare = option == "robust" and value == EVERY
            for name in chosen if is_bare else _takers(option, chosen, notes):
                tests[name][option] = True if is_bare else value
    for setting in given.get("option", ()):
        target, equals, value = setting.partition("=")
        name, _, option = target.replace("-", "_").partition(".")
        if not equals or name not in tests or option not in options_of(name):
            allowed = ", ".join(f"{test}.{each}" for test in tests for each in options_of(test))
            raise UsageError(
                f"--option must be NAME=X with a name among {allowed}; got {setting!r}"
            )
        tests[name][option] = literal(value)
    for name, options in tests.items():
        for option in options.keys() & TESTS[name].inputs.length_options:
            # A file named like a duration is still that file.
            length = duration_in(options[option])
            if length and not (option == "reference" and _is_file(options[option])):
                options[option] = length
    return tests


def _paired(tests: TestOptions, pairs: bool, against: str | None) -> list[str]:
    """The tests that take the series of --against."""
    kinds = {name: TESTS[name].inputs for name in tests}
    paired = [name for name, inputs in kinds.items() if 2 in inputs.series_counts]
    single = [name for name, inputs in kinds.items() if not inputs.takes_pairs]
    if against is not None and pairs and len(single) < len(tests):
        raise UsageError("--pairs tests every series against every other; leave out --against")
    if against is not None and not paired:
        raise UsageError("--against applies only to correlations and paired tests")
    if pairs and single:
        raise UsageError(f"--pairs needs tests that take two series; {single[0]} takes one")
    return [] if pairs else paired


def _check_needs(given: Flags, tests: TestOptions) -> None:
    pairs = given.get("pairs")
    for name, options in tests.items():
        inputs = TESTS[name].inputs
        function = getattr(rs if given["command"] == "scan" else rs.rolling, name)
        known = options | {"x": True, "window": given["window"], "y": pairs or given["against"]}
        parameters = inspect.signature(function).parameters
        required = [key for key, p in parameters.items() if p.default is p.empty]
        if inputs.compares and not pairs:
            required = [*(key for key in required if key != "y"), "reference"]
        for key in required:
            if known.get(key) is None:
                raise UsageError(f"{name} needs --{'against' if key == 'y' else key}")


def _check_combinations(command: Command) -> None:
    reading = command.reading
    if reading.transpose and reading.order_by:
        raise UsageError("--transpose takes the time from the header; leave out --order-by")
    if reading.columns and (reading.value or (reading.by and not reading.transpose)):
        raise UsageError("--columns is for wide tables; with --by or --value, leave it out")
    if command.factor_scale is not None:
        if not (command.factor_file or reading.factor_columns or reading.risk_free):
            raise UsageError("--factor-scale applies only to --factors and --risk-free")
        if not 0 < command.factor_scale < math.inf:
            raise UsageError(f"--factor-scale must be above 0; got {command.factor_scale}")
    if command.horizon is not None and command.window is None:
        raise UsageError("--horizon needs --window to be a number of rows or a duration")
    if command.gap is not None and not command.episodes:
        raise UsageError("--gap applies only to --episodes")
    if command.episodes and command.details:
        raise UsageError("--details is for windows; with --episodes, leave it out")


def _reach(name: str, options: dict[str, Any]) -> int:
    """The most rows before a window that bear on its result."""
    lengths = {key: options.get(key) for key in TESTS[name].inputs.length_options}
    if any(isinstance(length, Duration) for length in lengths.values()):
        return LARGEST_SIZE
    rows = {key: length for key, length in lengths.items() if isinstance(length, int)}
    return rows.get("reference", 0) + PERIODS * rows.get("period", 0)


def _factors(tests: TestOptions, risk_free: str | None) -> tuple[str | None, list[str]]:
    """The file of factors, or else the data's columns that hold them and any risk-free rate."""
    given = tests.get("factor_regression", {}).get("factors")
    if given is not None and _is_file(str(given)):
        return str(given), []
    columns = [] if given is None else [name.strip() for name in str(given).split(",")]
    return None, [*columns, risk_free] if risk_free and risk_free not in columns else columns


def _window(given: Flags) -> Window:
    if given["window"] is None and given["command"] == "roll":
        parameters = inspect.signature(getattr(rs.rolling, given["test"])).parameters
        usual: int = parameters["window"].default
        return usual
    return None if given["window"] == "all" else given["window"]


def _fields_of(kind: type, given: Flags, prefix: str = "") -> dict[str, Any]:
    names = (field.name for field in fields(kind))
    return {name: given[prefix + name] for name in names if prefix + name in given}


def parse(argv: Sequence[str] | None) -> Command:
    words = list(sys.argv[1:] if argv is None else argv)
    for place, (flag, word) in enumerate(pairwise(words)):
        is_text = flag == "--robust" and isinstance(literal(word), str)
        if is_text and (word == "-" or _is_file(word)):  # and so not the flag's value
            words[place] = f"--robust={EVERY}"
    given, notes = vars(parser().parse_args(words)), list[str]()
    given["pairs"] = given.get("both_orders") or given.get("pairs", False)
    tests = _test_options(given, notes)
    if not _is_for_alarms("horizon", given):
        given["horizon"] = None
    paired = _paired(tests, bool(given["pairs"]), given["against"])
    if given["command"] != "changes":
        _check_needs(given, tests)
    window, reach = _window(given), max(_reach(name, options) for name, options in tests.items())
    factor_file, factor_columns = _factors(tests, given["risk_free"])
    lengths = [
        ("window", window),
        *(item for options in tests.values() for item in options.items()),
    ]
    timed: Iterator[str] = (
        f"--{flag} {value}" for flag, value in lengths if isinstance(value, Duration)
    )
    if isinstance(given.get("every"), str):
        timed = chain(timed, [f"--every {given['every']}"])
    is_scan = given["command"] == "scan"
    reading = ReadOptions(
        **_fields_of(ReadOptions, given),
        factor_columns=factor_columns,
        by_duration=next(timed, None),
        latest_rows=window + reach if is_scan and isinstance(window, int) and window else None,
    )
    command = Command(
        **_fields_of(Command, given | {"tests": tests, "window": window}),
        name=given["command"],
        reading=reading,
        side_flags={role: _fields_of(FileFlags, given, f"{role}_") for role in SIDE_FILES},
        factor_file=factor_file,
        notes=notes,
        paired=paired,
        reference_rows=reach,
    )
    _check_combinations(command)
    return command
