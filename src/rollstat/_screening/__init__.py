"""A scan in its stages: arrange, measure, then label and adjust."""
