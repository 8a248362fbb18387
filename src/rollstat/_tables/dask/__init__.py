"""Tests and scans of data that Dask holds."""
