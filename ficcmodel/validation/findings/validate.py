"""The whole validation: every analysis of each division, and the findings that they raise."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from ficcmodel.base.arrays import as_date
from ficcmodel.base.notes import Note
from ficcmodel.validation.backtest.review import backtest_review
from ficcmodel.validation.challengers import benchmark
from ficcmodel.validation.data_notes import division_faults, in_print, margin_notes
from ficcmodel.validation.disclosures import compare_with_disclosures
from ficcmodel.validation.findings.check import CheckResult
from ficcmodel.validation.findings.diagnosis import Diagnosis, diagnose, explained
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.explanations.case import Case
from ficcmodel.validation.findings.published import published_gap
from ficcmodel.validation.findings.register import (
    Register,
    build_register,
    require_earlier,
    run_checks,
)
from ficcmodel.validation.findings.remedies import Trial, try_remedies
from ficcmodel.validation.findings.soundness import altered
from ficcmodel.validation.issue_risk.analysis import risks_not_in_var
from ficcmodel.validation.mortgage_durations import mbsd_durations
from ficcmodel.validation.parameter_review.review import parameter_review
from ficcmodel.validation.procyclicality import procyclicality
from ficcmodel.validation.sensitivity.analysis import sensitivity
from ficcmodel.validation.stress.definitions import load_library
from ficcmodel.validation.stress.program import stress_program
from ficcmodel.validation.study import Study


@dataclass(frozen=True, eq=False)
class Validation:
    """The results of the analyses by division, and the register of the checks on them."""

    evidence: dict[str, DivisionEvidence]
    register: Register
    diagnoses: dict[str, Diagnosis] = field(default_factory=dict, kw_only=True)


def validate(
    study: Study,
    *,
    divisions: Sequence[str] = (),
    previous: Register | None = None,
    published: pd.DataFrame | None = None,
    scenarios: Sequence[str | Path] = (),
) -> Validation:
    """Run every check on each of `divisions`, by default all of the study's.

    previous: an earlier review's register, whose findings are followed up.
    published: the clearing house's backtest results; by default the study's `disclosures` table.
    scenarios: YAML files of further stress scenarios.
    """
    inputs, files = study.inputs, tuple(map(str, scenarios))
    divisions = divisions or study.divisions
    as_of = as_date(max(study.run(division).days[-1] for division in divisions))
    if previous:
        require_earlier(previous, as_of)
    load_library(files)  # so that a faulty file stops the work before it starts
    published = inputs.tables.get("disclosures") if published is None else published
    evidence = {division: _evidence(study, division, files, published) for division in divisions}
    kinds = {"market": inputs.market.synthetic, "positions": inputs.synthetic_positions}
    diagnoses = {
        division: study.shared(_diagnosis, division, files).with_result(_published_gap(own))
        for division, own in evidence.items()
    }
    results = [result for own in diagnoses.values() for result in own.results]
    register = build_register(results, as_of, filter(kinds.get, kinds), previous)
    return Validation(evidence, register, diagnoses=diagnoses)


def _evidence(
    study: Study, division: str, files: tuple[str, ...], published: pd.DataFrame | None = None
) -> DivisionEvidence:
    return replace(
        basic_evidence(study, division, published),
        cycle=study.shared(procyclicality, division),
        stress=study.shared(stress_program, division, files),
        sensitivity=study.shared(sensitivity, division),
        review=study.shared(parameter_review, division),
    )


def _diagnosis(study: Study, division: str, files: tuple[str, ...]) -> Diagnosis:
    """Without the published results, which bear on one check only, so that every caller shares it."""
    evidence = _evidence(study, division, files)
    return diagnose(evidence, run_checks(evidence), lambda: study.shared(remedy_trials, division))


def _published_gap(evidence: DivisionEvidence) -> CheckResult:
    return explained(Case(evidence, list), published_gap.on(evidence))


def remedy_trials(study: Study, division: str) -> list[Trial]:
    """The result of `try_remedies`. Use this through `study.shared`."""
    run = study.run(division)
    return try_remedies(run, altered(run))


def basic_evidence(study: Study, division: str, published: pd.DataFrame | None = None) -> DivisionEvidence:
    """The evidence that needs no further margin run but that of the published quarters."""
    inputs = study.inputs
    faults = (*study.shared(division_faults, division), *inputs.market.notes, *inputs.notes)
    evidence = DivisionEvidence(
        study.run(division),
        _in_print(faults, inputs.files),
        _in_print(study.shared(margin_notes, division), inputs.files),
        study.shared(backtest_review, division),
        study.shared(benchmark, division),
        durations=study.shared(mbsd_durations) if division == "mbsd" else None,
        not_in_var=study.shared(risks_not_in_var) if division == "gsd" else None,
    )
    return (
        evidence if published is None else replace(evidence, disclosures=_beside(study, division, published))
    )


def _in_print(notes: Iterable[Note], files: Sequence[Path]) -> tuple[Note, ...]:
    return tuple(replace(note, message=in_print(note.message, files)) for note in notes)


def _beside(study: Study, division: str, published: pd.DataFrame) -> pd.DataFrame | str:
    """The comparison with the published quarters, or why there is none."""
    if study.inputs.market.synthetic:
        return "The market is synthetic, so its quarters cannot be compared with published ones."
    table = study.kept(
        ("disclosures", division, published.to_csv()),
        lambda: compare_with_disclosures(replace(study, divisions=(division,)), published),
    )
    if table.empty:
        return "The published results have no row for this division."
    if table["gap"].isna().all():
        return "No published quarter ends by the as-of date with positions and history for all its 12 months."
    return table
