"""From the words of a command to checked arguments."""

import argparse
import inspect
import math
import os
import sys
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import rollstat as rs
from rollstat._basics.durations import Duration
from rollstat._basics.options import LARGEST_SIZE
from rollstat._plans.catalogue import TESTS
from rollstat._screening.request import DEFAULT_PAIR_TESTS, DEFAULT_TESTS
from rollstat.cli._flags import (
    EVERY,
    UsageError,
    duration_in,
    literal,
    options_of,
    parser,
    tests_by_option,
)

__all__ = ["UsageError", "parse"]

# These flags once had only these takers. Beside one of them, they still reach no other.
_FIRST_TAKERS = {
    "robust": {"variance_ratio"},
    "period": {"variance_ratio"},
    "lookahead": {"overlap_ttest"},
    "lags": set(TESTS) - {"regression", "factor_regression"},
    "method": set(TESTS) - {"adf", "engle_granger"},
}


def _is_file(name: str) -> bool:
    return os.path.isfile(name)  # noqa: PTH113  (Path's raises for a name that is too long)


def _takers(option: str, chosen: set[str], arguments: argparse.Namespace) -> set[str]:
    first = chosen & _FIRST_TAKERS.get(option, chosen)
    if first and (others := sorted(chosen - first)):
        arguments.notes.append(
            f"--{option} goes to {', '.join(sorted(first))} and not to {', '.join(others)}; to "
            f"set it there too, give --option {others[0]}.{option}=X"
        )
    return first or chosen


def _test_options(arguments: argparse.Namespace) -> dict[str, dict[str, Any]]:
    usual = DEFAULT_PAIR_TESTS if arguments.pairs else DEFAULT_TESTS
    names = (arguments.tests or usual) if arguments.command == "scan" else [arguments.test]
    tests: dict[str, dict[str, Any]] = {name: {} for name in names}
    for name in tests:
        if name not in TESTS:
            raise UsageError(f"--tests must be among {', '.join(TESTS)}; got {name!r}")
    for option, users in tests_by_option().items():
        if (value := getattr(arguments, option)) is not None:
            if not tests.keys() & users:
                raise UsageError(f"--{option.replace('_', '-')} applies only to {', '.join(users)}")
            chosen = tests.keys() & users
            is_bare = option == "robust" and value == EVERY
            for name in chosen if is_bare else _takers(option, chosen, arguments):
                tests[name][option] = True if is_bare else value
    for setting in arguments.option:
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


def _check_needs(arguments: argparse.Namespace) -> None:
    paired = [
        name
        for name in arguments.tests
        if 2 in TESTS[name].inputs.series_counts
        or (arguments.pairs and TESTS[name].inputs.compares)
    ]
    if arguments.against is not None and not paired:
        raise UsageError("--against applies only to correlations and paired tests")
    if arguments.pairs and arguments.against is not None:
        raise UsageError("--pairs tests every series against every other; leave out --against")
    if arguments.pairs and (single := [name for name in arguments.tests if name not in paired]):
        raise UsageError(f"--pairs needs tests that take two series; {single[0]} takes one")
    for name, options in arguments.tests.items():
        function = getattr(rs if arguments.command == "scan" else rs.rolling, name)
        given = options | {"x": True, "window": arguments.window}
        given["y"] = arguments.pairs or arguments.against
        required = [
            key for key, p in inspect.signature(function).parameters.items() if p.default is p.empty
        ]
        if TESTS[name].inputs.compares and not arguments.pairs:
            required = [*(key for key in required if key != "y"), "reference"]
        if arguments.command == "changes":
            required = []
        for key in required + ["y"] * (1 not in TESTS[name].inputs.series_counts):
            if given.get(key) is None:
                raise UsageError(f"{name} needs --{'against' if key == 'y' else key}")
    if arguments.transpose and arguments.order_by:
        raise UsageError("--transpose takes the time from the header; leave out --order-by")
    if arguments.columns and (arguments.value or (arguments.by and not arguments.transpose)):
        raise UsageError("--columns is for wide tables; with --by or --value, leave it out")
    arguments.paired = [] if arguments.pairs else paired


def _reach(name: str, options: dict[str, Any]) -> int:
    """The most rows before a window that bear on its result."""
    lengths = [options.get("reference"), *[options.get("period")] * 3] * TESTS[name].inputs.compares
    if any(isinstance(own, Duration) for own in lengths):
        return LARGEST_SIZE
    return sum(own for own in lengths if isinstance(own, int))


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """Afterwards `tests` maps each test to its options, and `paired` lists those that take a y."""
    words = list(sys.argv[1:] if argv is None else argv)
    for place, (flag, word) in enumerate(pairwise(words)):
        is_text = flag == "--robust" and isinstance(literal(word), str)
        if is_text and (word == "-" or _is_file(word)):  # and so not the flag's value
            words[place] = f"--robust={EVERY}"
    arguments = parser().parse_args(words)
    arguments.notes = []
    arguments.tests = _test_options(arguments)
    _check_needs(arguments)
    given = arguments.tests.get("factor_regression", {}).get("factors")
    is_file = given is not None and _is_file(str(given))
    arguments.factor_file = str(given) if is_file else None
    is_named = given is not None and not is_file
    arguments.factor_columns = [name.strip() for name in str(given).split(",")] * is_named
    if arguments.risk_free and not is_file and arguments.risk_free not in arguments.factor_columns:
        arguments.factor_columns.append(arguments.risk_free)
    if arguments.factor_scale is not None:
        if not (given or arguments.risk_free):
            raise UsageError("--factor-scale applies only to --factors and --risk-free")
        if not 0 < arguments.factor_scale < math.inf:
            raise UsageError(f"--factor-scale must be above 0; got {arguments.factor_scale}")
    if arguments.window == "all":
        arguments.window = None
    elif arguments.window is None and arguments.command == "roll":
        parameters = inspect.signature(getattr(rs.rolling, arguments.test)).parameters
        arguments.window = parameters["window"].default
    arguments.rows = arguments.window if isinstance(arguments.window, int) else None
    reaches = [_reach(name, options) for name, options in arguments.tests.items()]
    arguments.reference_rows = max(reaches)
    if arguments.horizon is not None and arguments.window is None:
        raise UsageError("--horizon needs --window to be a number of rows or a duration")
    if arguments.gap is not None and not arguments.episodes:
        raise UsageError("--gap applies only to --episodes")
    if arguments.episodes and arguments.details:
        raise UsageError("--details is for windows; with --episodes, leave it out")
    timed = [("window", arguments.window)]
    timed += [item for options in arguments.tests.values() for item in options.items()]
    flags = (f"--{flag} {value}" for flag, value in timed if isinstance(value, Duration))
    arguments.by_duration = next(flags, None)  # the flag that needs times
    arguments.source_name = "standard input" if arguments.file == "-" else arguments.file
    return arguments
