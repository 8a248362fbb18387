from rollstat._core.tracker import Tracker

class Bank(Tracker):
    def __init__(self, member_type: type[Tracker]) -> None: ...
