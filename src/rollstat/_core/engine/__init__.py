"""What every test runs on: its arrays, its windows and its threads."""
