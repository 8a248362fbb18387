PATH: str
PATHS: tuple[str, ...]
