"""Each member's rolling 12-month coverage. A member's portfolios are each tested against their own deposit."""

import numpy as np
import pandas as pd

from ficcmodel.base.coverage import allowed_deficiencies, below_target
from ficcmodel.deposits.engine import amount
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest import deficiencies, observed
from ficcmodel.validation.monitoring.windows import Window


def member_coverage(run: Run, window: Window) -> pd.DataFrame:
    """One row a member that was tested in the 12 months, or that holds a position on the reporting day.

    `coverage` is NaN, and the member is not `below_target`, with too few days to expect one deficiency.
    `largest_deficiency` is of the 12 months; `deposit` and `backtesting_charge` are the reporting day's, in dollars.
    """
    seen, short = observed(run)[window.year], deficiencies(run)[window.year]
    target = run.rules(window.day)["backtest.coverage_target"]
    members = pd.Index(run.book.portfolios["member"], name="member")
    is_open = run.book.snapshots(run.days[window.day : window.day + 1])[0] >= 0
    columns = {
        "observations": seen.sum(axis=0),
        "deficiencies": np.count_nonzero(short, axis=0),
        "in_month": np.count_nonzero(deficiencies(run)[window.month], axis=0),
        "deposit": amount(run, "required_fund_deposit")[window.day] * is_open,
        "backtesting_charge": amount(run, "backtesting_charge")[window.day] * is_open,
    }
    table = pd.DataFrame(columns, members).groupby("member").sum()
    days = pd.DataFrame(seen.T, members).groupby("member").any().sum(axis=1)
    is_judged = allowed_deficiencies(days, target) >= 1
    table["coverage"] = (1 - table["deficiencies"] / table["observations"]).where(is_judged)
    table["below_target"] = is_judged & below_target(table["deficiencies"], table["observations"], target)
    table["largest_deficiency"] = pd.Series(short.max(axis=0, initial=0.0), members).groupby("member").max()
    return table[(table["observations"] > 0) | table.index.isin(active_members(run, window.day))]


def active_members(run: Run, day: int) -> list[str]:
    """The members that hold a position on one row of the run's days."""
    rows, portfolio = run.book.rows_on(run.days[day])
    holders = np.unique(portfolio[run.book.quantity_on(rows, run.days[day]) != 0])
    return sorted(set(run.book.portfolios["member"].iloc[holders].astype(str)))
