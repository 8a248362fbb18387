from rollstat._core.engine.windows.kernel import Kernel
from rollstat._core.engine.windows.tracker import Tracker

class FreshTracker(Tracker):
    def __init__(self, kernel_type: type[Kernel]) -> None: ...
