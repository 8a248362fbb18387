REGRESSION: int
ADF: int
ENGLE_GRANGER: int
VARIANCE_RATIO: int
LJUNG_BOX: int
COSINES: int
OVERLAP: int
SPREAD: int
FIXED_LAGS: int
AIC: int

def cosine_count(n: int, lookahead: int) -> int: ...
