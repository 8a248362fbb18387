/* The loops for whatever every processor of the target architecture has. */
#include "table.h"

#if defined(RS_X86_64)
#include "lanes_sse2.h"
#elif defined(RS_ARM64)
#include "lanes_neon.h"
#else
#include "lanes_scalar.h"
#endif
#include "loops.h"

const rs_table rs_baseline_table = RS_TABLE("baseline");
