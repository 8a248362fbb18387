"""Sizes past which a job is refused at once, before it can fill the memory."""

MOST_COLUMNS = 50_000
MOST_PAIRS = 50_000_000


def check_columns(count: int) -> None:
    if count > MOST_COLUMNS:
        raise ValueError(
            f"a file must have at most {MOST_COLUMNS:,} columns; got {count:,}. Store it as a long "
            "table, with a column that names each row's series"
        )


def check_pairs(series: int) -> None:
    if (count := series * (series - 1) // 2) > MOST_PAIRS:
        raise ValueError(
            f"a scan must have at most {MOST_PAIRS:,} pairs, which 10,000 series make; got "
            f"{count:,}, of {series:,} series. Choose fewer series"
        )
