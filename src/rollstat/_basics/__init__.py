"""Checks and conversions that every layer above the core uses."""
