/* The loops that run one native vector at a time. Compiled once for each path. */
#define RS_UNROLLED 0
#include "isa/target.h"

#include "ranks/count_loops.h"
#include "ranks/counted_ranks.h"
#include "ranks/distance_loops.h"
#include "counts/uneven_signs.h"
#include "engine/gap_loops.h"
#include "tails/one_tailed.h"
#include "comoments/lagged_job.h"
#include "changes/change_table.h"
#include "pairs/pair_job.h"
#include "robust/score_table.h"
#include "ranks/ranks.h"
#include "ranks/shift_loops.h"
#include "ranks/sort_keys.h"
#include "moments/sum_loops.h"
#include "engine/survey_loops.h"
#include "moments/tick.h"
#include "moments/uneven.h"

extern const rs_unrolled_table RS_NAME_FOR(rs_unrolled_table_, RS_PATH);
extern const rs_lagged_table RS_NAME_FOR(rs_lagged_table_, RS_PATH), RS_NAME_FOR(rs_precise_table_, RS_PATH);
extern const rs_score_table RS_NAME_FOR(rs_score_table_, RS_PATH);
extern const rs_pair_table RS_NAME_FOR(rs_pair_table_, RS_PATH);
extern const rs_change_table RS_NAME_FOR(rs_change_table_, RS_PATH);

const rs_table RS_NAME_FOR(rs_table_, RS_PATH) = {
    .name = RS_TEXT_OF(RS_PATH),
    .lanes = RS_LANES,
    .unrolled = &RS_NAME_FOR(rs_unrolled_table_, RS_PATH),
    .lagged = &RS_NAME_FOR(rs_lagged_table_, RS_PATH),
    .precise = &RS_NAME_FOR(rs_precise_table_, RS_PATH),
    .scores = &RS_NAME_FOR(rs_score_table_, RS_PATH),
    .pairs = &RS_NAME_FOR(rs_pair_table_, RS_PATH),
    .changes = &RS_NAME_FOR(rs_change_table_, RS_PATH),
    .tick_moments = rs_tick_moments,
    .roll_uneven = roll_uneven,
    .roll_uneven_signs = roll_uneven_signs,
    .mark_missing = mark_missing,
    .bridge_gaps = bridge_gaps,
    .peak = peak,
    .power_sums = power_sums,
    .lagged_differences = lagged_differences,
    .count_signs = count_signs,
    .count_crossings = count_crossings,
    .roll_short_ranks = roll_short_ranks,
    .read_tallies = read_tallies,
    .roll_counted_ranks = roll_counted_ranks,
    .pack_keys = pack_keys,
    .count_around = count_around,
    .count_code = count_code,
    .shift_narrow_ranks = shift_narrow_ranks,
    .shift_wide_ranks = shift_wide_ranks,
    .recount = recount,
    .widest_gap = widest_gap,
    .evaluate_one_tailed = evaluate_one_tailed,
};
