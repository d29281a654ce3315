"""The first release's validation notebook: its results, summary, findings and sign-off."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ficcmodel.base.arrays import as_date
from ficcmodel.inputs.options import ReadOptions
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.authoring.session import as_list
from ficcmodel.reporting.authoring.tables import Columns
from ficcmodel.reporting.common.formats import day
from ficcmodel.reporting.exhibits.backtest import headline
from ficcmodel.reporting.exhibits.stress.results import peak_ratios
from ficcmodel.reporting.exhibits.validation import records
from ficcmodel.reporting.exhibits.validation.evidence import previous_register
from ficcmodel.validation.conclusions.measures import measures
from ficcmodel.validation.conclusions.priorities import opinion_text
from ficcmodel.validation.disclosures import read_disclosures
from ficcmodel.validation.findings import validate as analysis
from ficcmodel.validation.findings.check import NOT_ASSESSED, RAISED
from ficcmodel.validation.findings.opinion import opinions, verdict_text
from ficcmodel.validation.findings.register import (
    CHECKS,
    Finding,
    Register,
    require_earlier,
    tally,
)


@dataclass(frozen=True, eq=False)
class Reviewed(analysis.Validation):
    """A validation with its `measures`, and the notebook's options for a change of parameters."""

    measures: pd.DataFrame
    change: tuple[Any, Any, Any]


def validate(report: Report, cell: Mapping[str, Any]) -> Reviewed:
    """The results for the notebook's parameters `cell`, whose files are read before anything costly."""
    previous = previous_register(Path(cell["previous"])) if cell["previous"] else None
    if previous:
        require_earlier(previous, as_date(report.as_of))
    options = ReadOptions(**(cell["read_options"] or {}))
    published = read_disclosures(cell["disclosures"], options) if cell["disclosures"] else None
    found = analysis.validate(
        report.study,
        divisions=report.divisions,
        previous=previous,
        published=published,
        scenarios=as_list(cell["scenarios"]),
    )
    change = cell["compare"], cell["compare_overrides"], cell["compare_rules_as_of"]
    return Reviewed(
        found.evidence, found.register, measures(found.evidence), change, diagnoses=found.diagnoses
    )


_SIGNATORIES = ("Validator", "Independent reviewer", "Model owner", "Approver")


def _checks(register: Register, division: str) -> dict[str, int]:
    return tally(result for result in register.checks if result.division == division)


def summary(report: Report, found: Reviewed) -> None:
    """The executive summary's opening and key figures."""
    register, inputs = found.register, report.study.inputs
    report.summary(
        """
        This is our opinion of the replica's margin model, and separately of the size of the fund, for
        {{ divisions | listing }}, {{ period }}.
        {% if synthetic %}The positions are synthetic, so the results describe no real member.{% endif %}
        """,
        divisions=[name.upper() for name in report.divisions],
        synthetic=inputs.synthetic_positions,
    )
    report.summary(
        "**{{ text }}**", text=opinion_text(o for name in report.divisions for o in opinions(register, name))
    )
    report.summary(
        """
        We ran {{ checks | counted("check") }}
        {%- if missing %}, of which {{ missing }} had no evidence and could not be assessed{% endif %}.
        {% if register.previous_as_of %}
        Against the review of {{ register.previous_as_of }}, the findings are: {{ states.new }} new,
        {{ states.open }} still open, {{ states.closed }} closed and {{ states.not_reassessed }} not reassessed.
        {% endif %}
        The opinions are computed from the findings, and approve nothing until the report is signed.
        """,
        **tally(register.checks),
        register=register,
        states=Counter(finding.status for finding in register.findings),
    )
    for division, own in found.evidence.items():
        if own.backtest.assessment.observations:
            report.key_figure(division, "Backtest coverage", headline(own.backtest), headline=True)
        if own.stress and own.stress.status != "info":
            peak_ratios(report, division, own.stress)
        assessed = "{assessed} of {checks}".format(**_checks(register, division))
        report.key_figure(division, "Checks assessed", assessed)


def area_result(report: Report, found: Reviewed, area: str) -> None:
    """The findings that a section's checks raised, and why any check was not assessed."""
    results = [result for result in found.register.checks if result.area == area]
    reasons: dict[str, list[str]] = {}
    for result in results:
        if result.outcome == NOT_ASSESSED:
            reasons.setdefault(result.evidence, []).append(result.id)
    report.text(
        """
        {% if raised %}**Findings:** {{ raised | listing }}.
        {% elif assessed %}**No finding** was raised by the {{ assessed | counted("check") }} assessed.
        {% endif %}
        {% if reasons %}

        **Not assessed:**

        {% for reason, ids in reasons.items() %}
        - {{ ids | listing }}. {{ reason }}
        {% endfor %}
        {% endif %}
        """,
        raised=[
            f"{r.id} ({f'part of {r.part_of}' if r.part_of else r.outcome})"
            for r in results
            if r.outcome in RAISED
        ],
        assessed=tally(results)["assessed"],
        reasons=reasons,
    )


