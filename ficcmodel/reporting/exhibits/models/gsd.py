"""The tables of GSD's model document that show the rates in use and the positions that they apply to."""

from typing import Any

import pandas as pd

from ficcmodel.deposits.common.binding import Binding
from ficcmodel.deposits.gsd import summaries
from ficcmodel.deposits.gsd import var_charge as var
from ficcmodel.deposits.gsd.benchmark_var import proxy_applies
from ficcmodel.deposits.gsd.intraday_tables import cycles_by_day
from ficcmodel.deposits.gsd.repo import repo_summary
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.exhibits.models import var_charge
from ficcmodel.validation.backtest.accounts import account_summary

_NONE_HELD = "No such position is held on the as-of date."
_SHOWN = 5


def haircuts(report: Report, *, if_held: bool = False) -> None:
    """The haircut of each bucket held. With `if_held`, an empty table stays off the page."""
    table = summaries.haircut_summary(report.study.run("gsd"))
    columns: dict[str, Any] = {
        "bucket": "Bucket",
        "source": "Rate from",
        "rate": ("Haircut", "bp"),
        "value": ("Value held", "money"),
    }
    if if_held and table.empty:
        report.data("haircuts", "Haircuts on the as-of date", table, columns)
    else:
        report.table("haircuts", "Haircuts on the as-of date", table, columns, empty=_NONE_HELD)


def haircut_correlations(report: Report) -> None:
    """The correlation between each two haircut buckets held, for the workbook."""
    table = summaries.correlation_summary(report.study.run("gsd"))
    columns: dict[str, Any] = {"first": "Bucket", "second": "With", "correlation": ("Correlation", "percent")}
    report.data("haircut_correlations", "Correlations of haircut buckets on the as-of date", table, columns)


def repo_books(report: Report) -> None:
    """Each portfolio's cash borrowed and lent, largest charge first."""
    table = repo_summary(report.study.run("gsd")).sort_values("charge", ascending=False, kind="stable")
    columns: dict[str, Any] = {
        "portfolio": "Portfolio",
        "borrowed": ("Repo: cash borrowed", "money"),
        "lent": ("Reverse: cash lent", "money"),
        "forward": ("Forward-starting", "money"),
        "days": ("Mean days left", "count"),
        "charge": ("Charge", "money"),
    }
    _largest(
        report, "repo_books", "Repos on the as-of date, largest charge first", table.reset_index(), columns
    )


def customer_accounts(report: Report) -> None:
    """The largest customer accounts, with the charges that are set above the customer."""
    table = account_summary(report.study.run("gsd"))
    columns: dict[str, Any] = {
        "account": "Account",
        "account_type": ("Type", "label"),
        "portfolios": ("Customers", "count"),
        "var_charge": ("VaR Charge", "money"),
        "backtesting_charge": ("Backtesting Charge", "money"),
        "excess_capital_premium": ("Capital premium", "money"),
        "minimum_top_up": ("Top-up to minimum", "money"),
        "required_fund_deposit": ("Deposit", "money"),
    }
    customers = table[table["account_type"] != "house"]
    _largest(report, "customer_accounts", "Customer accounts on the as-of date", customers, columns)


def cycles(report: Report) -> None:
    """The membership's two deposits and its intraday calls, on each day with snapshots or intraday prices."""
    columns: dict[str, Any] = {
        "date": ("Date", "date"),
        "start_of_day_deposit": ("Due at 09:30", "money"),
        "noon_deposit": ("Due at 14:45", "money"),
        "higher_of_amount": ("Of which “higher of”", "money"),
        "intraday_supplemental_deposit": ("Supplemental deposit", "money"),
        "intraday_mark_to_market_charge": ("Mark-to-market charge", "money"),
    }
    table = cycles_by_day(report.study.run("gsd"))
    if table.empty:
        report.text("The period has no intraday positions or prices, so only closing positions are margined.")
        return
    note = "A supplemental deposit includes any rise in the VaR Charge that the noon deposit collects."
    caption = "Deposits and calls within the day, latest first"
    report.table("cycles", caption, table, columns, top=_top(table), note=note, nil=False)


def _top(table: pd.DataFrame) -> int | None:
    """A table that is only a row or two too long is printed whole."""
    return _SHOWN if len(table[_SHOWN:]) > 2 else None


def _largest(report: Report, name: str, caption: str, table: pd.DataFrame, columns: dict[str, Any]) -> None:
    if table.empty:
        report.data(name, caption, table, columns)
    else:
        report.table(name, caption, table, columns, top=_top(table), nil=False)


def floor_rates(report: Report) -> None:
    """The floor percentage and bid-ask rate of each group held."""
    table = summaries.floor_summary(report.study.run("gsd"))
    columns: dict[str, Any] = {
        "group": "Group",
        "benchmark": "Benchmark",
        "floor": ("Floor", "bp"),
        "bid_ask": ("Bid-ask", "bp"),
        "value": ("Gross value held", "money"),
    }
    report.table(
        "floor_rates", "Rates by group on the as-of date", table, columns, empty=_NONE_HELD, nil=False
    )


def binding_component(report: Report) -> Binding:
    """Which calculation sets the VaR Charge, over the period."""
    run = report.study.run("gsd")
    return var_charge.binding_component(report, "gsd", var.volatility_calculation(run), proxy_applies(run))


def asset_groups(report: Report, *, if_in_force: bool = False) -> None:
    """The volume, volatility and charge of each MLA asset group held.

    With `if_in_force`, the table stays off the page while the rules have no such charge.
    """
    table = summaries.liquidity_summary(report.study.run("gsd"))
    columns: dict[str, Any] = {
        "group": "Asset group",
        "basis": ("Basis cost", "yes_no"),
        "volume": ("Daily volume", "money"),
        "source": ("Volume is", "label"),
        "volatility": ("Mean one-day volatility", "bp"),
        "largest": ("Largest net value", "money"),
        "charge": ("MLA Charge", "money"),
    }
    caption = "MLA asset groups on the as-of date"
    if if_in_force and not report.study.parameters.value("gsd.mla.in_force", report.as_of):
        report.data("asset_groups", caption, table, columns)
    else:
        report.table("asset_groups", caption, table, columns, empty=_NONE_HELD, nil=False)
