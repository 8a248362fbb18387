"""A test with its options checked, and the parts that tests share."""
