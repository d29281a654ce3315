"""The replica's backtest against the one that the clearing house published."""

from ficcmodel.base.wording import counted
from ficcmodel.validation.disclosures import gap_by_division
from ficcmodel.validation.findings.check import NOT_ASSESSED, Outcome, check, raised_if
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.outcomes import AREA, HORIZON


@check(
    "published-gap",
    AREA,
    "Coverage differs from the published figures",
    "The mean absolute gap to the published 12-month coverage is over {findings.largest_disclosure_gap}",
    "Find whether the positions or an assumed parameter explain the gap. Do not fit parameters to close it.",
    rests_on=HORIZON,
)
def published_gap(evidence: DivisionEvidence) -> Outcome:
    """The replica against the clearing house's own backtest."""
    if isinstance(evidence.disclosures, str):
        return NOT_ASSESSED, evidence.disclosures
    gap = gap_by_division(evidence.disclosures).iloc[0]
    text = (
        f"Over {counted(int(gap['quarters']), 'quarter')}, the replica's 12-month coverage is on average "
        f"{100 * gap['mean_absolute_gap']:.2f} percentage points from the published figure."
    )
    if gap["quarters"] > 1:
        text += (
            f" A constant guess, the median published figure, is {100 * gap['constant_gap']:.2f} points away, so the "
            f"replica does {'better' if gap['mean_absolute_gap'] < gap['constant_gap'] else 'no better'} than that."
        )
    return raised_if(
        gap["mean_absolute_gap"] > evidence.value("findings.largest_disclosure_gap"), "low", text
    )
