"""Check an installed rollstat using nothing but its runtime dependencies.

An argument names the vector path that must be in use; by default, the fastest available.
"""

import sys
import sysconfig
from pathlib import Path

import numpy as np
from scipy import stats

import rollstat as rs


def main() -> None:
    rs.show_config()
    config = rs.get_config()
    assert config["simd"] == (sys.argv[1:] or config["simd available"].split())[-1]
    assert "site-packages" in Path(rs.__file__).parts, rs.__file__
    for shipped in (
        "rollstat/capi.h",
        "rollstat/capi.pxd",
        "../py.typed",
        "../_calls/dispatch.pyi",
    ):
        assert Path(rs.get_include(), shipped).is_file(), shipped
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        assert not sys._is_gil_enabled()

    x, y = np.random.default_rng(0).standard_t(4, (2, 2000))
    last = x[-60:], y[-60:]
    for name, data, options, wanted in [
        ("ttest", [x], {}, stats.ttest_1samp(last[0], 0).pvalue),
        ("ztest", [x], {"sigma": 1}, 2 * stats.norm.sf(abs(last[0].mean()) * 60**0.5)),
        ("jarque_bera", [x], {}, stats.jarque_bera(last[0]).pvalue),
        ("jarque_bera", [x], {"method": "finite"}, rs.jarque_bera(last[0], method="finite").pvalue),
        ("overlap_ttest", [x], {"lookahead": 5}, rs.overlap_ttest(last[0], lookahead=5).pvalue),
        ("runs_test", [x], {}, rs.runs_test(last[0]).pvalue),
        ("sharpe_test", [x], {}, rs.sharpe_test(last[0]).pvalue),
        ("sign_test", [x], {"method": "exact"}, stats.binomtest(int(sum(last[0] > 0)), 60).pvalue),
        ("wilcoxon", [x], {}, stats.wilcoxon(last[0], method="approx").pvalue),
        ("regression", [x, y], {}, stats.linregress(*last[::-1]).pvalue),
        ("adf", [x], {}, rs.adf(last[0]).pvalue),
        ("welch", [x], {"reference": y}, stats.ttest_ind(last[0], y, equal_var=False).pvalue),
        ("ks_test", [x], {"reference": y, "method": "exact"}, stats.ks_2samp(last[0], y).pvalue),
        ("pearson", [x, y], {"method": "t"}, stats.pearsonr(*last).pvalue),
        ("spearman", [x, y], {"method": "t"}, stats.spearmanr(*last).pvalue),
    ]:
        got = getattr(rs.rolling, name)(*data, window=60, **options).pvalue[-1]
        np.testing.assert_allclose(got, wanted, rtol=1e-9, err_msg=name)

    live = rs.stream.TTest(window=60)
    live.extend(x)
    np.testing.assert_allclose(live.copy().statistic, stats.ttest_1samp(last[0], 0).statistic)
    assert len(rs.scan(np.column_stack([x, y]), window=60)) == 10
    assert 0.04 < rs.alarm_level("ttest", window=10, horizon=1) < 0.06
    print("The installation works.")


if __name__ == "__main__":
    main()
