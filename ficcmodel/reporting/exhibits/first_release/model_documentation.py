"""What only the first release's three model documents call."""

import pandas as pd

from ficcmodel.deposits.parameter_use import rule_changes
from ficcmodel.reporting.authoring import charts
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.exhibits.models import rules
from ficcmodel.reporting.exhibits.models.common import deposit_composition


def composition(report: Report, division: str) -> pd.DataFrame:
    """The deposit by charge, with a sentence for the executive summary. Returns the table."""
    found = deposit_composition(report, division)
    if len(charted := found.leading(5)) > 1 and not charted.empty:
        report.figure("composition_history", "The deposit by charge", charts.areas(charted, "Deposit"))
    report.summary(
        """
        On {{ as_of }}, the Required Fund Deposit of {{ found.portfolios | counted("portfolio") }} comes to
        {{ found.total | money }}. The {{ found.largest.charge }} is {{ found.largest.today | percent }} of it.
        """,
        found=found,
    )
    return found.table


def rule_history(report: Report, division: str) -> None:
    """Every dated change in the division's parameters, under the name to which those documents link."""
    table = rule_changes(report.study.run(division))
    report.table("rule_history", "Rule changes", table, rules.HISTORY, top=None)
    rules.currency(report, division)
