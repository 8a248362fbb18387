"""The options `robust` and `lookahead`, which mean the same in every test that takes them."""

from functools import partial
from typing import Any

from rollstat._basics import checks
from rollstat._basics.options import LARGEST_SIZE
from rollstat._core.engine.arrays.arrays import ALL_DETAILS, Setup
from rollstat._core.engine.windows.windows import FreshTracker, Kernel
from rollstat._core.robust.robust import with_robust
from rollstat._inference import sized
from rollstat._inference.intervals import Interval
from rollstat._inference.standard import Null
from rollstat._plans.catalogue import Test
from rollstat._plans.plan import Plan
from rollstat._tables.forms import warn


def checked(robust: Any, lookahead: Any, named: tuple[str, ...] = ()) -> dict[str, Any]:
    """Nothing for the classical test, whose stored options then stay as earlier releases know
    them. `named` are the variances that the test has beside True."""
    lookahead = min(checks.integer("lookahead", lookahead, 1), LARGEST_SIZE)
    if not (named and isinstance(robust, str)):
        robust = checks.flag("robust", robust)
    elif robust not in named:
        allowed = ", ".join(map(repr, named))
        raise ValueError(f"robust must be True, False or one of {allowed}; got {robust!r}")
    if lookahead > 1 and robust in (False, "hc3"):
        raise ValueError(
            f"lookahead must be 1 with robust={robust!r}, which does not allow for overlap; got "
            f"{lookahead}. Give robust=True"
        )
    return {"robust": robust, "lookahead": lookahead} if robust else {}


def warn_without_lags(robust: Any = False, lookahead: Any = 1, lags: Any = None, **_: Any) -> None:
    """Warn, in a public function, of options that a planner has accepted."""
    if lags is None and robust == "newey-west" and lookahead == 1:
        warn(
            "robust='newey-west' has no lags here, so it does not allow for autocorrelation. "
            "Give lags, such as 4 * (n / 100) ** (2 / 9) rounded down, or 0 if that is meant; "
            "or give robust=True, which needs none"
        )


def with_lags(robust: Any, lookahead: Any, lags: Any) -> Any:
    """The lookahead that stands for Newey and West's `lags`, as plans and checkpoints have it."""
    if lags is None:
        return lookahead
    if not (isinstance(robust, str) and robust == "newey-west"):
        raise ValueError(
            f"lags must be left out unless robust='newey-west'; got {checks.shown(lags)}"
        )
    return checks.integer("lags", lags, checks.integer("lookahead", lookahead, 1) - 1) + 1


def check_method(method: str) -> None:
    if method != "asymptotic":
        raise ValueError(
            f"method must be left out with robust=True, which has its own p-values; got {method!r}"
        )


def student(options: dict[str, Any], fitted: int) -> Null:
    """Student's null on the degrees of freedom of the cosines, or else on those that so many terms
    leave."""
    if options["robust"] is True:
        return sized.of_cosines(options["lookahead"])
    return sized.CountedStudent(lambda n: n - fitted, fitted + 1, is_exact=not options["robust"])


def plan(
    test: Test,
    options: dict[str, Any],
    setup: Setup,
    kernel: type[Kernel],
    interval: Interval | None = None,
    null: Null | None = None,
    kernel_details: int = ALL_DETAILS,
) -> Plan:
    """A plan whose kernel tests every window afresh, in a stream too."""
    test = test._replace(kernel=kernel, tracker=partial(FreshTracker, kernel), row_tracker=None,
                         ordered=True, cost=200, sweep=10,
                         kernel_details=kernel_details)  # fmt: skip
    setup = with_robust(setup, options["robust"], options.get("lookahead", 1))
    return Plan(test.name, options, setup, null or student(options, 2), interval, test)
