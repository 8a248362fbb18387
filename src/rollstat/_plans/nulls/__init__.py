"""Null distributions that several tests share."""
