"""From inputs and parameters to margin, for all of a division's portfolios and days at once."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ficcmodel.base.arrays import DateLike, Days, Flags, as_day
from ficcmodel.base.errors import InputError, suggestion
from ficcmodel.deposits.division import Division
from ficcmodel.deposits.division import amount as amount
from ficcmodel.deposits.division import division_named as division_named
from ficcmodel.engine.run import Run
from ficcmodel.inputs.dataset import Inputs
from ficcmodel.inputs.market_needs import require_market
from ficcmodel.parameters import Parameters


def margin_days(inputs: Inputs, parameters: Parameters, division: str) -> Days:
    """The days that can be margined: those with positions, market data and enough history."""
    declared = division_named(division)
    if division not in inputs.books:
        raise InputError(f"The positions hold nothing for {division.upper()}.")
    require_market(inputs, parameters, division)
    calendar, needed = declared.calendar(inputs, parameters), declared.history_days(parameters)
    if len(calendar) <= needed:
        raise InputError(
            f"Too little market history for {division.upper()}: {len(calendar)} days, and its model needs "
            f"more than {needed}. Add earlier data to the market folder, or choose a later date."
        )
    opened = inputs.books[division].snapshot_date[0]
    if opened > calendar[-1]:
        raise InputError(
            f"The {division.upper()} positions start on {opened}, but the market data used ends on "
            f"{calendar[-1]}. Add later market data, or choose a date on which there are positions."
        )
    return calendar[max(needed, int(np.searchsorted(calendar, opened))) :]


def last_complete_day(inputs: Inputs, parameters: Parameters, division: str) -> np.datetime64:
    """The latest day with both positions and market data: the default as-of date.

    For a constant book whose file states a date, it is the last such day up to that date.
    """
    days = margin_days(inputs, parameters, division)
    book = inputs.books[division]
    at = len(days) if book.is_constant else int(np.searchsorted(days, book.snapshot_date[-1]))
    if inputs.stated_date is not None and book.is_constant:
        at = max(int(np.searchsorted(days, inputs.stated_date, "right")) - 1, 0)
    return as_day(days[min(at, len(days) - 1)])


def open_run(
    inputs: Inputs,
    parameters: Parameters,
    division: str,
    start: DateLike | None = None,
    end: DateLike | None = None,
) -> Run:
    """A run over the margin days from `start` to `end`, with its warm-up. Nothing is computed yet.

    `end` defaults to the last complete day and `start` to `end`. At GSD, each net account is one portfolio.
    """
    days = margin_days(inputs, parameters, division)
    last = last_complete_day(inputs, parameters, division) if end is None else as_day(end)
    first = last if start is None else as_day(start)
    low, high = int(np.searchsorted(days, first)), int(np.searchsorted(days, last, "right"))
    if low >= high:
        asked = f"on {last}" if first == last else f"from {first} to {last}"
        closed = (
            f" The market was shut; the day before is {days[high - 1]}."
            if 0 < high == low < len(days)
            else ""
        )
        raise InputError(
            f"{division.upper()} has no margin day {asked}: positions and market history cover "
            f"{days[0]} to {days[-1]}.{closed}"
        )
    declared = division_named(division)
    inputs = declared.margined(inputs)
    _check_adjustments(inputs, declared)
    warm = max(0, low - declared.warm_up_days(parameters))
    calendar = declared.calendar(inputs, parameters)
    return Run(inputs, parameters, division, calendar, days[warm:high], low - warm, declared.stand_ins)


def _check_adjustments(inputs: Inputs, division: Division) -> None:
    """Refuse a discretionary entry that no charge would pick up."""
    table = inputs.tables.get("adjustments")
    if table is None:
        return
    for _, row in table[table["portfolio"].isin(inputs.books[division.name].portfolios.index)].iterrows():
        place = f"{row['file']}, row {row['row']}"
        holders = [name for name, book in inputs.books.items() if row["portfolio"] in book.portfolios.index]
        if len(holders) > 1:
            raise InputError(
                f"{place}: {row['portfolio']} is margined in more than one division, so it is unclear which "
                "deposit to adjust. Give each division's positions their own portfolio name."
            )
        allowed = [charge.column for charge in division.charges if charge.adjustable]
        if row["charge"] not in allowed:
            hint = suggestion(row["charge"], allowed) or f" Choose from {', '.join(allowed)}."
            raise InputError(
                f"{place}: {row['charge']!r} cannot be adjusted at {division.name.upper()}.{hint}"
            )
        if row["action"] != "waive" and pd.isna(row["amount"]):
            raise InputError(f"{place}: the amount is blank; only a waiver needs none.")
        if row["amount"] < 0 and row["charge"] != "blackout_period_adjustment":
            raise InputError(f"{place}: the amount is negative, and {row['charge']} cannot be a credit.")
        if row["end_date"] < row["date"]:
            raise InputError(f"{place}: the end date is before the date.")


def tidy(run: Run, columns: Mapping[str, NDArray[Any]], keep: Flags | None = None) -> pd.DataFrame:
    """Days × portfolios arrays as one row a day and portfolio.

    Warm-up days are left out, as are days before a portfolio's first positions and any that `keep` excludes.
    """
    shown = run.book.snapshots(run.days) >= 0
    shown[: run.first] = False
    if keep is not None:
        shown &= keep
    day, portfolio = np.nonzero(shown)
    labels = {
        "date": run.days.astype("datetime64[ns]")[day],
        "division": run.division,
        "portfolio": run.book.portfolios.index.take(portfolio),
    }
    return pd.DataFrame(labels | {name: values[shown] for name, values in columns.items()}, copy=False)


def margin_table(run: Run) -> pd.DataFrame:
    """Every charge, one row a day and portfolio."""
    return tidy(run, {charge.column: charge.amount(run) for charge in division_named(run.division).charges})
