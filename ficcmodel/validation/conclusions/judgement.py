"""A validator's own judgement: other thresholds for the findings, and findings that no check raises."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from ficcmodel.base.errors import InputError, suggestion
from ficcmodel.parameters import Parameters, load_parameters
from ficcmodel.validation.findings.check import CheckResult
from ficcmodel.validation.findings.diagnosis import diagnose
from ficcmodel.validation.findings.register import Register, build_register, run_checks
from ficcmodel.validation.findings.validate import Validation

AREA = "Validator's judgement"


class _Added(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)

    division: str
    key: str = Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9 _-]*$")
    severity: Literal["high", "medium", "low", "clear"]
    title: str = Field(min_length=1)
    condition: str = Field(min_length=1)
    remedy: str = Field(min_length=1)
    cause: str = ""
    effect: str = ""


def added_checks(added: Iterable[Mapping[str, Any]], divisions: Sequence[str]) -> list[CheckResult]:
    """The validator's findings as results of checks. Their ids read `GSD-ADDED-KEY`, which no shipped check has."""
    results: dict[str, CheckResult] = {}
    for number, entry in enumerate(added, 1):
        try:
            own = _Added.model_validate(entry)
        except ValidationError as error:
            first = error.errors()[0]
            place = "".join(f"`{part}`: " for part in first["loc"])
            raise InputError(f"Added finding {number}: {place}{first['msg']}.") from None
        division = own.division.lower()
        name = re.sub("[ _]", "-", f"{division}-added-{own.key}").upper()
        if division not in divisions:
            raise InputError(
                f"Added finding {number} is on {own.division!r}, which the review does not cover."
            )
        if name in results:
            raise InputError(f"Added finding {number} has the key {own.key!r} of an earlier one.")
        texts = own.title, "The validator raises it", own.severity, own.condition, own.remedy
        results[name] = CheckResult(name, division, AREA, *texts, cause=own.cause, effect=own.effect)
    return list(results.values())


def with_thresholds(parameters: Parameters, thresholds: Mapping[str, Any]) -> Parameters | None:
    """`parameters` with other `findings.*` values; None if there are none.

    Any other parameter is refused, since the analyses that read it are not run again.
    """
    known = [name for name in parameters if name.startswith("findings.")]
    for name in thresholds:
        if name not in known:
            hint = suggestion(name, known) or " Change any other parameter for the whole study."
            raise InputError(f"{name!r} is not one of the findings' thresholds.{hint}")
    return load_parameters((), thresholds, parameters.rules_as_of, base=parameters) if thresholds else None


def judged(
    found: Validation, parameters: Parameters | None, added: list[CheckResult], previous: Register | None
) -> Validation:
    """The same evidence under the result of `with_thresholds`, with the `added` findings beside the checks'."""
    if parameters is None and not added:
        return found
    evidence, diagnoses = dict(found.evidence), dict(found.diagnoses)
    if parameters is not None:
        for division, own in found.evidence.items():
            evidence[division] = changed = replace(own, run=own.run.with_parameters(parameters))
            tried = diagnoses[division].trials
            diagnoses[division] = diagnose(changed, run_checks(changed), tried.copy if tried else None)
    inputs = next(iter(evidence.values())).run.inputs
    kinds = {"market": inputs.market.synthetic, "positions": inputs.synthetic_positions}
    results = [*(result for own in diagnoses.values() for result in own.results), *added]
    register = build_register(results, found.register.as_of, filter(kinds.get, kinds), previous)
    return Validation(evidence, register, diagnoses=diagnoses)
