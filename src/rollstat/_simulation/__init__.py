"""What is found by simulating a test under its null: alarm levels and small-sample tails."""
