"""Tests of values that depend on their neighbours."""
