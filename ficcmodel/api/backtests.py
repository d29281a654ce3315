"""Margin against liquidation profit and loss: the replica's, or any other model's."""

from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from ficcmodel.api import plots
from ficcmodel.api.analyses.common import chosen
from ficcmodel.api.arguments import checked
from ficcmodel.api.loaded import Loaded
from ficcmodel.api.results import shown, study_notes
from ficcmodel.api.settings import Day, Divisions
from ficcmodel.base.arrays import as_day
from ficcmodel.base.errors import InputError
from ficcmodel.base.notes import Note
from ficcmodel.base.wording import counted, percent, tally
from ficcmodel.inputs.book import UNDATED
from ficcmodel.validation.backtest.accounts import by_account
from ficcmodel.validation.backtest.history import backtest_history
from ficcmodel.validation.backtest.noon import noon_backtest_table, noon_summary
from ficcmodel.validation.dislocation import backtest_notes

Cycle = Literal["close", "noon"]
_END_OF_TIME = np.datetime64("2200-01-01")


@checked
def backtest(
    study: Loaded,
    *,
    start: Day = None,
    end: Day = None,
    by: Literal["portfolio", "account"] = "portfolio",
    cycle: Cycle = "close",
    division: Divisions = None,
) -> pd.DataFrame:
    """Each day's deposit against the profit and loss of liquidating that day's portfolio.

    The portfolio is frozen, and repriced in full `backtest.horizon_days` business days later.
    deficiency = max(0, −pnl − required_fund_deposit).

    Parameters
    ----------
    start, end
        The period, if not the study's. By default dated positions are tested from their first date to their
        last, or to the end of the market data if they have one date. A constant book and the demo are tested
        over `review.period_years`.
    by
        By portfolio, a net account is one portfolio under the account's name, and a sponsored or segregated
        customer is held against its own margin. By `account`, a sponsored account's whole deposit is held
        against the sum of its customers' losses, and a segregated account has the sum of their deficiencies.
    cycle
        `"noon"` tests GSD's noon deposit where snapshots exist. The noon book is valued at the previous close and
        repriced a horizon after it. `start_of_day_deficiency` is that loss beyond the morning's deposit.
    division
        One or several of the study's divisions. By default, all.

    Returns
    -------
    One row a portfolio and day whose profit and loss is known, with `var_charge`, `required_fund_deposit`,
    `pnl` and `deficiency` in dollars. `observed_share` is the share of gross market value with an observed
    price at both ends of the horizon. The notes give each division's coverage and how much of its P&L rests on
    observed prices, and warn of hedged books that lack them. `plot()` draws deposit and loss for the
    portfolios with the most deficiencies. Where a mortgage benchmark fund was dislocated, the columns that end in
    `_as_quoted` give each portfolio's result with its prices left as they were.

    References
    ----------
    17 CFR 240.17Ad-22(e)(6)(vi)(A).

    Examples
    --------
    >>> study.backtest(start="2025-10-01").plot()
    """
    period = study.over(start, end)
    period = period.within(chosen(period, division))
    return noon_rows(period, by) if cycle == "noon" else backtest_rows(period, keep_runs=True, by=by)


def noon_rows(study: Loaded, by: str) -> pd.DataFrame:
    """The backtest of GSD's noon deposit."""
    if by == "account":
        raise InputError("The noon backtest has one row a deposit already: leave out --by.")
    if "gsd" not in study.divisions:
        raise InputError("The noon deposit is GSD's, and the study holds nothing for GSD.")
    run = (study if study.origin.data is None else _whole_history(study)).run("gsd").without_notes()
    table = noon_backtest_table(run)
    if table.empty:
        raise InputError(
            "Nothing to backtest at noon: no day in the period has both a snapshot by noon in "
            "`ficc_intraday_positions` and the later market data that its profit and loss needs."
        )
    noon, morning = noon_summary(table)["deficiencies"]
    message = (
        f"GSD at noon, {counted(table['date'].nunique(), 'day')}: {tally(noon, len(table))}. The start-of-day "
        f"deposit would have had {morning:,}. Each noon book is valued from the previous close."
    )
    notes = study_notes(study, [Note("info", "coverage", message), *run.notes])
    return shown(table, f"Backtest, in dollars. {message}", notes, chart=plots.backtest)


def backtest_rows(study: Loaded, keep_runs: bool, by: str = "portfolio") -> pd.DataFrame:
    """The backtest. Without `keep_runs` only one division's workings are in memory at a time."""
    whole = study if study.origin.data is None else _whole_history(study)
    table, notes = study.kept("backtest", lambda: backtest_history(whole, keep_runs))
    if table.empty:
        raise InputError(
            "Nothing to backtest: no day in the period has both positions and the later market data that "
            "its profit and loss needs. Choose an earlier --start, or add later market data."
        )
    quoted = [note for name, rows in table.groupby("division") for note in backtest_notes(str(name), rows)]
    if by == "account":
        parts = table.groupby("division", sort=False)
        table = pd.concat([by_account(whole.run(str(name)), rows) for name, rows in parts], ignore_index=True)
    coverage = [
        Note(
            "info",
            "coverage",
            f"{str(division).upper()}, {rows['date'].min():%Y-%m-%d} to {rows['date'].max():%Y-%m-%d}: "
            f"{tally(int((rows['deficiency'] > 0).sum()), len(rows))}, "
            f"coverage {percent((rows['deficiency'] == 0).mean(), 2)}.",
        )
        for division, rows in table.groupby("division")
    ]
    title = " ".join(["Backtest, in dollars.", *(note.message for note in coverage)])
    return shown(
        table.copy(deep=keep_runs),
        title,
        study_notes(study, [*coverage, *quoted, *notes]),
        chart=plots.backtest,
    )


def _whole_history(study: Loaded) -> Loaded:
    """The study with its period widened to the dates of the user's positions."""
    dates = np.concatenate([study.inputs.books[name].snapshot_date[[0, -1]] for name in study.divisions])
    first, last = as_day(dates.min()), as_day(dates.max())
    if first == UNDATED:
        return study
    held_on = study.end is None and (first == last or (study.start is not None and study.start > last))
    start, end = first if study.start is None else study.start, _END_OF_TIME if held_on else study.end
    return study.variant("whole history", lambda: replace(study, start=start, end=end))
