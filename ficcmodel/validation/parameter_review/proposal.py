"""The review's proposal as a comparison, an overlay file and a draft notice. None touches `params/`."""

from collections.abc import Iterable, Sequence

import numpy as np
import yaml

from ficcmodel.base.arrays import as_date, as_day
from ficcmodel.base.wording import counted, listing
from ficcmodel.inputs.calendars import business_days, is_open
from ficcmodel.parameters import Parameters, units
from ficcmodel.validation.impact import ParameterChange
from ficcmodel.validation.parameter_review.review import Review, parameter_review, proposed_values
from ficcmodel.validation.study import Study

_SOURCE = "Proposed by the annual parameter review"


def notice_dates(as_of: np.datetime64, notice_days: int) -> tuple[np.datetime64, np.datetime64]:
    """The first Business Day after `as_of`, and the day `notice_days` Business Days after that.

    Only days on which the bond market, the stock exchange and the Federal Reserve are all open count.
    """
    days = business_days(as_of + 1, as_of + (2 * notice_days + 30))
    days = days[is_open(days, "equity") & is_open(days, "fed")]
    return as_day(days[0]), as_day(days[notice_days])


def in_words(review: Review) -> str:
    """Such as `to change “VaR look-back” from 10 years to 5 years`."""
    unit = dict(zip(review.inventory["parameter"], review.inventory["unit"], strict=True))
    named = [found for found in review.changes if found.name in review.trials or len(review.changes) == 1]
    moves = [
        f"“{found.title}” from {units.show(found.current, unit[found.name])} to "
        f"{units.show(found.proposed, unit[found.name])}"
        for found in named
    ]
    if others := len(review.changes) - len(named):
        moves.append(
            f"{counted(others, 'bid-ask rate or volume', 'bid-ask rates or volumes')} to match observations"
        )
    return f"to change {listing(moves)}"


def _no_change(reviews: Sequence[Review]) -> str:
    assessed = any(review.assessed for review in reviews)
    return f"The annual parameter review {'proposes no change' if assessed else 'could assess no parameter'}"


def overlay_text(reviews: Sequence[Review], effective: np.datetime64, basis: str) -> str:
    """YAML that `--params` loads. Each change applies from `effective`; `basis` says what data it rests on."""
    changes = {
        found.name: {"values": [{"from": as_date(effective), "value": found.proposed, "source": _SOURCE}]}
        for review in reviews
        for found in review.changes
    }
    if not changes:
        return f"# {_no_change(reviews)}.\n"
    return f"# The annual parameter review's proposal. Load it with --params.\n# {basis}\n" + yaml.safe_dump(
        changes, sort_keys=False
    )


def notice_text(
    reviews: Sequence[Review],
    parameters: Parameters,
    issued: np.datetime64,
    effective: np.datetime64,
    basis: str,
) -> str:
    """A draft Important Notice in Markdown. `basis` says what data it rests on."""
    lines = [
        "# DRAFT Important Notice",
        "",
        f"A draft for review, not issued by DTCC, FICC or NSCC. {basis}",
        "",
    ]
    changed = [review for review in reviews if review.changes]
    if not changed:
        return "\n".join([*lines, f"{_no_change(reviews)}, so there is nothing to announce.", ""])
    days = parameters.value("review.notice_days", issued)
    lines += [
        f"- Date: {issued}",
        f"- Effective: {effective}",
        f"- To: Members of {', '.join(review.division.upper() for review in changed)}",
        "- Subject: Changes to Clearing Fund parameters",
        "",
        "After the annual review, these parameters change on the effective date. If this notice is issued",
        f"later, move that date so that it stays at least {days} Business Days away.",
    ]
    for review in changed:
        lines += ["", f"## {review.division.upper()}", "", "| Parameter | Now | New |", "|---|---|---|"]
        for found in review.changes:
            unit = parameters[found.name].unit
            lines.append(
                f"| {found.title} | {units.show(found.current, unit)} | {units.show(found.proposed, unit)} |"
            )
        (_, before), (_, after) = review.current, review.proposed
        lines += [
            "",
            f"From {review.split.check[0]} to {review.split.check[-1]}, the changes together would have moved total",
            f"deposits, before Backtesting Charges, by {after.margin / before.margin - 1:+.2%}.",
            "The effect differs from Member to Member.",
        ]
    return "\n".join([*lines, ""])


def proposed_change(study: Study, divisions: Iterable[str]) -> ParameterChange | None:
    """The two sides of the reviews' proposal, both under the rulebook that they replayed; None if there is none."""
    reviews = [review for name in divisions if (review := study.shared(parameter_review, name)).changes]
    if not reviews:
        return None
    before = study.parameters.pinned(max(review.rulebook for review in reviews))
    return ParameterChange(before, before.overlaid(proposed_values(reviews), _SOURCE), is_proposal=True)
