"""The exhibits that only the first release's backtest notebook calls. `name` is a division, or `series`."""

from collections.abc import Mapping

import pandas as pd

from ficcmodel.reporting.authoring import charts
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.common.formats import counted, listing, show
from ficcmodel.reporting.exhibits import dislocation
from ficcmodel.reporting.exhibits.backtest import (
    SERIES,
    charge_titles,
    columns_of,
    conclusion,
    headline,
    rejection_tables,
    title,
    with_units,
)
from ficcmodel.validation import data_notes
from ficcmodel.validation.backtest import hindsight, summaries
from ficcmodel.validation.backtest.attribution import SOURCES
from ficcmodel.validation.backtest.review import BacktestReview, backtest_review, series_review
from ficcmodel.validation.statistics.battery import TESTS

PORTFOLIOS_SHOWN = 10


def reviews(report: Report) -> dict[str, BacktestReview]:
    """The backtest of each division, then of the outside series if there is one."""
    found = {name: report.study.shared(backtest_review, name) for name in report.divisions}
    if SERIES in report.study.inputs.tables:
        found[SERIES] = report.study.shared(series_review)
    return found


def amounts(name: str, review: BacktestReview) -> str:  # layout
    """The format of its amounts: a series may be in millions or in returns, and would round to nothing."""
    return "general" if name == SERIES and review.daily["margin"].max() < 1e4 else "money"


def largest_deficiencies(found: Mapping[str, BacktestReview]) -> dict[str, dict[str, object]]:
    """The date, portfolio and printed amount of the largest deficiency of each that has one, by title."""
    rows = {name: review.deficiencies.iloc[0] for name, review in found.items() if len(review.deficiencies)}
    return {
        title(name): {
            "date": row["date"],
            "portfolio": str(row["portfolio"]),
            "amount": show(row["deficiency"], amounts(name, found[name])),
        }
        for name, row in rows.items()
    }


def periods_below_target(review: BacktestReview) -> list[str]:
    """The years and regimes whose coverage is below the target, such as `in 2020` and `on turbulent days`."""
    years = [year for year, met in review.years["meets_target"].items() if not met]
    regimes = [str(name).lower() for name, met in review.regimes["meets_target"].items() if not met]
    return [f"in {listing(years)}"] * bool(years) + [f"on {listing(regimes)} days"] * bool(regimes)


def core_charge(name: str) -> str:
    """What the division's rule calls its VaR Charge."""
    return "volatility charge" if name == "nscc" else "VaR Charge"


def verdict(report: Report, name: str, review: BacktestReview) -> None:
    """The verdict and key figures, for this section and for the executive summary."""
    division, result = None if name == SERIES else name, review.assessment
    prefix = "Outside series: " if name == SERIES else ""
    report.verdict(division, review.status, prefix + conclusion(review))
    if result.observations:
        largest = review.largest_deficiency if result.deficiencies else 0.0
        report.key_figure(division, f"{prefix}Backtest coverage", headline(review), headline=True)
        report.key_figure(division, f"{prefix}Deficiencies", result.deficiencies, "count")
        report.key_figure(division, f"{prefix}Largest deficiency", largest, amounts(name, review))
        below = review.portfolios_below
        report.key_figure(
            division, f"{prefix}Portfolios below target", f"{below} of {len(result.portfolios)}"
        )
        dislocation.backtest(report, name, review.as_quoted)
    for note in report.study.shared(data_notes.margin_notes, name) if division else ():
        if note.code == hindsight.CODE:
            report.text("{{ message }}", message=note.message)


def history(report: Report, name: str, review: BacktestReview) -> None:
    """Margin, deficiencies and trailing coverage through time."""
    daily, style = review.daily, amounts(name, review)
    trailing = bool(daily["trailing_coverage"].notna().any())
    axes = charts.panels(2 + trailing, height=3.2 + 1.2 * trailing, sharex=True)  # layout
    charts.lines(daily["margin"], "Margin tested", style, ax=axes[0])
    failed = daily[daily["deficiencies"] > 0]
    axes[1].vlines(failed.index, 0, failed["deficiencies"], color=charts.RED, linewidth=0.9)
    axes[1].set_ylim(0, max(daily["deficiencies"].max(), 1) * 1.08)  # layout
    charts.axis(axes[1], "x", "Date", "date")
    charts.axis(axes[1], "y", "Deficiencies", "count")
    if trailing:
        charts.lines(daily["trailing_coverage"], "12-month coverage", "percent", ax=axes[2])
        charts.reference(axes[2], review.assessment.criteria.target, "Target")
    for ax in axes[:-1]:
        ax.set_xlabel("")
    report.figure(f"{name}_history", f"{title(name)}: margin and deficiencies of all portfolios", axes)
    columns = columns_of("daily", style)
    report.data(f"{name}_daily", f"{title(name)}: daily totals", daily, columns)


def tests(report: Report, name: str, review: BacktestReview) -> None:
    """Every test, textbook beside corrected."""
    table = review.assessment.tests_table()
    table["test"] = table["test"].map({key: test.name for key, test in TESTS.items()})
    reasons = table[table["note"] != ""].groupby("note", sort=False)["test"].agg(listing)
    columns = columns_of("tests", amounts(name, review))
    notes = " ".join(f"{names}: {str(note)[0].lower()}{str(note)[1:]}" for note, names in reasons.items())
    note = f"Verdicts rest on the corrected figures. {notes}"
    report.table(f"{name}_tests", f"{title(name)}: statistical tests", table, columns, note=note)


