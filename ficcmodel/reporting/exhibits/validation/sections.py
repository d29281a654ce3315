"""The validation report's summary of each analysis, with the divisions side by side."""

from collections.abc import Callable
from operator import itemgetter
from typing import Any

import pandas as pd

from ficcmodel.deposits.parameter_use import by_status
from ficcmodel.inputs.tables.core import DIVISIONS
from ficcmodel.parameters.parameter import STATUSES
from ficcmodel.reporting.authoring import appendices
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.authoring.tables import Columns
from ficcmodel.reporting.exhibits import change_impact, parameter_review
from ficcmodel.reporting.exhibits.stress import results as stress
from ficcmodel.reporting.exhibits.validation.evidence import ValidationWithImpact
from ficcmodel.reporting.exhibits.validation.side_by_side import Measure, by_division, side_by_side
from ficcmodel.validation.challengers import MODELS, WITH_ISSUES
from ficcmodel.validation.findings import soundness as design
from ficcmodel.validation.findings.data import warnings
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.materiality import materiality as measure_materiality
from ficcmodel.validation.findings.materiality import total_fund
from ficcmodel.validation.procyclicality import RISE_DAYS
from ficcmodel.validation.sensitivity import wording as sensitivity

_ASSUMPTIONS_SHOWN = 4


def scope(report: Report, found: ValidationWithImpact) -> None:
    """The divisions, period, inputs and rulebook."""
    study = report.study
    report.text(
        """
        This review covers {{ divisions | listing }}.
        {% if left_out %}It does not cover {{ left_out | listing("or") }}.{% endif %}
        The market history is {{ "synthetic" if inputs.market.synthetic else "as supplied" }}, and the positions are
        {{ "synthetic" if inputs.synthetic_positions else "as supplied" }}.
        {% if constant %}At {{ constant | listing }} the positions are undated, and are held throughout.{% endif %}
        {% if pinned %}The rulebook of {{ pinned }} applies to every day.
        {% else %}Each day takes the rulebook then in force.{% endif %}
        {% if changed %}The run changes {{ changed | counted("parameter") }} from the shipped values, as the appendix
        shows.{% else %}No parameter is changed from its shipped value.{% endif %}
        """,
        divisions=[name.upper() for name in report.divisions],
        left_out=[name.upper() for name in DIVISIONS if name not in report.divisions],
        constant=[name.upper() for name, own in found.evidence.items() if own.run.book.is_constant],
        inputs=study.inputs,
        pinned=study.parameters.rules_as_of,
        changed=len(appendices.changed_parameters(study.parameters)),
    )


def materiality(report: Report, found: ValidationWithImpact) -> None:
    """The size of what the model margins."""
    figures = {division: measure_materiality(own.run) for division, own in found.evidence.items()}
    report.text(
        """
        The model sets {{ total | money }} of deposits on the last day ([Table](#materiality)). If it sets too little,
        a defaulter's loss falls on the clearing house and the other members. If it sets too much, or rises too
        fast, members lose liquidity when they most need it. The amounts are those of the portfolios in this review,
        which need not be a whole membership.
        """,
        total=total_fund(figures.values()),
    )
    rows = (
        ("Portfolios", "count", "portfolios"),
        ("Members", "count", "members"),
        ("Gross market value", "money", "gross_market_value"),
        ("Required Fund Deposits", "money", "fund"),
        ("Required Fund Deposits, peak of the period", "money", "peak_fund"),
        ("VaR Charge against the deposits", "percent", "var_share"),
        ("Largest member's share of the deposits", "percent", "largest_share"),
    )
    measures = [(title, style, itemgetter(key)) for title, style, key in rows]
    note = "At NSCC, the VaR Charge means the volatility charge." * ("nscc" in figures)
    side_by_side(report, "materiality", "What rests on the model, on the last day", figures, measures, note)


def soundness(report: Report, found: ValidationWithImpact) -> None:
    """The model's settings, how well its parameters are known, and any that depart from their source."""

    def setting(name: str) -> Callable[[DivisionEvidence], Any]:
        return lambda own: own.value(f"{own.run.division}.var.{name}")

    def count(status: str) -> Callable[[DivisionEvidence], int]:
        return lambda own: _statuses(own)[status]

    measures: list[Measure] = [
        ("VaR confidence level", "percent2", setting("confidence")),
        ("VaR horizon, business days", "count", setting("horizon_days")),
        *(
            (f"Parameters of the deposit with status “{status}”", "count", count(status))
            for status in STATUSES
        ),
        (
            "Coverage of the VaR model alone",
            "percent2",
            lambda own: own.backtest.charges["coverage"]["var_model"],
        ),
        (
            "Coverage of the VaR Charge",
            "percent2",
            lambda own: own.backtest.charges["coverage"]["var_charge"],
        ),
        ("Gap between VaR from sensitivities and from full repricing", "percent", _repricing_gap),
    ]
    note = "The VaR model alone has no floor, and nothing for positions that take a haircut."
    side_by_side(
        report,
        "design",
        "The model's settings on the last day, and its foundations",
        found.evidence,
        measures,
        note,
    )
    parts = {division: design.departures(own.run) for division, own in found.evidence.items()}
    table = pd.concat(parts, names=["division"]).reset_index("division")
    if table.empty:
        report.text(
            "Every parameter of the deposit that is shipped with a rule or published value has that value."
        )
        return
    report.text("[Table](#departures) lists the parameters that differ from their rule or published value.")
    columns: Columns = {
        "division": ("Division", "division"),
        "parameter": "Parameter",
        "used": "Used",
        "reference": "In the source",
        "source": "Source",
    }
    report.table("departures", "Departures from rule and published values", table, columns)


