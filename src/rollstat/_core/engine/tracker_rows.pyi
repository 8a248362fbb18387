from collections.abc import Callable

from rollstat._core.engine.tracker import Tracker

class TrackerRow(Tracker):
    def __init__(self, member_type: Callable[[], Tracker]) -> None: ...
