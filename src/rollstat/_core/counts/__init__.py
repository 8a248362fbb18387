"""Tests that count signs and runs."""
