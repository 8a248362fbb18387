"""The types and limits of the options that several tests take."""

import sys
from datetime import timedelta
from typing import Literal, TypeAlias

import numpy as np

from rollstat._basics.durations import Duration

Alternative: TypeAlias = Literal["two-sided", "less", "greater"]
NanPolicy: TypeAlias = Literal["propagate", "omit", "raise"]
CountMethod: TypeAlias = Literal["asymptotic", "exact"]
CorrelationMethod: TypeAlias = Literal["asymptotic", "t"]
FiniteMethod: TypeAlias = Literal["asymptotic", "finite"]
Robust: TypeAlias = bool | Literal["hc3", "newey-west"]
Trend: TypeAlias = Literal["c", "ct", "n"]
OverlapMethod: TypeAlias = Literal["boudoukh", "newey-west", "hansen-hodrick", "ewc"]
Coefficient: TypeAlias = Literal["slope", "intercept"]
Ties: TypeAlias = Literal["below", "above", "drop"]
ZeroMethod: TypeAlias = Literal["wilcox", "pratt", "zsplit"]
Lags: TypeAlias = int | Literal["aic", "bic"]
Window: TypeAlias = int | str | timedelta | np.timedelta64 | Duration | None
Duplicates: TypeAlias = Literal["raise", "keep", "last"]

# No series is this long, so larger sizes can stand down to it without changing a result.
LARGEST_SIZE = sys.maxsize // 16
# A shift test's reference spans at least so many windows, as run_means.pxi has it too.
FEWEST_WINDOWS = 3
# A window's cost grows with its lags, and in a regression with their cube.
MOST_LAGS, MOST_REGRESSED_LAGS = 1000, 250
