"""Screens every pair of four markets for cointegration, and follows the likeliest through time."""

import markets

import rollstat as rs

YEAR = 252
TABLE = {"index": False, "float_format": "{:.3g}".format}


def main() -> None:
    prices = markets.log_prices().dropna()
    found = rs.scan(prices, "engle_granger", pairs=True, details=True).sort_values("pvalue")
    # A series that reverts by itself seems cointegrated with anything.
    reverts = rs.adf(prices).reject()
    found["spurious"] = found["series"].map(reverts) | found["against"].map(reverts)
    shown = ["series", "against", "statistic", "pvalue_adjusted", "reject", "spurious", "slope"]
    print(f"Every pair of log prices, over {len(prices):,} days")
    print(found[shown].to_string(**TABLE))

    x, y = found[~found["spurious"]].iloc[0][["series", "against"]]
    rolled = rs.rolling.engle_granger(prices[x], prices[y], window=YEAR, lags=1)
    level = rs.alarm_level("engle_granger", window=YEAR, horizon=YEAR, lags=1)
    print(f"\n{x} on {y}: {rolled.reject(0.05).sum()} windows of a year look cointegrated at 5%.")
    print(f"With a 5% chance of any false alarm in a year, {rolled.reject(level).sum()} do.")


if __name__ == "__main__":
    main()
