/* The loops of the robust tests, and of the regression on factors. Compiled once for each path. */
#define RS_UNROLLED 0
#include "isa/target.h"

#include "regression/factor_blocks.h"
#include "robust/blends.h"
#include "robust/scores.h"

const rs_score_table RS_NAME_FOR(rs_score_table_, RS_PATH) = {
    .centre = centre,
    .sum_products = sum_products,
    .write_combination = write_combination,
    .write_quadratic = write_quadratic,
    .write_line_scores = write_line_scores,
    .write_first_cosine = write_first_cosine,
    .sum_cosines = sum_cosines,
    .shift_ranks = shift_ranks,
    .tune_blend = tune_blend,
    .blend_waves = blend_waves,
    .roll_factors = roll_factors,
};
