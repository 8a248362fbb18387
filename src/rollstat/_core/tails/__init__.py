"""Distribution functions, exact tails and the inverse of the normal."""
