"""What the validation report keeps on record: its findings and checks, and what later reviews follow up."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.authoring.tables import Columns
from ficcmodel.reporting.common.formats import counted, label, listing
from ficcmodel.reporting.exhibits.duties import requirements_data
from ficcmodel.reporting.exhibits.validation.evidence import REGISTER
from ficcmodel.validation.findings.check import RAISED, CheckResult
from ficcmodel.validation.findings.register import tally


def workbook(
    report: Report,
    findings: pd.DataFrame,
    checks: pd.DataFrame,
    measures: pd.DataFrame,
    register: Mapping[str, Any],
) -> None:
    """All that is not printed: `register_data`, the indicators to monitor, and the evidence on each requirement."""
    register_data(report, findings, checks, register)
    report.data("monitoring", *indicators(report, measures))
    requirements_data(report, requirements([CheckResult(**own) for own in register["checks"]]))


def register_data(
    report: Report, findings: pd.DataFrame, checks: pd.DataFrame, register: Mapping[str, Any]
) -> None:
    """Every finding and check for the workbook, and the register as a file for the next review."""
    columns: Columns = {
        "id": "Id",
        "division": ("Division", "division"),
        **{name: label(name) for name in ("area", "title", "severity", "status")},
        **{name: (label(name), "date") for name in ("first_raised", "last_raised")},
        **{
            name: label(name)
            for name in ("criterion", "evidence", "cause", "effect", "recommendation", "remark", "part_of")
        },
    }
    report.data("findings", "Every finding", findings, columns)
    columns = {name: label(name) for name in ("id", "area", "criterion", "outcome", "evidence", "part_of")}
    report.data("checks", "The evidence of every check", checks, columns)
    report.attach(REGISTER, register, "The findings and checks, for the next review to follow up")


def follow_up(report: Report, findings: pd.DataFrame) -> None:
    """What became of each finding since the previous review."""
    columns: Columns = {
        "id": "Finding",
        "severity": ("Severity", "label"),
        "status": ("Status", "label"),
        "first_raised": ("First raised", "date"),
        "remark": "Remark",
    }
    empty = "Neither review has a finding."
    report.table("follow_up", "Findings new, open and closed", findings, columns, top=None, empty=empty)


def departures(report: Report, table: pd.DataFrame) -> None:
    """The parameters that differ from their rule or published value."""
    columns: Columns = {
        "division": ("Division", "division"),
        "parameter": ("Parameter", "parameter"),
        "used": "Used",
        "reference": "In the source",
        "source": "Source",
    }
    report.table("departures", "Departures from rule and published values", table, columns)


def indicators(report: Report, measures: pd.DataFrame) -> tuple[str, pd.DataFrame, Columns]:
    """The caption, rows and columns of a table of the indicators to monitor, with their latest values."""
    p = report.parameter
    plan = {
        "latest_coverage": ("12-month coverage", "Daily", f"Under {p('backtest.coverage_target')}"),
        "latest_ratio": ("Cover 1 ratio", "Daily", f"Over {p('stress.watch_ratio')}"),
        "warnings": ("Warnings on the data", "Daily", "Any new one"),
        "recently_below": ("Portfolios recently below target", "Monthly", "Any new one"),
        "repricing_gap": (
            "Gap to full repricing",
            "Quarterly",
            f"Over {p('benchmark.approximation_tolerance')}",
        ),
    }
    titles = {"indicator": "Indicator", "frequency": "Frequency", "trigger": "Escalate if"}
    table = pd.DataFrame(list(plan.values()), list(plan), list(titles)).join(measures)
    columns: Columns = {
        **titles,
        **{division: (division.upper(), "by:unit") for division in report.divisions},
    }
    return "Indicators to monitor, and their latest values", table, columns


def requirements(checks: Sequence[CheckResult]) -> dict[str, str]:
    """For each regulatory requirement, where the evidence is and what the checks on it found."""

    def of(what: str, *keys: str) -> str:
        results = [r for r in checks if r.id.partition("-")[2].lower() in keys or r.area in keys]
        raised = list(dict.fromkeys(r.part_of or r.id for r in results if r.outcome in RAISED))
        missing = tally(results)["missing"]
        if missing == len(results):
            return "Not assessed on these inputs."
        text = (
            f"Findings: {listing(raised)}."
            if len(raised) < 4
            else f"Its checks raised {len(raised)} findings."
        )
        return f"{what}. {text}" + f" Not assessed: {missing} of {counted(len(results), 'check')}." * bool(
            missing
        )

    return {
        "coverage": of(
            "Coverage overall, by year and by portfolio",
            "coverage",
            "yearly-coverage",
            "backtesting-charge",
            "portfolios",
        ),
        "intraday": "Not assessed here. The intraday monitoring report covers NSCC.",
        "fallback": of("Data quality lists the fallbacks used", "missing-data", "fallbacks", "outage-record"),
        "backtest": "The outcomes analysis, with an observation for each portfolio on each day.",
        "monthly_review": "The monitoring report. Whether monthly reviews took place is not assessed.",
        "reporting": "The executive summary. The sign-off records who received it.",
        "sensitivity": of("Changes to parameters and market inputs", "Sensitivity"),
        "cover_one": of("Cover 1 against the deposits supplied", "cover-one"),
        "stress_test": of("A stress test on each day of the period", "Stress testing"),
        "validation": "This report, once signed. Software cannot attest to the validator's independence.",
        "soundness": of("Parameters, design and data", "Conceptual soundness", "Data quality", "calibration"),
        "outcomes": of("Frequency, timing and size of deficiencies", "Outcomes"),
        "benchmarking": of(
            "Challenger models and full repricing",
            "margin-level",
            "challenger",
            "repricing",
            "risks-not-in-var",
        ),
        "monitoring": "The sections on limitations and monitoring.",
        "backtest_disclosure": "The backtest report has the table.",
        "stress_disclosure": "The table of Cover 1 and Cover 2.",
        "procyclicality": of("Margin on a fixed portfolio", "procyclicality"),
    }
