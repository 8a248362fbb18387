"""Null distributions: tails, exact tails and the inverse of the normal."""
