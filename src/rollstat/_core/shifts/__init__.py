"""Tests of a change in the mean."""
