/* The loops that run an unrolled group of native vectors at a time. Compiled once for each path. */
#define RS_UNROLLED 1
#include "isa/target.h"

#include "moments/moment_loops.h"
#include "counts/sign_loops.h"
#include "engine/survey_loops.h"
#include "tails/tail_loops.h"
#include "engine/transpose.h"

const rs_unrolled_table RS_NAME_FOR(rs_unrolled_table_, RS_PATH) = {
    .survey = survey,
    .transpose = transpose,
    .roll_moments = roll_moments,
    .roll_block = roll_block,
    .roll_signs = roll_signs,
    .evaluate = evaluate,
    .guess_quantiles = guess_quantiles,
    .halley_steps = halley_steps,
};
