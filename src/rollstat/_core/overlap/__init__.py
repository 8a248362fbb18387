"""The test of a mean of overlapping sums."""
