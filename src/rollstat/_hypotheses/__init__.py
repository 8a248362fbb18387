"""A file for each test: its options, its null, its details and its three signatures."""
