"""Speed, memory and peer accuracy. `make bench` runs them all."""
