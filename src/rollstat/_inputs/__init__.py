"""The kinds of data that tests take: a series, a pair, a reference or factors."""
