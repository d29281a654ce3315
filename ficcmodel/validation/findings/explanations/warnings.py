"""Explanations of the findings on the data."""

from collections.abc import Callable

from ficcmodel.base.wording import counted, money, percent
from ficcmodel.validation.backtest import summarize
from ficcmodel.validation.findings import data
from ficcmodel.validation.findings.check import Check
from ficcmodel.validation.findings.explanations.case import Case, Explanation
from ficcmodel.validation.findings.reach import plain

_QUOTED = 2
_CONSEQUENCES = {
    data.stale_prices: ("Stale prices", "Stale prices understate both volatility and backtest losses."),
    data.missing_data: ("Missing data", "The model cannot measure a risk for which it has no data."),
    data.splits: (
        "Suspected splits",
        "A split taken for a real move inflates volatility and invents a loss or a gain.",
    ),
    data.irregular_prices: (
        "Gaps or jumps in prices",
        "If the values are wrong, so are the losses measured on those days.",
    ),
    data.fallbacks: (
        "Fallbacks and doubtful inputs",
        "If the stand-in is wrong, so are the margin and the losses measured.",
    ),
}


def _explanation(check: Check) -> Callable[[Case], Explanation]:
    def explain(case: Case) -> Explanation:
        """The warning that reaches furthest, and the margin that rests on it."""
        found = data.weighed(case.evidence, check)
        note, reach = found[0]
        subject, consequence = _CONSEQUENCES[check]
        title, effect = check.title, f"{consequence} How much margin rests on them cannot be told."
        if reach.is_measured:
            title = (
                f"{subject} touch {percent(reach.share, 0 if reach.share >= 0.1 else 1)} of "
                f"{'margin' if reach.margin > reach.value else 'gross value'}"
            )
            at_stake = reach.margin * summarize(case.run).mean_margin
            effect = (
                f"{consequence} About {money(at_stake)} of the average day's deposits rests on these data."
            )
        remedy = (
            "The correction concerns "
            f"{'at least ' * (len(found) > 1)}{counted(reach.securities, 'security', 'securities')}."
            * bool(reach.securities)
        )
        source = plain(case.evidence, note)
        cause = " ".join(plain(case.evidence, other) for other, _ in found[:_QUOTED])
        condition = data.extent(found)
        return Explanation(title, source, effect, remedy, cause=cause, condition=condition)

    return explain


EXPLANATIONS = {check: _explanation(check) for check in data.CHECKS}
