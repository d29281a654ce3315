"""Margin by account, and by portfolio as the user gave them."""

import pandas as pd

from ficcmodel.base.notes import Note
from ficcmodel.base.wording import first_few
from ficcmodel.deposits.accounts.allocation import allocation
from ficcmodel.deposits.common.levels import accounts
from ficcmodel.deposits.engine import margin_table
from ficcmodel.engine.run import Run

_KEY = ["date", "division", "account", "account_type"]


def given_portfolios(run: Run) -> pd.DataFrame:
    """The `account_structure` of the run's portfolios as they were given, before any were netted."""
    table = run.inputs.customers
    if table is None or run.division != "gsd":
        return accounts(run)
    return table[table["margin_portfolio"].isin(run.book.portfolios.index)]


def account_table(run: Run) -> pd.DataFrame:
    """Every charge, one row a day and account. A gross account's figure is the sum of its customers'."""
    table = margin_table(run)
    table = table.join(accounts(run)[["account", "account_type"]], on="portfolio").drop(columns="portfolio")
    return (table.groupby(_KEY).sum().round(2) + 0.0).reset_index()


def portfolio_table(run: Run) -> pd.DataFrame:
    """Every charge on the last day, one row a portfolio. In a net account, that is its part of the account's."""
    table = _last_rows(run, margin_table(run))
    if (parts := allocation(run)) is None:
        return table
    netted = given_portfolios(run).loc[parts.index, "margin_portfolio"].unique()
    message = (
        f"GSD: the portfolios of {first_few(netted)} are margined net. Their rows are their parts of the "
        "account's figures, by risk contribution, and a hedge's part is negative."
    )
    run.note(Note("info", "allocated", message, "See the accounts with --by account."))
    parts = parts.reset_index().assign(date=run.days[-1].astype("datetime64[ns]"), division=run.division)
    whole: pd.DataFrame = pd.concat([table[~table["portfolio"].isin(netted)], parts[table.columns]])
    return whole.sort_values("portfolio", ignore_index=True)


def _last_rows(run: Run, table: pd.DataFrame) -> pd.DataFrame:
    rows: pd.DataFrame = table[table["date"] == pd.Timestamp(run.days[-1])]
    return rows.reset_index(drop=True)


def last_day(run: Run, by: str) -> pd.DataFrame:
    """`portfolio_table`, or the last day of `account_table` with the `portfolio` of each account that has one."""
    if by == "portfolio":
        return portfolio_table(run)
    table = _last_rows(run, account_table(run))
    alone = given_portfolios(run).reset_index().drop_duplicates("account", keep=False).set_index("account")
    table.insert(len(_KEY), "portfolio", alone["portfolio"].reindex(table["account"], fill_value="").array)
    return table
