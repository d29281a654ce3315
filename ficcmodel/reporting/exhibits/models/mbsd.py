"""The tables and charts of MBSD's model document."""

from typing import Any

import pandas as pd

from ficcmodel.charges.common.program_risk import CONV30
from ficcmodel.deposits.common.binding import Binding
from ficcmodel.deposits.mbsd import var_charge as var
from ficcmodel.deposits.mbsd.summaries import factor_summary
from ficcmodel.inputs.tables.core import PROGRAMS
from ficcmodel.reporting.authoring import charts
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.common import formats
from ficcmodel.reporting.exhibits.models import var_charge
from ficcmodel.validation.mortgage_durations import (
    benchmark_summary,
    duration_gaps,
    duration_outcome,
    mbsd_durations,
    path_check,
)
from ficcmodel.validation.mortgage_fit.sample import coupon_check, coupon_outcome


def binding_component(report: Report) -> Binding:
    """Which calculation sets the VaR Charge, over the period."""
    run = report.study.run("mbsd")
    return var_charge.binding_component(report, "mbsd", var.volatility_calculation(run), var.uses_proxy(run))


def coupons(report: Report) -> None:
    """Price and risk across the coupon stack on the as-of date."""
    profile, errors = path_check(report.study.run("mbsd"))
    left, right = charts.panels(1, 2, height=2.6)
    for ax, column, title in (
        (left, "duration", "Effective duration, years"),
        (right, "convexity", "Convexity"),
    ):
        curves = profile.pivot(index="coupon", columns="program", values=column)[list(PROGRAMS)]
        charts.lines(curves, title, "number", "Coupon", "percent", ax=ax)
    note = "Convexity is the second derivative of price in a parallel move of rates, divided by price."
    report.figure(
        "coupon_risk",
        "How the duration and convexity of a TBA vary with its coupon, on the as-of date",
        left,
        note=note,
    )
    columns: dict[str, Any] = {
        "coupon": ("Coupon", "percent1"),
        "price": ("Price", "number2"),
        "cpr": ("CPR now", "percent1"),
        "duration": ("Duration", "number2"),
        "spread_duration": ("Spread duration", "number2"),
        "convexity": ("Convexity", "number0"),
        "fine_convexity": (f"Convexity on {report.parameter('mortgage.path_check.paths')} paths", "number0"),
        "vega": ("Points per 10bp of volatility", "number2"),
    }
    shown = profile[profile["program"] == PROGRAMS[CONV30]]
    report.table("coupon_stack", "The model's CONV30 TBAs on the as-of date", shown, columns)
    report.data(
        "coupon_stack_full", "The model's TBAs in all programs", profile, {"program": "Program", **columns}
    )
    report.text(
        """
        A finite number of paths leaves a numerical error. Against
        {{ p("mortgage.path_check.paths") }} paths, the largest error among these TBAs is {{ price | number2 }}
        points in price, {{ duration | number2 }} years in duration and {{ convexity | number0 }} in convexity. The
        VaR and full repricing share this error, so their comparison does not show it.
        """,
        **errors,
    )


def benchmarks(report: Report) -> None:
    """What stands for each program, and whether it is a proxy."""
    table = benchmark_summary(report.study.run("mbsd"))
    columns: dict[str, Any] = {
        "program": "Program",
        "benchmark": "Series",
        "kind": "Kind",
        "first": ("First price", "date"),
        "basis_volatility": ("Basis volatility", "bp"),
        "held": ("Gross value held", "money"),
    }
    note = "Basis volatility is the root mean square of moves over the liquidation period, since the first price."
    report.table("benchmarks", "Benchmarks of the four programs", table, columns, note=note)
    report.text(
        """
        {% if funds %}For {{ funds | listing }}, an MBS ETF stands in for TBA prices, so the basis, the Minimum Margin
        Amount and the Margin Proxy rest on a proxy.{% endif %}
        {% if missing %}No benchmark is available for {{ missing | listing }}, so the haircut stands in.{% endif %}
        """,
        funds=list(table["program"][table["status"] == "info"]),
        missing=list(table["program"][table["status"] == "watch"]),
    )


