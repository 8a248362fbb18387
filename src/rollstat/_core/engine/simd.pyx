"""Chooses the vector loops, once, at import."""
import os


cdef const rs_table *usable[3]
cdef int usable_count = rs_usable_tables(usable)

PATHS = tuple([usable[i].name.decode() for i in range(usable_count)])
PATH = os.environ.get("ROLLSTAT_SIMD", "").strip().lower() or PATHS[usable_count - 1]
if PATH not in PATHS:
    raise ValueError(
        f"ROLLSTAT_SIMD must be one of {', '.join(PATHS)} on this processor; got {PATH!r}"
    )
loops = usable[<int>PATHS.index(PATH)]
