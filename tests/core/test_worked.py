import numpy as np
import pytest
from catalogue import of_samples, stream_class
from worked import CASES, POST, PRE

import rollstat as rs


def whole_sample(name, data, window, min_periods, options):
    return of_samples(name)(*(d[-window:] for d in data), nan_policy="omit", **options)


def last_window(name, data, window, min_periods, options):
    result = getattr(rs.rolling, name)(*data, window=window, min_periods=min_periods, **options)
    return result.statistic[-1], result.pvalue[-1]


def last_tick(name, data, window, min_periods, options):
    live = stream_class(name)(window=window, min_periods=min_periods, **options)
    return [live.update(*tick) for tick in zip(*data, strict=True)][-1], live.pvalue


@pytest.mark.parametrize("form", [whole_sample, last_window, last_tick])
@pytest.mark.parametrize("case", CASES)
def test_worked_value(case, form):
    name, data, options, *wanted = CASES[case]
    options = dict(options)
    window, min_periods = options.pop("window", len(data[0])), options.pop("min_periods", None)
    got = tuple(form(name, data, window, min_periods, options))
    assert got == pytest.approx(wanted, rel=1e-10, abs=0, nan_ok=True)


def test_details_of_the_paired_scores():
    signs, ranks = rs.sign_test(POST, PRE), rs.wilcoxon(POST, PRE, zero_method="pratt")
    assert (signs.n, signs.n_above, signs.n_below) == (15, 10, 2)
    assert (ranks.w_minus, ranks.signed_rank_sum) == (11, 92)


def test_published_critical_values():
    normal = [rs.ztest(POST).critical_value(alpha) for alpha in (0.05, 0.01, 0.001)]
    chi_squared = [rs.jarque_bera(POST).critical_value(alpha) for alpha in (0.1, 0.05, 0.01)]
    assert np.round(normal, 3).tolist() == [1.960, 2.576, 3.291]
    assert np.round(chi_squared, 3).tolist() == [4.605, 5.991, 9.210]
