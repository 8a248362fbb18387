/* setup.py compiles this file with the flags of its instruction set. */
#include "lanes_avx512.h"
#include "loops.h"

const rs_table rs_avx512_table = RS_TABLE("avx512");
