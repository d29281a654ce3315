"""The exhibits of the first release's change impact notebook."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ficcmodel.reporting.authoring import charts
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.common import formats
from ficcmodel.reporting.exhibits.change_impact import origin, verdict_text
from ficcmodel.validation.impact import SIDES, ChangeImpact, ParameterChange

_MEMBERS, _MEMBERS_DRAWN, _DEFICIENCIES = 15, 12, 8
_TOTALS = (
    ("margin", "Required Fund Deposit, average day", "dollars"),
    ("latest", "Required Fund Deposit, last day", "dollars"),
    ("observations", "Backtest observations", "count"),
    ("deficiencies", "Deficiencies", "count"),
    ("coverage", "Coverage", "percent2"),
    ("portfolios_below", "Portfolios below the coverage target", "count"),
    ("total_deficiency", "Sum of deficiencies", "dollars"),
    ("largest_deficiency", "Largest deficiency", "dollars"),
    ("backtesting", "Backtesting Charges, average day", "dollars"),
    ("portfolios_charged", "Portfolios that paid a Backtesting Charge", "count"),
)
_CHANGE = {"change": ("Change", "signed_money"), "relative_change": ("Change, share", "signed_percent")}


def _pair(name: str, title: str, style: str) -> dict[str, tuple[str, str]]:
    return {f"{name}_{side}": (f"{title} {side}", style) for side in SIDES}


def the_change(report: Report, compared: ParameterChange, impacts: Mapping[str, ChangeImpact]) -> None:
    """The summary paragraph, the two sides in words, and the parameters in which they differ."""
    report.summary(
        """
        {{ origin }}
        {% if example %}
        {% if ficc %}At {{ ficc | listing }} that is the introduction of the Minimum Margin Amount: the period is
        margined without it, and with it on every day.{% endif %}
        {% if nscc %}NSCC has no Minimum Margin Amount, so it shows the nearest counterpart, its margin floor, left
        out and then applied.{% endif %}
        {% else %}
        The period is margined before and after the change{% if names %}, which alters
        {{ names | listing if names | length <= 3 else names | length | counted("parameter") }}{% endif %}.
        {% endif %}
        Positions and market data are the same on both sides, so the figures leave out any trading that the change
        would have prompted.
        """,
        origin=origin(compared),
        example=compared.is_example,
        ficc=[division.upper() for division in impacts if division != "nscc"],
        nscc="nscc" in impacts,
        names=sorted({name for result in impacts.values() for name in result.differences["parameter"]}),
    )
    before, after = compared.before.rules_as_of, compared.after.rules_as_of
    report.text(
        """
        {% for side, day in pins.items() %}
        {{ side }} the change, {% if day %}the rulebook of {{ day }} applies to every day{% else %}each day takes
        the rulebook then in force{% endif %}.
        {% endfor %}
        [Table](#differences) lists the parameters that differ and that a margin reads, on these days or on the
        earlier ones that the trailing charges look back on. All others are as in the rest of the review.
        {% for name, day in forward %}
        The new value of {{ name }} takes effect on {{ day }}, too late to show, so it is applied to every day.
        {% endfor %}
        """,
        pins={"Apart from": before} if before == after else {"Before": before, "After": after},
        forward=compared.brought_forward,
    )
    table = pd.concat({name: result.differences for name, result in impacts.items()}, names=["division"])
    columns: dict[str, Any] = {
        "division": ("Division", "division"),
        "parameter": "Parameter",
        "description": "Meaning",
    }
    report.table(
        "differences",
        "What differs between the two sides",
        table.reset_index("division"),
        {**columns, "before": "Before", "after": "After"},
        top=None,
        empty="No parameter that these margins read differs.",
    )


def division_section(report: Report, division: str, result: ChangeImpact) -> None:
    """The verdict, and unless nothing differs, the figures behind it."""
    report.heading(division.upper())
    report.verdict(division, result.status, verdict_text(result))
    report.key_figure(division, "Change in margin", result.margin_change, "signed_percent")
    for side in SIDES:
        report.key_figure(division, f"Coverage {side}", result.totals.at[side, "coverage"], "percent2")
    _totals(report, division, result)
    if not result.differences.empty and not result.is_only_at_noon:
        _charges(report, division, result)
        if len(result.daily) > 1:
            _through_time(report, division, result)
        _members(report, division, result)
        _backtest(report, division, result)


def _totals(report: Report, division: str, result: ChangeImpact) -> None:
    report.text(
        "[Table](#{{ division }}_totals) compares the two sides from {{ days[0] }} to {{ days[1] }}.",
        division=division,
        days=result.days,
    )
    rows = [(title, *result.totals[name], style, f"signed_{style}") for name, title, style in _TOTALS]
    table = pd.DataFrame(rows, columns=["figure", *SIDES, "unit", "signed"])
    columns: dict[str, Any] = {
        "figure": "Figure",
        **{side: (side.title(), "by:unit") for side in SIDES},
        "change": ("Change", "by:signed"),
    }
    table["signed"] = table["signed"].replace("signed_percent2", "signed_points")
    table["change"] = result.changes[[name for name, *_ in _TOTALS]].to_numpy()
    report.table(f"{division}_totals", f"{division.upper()}: before and after", table, columns)


def _through_time(report: Report, division: str, result: ChangeImpact) -> None:
    report.text("[Figure](#{{ division }}_daily) follows both sides through time.", division=division)
    axes = charts.panels(2, 1, height=3.1, sharex=True, height_ratios=(2, 1))
    for ax, (name, title) in zip(
        axes, (("margin", "Total deposit"), ("backtesting", "Backtesting Charges")), strict=True
    ):
        charts.lines(_sides(result.daily, name), title, ax=ax)
    axes[0].set_xlabel("")
    axes[1].legend([], [])
    axes[1].set_ylabel("Backtesting\nCharges")
    axes[1].set_ylim(0, max(axes[1].get_ylim()[1], 1))  # layout
    report.figure(
        f"{division}_daily", f"{division.upper()}: deposits and Backtesting Charges, before and after", axes
    )
    columns: dict[str, Any] = {
        "date": ("Date", "date"),
        **_pair("margin", "Deposit", "dollars"),
        **_pair("backtesting", "Backtesting Charges", "dollars"),
    }
    report.data(f"{division}_daily", f"{division.upper()}: daily totals", result.daily.reset_index(), columns)


def _charges(report: Report, division: str, result: ChangeImpact) -> None:
    report.text("[Table](#{{ division }}_charges) shows which charges carry the change.", division=division)
    caption = f"{division.upper()}: the change by charge, on the average day"
    columns: dict[str, Any] = {
        "title": "Charge",
        **{f"margin_{side}": (side.title(), "dollars") for side in SIDES},
        **_CHANGE,
    }
    columns["change"] = ("Change", "signed_dollars")
    report.table(f"{division}_charges", caption, result.by_term, columns, total=True)


def _sides(table: pd.DataFrame, name: str) -> pd.DataFrame:
    return table[[f"{name}_{side}" for side in SIDES]].set_axis([side.title() for side in SIDES], axis=1)


def _members(report: Report, division: str, result: ChangeImpact) -> None:
    members, largest = result.members, result.members_moved.head(_MEMBERS_DRAWN)
    report.heading("Members", 3)
    report.text(
        """
        The average deposit rises for {{ more }} of {{ total | counted("member") }}, and falls for {{ less or "none" }}
        ([Table](#{{ division }}_members)).
        {% if shares %}Relative to its deposit, {{ most }} is affected most, by {{ share | signed_percent }}
        {%- if shares > 1 %} ([Figure](#{{ division }}_members_chart)){% endif %}.{% endif %}
        """,
        **result.counts,
        total=len(members),
        shares=len(largest),
        most=next(iter(largest.index), None),
        share=next(iter(largest), None),
        division=division,
    )
    columns: dict[str, Any] = {
        "member": "Member",
        **_pair("margin", "Deposit", "money"),
        **_CHANGE,
        **_pair("deficiencies", "Deficiencies", "count"),
        **_pair("backtesting", "Backtesting Charge", "money"),
    }
    caption, table = f"{division.upper()}: members, largest change first", members.reset_index()
    note = "Amounts are averages over all days of the period."
    report.table(f"{division}_members", caption, table, columns, top=_MEMBERS, note=note)
    columns = {
        "member": "Member",
        **_pair("latest", "Last day's deposit", "dollars"),
        **_pair("coverage", "Coverage", "percent2"),
    }
    columns |= _pair("observations", "Observations", "count") | _pair(
        "total_deficiency", "Sum of deficiencies", "dollars"
    )
    report.data(
        f"{division}_member_coverage",
        f"{division.upper()}: members' last deposit and coverage",
        table,
        columns,
    )
    if len(largest) > 1:
        chart = charts.bars(largest, "Change in the average deposit", "percent", "Member")
        report.figure(f"{division}_members_chart", f"{division.upper()}: the members most affected", chart)


def _backtest(report: Report, division: str, result: ChangeImpact) -> None:
    table = result.deficiencies
    report.heading("Backtest", 3)
    report.text(
        """
        The change removes {{ removed | counted("deficiency", "deficiencies") }}, adds {{ added or "none" }} and leaves
        {{ kept }}. [Table](#{{ division }}_years) gives each year, and [Table](#{{ division }}_deficiencies) the
        deficiencies that change most.
        {% if added and richer %}A deficiency can appear although margin rises: fewer earlier deficiencies mean a
        smaller Backtesting Charge later.{% endif %}
        """,
        **result.counts,
        richer=result.margin_change > 0 and result.changes["backtesting"] < 0,
        division=division,
    )
    columns: dict[str, Any] = {
        "year": "Year",
        "days_after": ("Days", "count"),
        **_pair("margin", "Deposit", "money"),
        "relative_change": ("Change", "signed_percent"),
        **_pair("deficiencies", "Deficiencies", "count"),
        **_pair("coverage", "Coverage", "percent2"),
    }
    report.table(f"{division}_years", f"{division.upper()}: each year", result.years.reset_index(), columns)
    columns = {
        "date": ("Date", "date"),
        "portfolio": "Portfolio",
        **_pair("margin", "Margin tested", "money"),
    }
    columns |= _pair("deficiency", "Deficiency", "money")
    caption, empty = f"{division.upper()}: deficiencies on either side", "Neither side has a deficiency."
    report.table(f"{division}_deficiencies", caption, table, columns, top=_DEFICIENCIES, empty=empty)


def evidence(impacts: Mapping[str, ChangeImpact]) -> dict[str, str]:
    """What this report shows on each duty."""
    coverage = "; ".join(
        f"{division.upper()} "
        + " and ".join(formats.show(c, "percent2", "not measured") for c in result.totals["coverage"])
        for division, result in impacts.items()
    )
    return {
        "coverage": f"Coverage before and after the change: {coverage}.",
        "backtest": "The daily backtest, rerun in full on each side, with the Backtesting Charges that follow.",
        "reporting": "The cost of the change to each member, for those who decide on it.",
        "outcomes": "Each deficiency that the change removes, adds or resizes.",
    }
