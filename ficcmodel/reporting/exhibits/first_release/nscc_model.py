"""What only the first release's NSCC model document calls."""

from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.exhibits.models import common, nscc


def in_force(report: Report, rule: str) -> bool:
    """Whether `nscc.<rule>.in_force` holds on the as-of date."""
    return bool(report.study.parameters.value(f"nscc.{rule}.in_force", report.as_of))


def worst_episode(report: Report) -> None:
    """The backtest in brief, and how the deposit responded to the largest deficiency."""
    common.coverage(report, "nscc")
    nscc.largest_deficiency(report)
