"""The stress testing report's scenarios, and the members and weaknesses that they expose."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ficcmodel.reporting.authoring import charts
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.common import formats
from ficcmodel.validation.stress.program import StressProgram
from ficcmodel.validation.stress.summaries import scenario_counts, weaknesses
from ficcmodel.validation.stress.wording import shocks_text

_HEAT_SCENARIOS, _HEAT_FAMILIES = 16, 6
UNITS = {"price": "signed_percent", "vendor": "general"}
_KINDS = {"episode": "Named", "extreme": "Extreme", "hypothetical": "Hypothetical"}


def hypothetical_table(report: Report, results: Mapping[str, StressProgram]) -> None:
    """What each hypothetical scenario assumes, and where it is run."""
    entries = {entry.name: entry for program in results.values() for entry in program.hypothetical}
    rows = [
        (
            entry.label,
            shocks_text(entry),
            ", ".join(d.upper() for d, p in results.items() if entry in p.hypothetical),
        )
        for entry in entries.values()
    ]
    columns = {"title": "Scenario", "shocks": "Assumed move", "divisions": "Run in"}
    note = "Moves are linear between the tenors given and flat outside. Each division takes those that apply to it."
    table = pd.DataFrame(rows, columns=list(columns))
    report.table("hypothetical", "Hypothetical scenarios", table, columns, note=note, empty="None applies.")


def _replay(report: Report, program: StressProgram) -> None:
    """Whether the scenarios picked hold the worst that history has for these positions."""
    if (found := program.replay) is None:
        report.text("No past move has data on every risk held, so no historical scenario can be run.")
        return
    report.text(
        """
        As a check on the choice, the same positions were run through every past move since {{ since | day }}, when
        the data on their risks starts. {% if not found.deficiency %}None leaves a portfolio
        deficient. {% elif found.beats_scenarios %}The historical scenarios miss the worst: the move
        to {{ found.date | day }} leaves {{ family }} short by {{ found.deficiency | money }}, against at most
        {{ found.picked | money }} for any family in them. To first order, the factor that costs most is
        {{ found.factor }} ({{ move }}). Check that move against its source: a fault in the data would look the same.
        {% else %}None gives a larger family deficiency than the
        historical scenarios do ({{ found.picked | money }}). {% endif %}{% if found.missed %}For
        {{ found.missed | counted("family", "families") }}, some past move is worse than every scenario,
        hypothetical ones included.{% endif %}
        """,
        found=found,
        move=formats.show(found.move, UNITS.get(found.kind, "signed_bp")),
        since=program.since,
        family=str(program.heat.columns[found.family]),
    )


def _draw_heat(report: Report, division: str, program: StressProgram) -> None:  # layout
    heat = program.heat.reset_index(drop=True)
    families = heat.max().nlargest(_HEAT_FAMILIES)
    rows = heat[families.index].max(axis=1).nlargest(_HEAT_SCENARIOS)
    shown = program.heat.iloc[rows[rows > 0].index][families[families > 0].index]
    ax = charts.heatmap(shown, "money", "Affiliated Family", "Scenario")
    ax.set_xticks(ax.get_xticks(), [str(family)[:24] for family in shown.columns], rotation=25, ha="right")
    note = (
        "The families with the largest deficiencies, in their worst scenarios; the workbook has every result."
    )
    report.figure(f"{division}_heat", f"{division.upper()}: deficiency by scenario and family", ax, note=note)


def scenario_results(report: Report, division: str, program: StressProgram) -> None:
    """The heat map, every scenario with its plausibility, and those that are unavailable."""
    name, scenarios = division.upper(), program.scenarios
    report.heading("Scenarios", 3)
    report.text(
        """
        The last day's test ran {{ table | length | counted("scenario") }}{{ method }}:
        {{ historical or "no" }} historical and {{ hypothetical or "no" }} hypothetical
        ([Table](#{{ division }}_scenarios)). Of these, {{ hurting or "none" }} left a portfolio deficient, and
        {{ implausible or "none" }} {{ "are" if implausible > 1 else "is" }} marked implausible.
        """,
        table=scenarios,
        method={"most_recent_data": " on the most recent data", "backup": " by the back-up calculation"}.get(
            str(program.latest["method"]), ""
        ),
        **scenario_counts(scenarios),
        division=division,
    )
    _replay(report, program)
    if program.heat.to_numpy().any():
        _draw_heat(report, division, program)
    columns: dict[str, Any] = {
        "title": "Scenario",
        "kind": ("Kind", _KINDS.__getitem__),
        "date": ("Move ends", "date"),
        "deviations": ("Standard deviations", "number1"),
        "multiple": ("Against record", "multiple"),
        "verdict": "Plausibility",
        "family_deficiency": ("Largest family deficiency", "money"),
    }
    report.table(
        f"{division}_scenarios", f"{name}: scenarios, the most damaging first", scenarios, columns, top=100
    )
    if len(program.unavailable):
        columns = {"title": "Scenario", "reason": "Why it is unavailable"}
        report.table(
            f"{division}_unavailable", f"{name}: unavailable scenarios", program.unavailable, columns
        )
    columns = {"scenario": "Scenario", "portfolio": "Portfolio", "member": "Member", "family": "Family"}
    amounts = {
        "pnl": "Profit",
        "required_fund_deposit": "Required Fund Deposit",
        "deficiency": "Deficiency",
        "family_deficiency": "Family deficiency",
        "incurred_loss": "Loss already incurred",
    }
    columns |= {column: (title, "cents") for column, title in amounts.items()}
    report.data(f"{division}_results", f"{name}: results by scenario and portfolio", program.results, columns)


def members_and_weaknesses(report: Report, division: str, program: StressProgram) -> None:
    """Who is most at risk, and which scenarios reach too many portfolios to be about one member."""
    name, members = division.upper(), program.members
    weak = weaknesses(program.scenarios, report.study.parameters.value("stress.weakness_share", report.as_of))
    report.heading("Members at risk and weaknesses of the margin model", 3)
    report.text(
        """
        {% if at_risk | length > 1 %}The members with the largest deficiencies are {{ at_risk | listing }}
        {% elif at_risk %}The only member with a deficiency is {{ at_risk[0] }}
        {% else %}No member is deficient in any scenario {% endif %}([Table](#{{ division }}_members)).
        Margin is set to a percentile, so deficiencies in stress are expected. {% if alone %}One family's results
        cannot tell a weakness of the margin model from its own concentration. {% else %}A scenario that is not
        marked implausible is taken to point to the margin model when it leaves more than
        {{ p("stress.weakness_share") }} of portfolios deficient, and more than one. {% if weak %}That holds for
        {{ weak | counted("scenario") }} ([Table](#{{ division }}_weaknesses)). {% else %}None does. {% endif %}
        {% endif %}
        """,
        alone=program.status == "info",
        at_risk=members["member"][members["deficiency"] > 0].head(3).tolist(),
        weak=len(weak),
        division=division,
    )
    columns: dict[str, Any] = {
        "member": "Member",
        "family": "Family",
        "scenario": "Worst scenario",
        "loss": ("Loss", "money"),
        "deposit": ("Deposit", "money"),
        "deficiency": ("Deficiency", "money"),
        "multiple": ("Loss to deposit", "multiple"),
    }
    note = (
        "Deposits are net of losses already incurred. A member's portfolios do not offset each other, so its "
        "deficiency can exceed its loss less its deposit."
    )
    report.table(f"{division}_members", f"{name}: members most at risk", members, columns, top=10, note=note)
    columns = {
        "title": "Scenario",
        "deficient": ("Portfolios deficient", "count"),
        "deficient_share": ("Share of portfolios", "percent0"),
        "total_deficiency": ("Total deficiency", "money"),
    }
    if len(weak) and program.status != "info":
        caption = f"{name}: scenarios that point to the margin model"
        gaps = weak["scenario"].isin([entry.name for entry in program.hypothetical if entry.gap]).any()
        note = "A single-name gap strikes each family in its own stock, so its total is not one market move."
        report.table(f"{division}_weaknesses", caption, weak, columns, top=8, note=note if gaps else "")
