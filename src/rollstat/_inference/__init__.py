"""From what a kernel found to p-values, critical values and intervals."""
