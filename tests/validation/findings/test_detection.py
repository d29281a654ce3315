"""A quick part of `benchmarks.detection`, and the wording of the findings that its defects raise."""

import re

import pytest

from benchmarks.detection.defects import DEFECTS
from benchmarks.detection.trial import detect, sound
from ficcmodel.validation.findings import outcomes
from ficcmodel.validation.findings.diagnosis import EXPLANATIONS
from ficcmodel.validation.findings.register import CHECKS

QUICK = (
    "The backtest takes one day's P&L",
    "Interest rates have the wrong sign",
    "The VaR Floor is dropped",
    "Volatility is 40 days old",
    "An assumed haircut is 2%, not 20%",
    "A four-for-one split is not adjusted",
)
TOOL_TEXT = (
    r"--\w|\w\.(csv|yaml)|[a-z]_[a-z]|[a-z]{3}\.[a-z]{3}|(GSD|MBSD|NSCC)-[A-Z]|\d{4}-\d\d-\d\d|\bnan\b"
)


@pytest.mark.parametrize("name", QUICK)
def test_a_planted_defect_gives_its_finding_cause_and_opinion(name):
    (defect,) = (own for own in DEFECTS if own.name == name)
    result = detect(defect)
    assert (result.raised, result.right_cause, result.opinion) == (True, True, defect.opinion)
    assert not result.verdict.below_target, "coverage alone would have missed it"
    for finding in result.verdict.register.findings:
        texts = finding.evidence, finding.source, finding.cause, finding.effect, finding.recommendation
        assert all(text.endswith((".", ".”")) for text in texts), finding
        assert not re.search(TOOL_TEXT, " ".join([finding.title, *texts, finding.brief])), finding


def test_a_dropped_floor_is_priced_at_what_it_took_from_the_charge():
    (defect,) = (own for own in DEFECTS if own.name == "The margin floor is dropped")
    result = detect(defect)
    (finding,) = (own for own in result.verdict.register.findings if own.id == "NSCC-FLOORS")
    assert f"takes {1 / (1 + result.size) - 1:.1%} more margin" in finding.recommendation


@pytest.mark.parametrize("division", ["gsd", "mbsd", "nscc"])
def test_the_sound_model_is_replicated_and_has_only_low_findings(division):
    register = sound(division, stress=False).register
    assert {finding.severity for finding in register.findings} == {"low"}
    (replication,) = (own for own in register.checks if own.id.endswith("REPLICATION"))
    assert "to the dollar" in replication.evidence


def test_every_check_has_an_explanation():
    events = (outcomes.coverage, outcomes.yearly_coverage, outcomes.episode)
    assert set(EXPLANATIONS) == {check.key.upper() for check in CHECKS if check not in events}
