"""The validation report's comparisons: with the published backtests, and with a change of parameters."""

from typing import Any

import pandas as pd

from ficcmodel.reporting.authoring import charts
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.authoring.tables import Columns
from ficcmodel.reporting.common.formats import label, listing, show
from ficcmodel.reporting.exhibits import change_impact
from ficcmodel.validation.disclosures import beats_constant, gap_by_division, shares_by_division


def impact(report: Report, files: Any, overrides: Any, rules_as_of: Any) -> None:
    """What the change that was given, or that the parameter review proposes, does to each division."""
    compared, impacts = change_impact.results(report, files, overrides, rules_as_of)
    report.text(
        """
        {{ origin }} The change impact report has the effect on each member. It raises no finding, since findings are
        on the model as it stands.

        {% for division, text in texts.items() %}
        - **{{ division | division }}.** {{ text }}
        {% endfor %}
        """,
        origin=change_impact.origin(compared),
        texts={division: change_impact.verdict_text(result) for division, result in impacts.items()},
    )


def published(report: Report, table: pd.DataFrame) -> None:
    """The replica's coverage beside the clearing house's, from the rows of `compare_with_disclosures`."""
    parts = {str(division): rows for division, rows in table.groupby("division", sort=False)}
    target = report.study.parameters.value("backtest.coverage_target", report.as_of)
    report.text(
        """
        [Figure](#published) sets the clearing house's published coverage, over the 12 months to each quarter's end,
        beside the replica's over the same months. The published figures are of real members' books, and the replica's
        of the {{ "synthetic positions" if synthetic else "positions supplied" }}. So the gap ([Table](#published_gap))
        measures the positions as well as the model, and a small one does not show that any member's margin is right.
        The 12-month windows overlap, so the quarters are not independent.
        {% if others %}There is no quarter to compare at {{ others | listing("or") }}.{% endif %}
        """,
        others=[name.upper() for name in report.divisions if name not in parts],
        synthetic=report.study.inputs.synthetic_positions,
    )
    gaps = gap_by_division(table)
    axes = charts.panels(len(parts), height=0.6 + 1.3 * len(parts), sharex=True)
    for ax, (division, part) in zip(axes, parts.items(), strict=True):
        names = {"coverage": "Replica", "published_coverage": "Published"}
        shown = part[(part["end"] <= pd.Timestamp(report.as_of)) | part["coverage"].notna()]  # layout
        frame = shown.set_index("end")[list(names)].rename(columns=names)
        charts.lines(frame, f"{division.upper()} coverage", "percent", "Quarter's end", markers=True, ax=ax)
        charts.reference(ax, target, "Target")
        gap = gaps.at[division, "mean_absolute_gap"] * 100  # type: ignore[operator]
        guess = show(gaps.at[division, "constant_gap"] * 100, "number2")  # type: ignore[operator]
        title = f"Mean absolute gap {show(gap, 'number2')} points; a constant guess, {guess}"
        ax.set_title(title, loc="right", fontsize=8)
        report.key_figure(division, "Gap to published coverage, points", gap, "number2")
    for ax in axes[:-1]:
        ax.set_xlabel("")
    report.figure("published", "The replica's 12-month coverage beside the published figures", axes)
    points = {
        "mean_absolute_gap": "Mean absolute gap",
        "constant_gap": "The same of a constant guess",
        "mean_gap": "Mean gap",
        "largest_gap": "Largest absolute gap",
    }
    columns: Columns = {
        "division": ("Division", "division"),
        "quarters": ("Quarters compared", "count"),
        **{
            name: (title, "signed_points" if name == "mean_gap" else "points")
            for name, title in points.items()
        },
    }
    beats = beats_constant(gaps)
    report.text(
        """
        A constant guess is the median published figure of the quarters compared.
        {% if better %}The replica is closer to the published coverage than that guess at {{ better }}.{% endif %}
        {% if worse %}The replica is no closer than that guess at {{ worse }}, so the comparison does not show that it
        follows the real model there.{% endif %}
        """,
        better=listing(gaps.index[beats].str.upper()) if beats.any() else "",
        worse="" if beats.all() else listing(gaps.index[~beats].str.upper()),
    )
    note = "Gaps are in percentage points of coverage: the replica less the published figure."
    report.table("published_gap", "The gap to the published coverage", gaps, columns, note=note)
    columns = {
        "division": ("Division", "division"),
        "quarter": "Quarter",
        **{name: (label(name), "count") for name in ("observations", "deficiencies")},
        **{name: (label(name), "percent2") for name in ("coverage", "published_coverage")},
        "gap": ("Gap", "signed_points"),
    }
    report.data("published_quarters", "The replica and the published coverage by quarter", table, columns)
    _published_shares(report, shares_by_division(table))


def _published_shares(report: Report, shares: pd.DataFrame) -> None:
    if shares.empty:
        return
    report.text(
        """
        [Table](#published_shares) compares the largest deficiency and the largest Cover 1 stress deficiency of each 12
        months, as shares of the total margin at their end. The replica's stress scenarios are its own, so the
        gap in Cover 1 measures the scenarios too.
        """
    )
    names = {"peak_deficiency_share": "Peak deficiency", "cover_1_share": "Cover 1"}
    columns: Columns = {
        "division": ("Division", "division"),
        "measure": "Measure",
        "replica": ("Replica", "percent"),
        "published": ("Published", "percent"),
        "mean_absolute_gap": ("Mean absolute gap", "points"),
        "constant_gap": ("The same of a constant guess", "points"),
    }
    caption = "Peak deficiency and Cover 1 as shares of margin, beside the published figures"
    note = "Shares are means over the quarters compared. Gaps are in percentage points of margin."
    report.table("published_shares", caption, shares.replace({"measure": names}), columns, note=note)
