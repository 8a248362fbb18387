"""Tests that allow for autocorrelation and changing volatility, by their scores."""
