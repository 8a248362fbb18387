"""The compiled kernels. Nothing here is public."""
