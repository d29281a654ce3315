"""The backtest report's workbook and further tests, and the words that other reports quote."""

from collections.abc import Iterator, Mapping

import pandas as pd

from ficcmodel.base.wording import tally
from ficcmodel.compat import moved_names
from ficcmodel.reporting.authoring import tables
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.common.formats import counted, show
from ficcmodel.reporting.exhibits import dislocation
from ficcmodel.reporting.exhibits.cycles import noon_backtest
from ficcmodel.reporting.exhibits.duties import requirements_data
from ficcmodel.reporting.exhibits.models.accounts import account_types
from ficcmodel.reporting.exhibits.observed_prices import price_section
from ficcmodel.validation import data_notes
from ficcmodel.validation.backtest import hindsight, summaries
from ficcmodel.validation.backtest.attribution import SOURCES
from ficcmodel.validation.backtest.review import BacktestReview, backtest_review
from ficcmodel.validation.statistics.battery import TESTS
from ficcmodel.validation.statistics.simulation import CORRECT, FAULTY, MEMBERS

SERIES = "series"
_COUNTS: tables.Columns = {
    "observations": ("Observations", "count"),
    "deficiencies": ("Deficiencies", "count"),
    "coverage": ("Coverage", "percent2"),
}
_EVIDENCE = {
    "coverage": "Coverage over the period, with its interval.",
    "backtest": "Each portfolio's margin on each day against its later P&L.",
    "monthly_review": "The method states the assumptions, and the tests' error rates are measured.",
    "outcomes": "Tests of frequency, clustering and size; results by portfolio, year and regime.",
    "backtest_disclosure": "A table in the workbook for each quarter's end and for the last day tested.",
    "reporting": "The executive summary gives the verdicts; the sign-off is left to its readers.",
}
_SIMULATED = {key: test.name for key, test in TESTS.items()} | {
    "clustering": "Clustering, combined",
    "any_member": "Any portfolio rejected",
    "interval": "Interval misses",
}


def title(name: str) -> str:
    """How a division or the series is named in headings and captions."""
    return "Outside series" if name == SERIES else name.upper()


def _noted(report: Report, code: str) -> list[str]:
    notes = {name: report.study.shared(data_notes.margin_notes, name) for name in report.divisions}
    return [name.upper() for name, own in notes.items() if any(n.code == code for n in own)]


def on_proxies(report: Report) -> list[str]:
    """The divisions whose mortgage losses follow the prices of MBS ETFs."""
    return _noted(report, "benchmark_proxy")


def in_sample(report: Report) -> list[str]:
    """The divisions with a parameter that was fitted on history later than a day tested."""
    return _noted(report, hindsight.CODE)


def conclusion(review: BacktestReview) -> str:
    """The verdict in a sentence or two."""
    result = review.assessment
    if not result.observations:
        return "Nothing can be tested: no day of the period has both positions and a completed liquidation."
    target, concerns = show(result.criteria.target, "percent2"), "; ".join(review.concerns)
    text = (
        f"Coverage of {show(result.coverage, 'percent2')} {'meets' if result.meets_target else 'is below'} "
        f"the {target} target, with {tally(result.deficiencies, result.observations)}."
    )
    if result.rejected:
        text += " The gap is more than chance explains."
    elif result.too_short:
        return f"{text} A history of {counted(result.days, 'day')} is too short to test."
    elif not result.meets_target:
        text += " The gap is not statistically significant."
    below, count = review.portfolios_below, len(result.portfolios)
    if below and count > 1:
        text += f" Of {count:,} portfolios, {below:,} {'is' if below == 1 else 'are'} below it."
    return text + (f" Concerns: {concerns}." if concerns else "")


def headline(review: BacktestReview) -> str:
    """Coverage for where it stands alone: with its days, if they are too few for it to mean anything."""
    result = review.assessment
    return show(result.coverage, "percent2") + f" ({counted(result.days, 'day')} only)" * result.too_short


def etf_method(report: Report) -> None:
    """What a dislocation is, if any division has one."""
    if any(report.study.shared(backtest_review, name).as_quoted for name in report.divisions):
        report.text(dislocation.DEFINITION)


def further_tests(report: Report, division: str) -> None:
    """What only some data allow: dislocated benchmarks, observed prices, types of account and the noon deposit."""
    review = report.study.shared(backtest_review, division)
    dislocation.backtest(report, division, review.as_quoted, defined=True)
    if review.prices is not None:
        price_section(report, division, review.prices)
    if division == "gsd":
        if len(set(report.study.run("gsd").book.portfolios["account_type"])) > 1:
            report.text(
                "[Table](#account_types) tests each type of account at the level of its deposit. The customers of a "
                "sponsored or agent account count as one there, so the rows can add up to fewer deficiencies than "
                "those by portfolio."
            )
            account_types(report)
        noon_backtest(report)


