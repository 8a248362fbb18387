"""Labels off and on: the only code that knows a DataFrame."""
