"""Levels that bound the chance of any false alarm, found by simulating a test's null."""
