"""Worked values from exact arithmetic: test, data, options, statistic and p-value.

Each is the result of the last window; with no window, of the whole input.
"""

import numpy as np
from numpy import inf, nan

POST = [93, 70, 81, 65, 79, 54, 94, 91, 77, 65, 95, 89, 78, 80, 76]
PRE = [76, 72, 75, 68, 65, 54, 88, 81, 65, 57, 86, 87, 78, 77, 76]

# fmt: off
CASES = {
    "clustered": ("runs_test", [[1]*6 + [0]*11], {}, -3.73354977728, 0.000188799859322),
    "alternating": (
        "runs_test", [[1,1,0,1,0,1,0,0,1,0,1,0,1,0,1,1,0]],
        {}, 2.27754837417, 0.0227534993641),
    "legacy-seeded coin": (
        "runs_test", [np.random.RandomState(1).binomial(1, 0.4, 200)],
        {}, 1.32944883712, 0.183699934698),
    "paired scores": ("sign_test", [POST, PRE], {}, 2.30940107676, 0.0209213353378),
    "paired scores, ranked by pratt": (
        "wilcoxon", [POST, PRE],
        {"zero_method": "pratt"}, 2.62910803599, 0.00856091587858),
    "paired scores, ranked": ("wilcoxon", [POST, PRE], {}, 2.67026228935, 0.00757920161425),
    "paired scores, ranked by zsplit": (
        "wilcoxon", [POST, PRE],
        {"zero_method": "zsplit"}, 2.61631943303, 0.0088883361894),
    "overlap, Newey-West": (
        "overlap_ttest", [[3,5,4,6,9,7,2,1,-1,0,4,8]],
        {"lookahead": 3}, 4.93059746551, 8.19785024667e-07),
    "overlap": (
        "overlap_ttest", [[1,2,3,4,5,6]],
        {"lookahead": 3, "method": "newey-west"}, 3.84475264549, 0.000120674100866),
    "a spike has left": ("ttest", [[2,-1,3e10,1,2,0,-2,4]], {"window": 5}, 1, 0.3739009663),
    "spikes have left": (
        "jarque_bera", [[1e6,-1e6] + [i/1000 for i in range(40)]],
        {"window": 20}, 1.21206022575, 0.545512197971),
    "gone flat": ("ttest", [[2, 1e-7] + [0]*8], {"window": 5}, nan, nan),
    "constant": ("jarque_bera", [[1.1]*15], {"window": 10}, nan, nan),
    "tiny is not flat": (
        "jarque_bera", [[1e-8,2e-8,3e-8,4e-8,1e-7]],
        {}, 1.08936333333, 0.58002639569),
    "high level": (
        "jarque_bera", [[1e9 + v for v in (1,2,3,4,10)]],
        {}, 1.08936333333, 0.58002639569),
    "squares overflow": ("ttest", [[2.0**600, 2.0**601]], {}, 3, 0.204832764699),
    "a NaN has left": ("ttest", [[1,2,nan,4,5,6]], {"window": 3}, 8.66025403784, 0.0130724575603),
    "an infinity has left": (
        "ttest", [[1,2,inf,4,5,6]],
        {"window": 3}, 8.66025403784, 0.0130724575603),
    "a gap inside": (
        "ztest", [[1,2,nan,4,5,7]],
        {"window": 5, "min_periods": 2}, 4.32346015274, 1.53600891731e-05),
    "float32": ("ttest", [np.float32([1e6,1,2,4])], {"window": 3}, 2.64575131106, 0.118082896312),
    "one side constant": ("pearson", [[1,5,4,7,2], [0.2]*5], {}, nan, nan),
    "ties and a gap": (
        "spearman", [[1,2,2.5,2,nan], [1,3,2.5,4,nan]],
        {"window": 5, "min_periods": 3}, 0.547722557505, 0.58388242077),
    "subtraction splits ties": (
        "wilcoxon", [[.5,.825,.375,.5], [.525,.775,.325,.55]],
        {"decimals": 6}, 0.377964473009, 0.705456986111),
    "all tied": ("sign_test", [[5,5,5]], {"mu0": 5}, nan, nan),
    "correction stops at zero": ("runs_test", [[0,0,0,0,1,0,0,0,0,0]], {"correction": True}, 0, 1),
    "exact signs": ("sign_test", [POST, PRE], {"method": "exact"}, 2.30940107676, 0.03857421875),
    "exact, with ties": ("wilcoxon", [POST, PRE], {"method": "exact"}, 2.67026228935, 0.0048828125),
    "exact runs": (
        "runs_test", [[1]*6 + [0]*11],
        {"method": "exact"}, -3.73354977728, 0.000323206205559),
}
# fmt: on
