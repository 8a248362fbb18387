from rollstat._core.engine.kernel import Kernel
from rollstat._core.engine.tracker import Tracker

class FreshTracker(Tracker):
    def __init__(self, kernel_type: type[Kernel]) -> None: ...
