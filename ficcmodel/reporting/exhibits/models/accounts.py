"""The table of GSD's types of account."""

from typing import Any

from ficcmodel.reporting.authoring.report import Report
from ficcmodel.validation.backtest.accounts import by_account_type


def account_types(report: Report) -> None:
    """Each type of account: its size, and its backtest at the level of the deposit."""
    columns: dict[str, Any] = {
        "account_type": ("Type", "label"),
        "accounts": ("Accounts", "count"),
        "portfolios": ("Portfolios", "count"),
        "required_fund_deposit": ("Deposit", "money"),
        "observations": ("Deposit-days tested", "count"),
        "deficiencies": ("Deficiencies", "count"),
        "coverage": ("Coverage", "percent2"),
        "largest_deficiency": ("Largest deficiency", "money"),
    }
    note = (
        "Deposits are those of the as-of date. A sponsored or agent account is tested as one, and a segregated "
        "account customer by customer."
    )
    table = by_account_type(report.study.run("gsd"))
    report.table("account_types", "GSD's deposits and backtest by type of account", table, columns, note=note)