def columns_of(kind: str, style: str) -> tables.Columns:
    """The columns of one kind of table in the workbook, with amounts in `style`."""
    day: tables.Columns = {
        "date": ("Date", "date"),
        "portfolio": "Portfolio",
        "margin": ("Margin tested", style),
    }
    loss: tables.Columns = {**day, "pnl": ("P&L", style), "deficiency": ("Deficiency", style)}
    largest: tables.Columns = {"largest_deficiency": ("Largest", style)}
    kinds: dict[str, tables.Columns] = {
        "daily": {
            "date": ("Date", "date"),
            "observations": ("Observations", "count"),
            "deficiencies": ("Deficiencies", "count"),
            "margin": ("Margin tested", style),
            "trailing_coverage": ("12-month coverage", "percent2"),
        },
        "tests": {
            "test": "Test",
            "statistic": ("Textbook statistic", "number2"),
            "p_value": ("Textbook p-value", "p_value"),
            "corrected_statistic": ("Corrected statistic", "number2"),
            "corrected_p_value": ("Corrected p-value", "p_value"),
            "verdict": ("Verdict", "label"),
        },
        "portfolios": {
            "portfolio": "Portfolio",
            **_COUNTS,
            **largest,
            "zone": ("Zone", "label"),
            "p_value": ("p-value", "p_value"),
            "adjusted_p_value": ("Holm p-value", "p_value"),
        },
        "members": {
            "member": "Member",
            "portfolios": ("Portfolios", "count"),
            **_COUNTS,
            **largest,
            "meets_target": ("Meets target", "yes_no"),
        },
        "periods": {
            "period": "Period",
            **_COUNTS,
            "coverage_low": ("Interval from", "percent2"),
            "coverage_high": ("Interval to", "percent2"),
            "p_value": ("p-value", "p_value"),
            **largest,
        },
        "charges": {
            "title": "Amount held against the loss",
            "mean_amount": ("Mean daily total", style),
            "deficiencies": ("Deficiencies", "count"),
            "coverage": ("Coverage", "percent2"),
            "total_deficiency": ("Sum of deficiencies", style),
        },
        "deficiencies": loss,
        "largest": {
            **day,
            "deficiency": ("Deficiency", style),
            "driver": "Factor that lost most",
            "driver_move": ("Its move", "by:unit"),
        },
        "attribution": {**loss, **{key: (text, style) for key, text in SOURCES.items()}},
        "disclosure": {
            "end": ("12 months to", "date"),
            "breaches": ("Breaches (6.5.1)", "count"),
            "observations": ("Observations (6.5.2)", "count"),
            "coverage": ("Coverage (6.5.3)", "percent2"),
            "peak_shortfall": ("Peak shortfall (6.5.4)", style),
            "mean_shortfall": ("Mean shortfall (6.5.5)", style),
            "full_year": ("Full year", "yes_no"),
        },
    }
    return kinds[kind]


def with_units(attribution: pd.DataFrame) -> pd.DataFrame:
    """With the `unit` in which each driver's move is printed."""
    styles = {"price": "signed_percent1", "vendor": "signed_general", "volatility": "signed_general"}
    return attribution.assign(unit=[styles.get(kind, "signed_bp") for kind in attribution["driver_kind"]])


def charge_titles(division: str, charges: pd.DataFrame) -> pd.DataFrame:
    """`by_charge` with each title saying what is held against the loss."""
    core = "Volatility charge" if division == "nscc" else "VaR Charge"
    titles = charges["title"].replace("VaR Charge", core)
    return charges.assign(title=titles.where(charges["layer"].astype(bool), f"{core} with: " + titles))


def rejection_tables(rates: pd.DataFrame) -> Iterator[tuple[str, str, pd.DataFrame, tables.Columns, str]]:
    """The name, caption, rows, columns and note of size and power, for one portfolio and for several."""
    for members, name, what in ((1, "single", "one portfolio"), (MEMBERS, "pooled", f"{MEMBERS} portfolios")):
        table, for_size, for_power = summaries.rejection_table(rates, members)
        table = table.loc[[key for key in _SIMULATED if key in table.index]].rename(index=_SIMULATED)
        columns: tables.Columns = {
            "test": "Test",
            "textbook": ("Size: textbook", "percent1"),
            **{process: (f"Size: {process.lower()}", "percent1") for process in CORRECT},
            **{process: (f"Power: {process.lower()}", "percent0") for process in FAULTY if process in table},
        }
        note = (
            f"Share of trials rejected: {for_size:,} trials for size and {for_power:,} for power. "
            "The textbook size is the larger of the two correct models'; other columns are corrected tests."
        )
        yield f"error_rates_{name}", f"Size and power for {what}", table, columns, note


def workbook(report: Report, frames: Mapping[str, pd.DataFrame], styles: Mapping[str, str]) -> None:
    """The `tables` of `Study.backtest_review`, in full. `styles` has the format of each tested division's amounts."""
    for name, style in styles.items():
        own = {
            kind: frame[frame["division"] == name] for kind, frame in frames.items() if "division" in frame
        }
        tests = own["tests"][own["tests"]["test"].isin(TESTS)]
        sheets = {
            "daily": ("daily totals", own["daily"]),
            "tests": ("statistical tests", tests.assign(test=tests["title"])),
            "portfolios": ("coverage by portfolio", own["portfolios"].sort_values("coverage", kind="stable")),
            "periods": ("coverage by year and regime", own["periods"]),
            "deficiencies": ("every deficiency", own["deficiencies"]),
            "disclosure": ("CPMI-IOSCO disclosure 6.5", own["disclosure"].iloc[::-1]),
        }
        if name == SERIES:
            report.data(
                "series_largest",
                "Outside series: largest deficiencies",
                own["deficiencies"],
                columns_of("deficiencies", style),
            )
        else:
            sheets |= {
                "members": ("coverage by member", own["members"].sort_values("coverage", kind="stable")),
                "charges": ("coverage by charge", charge_titles(name, own["charges"])),
                "largest": ("largest deficiencies", with_units(own["largest"])),
                "attribution": ("sources of the largest losses", own["largest"]),
            }
        for kind, (caption, table) in sheets.items():
            report.data(f"{name}_{kind}", f"{title(name)}: {caption}", table, columns_of(kind, style))
    for name, caption, table, columns, _ in rejection_tables(frames["error_rates"]):
        report.data(name, caption, table, columns)
    requirements_data(report, _EVIDENCE)


__getattr__ = moved_names(__name__)
