/* Each test's formula, by its kind. */
#pragma once

#include "../regression/unit_roots.h"
#if !RS_PRECISE
#include "dependence.h"
#endif

enum { ONE_LAG_ADF = RS_SPREAD + 1, ONE_LAG_ENGLE_GRANGER };

RS_INLINE int formula_for(const rs_lagged *job) {
    return !has_one_lag(job) ? job->kind : job->kind == RS_ADF ? ONE_LAG_ADF : ONE_LAG_ENGLE_GRANGER;
}

RS_INLINE rs_verdict judge(int formula, const lanes *w, int details) {
    switch (formula) {
    case RS_ADF: return adf(w, 0);
    case RS_ENGLE_GRANGER: return engle_granger(w, 0);
#if !RS_PRECISE
    case ONE_LAG_ADF: return adf(w, 1);
    case ONE_LAG_ENGLE_GRANGER: return engle_granger(w, 1);
    case RS_VARIANCE_RATIO: return variance_ratio(w);
    case RS_LJUNG_BOX: return ljung_box(w);
    case RS_OVERLAP: return overlap(w);
    case RS_COSINES: return cosines(w);
    case RS_SPREAD: return mean_and_variance(w);
#endif
    default: return regression(w, details);
    }
}