def _repricing_gap(own: DivisionEvidence) -> float | None:
    """None where the two agree by construction."""
    return own.benchmark.aggregate_gap if own.benchmark and not own.benchmark.linear else None


def _statuses(own: DivisionEvidence) -> dict[Any, int]:
    return by_status(own.run.parameters, design.deposit_parameters(own.run), own.as_of)["count"].to_dict()


def sensitivities(report: Report, found: ValidationWithImpact) -> None:
    """Each division's conclusion, and the assumptions that matter most."""
    results = {name: own.sensitivity for name, own in found.evidence.items() if own.sensitivity}
    by_division(report, {division: sensitivity.verdict_text(result) for division, result in results.items()})
    leading = {
        name: result.ranking.query("influence > 0").head(_ASSUMPTIONS_SHOWN)
        for name, result in results.items()
    }
    columns: Columns = {
        "division": ("Division", "division"),
        "parameter": ("Parameter", "parameter"),
        "base": "As set",
        "margin_low": ("Margin, lowest", "signed_percent"),
        "margin_high": ("Margin, highest", "signed_percent"),
        "coverage_low": ("Coverage, lowest", "percent2"),
    }
    report.table(
        "assumptions",
        "The assumed parameters on which the conclusions depend most",
        pd.concat(leading, names=["division"]),
        columns,
        note="Over the changes measured. No figure is estimated.",
        empty="No assumed parameter changes margin or coverage.",
    )


def parameter_reviews(report: Report, found: ValidationWithImpact) -> None:
    """Each division's recommendations, in a sentence."""
    reviews = {name: own.review for name, own in found.evidence.items() if own.review}
    by_division(report, {name: parameter_review.verdict_text(review) for name, review in reviews.items()})


def impact(report: Report, found: ValidationWithImpact) -> None:
    """The change compared, which is not the model in use and so raises no finding."""
    report.text(
        """
        {{ origin }}
        {% if example %}
        The period is margined without and then with the Minimum Margin Amount, or at NSCC the margin floor.
        {% endif %}
        The change impact report has the effect on each member. The comparison raises no finding: findings are on the
        model as it stands.
        """,
        origin=change_impact.origin(found.compared),
        example=found.compared.is_example,
    )
    by_division(
        report, {division: change_impact.verdict_text(result) for division, result in found.impacts.items()}
    )


def benchmarks(report: Report, found: ValidationWithImpact) -> None:
    """The challengers, and margin on the fixed portfolio."""

    def model(name: str, column: str) -> Callable[[DivisionEvidence], Any]:
        return lambda own: own.benchmark and own.benchmark.models[column].get(name)

    def fixed(column: str) -> Callable[[DivisionEvidence], Any]:
        return lambda own: (
            own.cycle.measures.at["model", column] if own.cycle and not own.cycle.unavailable else None
        )

    compared = {
        name for own in found.evidence.values() if own.benchmark for name in own.benchmark.models.index
    }
    titles = {name: title for name, title in MODELS.items() if name in compared or name != WITH_ISSUES}
    rivals = {name: title for name, title in titles.items() if name != "var_charge"}
    measures: list[Measure] = [
        *(
            (f"{title} VaR against the VaR Charge", "multiple", model(name, "ratio"))
            for name, title in rivals.items()
        ),
        *(
            (f"Coverage on the days sampled: {title}", "percent2", model(name, "coverage"))
            for name, title in titles.items()
        ),
        ("Fixed portfolio: peak to trough", "multiple", fixed("peak_to_trough")),
        *(
            (f"Fixed portfolio: largest {days}-day rise", "percent", fixed(f"rise_{days}"))
            for days in RISE_DAYS
        ),
    ]
    side_by_side(report, "benchmarks", "Challengers and procyclicality", found.evidence, measures)


def stress_tests(report: Report, found: ValidationWithImpact) -> None:
    """Cover 1 and Cover 2."""
    programs = {name: own.stress for name, own in found.evidence.items() if own.stress}
    by_division(report, {division: stress.verdict_text(program) for division, program in programs.items()})
    stress.cover_table(report, programs)


def monitoring(report: Report, found: ValidationWithImpact) -> None:
    """The indicators to follow until the next validation, with their triggers and latest values."""

    def trailing(own: DivisionEvidence) -> Any:
        return next(iter(own.backtest.daily["trailing_coverage"].tail(1)), None)

    def cover(own: DivisionEvidence) -> Any:
        return own.stress.latest["ratio_1"] if own.stress and own.stress.status != "info" else None

    def recent(own: DivisionEvidence) -> Any:
        base = own.sensitivity.recent.base if own.sensitivity else {}
        return base["portfolios_below"] if base.get("observations") else None

    p = report.parameter
    plan = (
        ("12-month coverage", "Daily", f"Under {p('backtest.coverage_target')}", "percent2", trailing),
        ("Cover 1 ratio", "Daily", f"Over {p('stress.watch_ratio')}", "percent", cover),
        ("Warnings on the data", "Daily", "Any new one", "count", lambda own: len(warnings(own))),
        ("Portfolios recently below target", "Monthly", "Any new one", "count", recent),
        (
            "Gap to full repricing",
            "Quarterly",
            f"Over {p('benchmark.approximation_tolerance')}",
            "percent",
            _repricing_gap,
        ),
    )
    names = ["indicator", "frequency", "trigger", "unit", *found.evidence]
    rows = [(*row[:-1], *(row[-1](own) for own in found.evidence.values())) for row in plan]
    columns: Columns = {
        "indicator": "Indicator",
        "frequency": "Frequency",
        "trigger": "Escalate if",
        **{division: (division.upper(), "by:unit") for division in found.evidence},
    }
    caption = "Indicators to monitor, and their latest values"
    report.table("monitoring", caption, pd.DataFrame(rows, columns=names, dtype=object), columns)
