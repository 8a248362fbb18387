"""Stream objects, their checkpoints and their C interface."""
