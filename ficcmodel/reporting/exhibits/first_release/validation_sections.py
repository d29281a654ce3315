"""The first release's validation notebook: its summary of each analysis."""

from collections.abc import Mapping

import pandas as pd

from ficcmodel.inputs.tables.core import DIVISIONS
from ficcmodel.reporting.authoring import appendices
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.authoring.tables import Columns
from ficcmodel.reporting.exhibits import backtest, parameter_review
from ficcmodel.reporting.exhibits.first_release.validation import Reviewed
from ficcmodel.reporting.exhibits.stress import results as stress
from ficcmodel.reporting.exhibits.validation import comparisons, records
from ficcmodel.validation.findings import soundness as design
from ficcmodel.validation.findings.materiality import materiality as measure_materiality
from ficcmodel.validation.findings.materiality import total_fund
from ficcmodel.validation.sensitivity import wording as sensitivity

_ASSUMPTIONS_SHOWN = 4


def scope(report: Report, found: Reviewed) -> None:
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


def materiality(report: Report, found: Reviewed) -> None:
    """The size of what the model margins."""
    report.text(
        """
        The model sets {{ total | money }} of deposits on the last day ([Table](#materiality)). If it sets too little,
        a defaulter's loss falls on the clearing house and the other members. If it sets too much, or rises too
        fast, members lose liquidity when they most need it. The amounts are those of the portfolios in this review,
        which need not be a whole membership.
        """,
        total=total_fund(measure_materiality(own.run) for own in found.evidence.values()),
    )
    _side_by_side(report, found, "materiality", "What rests on the model, on the last day")


def soundness(report: Report, found: Reviewed) -> None:
    """The model's settings, how well its parameters are known, and any that depart from their source."""
    _side_by_side(report, found, "design", "The model's settings on the last day, and its foundations")
    parts = {division: design.departures(own.run) for division, own in found.evidence.items()}
    if len(table := pd.concat(parts, names=["division"]).reset_index("division")):
        records.departures(report, table)


def backtests(report: Report, found: Reviewed) -> None:
    """The backtest."""
    _by_division(report, {name: backtest.conclusion(own.backtest) for name, own in found.evidence.items()})
    _side_by_side(report, found, "backtest", "Backtest results")


def published(report: Report, found: Reviewed) -> None:
    """The replica's coverage beside the clearing house's."""
    if parts := [own.disclosures for own in found.evidence.values() if not isinstance(own.disclosures, str)]:
        comparisons.published(report, pd.concat(parts, ignore_index=True))
    else:
        report.text("The replica is not compared with the published coverage; the checks below say why.")


def sensitivities(report: Report, found: Reviewed) -> None:
    """Each division's conclusion, and the assumptions that matter most."""
    results = {name: own.sensitivity for name, own in found.evidence.items() if own.sensitivity}
    _by_division(report, {division: sensitivity.verdict_text(result) for division, result in results.items()})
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


def parameter_reviews(report: Report, found: Reviewed) -> None:
    """Each division's recommendations, in a sentence."""
    reviews = {name: own.review for name, own in found.evidence.items() if own.review}
    _by_division(report, {name: parameter_review.verdict_text(review) for name, review in reviews.items()})


def impact(report: Report, found: Reviewed) -> None:
    """The change compared."""
    comparisons.impact(report, *found.change)


def benchmarks(report: Report, found: Reviewed) -> None:
    """The challengers, and margin on the fixed portfolio."""
    _side_by_side(report, found, "benchmarks", "Challengers and procyclicality", "procyclicality")


def stress_tests(report: Report, found: Reviewed) -> None:
    """Cover 1 and Cover 2."""
    programs = {name: own.stress for name, own in found.evidence.items() if own.stress}
    _by_division(report, {division: stress.verdict_text(program) for division, program in programs.items()})
    stress.cover_table(report, programs)


def monitoring(report: Report, found: Reviewed) -> None:
    """The indicators to follow until the next validation."""
    report.table("monitoring", *records.indicators(report, found.measures))


def _side_by_side(report: Report, found: Reviewed, topic: str, caption: str, *others: str) -> None:
    columns: Columns = {"measure": "Measure", **{name: (name.upper(), "by:unit") for name in found.evidence}}
    report.table(topic, caption, found.measures[found.measures["topic"].isin([topic, *others])], columns)


def _by_division(report: Report, texts: Mapping[str, str]) -> None:
    """A list with a sentence or two on each division."""
    report.text(
        """
        {% for division, text in texts.items() %}
        - **{{ division | division }}.** {{ text }}
        {% endfor %}
        """,
        texts=texts,
    )
