"""What every test shares: reading arrays, windows, rings, jobs and threads."""
