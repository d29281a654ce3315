"""The exhibits that the three model documents share. Each takes the report and adds to it."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from ficcmodel.deposits import composition as terms
from ficcmodel.deposits.engine import division_named
from ficcmodel.deposits.parameter_use import by_status, parameters_used
from ficcmodel.deposits.worked_example import statement
from ficcmodel.engine.explanation import Step
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.authoring.tables import Columns
from ficcmodel.reporting.exhibits.models.lineage import lineage as lineage
from ficcmodel.reporting.exhibits.models.rules import rule_history as rule_history
from ficcmodel.reporting.exhibits.models.rules import traceability_table as traceability_table
from ficcmodel.validation import layers
from ficcmodel.validation.alternatives import can_show_coverage
from ficcmodel.validation.model_checks import explanation_check

_STYLES = {"dollars": "cents", "fraction": "percent4", "number": "general", "years": "general"}


def tested_unit(report: Report, division: str) -> str:
    """What a backtest counts: `day` for one portfolio, and otherwise `portfolio-day`."""
    return "day" if len(report.study.run(division).book.portfolios) == 1 else "portfolio-day"


def not_in_force(report: Report, division: str, rules: Mapping[str, str]) -> None:
    """Say which of a section's `rules` the as-of date's rulebook lacks. They map each rule's switch to its words."""
    in_force = report.study.parameters.on(report.as_of)
    if absent := [words for rule, words in rules.items() if not in_force[f"{division}.{rule}.in_force"]]:
        report.text(
            '*On the as-of date, {{ absent | listing }} {{ "is" if absent | length == 1 else "are" }} not in force.*',
            absent=absent,
        )


def deposit_composition(report: Report, division: str) -> terms.Composition:
    """A table of the deposit by charge, with the key figures."""
    found, unit = terms.composition(report.study.run(division)), tested_unit(report, division)
    arose = found.table["frequency"] != 0
    report.text(
        """
        [Table](#charges) divides the deposit among the charges.
        {% if idle %}The other charges were nil{{ " throughout" if history else "" }}, and are left out.{% endif %}
        """,
        history=len(found.daily) > 1,
        idle=not arose.all(),
    )
    columns: dict[str, Any] = {
        "charge": "Charge",
        "as_of": ("As of date", "dollars"),
        "mean": ("Daily mean", "dollars"),
        "share": ("Share of mean", "percent"),
        "frequency": ("Portfolio-days with an amount", "percent2"),
    }
    caption = "The deposit by charge" if unit == "day" else "The deposit by charge, summed over portfolios"
    report.data("composition", caption, found.table, columns)
    columns |= {"as_of": ("As-of date", "money"), "mean": ("Daily mean", "money")}
    columns["frequency"] = (f"{unit.capitalize()}s charged", "percent2")
    if len(found.daily) == 1:
        columns = {"charge": "Charge", "as_of": ("Amount", "money"), "share": ("Share", "percent")}
    credits = (found.daily < 0).any(axis=None)
    note = "Credits are negative, so the shares of the charges can add up to over 100%." if credits else ""
    report.table("charges", caption, found.table[arose], columns, note=note, total=True)
    report.key_figure(division, "Required Fund Deposit", found.total, "money", headline=True)
    if unit != "day":
        report.key_figure(division, "Portfolios", found.portfolios, "count")
    return found


def in_sentence(title: str) -> str:
    """A title inside a sentence: a defined term keeps its capitals."""
    return title.lower() if title == title.capitalize() else title


def coverage(report: Report, division: str) -> pd.DataFrame | None:
    """The backtest of the VaR model, of the VaR Charge and of the deposit. None if too few days can be tested."""
    run = report.study.run(division)
    table, years = layers.layer_coverage(run), layers.layer_coverage_by_year(run)
    if table.empty:
        report.text("No liquidation period in the data has ended yet, so there is no backtest to show.")
        return None
    if not can_show_coverage(run):
        report.text(
            """
            Only {{ tested | counted(unit) }} can be backtested, which is too few to measure coverage.
            The backtest finds {{ short | counted("deficiency", "deficiencies") if short else "no deficiency" }}.
            """,
            unit=tested_unit(report, division),
            tested=table["observations"].iloc[-1],
            short=table["deficiencies"].iloc[-1],
        )
        return None
    report.text(
        """
        The backtest holds each day's margin against the loss on that day's positions over the next
        {{ p("backtest.horizon_days") }}. A deficiency is a loss beyond the margin, and coverage is the share of
        the {{ count | counted(unit) }} without one. [Table](#coverage) tests each layer of the deposit as
        if it were the whole, against a target of {{ p("backtest.coverage_target") }}{% if by_year %}, and
        [Table](#coverage_by_year) does so year by year{% endif %}.
        """,
        count=table["observations"].iloc[0],
        unit=tested_unit(report, division),
        by_year=len(years) > 1,
    )
    columns: Columns = {
        "title": "Margin tested",
        "mean_amount": ("Mean on the days tested", "money"),
        "deficiencies": ("Deficiencies", "count"),
        "coverage": ("Coverage", "percent2"),
    }
    note = (
        "The first row has no floor and no bid-ask charge, but has any haircuts on positions that the model leaves "
        "out. The last leaves out what was collected for losses already made."
    )
    report.table("coverage", "Backtest coverage of each layer of the deposit", table, columns, note=note)
    if len(years) > 1:
        titles = {str(name): (title, "percent2") for name, title in table["title"].items()}
        columns = {"year": "Year", "days": ("Days tested", "count"), **titles}
        note = f"A year is shown if it has at least {layers.FEWEST_DAYS} days tested."
        report.table("coverage_by_year", "Backtest coverage by year", years, columns, note=note)
    return table


