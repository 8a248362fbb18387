"""The search with a window, which takes a row at a time and never looks ahead."""
