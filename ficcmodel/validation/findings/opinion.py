"""The validator's opinion on each division: its margin model, and apart from that the size of its fund."""

from dataclasses import dataclass
from typing import Literal

from ficcmodel.base.wording import listing
from ficcmodel.validation.findings import implementation, outcomes, robustness, soundness
from ficcmodel.validation.findings.check import NOT_ASSESSED, RAISED
from ficcmodel.validation.findings.register import Finding, Register, tally

Rating = Literal["fit for use", "fit with conditions", "not fit", "not assessed"]
MODEL, FUND = "margin model", "fund size"
_SUBJECTS = {MODEL: "{}'s margin model", FUND: "The size of {}'s fund"}
RATINGS = {
    MODEL: {
        "not fit": "not fit for use",
        "fit with conditions": "fit for use, with conditions",
        "fit for use": "fit for use",
        "not assessed": "not assessed",
    },
    FUND: {
        "not fit": "not adequate",
        "fit with conditions": "adequate, with conditions",
        "fit for use": "adequate",
        "not assessed": "not assessed",
    },
}
"""By subject, each rating in words, the gravest first."""


@dataclass(frozen=True)
class Opinion:
    """`basis` is the evidence of the deciding check, or why there is none. `findings` are the high and medium ones
    outstanding: each is a condition of use, or a reason against it."""

    division: str
    subject: str
    rating: Rating
    basis: str
    findings: tuple[Finding, ...]

    @property
    def sentence(self) -> str:
        """The rating in words."""
        return f"{_SUBJECTS[self.subject].format(self.division.upper())} is {RATINGS[self.subject][self.rating]}."

    @property
    def reasons(self) -> list[str]:
        """What each finding found, in a few sentences."""
        return [
            f"{finding.title}, as an earlier review found; this one could not reassess it."
            if finding.status == "not_reassessed"
            else finding.brief or f"{finding.title}. {finding.evidence}"
            for finding in self.findings
        ]

    @property
    def conditions(self) -> list[str]:
        """What must be done about each finding."""
        return [finding.action or finding.recommendation for finding in self.findings]


def opinions(register: Register, division: str) -> tuple[Opinion, Opinion]:
    """The opinions on the margin model and on the fund's size.

    Each is `not fit` with a high finding of its own outstanding. Otherwise it is `not assessed` if its deciding
    check, of coverage or of Cover 1, had no evidence; `fit with conditions` with a medium finding; else `fit for use`.
    A test over too short a horizon, by its setting or by its P&L, is a fault of the evidence, so it leaves what it
    tests not assessed.
    """
    grave = [finding for finding in register.leading(division) if finding.severity != "low"]
    results = {result.id: result for result in register.checks}
    of_tests = soundness.tested_horizon.id(division), implementation.tested_pnl.id(division)

    def opinion(subject: str, deciding: str) -> Opinion:
        own = tuple(finding for finding in grave if finding.is_on_fund == (subject == FUND))
        result = results.get(deciding)
        rating: Rating = "fit with conditions" if own else "fit for use"
        high = {finding.id for finding in own if finding.severity == "high"}
        if high.difference(of_tests):
            rating = "not fit"
        elif result is None or result.outcome == NOT_ASSESSED or of_tests[1] in high:
            rating = "not assessed"
        if result is None:
            return Opinion(division, subject, rating, "The test was not run.", own)
        told = result.brief and deciding in (finding.id for finding in own)
        return Opinion(division, subject, rating, "" if told else result.evidence, own)

    return opinion(MODEL, outcomes.coverage.id(division)), opinion(FUND, robustness.cover_one.id(division))


def verdict_text(register: Register, division: str) -> str:
    """The two opinions, the number of findings, and how much could not be checked."""
    severities = [finding.severity for finding in register.leading(division)]
    found = listing(f"{severities.count(level)} {level}" for level in RAISED if level in severities)
    counts = tally(result for result in register.checks if result.division == division)
    sentences = [*(own.sentence for own in opinions(register, division)), f"Findings outstanding: {found}."]
    if counts["missing"]:
        sentences.append("{missing} of {checks} checks could not be assessed.".format(**counts))
    return " ".join(sentences)
