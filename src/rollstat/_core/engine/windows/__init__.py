"""Windows of every kind, and the interface between them and a test."""
