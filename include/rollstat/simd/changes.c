/* The loops that find changes in a whole history. Compiled once for each path. */
#define RS_UNROLLED 0
#include "isa/target.h"

#include "changes/order_loops.h"
#include "changes/step_loops.h"

const rs_change_table RS_NAME_FOR(rs_change_table_, RS_PATH) = {
    .slide_median = slide_median,
    .slide_move_size = slide_move_size,
    .fit_steps = fit_steps,
};
