"""Work cut into tasks, and the threads that share them."""
