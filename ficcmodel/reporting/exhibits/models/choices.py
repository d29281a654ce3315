"""The evidence for the choices in a margin model: margin and coverage under each alternative."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ficcmodel.deposits.engine import division_named
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.common import formats
from ficcmodel.validation import alternatives
from ficcmodel.validation.challengers import MODELS, benchmark
from ficcmodel.validation.sweep import Change

_NOTE = "Mean is the total on the average day tested."


def can_show_coverage(report: Report, division: str) -> bool:
    """Whether the backtest has enough days for a coverage to mean anything."""
    return alternatives.can_show_coverage(report.study.run(division))


def methods(report: Report, division: str) -> pd.DataFrame | None:
    """The VaR Charge beside the challenger models of the benchmarking report. Returns their table, if any."""
    if (result := report.study.shared(benchmark, division)) is None:
        report.text("No day of the period can be compared with other methods yet.")
        return None
    titles = result.models.index.map(MODELS | {"var_charge": formats.label(_charge(division))})
    table = alternatives.with_change(result.models).assign(alternative=titles)
    caption = (
        f"The {_charge(division)} and other methods, on {formats.counted(len(result.daily), 'sampled day')}"
    )
    note = "The other methods have no stressed period, floor or add-on."
    if len(result.daily) > 1:
        note += " A sample can miss the worst days, so its coverage differs from that of the whole period."
    note = " ".join([note, *(caution.message for caution in result.notes)])
    _table(report, "choice_of_method", caption, table, note, not result.too_short)
    return table


def simulation(report: Report, division: str, changes: Mapping[str, Change]) -> pd.DataFrame:
    """The VaR model alone under each named change of parameters. Returns the table, by name."""
    table = report.study.shared(alternatives.simulation_alternatives, division, dict(changes))
    caption = "The VaR model under other choices"
    note = "The VaR model includes haircuts, but no floor or other charge."
    _table(report, "choice_of_scenarios", caption, table, note, can_show_coverage(report, division))
    return table


def floors(report: Report, division: str, changes: Mapping[str, Change]) -> pd.DataFrame:
    """The VaR Charge under each named change of parameters. Returns the table, by name."""
    table = report.study.shared(alternatives.floor_alternatives, division, dict(changes))
    note = (
        "Each change applies on every day, whatever the rulebook of that day. Other reports cost a change on the "
        "whole deposit and up to the as-of date, net of the charges for past deficiencies that it saves, so their "
        "percentages differ."
    )
    caption = f"The {_charge(division)} under other floors"
    _table(report, "choice_of_floors", caption, table, note, can_show_coverage(report, division))
    return table


def _charge(division: str) -> str:
    """The VaR Charge, or NSCC's volatility charge, as it reads inside a sentence."""
    declared = division_named(division)
    title = declared.charge(declared.volatility_column).title
    return title.lower() if title == title.capitalize() else title


def _table(report: Report, name: str, caption: str, table: pd.DataFrame, note: str, tested: bool) -> None:
    columns: dict[str, Any] = {
        "alternative": "Alternative",
        "mean_margin": ("Mean", "money"),
        "change": ("Change", "signed_percent"),
    }
    if tested and "peak_change" in table:
        columns |= {
            "peak_change": ("Highest change", "signed_percent"),
            "last_change": ("On the last day", "signed_percent"),
        }
    if tested:
        columns |= {
            "deficiencies": ("Deficiencies", "count"),
            "coverage": ("Coverage", "percent2"),
            "total_deficiency": ("Loss not covered", "money"),
        }
    else:
        note += " Too few days can be backtested to show coverage."
    if not alternatives.varies(table, "mean_margin"):
        report.text("None of these alternatives changes the margin of the positions held.")
        report.data(name, caption, table, columns)
        return
    if tested and len(table) > 2:
        _range(report, name, table.reset_index(drop="alternative" in table))
    report.table(name, caption, table, columns, note=f"{_NOTE} {note}")


def _cost(row: "pd.Series[Any]") -> str:
    """The change in margin on the average day, and for a rise at its peak too."""
    if pd.isna(change := row["change"]):  # the model as run collects nothing
        return "its own margin"
    if (size := formats.percent(abs(change))) == formats.percent(0):
        return "about the same margin"
    if change < 0:
        return f"{size} less margin on average"
    peak = f" and {formats.percent(row['peak_change'])} more at the peak" if "peak_change" in row else ""
    return f"{size} more margin on average{peak}"


def _range(report: Report, name: str, table: pd.DataFrame) -> None:
    """The alternatives with the fewest and the most deficiencies, if they differ from the first row."""
    base, ranked = table.iloc[0], table.sort_values(["deficiencies", "total_deficiency"], kind="stable")
    best, worst = (
        row if row["deficiencies"] != base["deficiencies"] else None
        for row in (ranked.iloc[0], ranked.iloc[-1])
    )
    report.text(
        """
        The model as run covers {{ base.coverage | percent2 }} ([Table](#NAME)).
        {% if best is none and worst is none %}No alternative changes the number of deficiencies.
        {% elif best is none %}No alternative covers more.
        {% else %}“{{ best.alternative }}” covers most, {{ best.coverage | percent2 }}, with
        {{ cost(best) }}.{% endif %}
        {% if worst is not none %}“{{ worst.alternative }}” covers least, {{ worst.coverage | percent2 }}, with
        {{ cost(worst) }}.{% endif %}
        """.replace("NAME", name),
        base=base,
        cost=_cost,
        best=best,
        worst=worst,
    )