def yearly_coverage(report: Report, division: str) -> pd.DataFrame:
    """The coverage of each layer by calendar year, as `coverage` prints it."""
    return layers.layer_coverage_by_year(report.study.run(division))


def worked_example(report: Report, division: str, portfolio: str | None = None, depth: int = 5) -> Step:
    """One portfolio's as-of deposit in numbered lines with subtotals, and then the inputs of those lines.

    The workbook has the whole tree, and re-performs it. `depth` is accepted and has no effect.
    """
    run, at = report.study.run(division), report.worked_portfolio(division, portfolio)
    declared, name = division_named(division), run.book.portfolios.index[at]
    tree, title = (
        declared.explain(run, len(run.days) - 1, at),
        declared.charge(declared.volatility_column).title,
    )
    lines = statement(tree, title, run.parameters, run.days[-1])
    first, second = (lines[lines["part"] == part] for part in ("volatility", "deposit"))
    inputs = lines[lines["inputs"] != ""]
    report.text(
        """
        The deposit of portfolio {{ name }} on {{ as_of }} is {{ value | cents }}.
        {% if parted %}[Table](#worked_volatility) builds its {{ title }}, and [Table](#worked_deposit) carries that
        into the deposit.{% else %}[Table](#worked_deposit) builds it.{% endif %} Subtotals are in bold, and terms
        that are nil are left out.{% if inputs %} [Table](#worked_inputs) gives the figures behind the other
        lines.{% endif %} The workbook has every step, and repeats the sums in live formulas.
        {% if residual %}**The steps fail to add up, by {{ residual | cents }}.**{% endif %}
        """,
        name=name,
        value=tree.value,
        title=in_sentence(title),
        parted=len(first) > 0,
        inputs=len(inputs) > 0,
        residual=explanation_check(run, tree, at)[1],
    )
    columns: Columns = {
        "line": ("Line", "count"),
        "step": "Item",
        "value": ("Amount", "cents"),
        "how": "How it arises",
    }
    if len(first):
        report.table(
            "worked_volatility", f"The {in_sentence(title)} of {name}", first, columns, strong="subtotal"
        )
    report.table("worked_deposit", f"The Required Fund Deposit of {name}", second, columns, strong="subtotal")
    if len(inputs):
        columns = {"line": ("Line", "count"), "step": "Item", "inputs": "Figures used"}
        report.table("worked_inputs", "The inputs of the worked example", inputs, columns)
    brief: dict[str, Any] = {"step": "Step", "value": ("Value", "cents"), "how": "How it arises"}
    report.data(
        "worked_example",
        f"The deposit of {name}",
        lines,
        brief | {"line": ("Line", "count"), "inputs": "Inputs"},
    )
    full = {
        "level": ("Level", "count"),
        **brief,
        "value": ("Value", "by:style"),
        "rule": "Rule",
        "parameters": "Parameters",
    }
    report.data(
        "worked_example_full", f"Every step in the deposit of {name}", pd.DataFrame(_rows(tree)), full
    )
    report.reperformance(division, at)
    return tree


def _rows(tree: Step) -> Iterator[dict[str, Any]]:
    for level, step in tree.walk():
        idle = not step.value and not step.children and step.note
        yield {
            "level": level,
            "step": "· " * level + step.label,
            "value": step.value,
            "style": _STYLES.get(step.unit, "count"),
            "how": ". ".join(filter(None, [step.note] if idle else [step.formula, step.note])),
            "rule": step.rule,
            "parameters": ", ".join(step.parameters),
        }


def assumed(report: Report, division: str, prefixes: Iterable[str] = ("",)) -> tuple[int, int]:
    """Of the deposit's parameters that start with one of `prefixes`: the number assumed, and the number in all."""
    starts = tuple(prefixes)
    names = [name for name in parameters_used(report.study.run(division)) if name.startswith(starts)]
    return int(by_status(report.study.parameters, names, report.as_of)["count"]["assumed"]), len(names)


def parameter_status(report: Report, division: str) -> list[str]:
    """A sentence on how many of the parameters behind the deposit have each status.

    Returns their names, for `report.close`.
    """
    names = parameters_used(report.study.run(division))
    meanings = (
        "Stands in the rule text",
        "Confirmed in a public source",
        "Estimated for the replica, by a named method",
        "Chosen for the replica or for this run, or reported but unconfirmed",
    )
    table = by_status(report.study.parameters, names, report.as_of).assign(meaning=meanings)
    report.text(
        """
        The deposit rests on {{ total | counted("parameter") }}. Of these, the rule text gives {{ n.rule }} and other
        public sources give {{ n.published }}{% if n.calibrated %}, and the replica estimates {{ n.calibrated }} from
        data{% endif %}.{% if n.assumed %} The other {{ n.assumed }} {{ "is" if n.assumed == 1 else "are" }} assumed:
        chosen for this replica, or taken from a source that does not confirm them. The level of the deposit can
        therefore differ from the clearing house's.{% endif %} The list of parameters gives each value and its source.
        """,
        total=len(names),
        n=table["count"].to_dict(),
    )
    columns: Columns = {
        "status": ("Status", "label"),
        "meaning": "Meaning",
        "count": ("Parameters", "count"),
        "share": ("Share", "percent0"),
    }
    report.data("parameter_status", "Parameters by status", table, columns)
    return names
