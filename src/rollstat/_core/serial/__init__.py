"""Tests that allow for serial dependence."""
