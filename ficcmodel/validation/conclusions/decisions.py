"""The one list of decisions: on each high or medium finding, and on what the parameter review proposes."""

from collections.abc import Iterator

import pandas as pd

from ficcmodel.base.wording import money
from ficcmodel.parameters import units
from ficcmodel.validation.conclusions import holder
from ficcmodel.validation.conclusions.priorities import LETTERS, fitted
from ficcmodel.validation.conclusions.standing import each, is_one_holder
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.validate import Validation

_COLUMNS = ["origin", "division", "title", "decision"]


def of_findings(priorities: pd.DataFrame, is_named: bool) -> pd.DataFrame:
    """A row a different decision on a division, with the numbered titles of its findings, and with `is_named` their
    division."""
    names = priorities["division"].str.upper() + ": " if is_named else ""
    titled = priorities.assign(title=priorities["number"].astype(str) + ". " + names + priorities["title"])
    rows = titled.groupby(["division", "decision"], sort=False)["title"].agg(". ".join).reset_index()
    return rows.assign(origin="finding")[_COLUMNS]


def decisions(found: Validation, priorities: pd.DataFrame) -> pd.DataFrame:
    """One row a decision: its `origin`, `division`, the `title` of what it answers, and the `decision` itself."""
    is_named, rows = len(found.evidence) > 1, []
    for name, own in found.evidence.items():
        further = _coming_rules(found, name) if is_one_holder(own) else _proposals(own)
        for origin, title, decision in further:
            heading = f"{name.upper()}: " * is_named + title
            rows.append(
                (origin, name, fitted(heading, LETTERS["title"]), fitted(decision, LETTERS["decision"]))
            )
    listed = of_findings(priorities, is_named).to_numpy().tolist() if len(priorities) else []
    return pd.DataFrame([*listed, *_remainder(found, priorities), *rows], columns=_COLUMNS)


def _remainder(found: Validation, priorities: pd.DataFrame) -> Iterator[tuple[str, str, str, str]]:
    """One decision on the largest deficiencies that are left where the remedy advised is not enough."""
    left: dict[str, float] = {}
    for name, own in found.diagnoses.items():
        for finding, (_, table) in own.remedies.items():
            if finding in set(priorities["id"]) and not is_one_holder(found.evidence[name]):
                for size in table.query("advised and not enough and largest_deficiency > 0")[
                    "largest_deficiency"
                ]:
                    left[name] = max(size, left.get(name, 0.0))
    if left:
        sizes = each({name: money(size) for name, size in left.items()}, found.evidence)
        decision = (
            f"Hold resources for the largest loss of one portfolio beyond margin that remains: {sizes}."
        )
        yield "remainder", "", "The remedies reduce the losses beyond margin, but do not end them", decision


def _coming_rules(found: Validation, division: str) -> Iterator[tuple[str, str, str]]:
    for _, table in list(found.diagnoses[division].remedies.values())[:1]:
        if rule := holder.coming_rule(found.evidence[division], table):
            yield "rule", *rule


def _proposals(own: DivisionEvidence) -> Iterator[tuple[str, str, str]]:
    if own.review is None:
        return
    unit = dict(zip(own.review.inventory["parameter"], own.review.inventory["unit"], strict=True))
    for change in own.review.changes:
        before, after = (units.show(value, unit[change.name]) for value in (change.current, change.proposed))
        title = "The parameter review proposes a change"
        yield "review", title, f"Change “{change.title}” from {before} to {after}."
