"""The annual parameter review's conclusion in words."""

from ficcmodel.base.wording import first_few
from ficcmodel.compat import moved_names
from ficcmodel.reporting.common import formats
from ficcmodel.validation.parameter_review import proposal
from ficcmodel.validation.parameter_review.recommendation import SLIGHT
from ficcmodel.validation.parameter_review.review import Review


def verdict_text(review: Review) -> str:
    """What to change, what is left unresolved, and whether GSD's floor is too low for hedged books."""
    floor = review.floor
    return _advice(review) + (f" {floor.conclusion}" if floor and floor.falls_short else "")


def _advice(review: Review) -> str:
    if not review.assessed:
        also = " Without Backtesting Charges, deposits miss the target." * review.misses_target
        return f"Not assessed: these data can test no parameter.{also}"
    said = [f"We propose {proposal.in_words(review) if review.changes else 'no change'}."]
    if review.is_backtested:
        said += _coverage(review)
    said += _unresolved(review)
    if unsettled := [f"“{found.title}”" for found in review.assessed if found.unsettled]:
        said.append(f"The two parts of the period disagree on {first_few(unsettled, 3)}.")
    if review.misses_with_cost:
        said.append("With the modelled cost of liquidation added to each loss, the period misses the target.")
    return " ".join(said)


def _unresolved(review: Review) -> list[str]:
    """Why no change is proposed for a shortfall, and what would have been enough."""
    if not review.unresolved:
        return []
    enough = [found for found in review.unresolved if found.hindsight is not None]
    if not enough:
        return ["No other level passes our tests."]
    slight = all(found.obstacle == SLIGHT for found in enough)
    why = "too few deficiencies support it" if slight else "that is known only in hindsight"
    return [
        f"Another level would have met the target on the losses that its parameter is meant to cover, but {why}."
    ]


def _coverage(review: Review) -> list[str]:
    early, late = (formats.percent(part.coverage, 2) for part in review.current)
    verdict = {
        (False, False): "meets the target",
        (True, False): "misses the target in sample",
        (False, True): "misses the target out of sample",
        (True, True): "misses the target in both",
    }[review.missed[0], review.missed[1]]
    said = [
        f"Without Backtesting Charges, the current values covered {early} of days in sample and {late} out of "
        f"sample, which {verdict}."
    ]
    if review.outliers:
        said.append(
            "That is lower than chance explains."
            if len(review.current[0].days) == 1
            else f"Coverage in {formats.counted(len(review.outliers), 'portfolio')} is lower than chance explains."
        )
    if review.changes:
        said.append(
            f"Out of sample, the proposal moves deposits by {formats.show(review.margin_change, 'signed_percent2')} "
            f"and covers {formats.percent(review.proposed[1].coverage, 2)}."
        )
    return said


__getattr__ = moved_names(__name__)
