/* setup.py compiles this file with the flags of its instruction set. */
#include "lanes_avx2.h"
#include "loops.h"

const rs_table rs_avx2_table = RS_TABLE("avx2");
