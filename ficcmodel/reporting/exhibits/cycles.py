"""GSD's noon cycle in the model document, the backtest and the change impact report."""

from typing import Any

from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.common import formats
from ficcmodel.validation.backtest.noon import noon_backtest_table, noon_summary
from ficcmodel.validation.noon_impact import NoonImpact
from ficcmodel.validation.statistics.sample import too_short

_SHOWN = 10


def noon_backtest(report: Report) -> None:
    """The noon deposit against the loss on the noon book, beside the start-of-day deposit."""
    table = noon_backtest_table(report.study.run("gsd"))
    if table.empty:
        return
    summary, days = noon_summary(table), len(set(table["date"]))
    is_short = too_short(days, report.study.parameters.value("backtest.coverage_target", report.as_of))
    report.text(
        """
        The tests above are of the deposit on closing positions.
        {% if is_short %}
        The noon deposit had {{ noon.deficiencies | counted("deficiency", "deficiencies") }} in
        {{ noon.observations | counted("observation") }}, but {{ days | counted("day") }} of snapshots cannot show its
        coverage.
        {% else %}
        [Table](#gsd_noon) tests the noon deposit on the {{ days | counted("day") }} with snapshots, beside the
        start-of-day deposit, which is all that FICC would hold with no noon cycle. Each noon book is valued at the
        previous close, and repriced {{ p("backtest.horizon_days") }} after it. A sponsored account counts once, and no
        other intraday call counts.
        {% endif %}
        """,
        days=days,
        is_short=is_short,
        noon=summary.to_dict("records")[0],
    )
    columns: dict[str, Any] = {
        "deposit": "Deposit held",
        "observations": ("Observations", "count"),
        "deficiencies": ("Deficiencies", "count"),
        "coverage": ("Coverage", "percent2"),
        "largest_deficiency": ("Largest deficiency", "money"),
        "mean_deposit": ("Mean deposit", "money"),
    }
    summary = summary.assign(deposit=["Noon", "Start of day"])
    write = report.data if is_short else report.table
    write("gsd_noon", "GSD: losses on the noon books against each deposit", summary, columns)
    columns = {
        "date": ("Date", "date"),
        "portfolio": "Portfolio or account",
        "start_of_day_deposit": ("Start of day", "money"),
        "required_fund_deposit": ("Noon", "money"),
        "pnl": ("P&L", "money"),
        "deficiency": ("Deficiency", "money"),
    }
    worst = table.sort_values(["deficiency", "pnl"], ascending=[False, True], kind="stable")
    report.data("gsd_noon_days", "GSD: noon observations, worst first", worst, columns)


def noon_change_text(found: NoonImpact | None) -> str:
    """A sentence on the noon deposit, if it changes."""
    if found is None or not round(change := found.changes["noon_deposit"]):
        return ""
    way = "rises" if change > 0 else "falls"
    return (
        f" On the {formats.counted(found.days, 'day')} with snapshots, the average noon deposit {way} by "
        f"{formats.money(abs(change))}."
    )
