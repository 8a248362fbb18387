from collections.abc import Callable

from rollstat._core.engine.windows.tracker import Tracker

class TrackerRow(Tracker):
    def __init__(self, member_type: Callable[[], Tracker]) -> None: ...