def findings(report: Report, found: Reviewed) -> None:
    """Each division's verdict and outstanding findings; then the follow-up, every check, and the files."""
    register = found.register
    for division in report.divisions:
        report.heading(division.upper(), 3)
        report.verdict(division, register.verdict(division), verdict_text(register, division))
        for finding in register.leading(division):
            report.finding(
                division, finding.severity, finding.title, _detail(finding, register), finding.recommendation
            )
    table = pd.DataFrame([vars(finding) for finding in register.findings], columns=list(Finding.model_fields))
    _follow_up(report, register, table)
    _all_checks(report, register)
    records.register_data(report, table, pd.DataFrame(register.checks), register.model_dump(mode="json"))


def _detail(finding: Finding, register: Register) -> str:
    if finding.status == "not_reassessed":
        return f"{finding.id}, not reassessed. {finding.remark} As of {day(finding.last_raised)}: {finding.evidence}"
    state = ", new" if finding.status == "new" else f", open since {day(finding.first_raised)}"
    texts = finding.evidence, finding.cause, finding.effect, finding.remark
    return f"{finding.id}{state * bool(register.previous_as_of)}. {' '.join(filter(None, texts))}"


def _follow_up(report: Report, register: Register, table: pd.DataFrame) -> None:
    report.heading("Since the previous review", 3)
    report.text(
        """
        {% if previous %}
        [Table](#follow_up) sets the findings beside those of the review as of {{ previous }}. An earlier finding is
        *open* if it is raised again, and *closed* only if its check ran and was clear. Otherwise it is *not
        reassessed*, and is carried forward. A check can clear because an episode has left the period, so *closed*
        does not show that anyone has acted.
        {% else %}
        No earlier pack was given, so no finding is followed up. Give this pack to the next review as `--previous`.
        {% endif %}
        """,
        previous=register.previous_as_of,
    )
    if register.previous_as_of:
        records.follow_up(report, table)


def _all_checks(report: Report, register: Register) -> None:
    report.heading("Every check", 3)
    report.text(
        """
        [Table](#check_results) gives each check's criterion and outcome. A finding's id is its division and check,
        and stays the same from review to review. The workbook has the evidence of every check, clear or not.
        """
    )
    results = pd.DataFrame([vars(result) for result in register.checks])
    keyed = results.assign(check=results["id"].str.partition("-")[2])
    table = keyed.pivot(index="check", columns="division", values="outcome")
    table = table.join(keyed.groupby("check")["criterion"].last())
    table = table.loc[[key for check in CHECKS if (key := check.key.upper()) in table.index]]
    columns: Columns = {
        "check": "Check",
        "criterion": "Raised when",
        **{division: (division.upper(), "label") for division in report.divisions},
    }
    note = "A dash marks a check that does not apply to the division." * bool(table.isna().any(axis=None))
    report.table("check_results", "The checks and their outcomes", table, columns, top=None, note=note)


def duties(found: Reviewed) -> dict[str, str]:
    """For each requirement, where the evidence is and what the checks on it found."""
    return records.requirements(found.register.checks)


def sign_off(report: Report, found: Reviewed) -> None:
    """Fields for people to fill in. Nothing is ever written in them."""
    grave = [
        f.id for division in report.divisions for f in found.register.leading(division) if f.severity != "low"
    ]
    report.text(
        """
        The fields of [Table](#sign_off) are left blank for the people who take responsibility for this validation.
        {% if grave %}[Table](#responses) is for management's response to each high or medium finding.{% endif %}
        """,
        grave=bool(grave),
    )
    _form(report, "sign_off", "Sign-off", "Role", _SIGNATORIES, ("Name", "Decision", "Signature", "Date"))
    if grave:
        _form(
            report, "responses", "Management's response", "Finding", grave, ("Response", "Owner", "Due date")
        )


def _form(
    report: Report, name: str, caption: str, key: str, rows: Iterable[str], fields: Iterable[str]
) -> None:
    table = pd.DataFrame({key: list(rows), **dict.fromkeys(fields, "")})
    report.table(name, caption, table, {str(column): str(column) for column in table}, top=None)
