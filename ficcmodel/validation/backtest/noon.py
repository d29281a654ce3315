"""The backtest of GSD's noon deposit, on the days with snapshots.

The noon book is frozen, valued at the previous close, and repriced in full at the end of the horizon that starts at
that close. That is the market on which the deposit was set, and the window of the same morning's deposit.
"""

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars, cents
from ficcmodel.deposits.common.backtesting import pooled_pnl
from ficcmodel.deposits.common.intraday import previous_close
from ficcmodel.deposits.common.levels import accounts, total_by
from ficcmodel.deposits.engine import amount, division_named, tidy
from ficcmodel.deposits.gsd import cycles
from ficcmodel.deposits.gsd.noon_books import at_noon, has_noon_cycle, noon_snapshots
from ficcmodel.engine.run import Run, stage
from ficcmodel.validation.backtest.daily import shortfall

_AMOUNTS = ("var_charge", "required_fund_deposit", "pnl", "deficiency", "incurred_loss")
_BASELINE = ("start_of_day_deposit", "start_of_day_deficiency")


def noon_backtest_table(run: Run) -> pd.DataFrame:
    """One row a deposit and day with a snapshot by noon and a known P&L, with the columns of `backtest_table`.

    A sponsored account is one row, under the account's name. `start_of_day_deficiency` is the naive baseline: the
    same book's loss against `start_of_day_deposit`, as if there were no noon cycle.
    """
    if not has_noon_cycle(run).any():
        return tidy(
            run, dict.fromkeys(_AMOUNTS + _BASELINE, run.zeros()), keep=np.zeros(run.shape, dtype=bool)
        )

    def pooled(amounts: Dollars) -> Dollars:
        return total_by(run, "deposit", amounts)

    profit, gross = _noon_outcome(run)
    noon, morning = cycles.noon_terms(run), cycles.start_of_day_terms(run)

    def recovered(terms: cycles.Terms) -> Dollars:
        """What the closing book's futures would recover, up to this deposit's reduction and this book's loss."""
        recovery = division_named(run.division).recovery
        gain = run.zeros() if recovery is None else previous_close(recovery(run))
        return pooled(np.fmin(np.fmin(gain, terms[cycles.REDUCTION]), np.fmax(-profit, 0.0)))

    pnl, deposit = pooled_pnl(run, cents(profit)), pooled(cycles.noon_deposit(run))
    held = pooled(cycles.at_risk(run, noon))
    net = cents(pnl + recovered(noon) - (deposit - held))
    columns = {
        "var_charge": pooled(cycles.noon_var_charge(run)),
        "required_fund_deposit": deposit,
        "pnl": net,
        "deficiency": shortfall(deposit, net),
        "incurred_loss": cents(deposit - held),
        "start_of_day_deposit": pooled(cycles.start_of_day_deposit(run)),
        "start_of_day_deficiency": shortfall(pooled(cycles.at_risk(run, morning)) + recovered(morning), pnl),
    }
    owner = accounts(run)["deposit"]
    seen = (
        (pooled((noon_snapshots(run) >= 0).astype(float)) > 0)
        & ((pooled(gross) > 0) | (pnl != 0))
        & ~np.isnan(pnl)
    )
    table = tidy(run, columns, keep=seen)
    table["portfolio"] = table["portfolio"].map(owner)
    return table.drop_duplicates(["date", "portfolio"], ignore_index=True)


def noon_summary(table: pd.DataFrame) -> pd.DataFrame:
    """From `noon_backtest_table`, a row for the `noon` deposit and one for the `start_of_day` deposit."""
    sides = {
        "noon": (table["required_fund_deposit"], table["deficiency"]),
        "start_of_day": (table["start_of_day_deposit"], table["start_of_day_deficiency"]),
    }
    rows = {
        name: {
            "observations": len(table),
            "deficiencies": int((short > 0).sum()),
            "coverage": (short == 0).mean(),
            "largest_deficiency": short.max(),
            "mean_deposit": deposit.mean(),
        }
        for name, (deposit, short) in sides.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index")


@stage
def _noon_outcome(run: Run) -> Dollars:
    return at_noon(run, _outcome)


@stage
def _outcome(run: Run) -> Dollars:
    """Liquidation profit and gross value: 2 × days × portfolios."""
    return np.array([division_named(run.division).pnl(run), amount(run, "gross_market_value")])
