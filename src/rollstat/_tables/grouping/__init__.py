"""Long tables: which series each row belongs to, and in what order."""
