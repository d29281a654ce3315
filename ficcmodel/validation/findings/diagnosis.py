"""One division's checks, joined into events and explained."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import pandas as pd

from ficcmodel.validation.findings import causes, soundness
from ficcmodel.validation.findings.advice import remedy_table
from ficcmodel.validation.findings.check import RAISED, CheckResult
from ficcmodel.validation.findings.episodes import Episode, Stretch
from ficcmodel.validation.findings.events import events, symptoms
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.explanations import (
    calculation,
    comparisons,
    deficiencies,
    design,
    stress,
    warnings,
)
from ficcmodel.validation.findings.explanations.case import Case, Explanation
from ficcmodel.validation.findings.remedies import Trial, try_remedies

EXPLANATIONS: dict[str, Callable[[Case], Explanation]] = {
    check.key.upper(): explain
    for module in (calculation, comparisons, deficiencies, design, stress, warnings)
    for check, explain in module.EXPLANATIONS.items()
}
"""By check. Those that lead an event are explained by `deficiencies.event`."""


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """One division's checks, explained.

    remedies: by the id of a finding on coverage, its days and their `remedy_table`.
    episodes: `episode_table`. trials: `try_remedies`, if any finding called for it.
    """

    results: list[CheckResult]
    remedies: dict[str, tuple[Stretch, pd.DataFrame]]
    episodes: pd.DataFrame
    trials: list[Trial] = field(default_factory=list)

    def with_result(self, result: CheckResult) -> "Diagnosis":
        """This diagnosis with one check's result replaced."""
        return replace(self, results=[result if own.id == result.id else own for own in self.results])


def diagnose(
    evidence: DivisionEvidence, results: list[CheckResult], trials: Callable[[], list[Trial]] | None = None
) -> Diagnosis:
    """Join the checks that one event raised, and explain the findings. Remedies are tried only if one needs them.

    trials: gives the result of `try_remedies`, where the caller keeps it.
    """
    case = Case(evidence, trials or (lambda: try_remedies(evidence.run, soundness.altered(evidence.run))))
    by_id, remedies, found = {result.id: result for result in results}, {}, events(evidence, results)
    for lead, (stretch, parts) in found.items():
        gravest = min((by_id[name] for name in (lead, *parts)), key=lambda own: RAISED.index(own.outcome))
        remedies[lead] = stretch, remedy_table(case.trials, stretch, evidence)
        told = deficiencies.event(case, by_id[lead], gravest, parts, *remedies[lead]).of(by_id[lead])
        by_id[lead] = replace(told, outcome=gravest.outcome)
    leads = {name: lead for lead, (_, parts) in found.items() for name in parts}
    leads |= symptoms(evidence, by_id, leads)
    by_id |= {name: explained(case, by_id[name]) for name in by_id if name not in (*found, *leads)}
    for name, lead in leads.items():
        shared = {
            text: getattr(by_id[lead], text)
            for text in ("source", "cause", "effect", "recommendation", "action")
        }
        by_id[name] = replace(by_id[name], part_of=lead, **shared)
    return Diagnosis(list(by_id.values()), remedies, episode_table(case), case.tried)


def explained(case: Case, result: CheckResult) -> CheckResult:
    """A check's result, with its cause, effect and remedy if it is a finding."""
    if result.outcome not in RAISED:
        return result
    return EXPLANATIONS[result.id.partition("-")[2]](case).of(result)


def episode_table(case: Case) -> pd.DataFrame:
    """One row an episode, the largest first: the fields of `Episode`, and the `cause` of each material one."""
    found = case.evidence.episodes
    table = pd.DataFrame([vars(episode) for episode in found], columns=list(Episode.__dataclass_fields__))
    named = [
        causes.main_source(causes.attributed(case.run, case.short_in(own))) if own.is_material else ""
        for own in found
    ]
    return table.assign(cause=named)