def durations(report: Report) -> dict[str, Any] | None:
    """The model's durations against the benchmarks'. Returns `duration_outcome`, or None with nothing to compare."""
    check = report.study.shared(mbsd_durations)
    if check.empty:
        report.text("The durations cannot be compared, because no benchmark has half a year of prices.")
        return None
    outcome = duration_outcome(report.study.run("mbsd"), check)
    report.text(
        """
        {% if reviewed %}
        Against {{ reviewed[0].benchmark }} in the years under review, the model's duration is
        {% for row in reviewed %}
        {{ row.gap | abs | number1 }} years too {% if row.gap > 0 %}long{% else %}short{% endif %}
        in {{ row.year | string }}{% if loop.last %}.{% elif loop.revindex == 2 %} and{% else %},{% endif %}
        {% endfor %}
        {% endif %}
        From {{ first }} to {{ last }} the mean absolute gap for {{ tested | listing }} is {{ mean | number2 }} years
        ([Table](#duration_gaps)). The widest is against {{ worst.benchmark }} in {{ worst.year | string }}, with
        {{ worst.model | number1 }} years in the model and {{ worst.observed | number1 }} observed.
        {% if untested %}The durations of {{ untested | listing }} are not tested, because no benchmark holds such
        pools alone. A row for such a program compares its series with the pools that the series mostly
        holds.{% endif %}
        {% if last != this_year %}The comparison needs half a year of prices, so it does not reach
        {{ this_year }}.{% endif %}
        {% if synthetic %}The benchmarks here are synthetic, so these gaps say nothing about real mortgages.{% endif %}
        """,
        **outcome,
        this_year=formats.day(report.as_of)[-4:],
        untested=[program for program in PROGRAMS if program not in set(check["holds"])],
        synthetic=report.study.inputs.market.synthetic,
    )
    names = {"program": "Program", "benchmark": "Series", "holds": "Compared with"}
    levels = {
        "model": ("Model", "number2"),
        "observed": ("Observed", "number2"),
        "gap": ("Gap", "signed_number2"),
    }
    columns: dict[str, Any] = {
        **names,
        **levels,
        "mean_absolute_gap": ("Mean absolute gap", "number2"),
        "worst_gap": ("Widest gap", "signed_number2"),
    }
    note = "Means of yearly figures. The gap is model less observed, so a negative gap understates rate risk."
    gaps = duration_gaps(check)
    report.table(
        "duration_gaps", "Durations of the model and the benchmarks, in years", gaps, columns, note=note
    )
    yearly: dict[str, Any] = {
        "year": "Year",
        **names,
        **levels,
        "standard_error": ("Standard error", "number2"),
    }
    report.data("duration_check", "Durations by year", check, yearly)
    _duration_chart(report, check[check["program"] == check["program"].iloc[0]])
    report.key_figure("mbsd", "Mean absolute duration gap, years", outcome["mean"], "number2")
    return outcome


def coupon_sensitivities(report: Report) -> None:
    """The model's rate sensitivity of each coupon against that of TBA prices, where the market has them."""
    run = report.study.run("mbsd")
    check = coupon_check(run)
    if check.empty:
        report.text(
            """
            The market data has no CONV30 TBA prices by coupon, so the way in which rate sensitivity varies across
            coupons is not tested here.
            """
        )
        return
    report.text(
        """
        [Table](#coupon_check) compares the model's sensitivity of each live CONV30 coupon to the ten-year yield with
        that of its prices. The mean absolute gap is {{ mean.gap | number2 }} points of price per point of yield,
        against {{ mean.naive_gap | number2 }} for the guess that each coupon behaves as it did the year before. A gap
        that all coupons share is the basis moving with rates, which the basis factor carries. Without it the gap is
        {{ mean.shape_gap | number2 }}.
        {% if fitted %}
        The model was fitted on {{ fitted.start }} to {{ fitted.end }}, so those years are not an out-of-sample test.
        {% endif %}
        """,
        mean=coupon_outcome(check),
        fitted=report.study.parameters.dated("mortgage.model.turnover", report.as_of).fitted,
    )
    columns: dict[str, Any] = {
        "year": "Year",
        "coupons": ("Live coupons", "count"),
        "gap": ("Mean absolute gap", "number2"),
        "bias": ("Mean gap", "signed_number2"),
        "shape_gap": ("Across coupons", "number2"),
        "naive_gap": ("Last year's as a guess", "number2"),
        "price_gap": ("Price gap, points", "number2"),
    }
    note = "Three-day moves that span no roll. A negative mean gap understates rate risk."
    caption = "Rate sensitivity of the model less that of TBA prices, in points per point of yield"
    report.table("coupon_check", caption, check.astype({"year": str}), columns, note=note)


def _duration_chart(report: Report, rows: pd.DataFrame) -> None:
    name = rows["benchmark"].iloc[0]
    history = rows.set_index(rows["year"].astype(str))[["model", "observed"]]
    history.columns = pd.Index([f"Model, {rows['holds'].iloc[0]} outstanding", f"Observed, {name}"])
    chart = charts.bars(
        history, "Duration, years", "number", "Year", horizontal=False, ax=charts.panels(height=2.2)[0]
    )
    report.figure("duration_history", f"The model's duration against that of {name}", chart)


def program_factors(report: Report) -> None:
    """The outright and basis factors on the as-of date, and the outright ones through time."""
    table, history = factor_summary(report.study.run("mbsd"))
    columns: dict[str, Any] = {
        "program": "Program",
        "conv": ("Minimum Margin Amount, base CONV30", "percent2"),
        "ginnie": ("Minimum Margin Amount, base GNMA30", "percent2"),
        "proxy": ("Margin Proxy, base CONV30", "percent2"),
    }
    note = "The base program's row holds the outright factor, and the other rows hold basis factors."
    if not report.study.parameters.value("mbsd.minimum_margin.in_force", report.as_of):
        note += " The Minimum Margin Amount is not in force, so its factors are not shown."
    report.table("program_factors", "Factors on the as-of date", table, columns, note=note, nil=False)
    if len(history) > 1 and history.shape[1] > 1:
        caption = f"The CONV30 outright factor of the {' and the '.join(history.columns)}"
        chart = charts.lines(history, "Outright factor", "percent", ax=charts.panels(height=2.2)[0])
        report.figure("outright_history", caption, chart)
