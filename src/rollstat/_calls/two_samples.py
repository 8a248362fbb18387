"""Two whole samples of any lengths: the first is tested against the second as its baseline."""

from typing import Any

import numpy as np

from rollstat._basics import checks
from rollstat._calls import dispatch, lazy_results
from rollstat._inputs.reference import Reference
from rollstat._plans.plan import Plan
from rollstat._results.result import Result
from rollstat._tables import lazy_data, unpacking


def sample(plan: Plan, x: Any, y: Any, axis: Any, nan_policy: Any, workers: Any) -> Result:
    checks.choice("nan_policy", nan_policy, dispatch.NAN_POLICIES)
    if y is None:
        raise TypeError("y must be a second sample; got None")
    if lazy_data.is_expression(y) and (both := lazy_data.find(x, y, axis, is_paired=False)):
        return lazy_results.sample(sample, plan, both, None, nan_policy, checks.workers(workers))
    assert isinstance(plan.inputs, Reference)
    unpacking.refuse_scalar(y, plan.options)
    baseline = plan.inputs.second_sample(y, x, axis)
    missing = np.isnan(baseline.values)
    if nan_policy == "raise" and missing.any():
        raise dispatch.refused_gaps(int(missing.sum()))
    if nan_policy == "propagate":
        baseline.values[missing.any(axis=1)] = np.nan
    return dispatch.sample(plan.given(reference=baseline), x, None, axis, nan_policy, workers)
