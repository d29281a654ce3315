"""The validator on a small study, and whether it says what it should."""

import re
from dataclasses import dataclass, replace
from functools import cache

from benchmarks.detection import studies
from benchmarks.detection.defects import SEED, Defect
from ficcmodel.deposits.engine import amount
from ficcmodel.validation.backtest.review import backtest_review
from ficcmodel.validation.challengers import benchmark
from ficcmodel.validation.findings.diagnosis import diagnose
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.opinion import opinions
from ficcmodel.validation.findings.register import Register, build_register, run_checks
from ficcmodel.validation.findings.remedies import as_run
from ficcmodel.validation.findings.validate import basic_evidence
from ficcmodel.validation.statistics.battery import Assessment
from ficcmodel.validation.stress.program import stress_program
from ficcmodel.validation.study import Study


@dataclass(frozen=True)
class Verdict:
    """The validator's findings on one study, and the coverage on which the naive validator goes.

    var_charge: dollars, summed over the days and portfolios.
    """

    register: Register
    coverage: float
    below_target: bool
    var_charge: float


@dataclass(frozen=True)
class Detection:
    """`raised`: the finding is high or medium, and the sound model does not have it.

    size: the VaR Charges as a share of those of the sound model, less one.
    """

    verdict: Verdict
    opinion: str
    size: float
    raised: bool
    right_cause: bool
    right_opinion: bool

    @property
    def found(self) -> bool:
        """Whether the finding, cause and opinion are all those stated."""
        return self.raised and self.right_cause and self.right_opinion


def validated(study: Study, *, stress: bool) -> Verdict:
    """The checks that rest on the backtest, the challengers and, if asked, the stress test. No remedy is rerun."""
    (division,) = study.divisions
    evidence = basic_evidence(study, division)
    if stress:
        evidence = replace(evidence, stress=study.shared(stress_program, division))
    results = diagnose(evidence, run_checks(evidence), lambda: [as_run(evidence.run)]).results
    backtest, charge = (
        evidence.backtest.assessment,
        float(amount(evidence.run, "var_charge")[evidence.run.first :].sum()),
    )
    return Verdict(
        build_register(results, studies.END.item()), backtest.coverage, not backtest.meets_target, charge
    )


def high_findings(study: Study) -> tuple[list[str], Assessment]:
    """The checks that are high, and the backtest. Only the analyses behind a check that can be high are run."""
    (division,) = study.divisions
    backtest, challengers, stress = (
        analysis(study, division) for analysis in (backtest_review, benchmark, stress_program)
    )
    evidence = DivisionEvidence(study.run(division), (), (), backtest, challengers, stress=stress)
    return [result.id for result in run_checks(evidence) if result.outcome == "high"], backtest.assessment


@cache
def sound_study(division: str) -> Study:
    """The study in which defects are planted. They reuse its results where they can."""
    return studies.study(division, SEED)


@cache
def sound(division: str, *, stress: bool) -> Verdict:
    """The verdict on that study."""
    return validated(sound_study(division), stress=stress)


def detect(defect: Defect) -> Detection:
    """Plant a defect and validate. The stress test is run only for a defect in the fund."""
    name, stress = f"{defect.division.upper()}-{defect.finding}", defect.finding == "COVER-ONE"
    base = sound(defect.division, stress=stress)
    before = [own.id for own in base.register.findings if own.severity != "low"]
    with defect.plant(sound_study(defect.division)) as spoilt:
        verdict = validated(spoilt, stress=stress)
    opinion = next(
        own for own in opinions(verdict.register, defect.division) if own.subject == defect.subject
    )
    finding = next((own for own in opinion.findings if own.id == name), None)
    return Detection(
        verdict,
        opinion.rating,
        verdict.var_charge / base.var_charge - 1,
        raised=finding is not None and name not in before,
        right_cause=finding is not None and bool(re.search(defect.cause, finding.cause)),
        right_opinion=opinion.rating == defect.opinion,
    )
