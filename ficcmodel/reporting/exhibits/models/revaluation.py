"""The exhibits of a FICC model document that hold the sensitivities against full repricing."""

from typing import Any

import pandas as pd

from ficcmodel.reporting.authoring.report import Report
from ficcmodel.validation.challengers import benchmark
from ficcmodel.validation.revaluation import (
    factor_comparison,
    revaluation_check,
    sampled_gaps,
    shift_comparison,
)


def sensitivities(report: Report, division: str, portfolio: str | None = None) -> pd.Series:
    """One portfolio's gain in dollars on a fall of one basis point in each factor, named after the portfolio."""
    run, at = report.study.run(division), report.worked_portfolio(division, portfolio)
    return (
        -factor_comparison(run, at).set_index("factor")["sensitivity"].rename(run.book.portfolios.index[at])
    )


def full_revaluation(report: Report, division: str, portfolio: str | None = None) -> None:
    """The repricing test of the benchmarking report, and one portfolio under parallel shifts.

    The as-of date's VaR by both routes goes to the workbook, so that the page has one measure of the gap.
    """
    run, at = report.study.run(division), report.worked_portfolio(division, portfolio)
    check = revaluation_check(run)
    if check.table.empty:
        report.text(
            "No portfolio has a loss at the confidence level on {{ as_of }}, so there is none to compare."
        )
        return
    columns: dict[str, Any] = {
        "portfolio": "Portfolio",
        "sensitivities": ("From sensitivities", "dollars"),
        "revaluation": ("Full repricing", "dollars"),
        "gap": ("Gap", "signed_percent2"),
    }
    caption = "VaR by both routes on the as-of date, largest gap first"
    report.data("revaluation_var", caption, check.table.rename_axis("portfolio"), columns)
    result = report.study.shared(benchmark, division)
    if result is None or result.revaluation.empty:
        report.text(
            """
            On {{ as_of }}, VaR from sensitivities is at most {{ worst | percent2 }} from VaR with every position
            repriced in full.
            """,
            worst=check.worst,
        )
    else:
        report.text(
            """
            On {{ days | counted("day") }} of the period, every position is repriced in full under each scenario,
            and the VaR is taken both ways. In aggregate the two differ by {{ result.aggregate_gap | percent1 }}.
            {% if cases > 1 %}Of the {{ cases }} single cases, {{ result.beyond_tolerance or "none" }}
            {{ "differs" if result.beyond_tolerance < 2 else "differ" }} by more than {{ result.tolerance | percent0 }},
            and in the widest the sensitivities give {{ widest | abs | percent1 }}
            {{ "less" if widest < 0 else "more" }}.{% endif %}
            """,
            result=result,
            **sampled_gaps(result.revaluation),
        )
        report.key_figure(
            division, "Gap from sensitivities to full repricing", result.aggregate_gap, "percent1"
        )
    if check.on_vendor.any():
        report.text(
            """
            Some sensitivities are a vendor's, while repricing always uses the replica's models, so the gap also
            measures how far the two differ.
            """
        )
    if not check.on_vendor[at]:  # Repricing cannot move a vendor's factor.
        _one_portfolio(report, division, at)


def _one_portfolio(report: Report, division: str, at: int) -> None:
    run = report.study.run(division)
    name = run.book.portfolios.index[at]
    difference = {"revaluation": ("Full repricing", "money"), "difference": ("Difference", "money")}
    factors: dict[str, Any] = {"factor": "Factor", "sensitivity": ("Sensitivity", "money"), **difference}
    caption = f"Gain of {name} on a rise of one basis point in each factor"
    report.data("revaluation_factors", caption, factor_comparison(run, at), factors)
    shifts: dict[str, Any] = {
        "shift": ("Shift", "signed_bp"),
        "linear": ("DV01 alone", "money"),
        "sensitivities": ("With convexity", "money"),
        **difference,
    }
    caption = f"Profit and loss of {name} under parallel shifts of the curve, on the as-of date"
    note = "The difference is the figure with convexity less that from full repricing."
    report.table("revaluation_shifts", caption, shift_comparison(run, at), shifts, note=note)
