"""The search of a whole history, which needs no window."""
