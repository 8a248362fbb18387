"""Real daily series for the examples. They ship with Kevin Sheppard's `arch` package."""

from importlib import import_module

import numpy as np
import pandas as pd

COLUMNS = {"sp500": "Adj Close", "nasdaq": "Adj Close", "vix": "vix", "wti": "DCOILWTICO"}


def log_prices() -> pd.DataFrame:
    """A column for each market, on the days when the stock markets were open."""
    prices = {name: import_module(f"arch.data.{name}").load()[key] for name, key in COLUMNS.items()}
    return np.log(pd.DataFrame(prices).dropna(subset="sp500"))
