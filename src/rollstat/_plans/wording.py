"""What a test claims and assumes, in words, for the summaries of its results."""

from typing import Any, NamedTuple

INDEPENDENT = "The values are independent, which metrics and returns seldom are."
_ROBUST = {
    False: "The values are independent and their variance is steady. Metrics and returns "
    "are seldom so: give robust=True for those.",
    True: "Any dependence is short beside the sample. Changing volatility is allowed for.",
    "hc3": "The residuals are independent. Changing volatility is allowed for.",
    "newey-west": "The residuals depend on each other only within the lookahead, and the sample "
    "is long. In a short one it rejects too often; robust=True does not.",
}


class Wording(NamedTuple):
    title: str
    null: str
    alternative: str
    # From the name of a detail to what it estimates. Any confidence interval is for the first.
    estimates: dict[str, str]
    assumptions: str

    def of_differences(self) -> "Wording":
        """For a paired test, which must not read as a comparison of two figures."""
        null, other = (sentence.replace(" is ", " of x - y is ", 1) for sentence in self[1:3])
        title = f"{self.title}, for the differences x - y"
        return self._replace(title=title, null=null, alternative=other)


def about(
    title: str, subject: str, value: float | str, side: int, detail: str | None, assumptions: str
) -> Wording:
    """The wording for a test that `subject`, of which a `detail` may be the estimate, has some
    `value`."""
    value = value if isinstance(value, str) else f"{value:.15g}"
    null, other = (
        f"{subject} is {value}.",
        f"{subject} is {('not', 'above', 'below')[side]} {value}.",
    )
    return Wording(title, null, other, {detail: subject} if detail else {}, assumptions)


def of_dependence(options: dict[str, Any]) -> str:
    """The assumptions of a test that takes `robust`."""
    return _ROBUST[options.get("robust", False)]


def of_unit_root(options: dict[str, Any]) -> str:
    levels = (
        "The values are levels, such as log prices, and the lags cover any dependence in their "
    )
    if options.get("method") == "finite":
        return f"{levels}changes. The p-value is too small where that dependence is strong."
    return f'{levels}changes. The p-value needs some hundreds of values; method="finite" does not.'
