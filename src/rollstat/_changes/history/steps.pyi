from rollstat._basics.arrays import Floats

class StepSearch:
    def __init__(self, capacity: int) -> None: ...
    def __call__(
        self, block: Floats, penalty: float
    ) -> list[tuple[int, float, float, float, float]]: ...
