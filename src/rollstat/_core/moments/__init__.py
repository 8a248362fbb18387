"""Tests built on moments: t, z, Jarque-Bera and Pearson."""
