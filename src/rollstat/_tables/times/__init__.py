"""Times of every kind, and the windows that they define."""
