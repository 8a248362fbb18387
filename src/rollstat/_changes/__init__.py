"""Finding changes: the two searches, the sizing of a change, and the table."""
