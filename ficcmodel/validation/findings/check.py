"""A check, and what comes of running it."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ficcmodel.base.wording import first_few, listing
from ficcmodel.inputs.tables.core import DIVISIONS
from ficcmodel.validation.findings.evidence import DivisionEvidence

RAISED = ("high", "medium", "low")
CLEAR, NOT_ASSESSED = "clear", "not_assessed"
NOT_APPLICABLE = "not_applicable"
Outcome = tuple[str, str]
"""A severity, `CLEAR`, `NOT_ASSESSED` or `NOT_APPLICABLE`; and the evidence for it, or the reason."""


@dataclass(frozen=True)
class CheckResult:
    """One check on one division. It is a finding if `outcome` is a severity, unless it is `part_of` another.

    `evidence` is the condition found, and `recommendation` the remedy. Once a finding is explained, it has a `cause`
    and an `effect`; `source` is the cause in one sentence, `brief` sums the finding up for the opinion, and `action`
    is what must be done. A check that had nothing to test is not assessed, and `applies` is False.
    """

    id: str
    division: str
    area: str
    title: str
    criterion: str
    outcome: str
    evidence: str
    recommendation: str
    cause: str = ""
    effect: str = ""
    brief: str = ""
    action: str = ""
    part_of: str = ""
    source: str = ""
    applies: bool = True


@dataclass(frozen=True)
class Check:
    """`key` makes the finding's id, which earlier packs hold: never change or reuse one.

    criterion: when the finding is raised, with `{parameter}` for each threshold.
    rests_on: the horizon parameter of the test behind the check. If that horizon is too short, the test is too
    easy, and passing it clears nothing.
    """

    key: str
    area: str
    title: str
    criterion: str
    recommendation: str
    judge: Callable[[DivisionEvidence], Outcome]
    divisions: tuple[str, ...] = DIVISIONS
    rests_on: str = ""

    def id(self, division: str) -> str:
        """The id of this check's finding on a division."""
        return f"{division}-{self.key}".upper()

    def on(self, evidence: DivisionEvidence) -> CheckResult:
        """Run the check."""
        run = evidence.run
        outcome, text = self.judge(evidence)
        least = evidence.value("findings.minimum_horizon_days")
        if outcome == CLEAR and self.rests_on and evidence.lowest(self.rests_on) < least:
            outcome, text = (
                NOT_ASSESSED,
                "The test's horizon is too short to clear this check.",
            )
        criterion = re.sub(
            r"\{(.+?)\}", lambda name: run.parameters.show(name[1], evidence.as_of), self.criterion
        )
        name, applies = self.id(run.division), outcome != NOT_APPLICABLE
        texts = (
            self.area,
            self.title,
            criterion,
            outcome if applies else NOT_ASSESSED,
            text,
            self.recommendation,
        )
        return CheckResult(name, run.division, *texts, applies=applies)


def check(
    key: str,
    area: str,
    title: str,
    criterion: str,
    recommendation: str,
    *,
    divisions: tuple[str, ...] = DIVISIONS,
    rests_on: str = "",
) -> Callable[[Callable[[DivisionEvidence], Outcome]], Check]:
    """Make a `Check` of the function that judges it."""
    return lambda judge: Check(key, area, title, criterion, recommendation, judge, divisions, rests_on)


def raised_if(condition: object, severity: str, evidence: str) -> Outcome:
    """A finding of that severity if `condition` holds. `evidence` must be true either way."""
    return (severity if condition else CLEAR), evidence


def excerpt(items: Iterable[object], separator: str = ", ", most: int = 3) -> str:
    """The first items of some evidence, and a count of the rest."""
    names = list(items)
    return listing(names) if len(names) <= most and separator == ", " else first_few(names, most, separator)
