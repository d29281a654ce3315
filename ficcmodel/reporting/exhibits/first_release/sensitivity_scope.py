"""What the sensitivity analysis covers, what it leaves out, and the duties that it answers."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.common import formats
from ficcmodel.validation.sensitivity import summaries
from ficcmodel.validation.sensitivity.analysis import PeriodEffects, Sensitivity
from ficcmodel.validation.sensitivity.periods import VOLATILE

RECENT = "latest"
_UNREAD = (
    "No margin in this backtest reads it. It serves another calculation (collateral, intraday calls, the calendar), "
    "a rule not in force, or data or positions that are absent"
)
EFFECTS: dict[str, Any] = {
    "parameter": "Parameter",
    "status": ("Status", "label"),
    "base": "As set",
    "move": ("Change", "label"),
    "value": "New value",
    "margin_change": ("Total margin", "signed_percent2"),
    "portfolio_change": ("Portfolio most affected", "signed_percent"),
    "observations": ("Observations", "count"),
    "deficiencies": ("Deficiencies", "count"),
    "coverage": ("Coverage", "percent2"),
    "portfolios_below": ("Portfolios below target", "count"),
    "hypothetical_change": ("Hypothetical most affected", "signed_percent"),
    "hypothetical_coverage": ("Hypothetical coverage", "percent2"),
    "note": "Note",
}


def span(days: tuple[Any, Any]) -> str:
    """A first and a last day in words."""
    return f"{formats.day(days[0])} to {formats.day(days[1])}"


def all_periods(result: Sensitivity) -> dict[str, PeriodEffects]:
    """The latest period, then the calmest and the most volatile, by name."""
    return {RECENT: result.recent, **result.periods}


def overview(report: Report, analyses: Mapping[str, Sensitivity]) -> None:
    """The summary paragraph, and the days and portfolios behind every figure."""
    report.summary(
        """
        The risk parameters behind the backtest were changed one at a time, as were volatilities, correlations and
        volumes: {{ changes | counted("change") }} in all. The question is whether the model's coverage rests on
        values that this replica has had to assume. Every figure is recomputed on every day of its period, and none
        is estimated. A verdict concerns one change at a time, on these portfolios and days, and does not show that
        an assumed value is the clearing house's.
        """,
        changes=summaries.changes_run(analyses.values()),
    )
    rows = [
        {"division": division, "period": name, "first": setting.days[0], "last": setting.days[1]}
        | {
            "volatility": setting.volatility,
            "actual": result.portfolios,
            "hypothetical": len(setting.hypothetical),
        }
        | setting.base
        for division, result in analyses.items()
        for name, setting in all_periods(result).items()
    ]
    columns: dict[str, Any] = {
        "division": ("Division", "division"),
        "period": ("Period", "label"),
        "first": ("From", "date"),
        "last": ("To", "date"),
        "volatility": ("Volatility", "multiple"),
        "actual": ("Actual portfolios", "count"),
        "hypothetical": ("Hypothetical", "count"),
        "margin": ("Mean margin", "money"),
        "observations": ("Tests", "count"),
        "coverage": ("Coverage", "percent2"),
    }
    note = (
        "Margin, tests and coverage are of the actual portfolios with no change: the whole deposit in the latest "
        "period, and the VaR and MLA Charges in the other two. Volatility is against the median period searched."
    )
    report.table(
        "periods", "The periods and portfolios covered", pd.DataFrame(rows), columns, note=note, keys=2
    )


def omissions(report: Report, analyses: Mapping[str, Sensitivity]) -> None:
    """The changes that a rule cut short or the model refused, and the parameters that were not varied."""
    effects = pd.concat(
        {name: result.recent.effects for name, result in analyses.items()}, names=["division"]
    )
    parameters, (stopped, counts) = report.study.parameters, summaries.stopped_changes(effects)
    reads = frozenset().union(*(result.reads for result in analyses.values()))
    families = {name.partition(".")[0] for name in reads}.difference(["backtest"])
    unread = [name for name in parameters if name not in reads]
    report.text(
        """
        A rule's bound cut {{ by_rule | counted("change") }} short, and the model refused {{ refused or "none" }}
        ([Table](#stopped)).
        {% if limited %}Another {{ limited }} stopped at the limit of what the arithmetic allows, such as a share of
        100%.{% endif %}
        {% if negligible %}Where an extreme change moved total margin by less than
        {{ small | percent }} and did not take coverage across the target, the moderate change within it
        was not run: {{ negligible }} in all.{% endif %}
        The workbook marks each. [Table](#not_varied) lists the model parameters that have no changes. The workbook
        lists all {{ unread }} that no backtest here reads, the settings of the validation among them.
        """,
        **counts,
        small=parameters.value("sensitivity.negligible", report.as_of),
        unread=len(unread),
    )
    columns: dict[str, Any] = {"division": ("Division", "division")} | {
        n: EFFECTS[n] for n in ("parameter", "move", "value", "note")
    }
    report.table(
        "stopped", "Changes stopped by a rule or by the model", stopped.reset_index("division"), columns
    )
    reasons = {name: reason for result in analyses.values() for name, reason in result.not_varied.items()}
    table = pd.DataFrame(
        [(name, reasons[name]) for name in sorted(reasons)]
        + [(name, _UNREAD) for name in unread if name.partition(".")[0] in families],
        columns=["parameter", "reason"],
    )
    table = table.groupby("reason", sort=False)["parameter"].agg(", ".join).reset_index()
    report.table(
        "not_varied", "Model parameters not varied", table, {"reason": "Reason", "parameter": "Parameters"}
    )
    listed = pd.DataFrame({"parameter": unread, "meaning": [parameters[name].description for name in unread]})
    report.data(
        "not_read",
        "Parameters that no backtest here reads",
        listed,
        {"parameter": "Parameter", "meaning": "Meaning"},
    )


def evidence(analyses: Mapping[str, Sensitivity]) -> dict[str, str]:
    """What this report shows on each duty."""

    def each(say: Callable[[Sensitivity], str]) -> str:
        return "; ".join(f"{division.upper()} {say(result)}" for division, result in analyses.items()) + "."

    return {
        "sensitivity": "Parameters measured, with volatilities, correlations and volumes, on actual and hypothetical "
        "portfolios: "
        + each(lambda r: f"{len(r.parameters):,}")
        + " Most volatile period: "
        + each(lambda r: span(r.periods[VOLATILE].days) if VOLATILE in r.periods else "none could be run"),
        "coverage": "Lowest coverage with one assumed parameter changed: "
        + each(lambda r: formats.show(summaries.extremes(r)["coverage"], "percent2", "not measured")),
        "monthly_review": "This report, as of any day. The backtest's own horizon is among the parameters varied.",
        "soundness": "The assumed parameters, ranked by how much the conclusions depend on them.",
        "monitoring": "The changes stopped, and the parameters only screened or not varied.",
    }
