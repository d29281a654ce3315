"""The regulatory requirements that the reports answer to, and the workbook's map of evidence to them."""

from collections.abc import Mapping

import pandas as pd

from ficcmodel.base.errors import suggestion
from ficcmodel.reporting.authoring.report import Report

_SEC = "SEC Rule 17Ad-22"
_GUIDANCE = "Federal Reserve model risk guidance (SR 11-7, SR 26-2)"
DUTIES = {
    "coverage": (f"{_SEC}(e)(6)(iii)", "Margin covers close-out exposure at 99% or more, one-tailed"),
    "intraday": (f"{_SEC}(e)(6)(ii)", "Intraday monitoring, with decisions not to call recorded"),
    "fallback": (f"{_SEC}(e)(6)(iv)", "A fallback for each key input"),
    "backtest": (f"{_SEC}(e)(6)(vi)", "A daily backtest of the margin model"),
    "monthly_review": (
        f"{_SEC}(e)(6)(vi)",
        "Sensitivity analysis and review of backtest assumptions each month, and more often in stress",
    ),
    "reporting": (f"{_SEC}(e)(6)(vi)", "Results go to decision makers"),
    "sensitivity": (
        f"{_SEC}(a)",
        "Moderate and extreme changes to inputs, parameters and correlations, on actual and hypothetical "
        "portfolios, in the most volatile periods",
    ),
    "cover_one": (f"{_SEC}(e)(4)(iii)", "Resources cover the default of the largest family"),
    "stress_test": (f"{_SEC}(e)(4)(vi)", "A daily stress test, and a monthly review of its scenarios"),
    "validation": (f"{_SEC}(e)(4)(vii), (e)(6)(vii)", "Independent validation each year"),
    "soundness": (_GUIDANCE, "Evaluation of conceptual soundness and data"),
    "outcomes": (_GUIDANCE, "Outcomes analysis"),
    "benchmarking": (_GUIDANCE, "Benchmarking against other models"),
    "monitoring": (_GUIDANCE, "Known limitations, and ongoing monitoring"),
    "backtest_disclosure": ("CPMI-IOSCO disclosure 6.5", "Breaches, coverage and shortfalls over 12 months"),
    "stress_disclosure": ("CPMI-IOSCO disclosure 4.4", "Stress losses under Cover 1 and Cover 2"),
    "responsiveness": ("BCBS-CPMI-IOSCO (2025)", "Margin's change shown beside the change in volatility"),
    "procyclicality": (
        "EMIR RTS 153/2013, Article 28",
        "One of three tools against procyclicality; a point of comparison, not binding here",
    ),
}
"""Key → the source of the duty, and the duty in a line."""


def requirements_data(report: Report, evidence: Mapping[str, str]) -> None:
    """For the workbook only: for each key of `DUTIES` in `evidence`, what this report shows on it."""
    for key in set(evidence).difference(DUTIES):
        raise ValueError(f"Unknown duty {key!r}.{suggestion(key, DUTIES)}")
    rows = [(*DUTIES[key], text) for key, text in evidence.items()]
    columns = {"source": "Source", "duty": "Requirement", "evidence": "Evidence in this report"}
    report.data("duties", "Requirements and evidence", pd.DataFrame(rows, columns=list(columns)), columns)


def duties_section(report: Report, evidence: Mapping[str, str], *, level: int = 2) -> None:
    """`requirements_data`, with a short section that cites the requirements."""
    requirements_data(report, evidence)
    report.heading("Regulatory requirements", level)
    report.text(
        """
        This report gives evidence on {{ sources | listing }}. The workbook maps it to each requirement. It is
        evidence on the model tested here, and no finding that anyone has met or missed a requirement.
        """,
        sources=list(dict.fromkeys(DUTIES[key][0] for key in evidence)),
    )
