"""The search with a window, for rows that are still coming."""