def portfolios(report: Report, name: str, review: BacktestReview) -> None:
    """Coverage by portfolio, and by member where a member has several."""
    style = amounts(name, review)
    table = review.assessment.portfolios.sort_values("coverage", kind="stable")
    columns = columns_of("portfolios", style)
    caption = f"{title(name)}: portfolios, lowest coverage first"
    report.table(f"{name}_portfolios", caption, table, columns, top=PORTFOLIOS_SHOWN)
    if review.members is not None and len(review.members) < len(table):
        columns = columns_of("members", style)
        table = review.members.sort_values("coverage", kind="stable")
        report.table(
            f"{name}_members", f"{title(name)}: members, lowest coverage first", table, columns, top=5
        )


def periods(report: Report, name: str, review: BacktestReview) -> None:
    """Coverage by calendar year and by volatility regime."""
    table = review.periods
    columns = columns_of("periods", amounts(name, review))
    note = "The p-values are corrected for overlap and a shared market, but not for the number of rows."
    report.table(f"{name}_periods", f"{title(name)}: coverage by year and regime", table, columns, note=note)


def charges(report: Report, name: str, table: pd.DataFrame) -> None:
    """What each charge adds to coverage."""
    style = "millions" if table["mean_amount"].max() >= 1e8 else "dollars"  # layout
    core = core_charge(name)
    shown = charge_titles(name, table)
    columns = columns_of("charges", style)
    note = f"Where a charge is added to the {core}, the mean is that of the added charge alone."
    report.table(f"{name}_charges", f"{title(name)}: coverage by charge", shown, columns, note=note)


def largest(report: Report, name: str, review: BacktestReview) -> None:
    """The largest deficiencies with their causes, and all of them in the workbook."""
    style, table = amounts(name, review), review.attribution
    columns = columns_of("deficiencies", style)
    caption = f"{title(name)}: largest deficiencies"
    if table is None:
        report.table(f"{name}_largest", caption, review.deficiencies, columns, top=12, keys=2)
        return
    report.data(f"{name}_deficiencies", f"{title(name)}: every deficiency", review.deficiencies, columns)
    note = "The largest in dollars; then, of the other portfolios, the largest against margin."
    report.table(
        f"{name}_largest", caption, with_units(table), columns_of("largest", style), note=note, keys=2
    )
    report.data(f"{name}_attribution", f"{title(name)}: attribution", table, columns_of("attribution", style))
    shares = summaries.loss_shares(table).rename(columns=SOURCES)
    shares.index = pd.Index(
        [f"{show(d, 'date')} {p}" for d, p in zip(table["date"], table["portfolio"], strict=True)]
    )
    looks = [at for at, size in enumerate(shares.abs().max()) if size > 0.005]  # layout
    shares = shares.iloc[:, looks]
    if shares.shape[1] > 1:
        report.text("[Figure](#{{ name }}_attribution) splits each of these losses by its source.", name=name)
        ax = charts.panels(height=1.1 + 0.15 * len(shares))[0]
        charts.bars(shares, "Share of the loss", "percent", "Deficiency", stacked=True, looks=looks, ax=ax)
        report.figure(f"{name}_attribution", f"{title(name)}: what caused each large loss", ax)


def worst_portfolio(report: Report, name: str, review: BacktestReview) -> None:  # layout
    """Daily loss against margin for the portfolio with the largest deficiency."""
    frame = review.worst_portfolio
    ax = charts.lines(
        frame["margin"], "Margin and loss", amounts(name, review), ax=charts.panels(height=2.4)[0]
    )
    ax.lines[0].set_label("Margin tested")
    losses, failed = frame[frame["loss"] > 0], frame[frame["loss"] > frame["margin"]]
    ax.vlines(losses.index, 0, losses["loss"], color=charts.GREY, linewidth=0.5, label="Loss")
    ax.plot(failed.index, failed["loss"], "x", color=charts.RED, label="Deficiency")
    charts.legend(ax)
    report.figure(f"{name}_worst", f"{title(name)}: margin and losses of {frame.columns.name}", ax)


def disclosure(report: Report, name: str, review: BacktestReview) -> None:
    """CPMI-IOSCO item 6.5, latest first."""
    style = amounts(name, review)
    columns = columns_of("disclosure", style)
    caption = f"{title(name)}: backtest results in the form of CPMI-IOSCO disclosure 6.5"
    report.table(f"{name}_disclosure", caption, review.disclosure.iloc[::-1], columns, top=9)


def evidence(found: Mapping[str, BacktestReview]) -> dict[str, str]:
    """What the report shows on each duty."""
    results = {
        title(name): review.assessment for name, review in found.items() if review.assessment.observations
    }
    coverage = "; ".join(
        f"{name} {show(r.coverage, 'percent2')}, {'meeting' if r.meets_target else 'below'} the target"
        + (" on too short a history" if r.too_short else "")
        for name, r in results.items()
    )
    count = counted(summaries.total_observations(found.values()), "observation")
    return {
        "coverage": f"Coverage: {coverage}." if results else "None: nothing could be tested.",
        "backtest": f"{count}, each a portfolio's margin on one day against its later P&L.",
        "monthly_review": "The method states the assumptions, and the tests' error rates are measured.",
        "outcomes": "Tests of frequency, clustering and size; results by portfolio, year and regime.",
        "backtest_disclosure": "A table for each quarter's end and for the last day tested.",
        "reporting": "The executive summary gives the verdicts; the sign-off is left to its readers.",
    }


def error_rates(report: Report, rates: pd.DataFrame) -> None:
    """Size and power, from `simulation.error_rates`."""
    for name, caption, table, columns, note in rejection_tables(rates):
        report.table(name, caption, table, columns, note=note)
