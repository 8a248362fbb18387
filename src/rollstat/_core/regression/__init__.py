"""Least squares, on one regressor or on several factors."""
