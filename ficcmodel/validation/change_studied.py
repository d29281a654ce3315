"""The change of an impact study: the one given, the review's proposal, the findings' remedy or an example."""

from dataclasses import replace
from typing import Any

from ficcmodel.parameters import load_parameters
from ficcmodel.validation.backtest.review import backtest_review
from ficcmodel.validation.findings import outcomes, soundness
from ficcmodel.validation.findings.advice import remedy_table
from ficcmodel.validation.findings.check import RAISED
from ficcmodel.validation.findings.events import events
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.validate import remedy_trials
from ficcmodel.validation.impact import ChangeImpact, ParameterChange, Remedy, comparison, impact
from ficcmodel.validation.parameter_review.proposal import proposed_change
from ficcmodel.validation.parameter_review.review import parameter_review
from ficcmodel.validation.study import Study

_LEADS = (outcomes.coverage, outcomes.yearly_coverage, outcomes.episode)


def advised_remedy(study: Study, division: str) -> Remedy | None:
    """The remedy advised for the gravest finding on coverage that has one; of equals, that with the largest losses.

    It needs only the backtest and the parameter review. Use this through `study.shared`.
    """
    backtest, review = study.shared(backtest_review, division), study.shared(parameter_review, division)
    evidence = DivisionEvidence(study.run(division), (), (), backtest, review=review)
    results = {check.id(division): check.on(evidence) for check in _LEADS}
    found = []
    for lead, (stretch, parts) in events(evidence, list(results.values())).items():
        trials = study.shared(remedy_trials, division)
        table = remedy_table(trials, stretch, evidence)
        rows, gravity = (
            table.to_dict("records"),
            min(RAISED.index(results[n].outcome) for n in (lead, *parts)),
        )
        for trial, row in zip(trials, rows, strict=True):
            if row["advised"]:
                remedy = Remedy(trial.title, trial.parameter, trial.value, stretch.during, rows[0], row)
                found.append(((gravity, -rows[0]["total_deficiency"]), remedy))
    return min(found, key=lambda pair: pair[0])[1] if found else None


def advised_change(study: Study, divisions: tuple[str, ...]) -> ParameterChange | None:
    """The model as run, against each division's remedy applied to every day; None if no remedy is advised."""
    remedies = {name: own for name in divisions if (own := study.shared(advised_remedy, name))}
    after = study.parameters
    for division, remedy in remedies.items():
        if remedy.parameter:
            after = after.overlaid({remedy.parameter: remedy.value})
        else:
            shipped = load_parameters()
            restored = {name: shipped[name] for name in soundness.altered(study.run(division))}
            after = replace(after, definitions={**after.definitions, **restored})
    return ParameterChange(study.parameters, after, remedies=remedies) if remedies else None


def impacts_of(
    study: Study, divisions: tuple[str, ...], *asked: Any
) -> tuple[ParameterChange, dict[str, ChangeImpact]]:
    """A change and its impact on each division. `asked` is the files, overrides and rule date of `comparison`.

    With none it is the review's proposal, or else the remedies that the findings advise, or else the example. A pack
    computes each impact once; elsewhere none is kept, since an overlay file may change between two calls.
    """
    compared = _compared(study, divisions, asked)
    return compared, {
        name: study.shared(_impact, name, divisions, asked)
        if study.scratch
        else impact(study, name, compared)
        for name in divisions
    }


def _compared(study: Study, divisions: tuple[str, ...], asked: tuple[Any, ...]) -> ParameterChange:
    compared = comparison(study.parameters, max(study.run(name).days[-1] for name in divisions), *asked)
    if not compared.is_example:
        return compared
    return proposed_change(study, divisions) or advised_change(study, divisions) or compared


def _impact(study: Study, division: str, divisions: tuple[str, ...], asked: tuple[Any, ...]) -> ChangeImpact:
    return impact(study, division, _compared(study, divisions, asked))
