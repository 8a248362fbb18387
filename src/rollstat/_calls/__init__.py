"""The path of a call, from its arguments to a kernel and back."""
