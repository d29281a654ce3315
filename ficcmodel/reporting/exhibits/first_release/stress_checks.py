"""The stress testing report's other views of the risk: drivers, full repricing, reverse stress and the back-up."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ficcmodel.reporting.authoring import charts
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.common import formats
from ficcmodel.reporting.exhibits.first_release.stress import METHODS
from ficcmodel.reporting.exhibits.first_release.stress_scenarios import UNITS
from ficcmodel.validation.stress.program import StressProgram
from ficcmodel.validation.stress.summaries import backup_summary, outage_spans

_RELATIVE_GAP = (
    "The relative gap is the sum of the scenarios' absolute gaps over that of the absolute primary results."
)


def risk_identification(report: Report, division: str, program: StressProgram) -> None:
    """Each portfolio's drivers, and the market's principal components."""
    name = division.upper()
    report.heading("Risk identification", 3)
    report.text(
        """
        [Table](#{{ division }}_drivers) gives the factors that contribute most to each portfolio's variance over
        the past moves with data on the risks held; hedges contribute negatively, so a share can pass 100%.
        In the market itself, the first principal component explains {{ explained[0] | percent0 }} of the factors'
        standardized moves{% if explained | length > 1 %}, and the first {{ explained | length }} explain
        {{ together | percent0 }}{% endif %} ([Figure](#{{ division }}_components)).{% if vendor %}
        Pools and TBAs enter here, and in reverse stress, by this project's mortgage model and not the
        vendor's.{% endif %}
        """,
        explained=program.explained.tolist(),
        together=program.explained_share,
        vendor=program.on_vendor,
        division=division,
    )
    columns: dict[str, Any] = {
        "portfolio": "Portfolio",
        "volatility": ("Standard deviation of profit", "money"),
        "rank": ("Rank", "count"),
        "driver": "Risk factor",
        "hurts": "Loses on a",
        "share": ("Share of variance", "percent0"),
    }
    caption = f"{name}: principal risk drivers, the riskiest portfolio first"
    report.table(f"{division}_drivers", caption, program.drivers, columns, top=15)
    _draw_loadings(report, division, program)


def _draw_loadings(report: Report, division: str, program: StressProgram) -> None:  # layout
    name, loadings = division.upper(), program.loadings
    shown = loadings.iloc[sorted(loadings.reset_index(drop=True).abs().max(axis=1).nlargest(24).index)]
    shown.columns = [f"{i + 1} ({formats.percent(share, 0)})" for i, share in enumerate(program.explained)]
    [ax] = charts.panels(height=0.9 + 0.17 * len(shown))
    charts.heatmap(shown.abs(), "number", "Component, with its share of variance", "Risk factor", ax=ax)
    for cell, loading in zip(ax.texts, shown.to_numpy().ravel(), strict=True):
        cell.set_text(formats.show(loading, "number"))
    note = "The darker the cell, the larger the loading, of either sign."
    note += " Only the factors with the largest loadings are shown." if len(shown) < len(loadings) else ""
    report.figure(f"{division}_components", f"{name}: loadings of the principal components", ax, note=note)


def _departure_columns(other: str) -> dict[str, Any]:
    return {
        "member": "Member",
        "primary_loss": ("Worst loss, primary", "money"),
        "other_loss": (f"Worst loss, {other}", "money"),
        "primary_deficiency": ("Worst deficiency, primary", "money"),
        "other_deficiency": (f"Worst deficiency, {other}", "money"),
        "largest_gap": ("Largest gap in a scenario", "money"),
        "relative_gap": ("Relative gap", "percent"),
    }


def repricing_check(report: Report, division: str, program: StressProgram) -> None:
    """Sensitivities against full repricing."""
    report.heading("Check against full repricing", 3)
    report.text(
        """
        {% if division == "nscc" and not gap %}NSCC's positions are linear in their prices, so sensitivities and
        full repricing agree by construction.{% else %}Summed over all scenarios and portfolios, sensitivities
        miss full repricing by {{ gap | percent2 }} of the repriced amounts, which is
        {{ "within" if within else "beyond" }} the tolerance of {{ p("stress.repricing_tolerance") }}.
        {% endif %}{% if vendor %}Some sensitivities are a vendor's, while repricing uses this project's mortgage
        model, so the gap also measures how far the two differ.{% endif %}
        """,
        gap=program.repricing_gap,
        vendor=program.on_vendor,
        within=program.reprices_within(
            report.study.parameters.value("stress.repricing_tolerance", report.as_of)
        ),
        division=division,
    )
    if program.repricing_gap:
        caption = f"{division.upper()}: sensitivities against full repricing, the largest gap first"
        report.table(
            f"{division}_repricing",
            caption,
            program.repricing,
            _departure_columns("repriced"),
            top=5,
            note=_RELATIVE_GAP,
        )


def reverse_stress(report: Report, division: str, program: StressProgram) -> None:
    """The nearest move that exhausts the fund."""
    report.heading("Reverse stress", 3)
    report.text(
        """
        {% if reverse and not reverse.deviations %}The default of {{ reverse.family }} exhausts the fund with no
        market move, through its own family's securities.
        {% elif reverse %}The nearest move that exhausts the fund comes with the default of {{ reverse.family }},
        and lies {{ reverse.deviations | number1 }} standard deviations away
        ([Table](#{{ division }}_reverse)). {% if reverse.at_zero %}That distance is measured before prices are
        stopped at zero, which at least one reaches. {% endif %}The move costs the family's deficient portfolios
        {{ reverse.loss | money }}. {% if reverse.worst_historical_loss > 0 %}That is
        {{ reverse.multiple | multiple }} their worst loss in any move since {{ since | day }}
        ({{ reverse.worst_historical_loss | money }}, in the move to {{ reverse.worst_date | day }}){% if
        reverse.multiple <= 1 %}, so a move that has already happened is enough{% endif %}. {% endif %}
        {% elif alone %}With one family there is no fund to exhaust.
        {% else %}No move was found, along the nearest directions, in which one default exhausts the fund.
        {% endif %}
        """,
        reverse=program.reverse,
        since=program.since,
        division=division,
        alone=bool(program.latest["families"] < 2),
    )
    if program.reverse is not None and program.reverse.deviations:
        moves = program.reverse.moves
        moves = moves.assign(unit=moves["kind"].map(UNITS).fillna("signed_bp"))
        columns: dict[str, Any] = {
            "label": "Risk factor",
            "move": ("Exhausting move", "by:unit"),
            "record": ("Largest such move on record", "by:unit"),
            "share": ("Share of loss", "percent0"),
        }
        caption = f"{division.upper()}: the move that exhausts the fund"
        note = (
            "The factors with the largest shares; hedges have negative ones. Each record is over all of the "
            "factor's own history, and the records are not from one date."
        )
        report.table(f"{division}_reverse", caption, moves, columns, note=note)


def outage_log(report: Report, results: Mapping[str, StressProgram]) -> None:
    """Each span of days on which the primary method was not used."""
    spans = {division: outage_spans(program.daily) for division, program in results.items()}
    columns: dict[str, Any] = {
        "division": ("Division", "division"),
        "first": ("From", "date"),
        "last": ("To", "date"),
        "method": ("Method", METHODS.__getitem__),
        "grounds": "Grounds",
        "approver": "Approver",
        "in_order": ("Record complete", "yes_no"),
    }
    table = pd.concat(spans, names=["division"]).reset_index("division")
    report.table(
        "outages", "Days without vendor data", table, columns, empty="No outage is recorded in the period."
    )


def backup_departure(report: Report, program: StressProgram) -> None:
    """How far the back-up is from the primary method, member by member."""
    table = program.backup
    if table is None or table.empty:
        report.text("The back-up cannot be compared: no historical scenario has index returns and positions.")
        return
    report.text(
        """
        [Table](#backup) runs both methods on MBSD's last day, over the historical scenarios. The median member's
        relative gap is {{ median | percent0 }}. The back-up gives a smaller
        worst loss for {{ lower }} of {{ count | counted("member") }}. It sees only net value by program, so it
        misses positions in one coupon against another, and gives every coupon the index's duration on the scenario
        date.
        """,
        **backup_summary(table),
        count=len(table),
    )
    report.table(
        "backup",
        "MBSD: the back-up against the primary method",
        table,
        _departure_columns("back-up"),
        note=_RELATIVE_GAP,
    )
