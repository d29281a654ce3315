"""The exhibits on the VaR Charge that the model documents of both FICC divisions share."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ficcmodel.base.arrays import Dollars, Flags
from ficcmodel.deposits.common.binding import Binding, binding, leading_scenario
from ficcmodel.deposits.common.history import SHORT_HISTORY, days_before_period
from ficcmodel.deposits.engine import amount
from ficcmodel.deposits.parameter_use import by_status
from ficcmodel.reporting.authoring import charts
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.exhibits.models.common import tested_unit

_SWITCHES = (".in_force", ".every_day")


def own_parameters(report: Report, prefix: str) -> list[str]:
    """The parameters whose names start with `prefix`, less its switches. They are then listed in the appendix."""
    names = [n for n in report.study.parameters if n.startswith(prefix) and not n.endswith(_SWITCHES)]
    for name in names:
        report.parameter(name)
    return names


def charge_basis(report: Report, division: str, charges: Mapping[str, tuple[str, str]]) -> pd.DataFrame:
    """Each charge's source, whether it is in force, and how many of its parameters are assumed.

    `charges` maps the name under which a charge's parameters stand to its title and the source of its formula.
    """
    parameters, rows = report.study.parameters, []
    for name, (title, source) in charges.items():
        values, switch = own_parameters(report, f"{division}.{name}."), f"{division}.{name}.in_force"
        assumed = by_status(parameters, values, report.as_of)["count"]["assumed"]
        in_force = switch not in parameters or parameters.value(switch, report.as_of)
        rows.append((title, source, in_force, f"{assumed} of {len(values)}" if values else "None"))
    columns: dict[str, Any] = {
        "charge": "Charge",
        "source": "Source of the formula",
        "in_force": ("In force", "yes_no"),
        "assumed": "Values assumed",
    }
    table = pd.DataFrame(rows, columns=list(columns))
    report.table("charge_basis", "What each charge rests on, on the as-of date", table, columns)
    return table


def short_histories(report: Report, division: str) -> None:
    """How many earlier days the look-back charges have seen, and which may be too low for want of more."""
    run = report.study.run(division)
    amount(run, "required_fund_deposit")
    report.text(
        """
        {% if days %}Charges that look back at earlier deposits are first run for
        {{ days | counted("business day") }} before the period, so they can be above zero on its first day.
        {% else %}No positions precede the period, so charges that look back at earlier deposits start at
        zero.{% endif %}
        {% for message in short %} {{ message }}{% endfor %}
        """,
        days=days_before_period(run),
        short=[note.message for note in run.notes if note.code == SHORT_HISTORY],
    )


def scenarios(report: Report, division: str) -> None:
    """The number of scenarios on the as-of date, and the date that sets most portfolios' VaR, if one does."""
    if (facts := leading_scenario(report.study.run(division))) is None:
        report.text("On {{ as_of }} no simulated position loses at the confidence level.")
        return
    report.text(
        """
        On {{ as_of }} the window holds {{ scenarios | count }} scenarios, so $k$ is {{ rank }}.
        {% if portfolios == 1 %}The scenario that sets the VaR ended on {{ date }}.
        {% elif leaders == 1 %}The scenario that sets the VaR most often, for {{ count }} of the {{ portfolios }}
        portfolios that have one, ended on {{ date }}.
        {% else %}No scenario sets the VaR for more than {{ count }} of the {{ portfolios }} portfolios that have
        one.{% endif %}
        """,
        **facts,
    )


def binding_component(
    report: Report, division: str, volatility_calculation: Dollars, uses_proxy: Flags
) -> Binding:
    """Which calculation sets the VaR Charge, over the period."""
    found = binding(report.study.run(division), volatility_calculation, uses_proxy)
    is_mixed, is_history = len(found.calculations) > 1, len(found.daily) > 1
    report.text(
        """
        {% if mixed %}
        A floor sets the VaR Charge {{ "on" if history else "of" }} {{ found.floor_share | percent }} of
        {{ days if history else "portfolios" }} ([Table](#what_binds)), and what the floors add is
        {{ found.added_share | percent }} of the total VaR Charge.
        {% for name, since, own in found.late_floors %}
        The {{ name }} was in force only from {{ since }}, and has set the charge on {{ own | percent }} of the
        {{ days }} since.
        {% endfor %}
        {% else %}
        The {{ leader | replace("Historical", "historical") }} sets every VaR Charge of the period.
        {% endif %}
        {% if found.main_floor %}The deposit thus rests more on the assumptions of the {{ found.main_floor }} than
        on the simulation.{% endif %}
        """,
        found=found,
        days=(days := tested_unit(report, division) + "s"),
        mixed=is_mixed,
        history=is_history,
        leader=next(iter(found.calculations), "Historical simulation"),
    )
    columns: dict[str, Any] = {
        "calculation": "Calculation",
        "days": (days.capitalize(), "count"),
        "share": ("Share", "percent"),
        "added": ("Added by the floor, daily mean", "money"),
    }
    (report.table if is_mixed else report.data)(
        "what_binds", "What sets the VaR Charge", found.table, columns
    )
    report.key_figure(division, f"{days.capitalize()} set by a floor", found.floor_share, "percent")
    if is_history and found.floors_are_material:
        chart = charts.lines(found.daily, "Amount", ax=charts.panels(height=2.3)[0])
        note = "The comparison is made portfolio by portfolio, so a floor can bind although its total is the lower."
        note = "" if days == "days" else note
        report.figure("var_history", "The volatility calculation beside its floors", chart, note=note)
    return found
