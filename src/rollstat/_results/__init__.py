"""What every test returns, and its tables and pictures."""
