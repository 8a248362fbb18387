/* Every vector loop, compiled for the lanes_*.h included before this file. */
#pragma once

#include "count_loops.h"
#include "moment_loops.h"
#include "survey_loops.h"
#include "tail_loops.h"
#include "tick.h"

#define RS_TABLE(path)                                                                            \
    {                                                                                             \
        .name = path, .lanes = RS_LANES, .survey = survey, .mark_missing = mark_missing,          \
        .peak = peak, .power_sums = power_sums, .roll_moments = roll_moments,                     \
        .roll_block = roll_block, .tick_moments = rs_tick_moments, .count_signs = count_signs,    \
        .roll_signs = roll_signs, .read_runs = read_runs,                                         \
        .lagged_differences = lagged_differences, .count_around = count_around,                   \
        .shift_narrow_ranks = shift_narrow_ranks, .shift_wide_ranks = shift_wide_ranks,           \
        .evaluate = evaluate, .guess_quantiles = guess_quantiles, .halley_steps = halley_steps,   \
    }
