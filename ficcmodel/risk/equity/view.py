"""Liquidation profit and loss of NSCC's books, and their risk in the form that validation uses."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars, Floats, as_days
from ficcmodel.engine.run import Run, stage
from ficcmodel.risk.equity.classification import require_prices
from ficcmodel.risk.equity.holdings import LEDGERS, Ledger, blocks, netted
from ficcmodel.risk.equity.prices import closing_prices, quotes, unit_values, universe


@stage
def unit_profits(run: Run, delay: int = 0) -> Floats:
    """Profit per share or dollar of par over the horizon, days × securities; NaN past the calendar.

    Stocks and funds earn their total return, dividends included; bonds their price change and interest.
    `delay` lengthens the horizon.
    """
    securities, horizon = universe(run), run.daily("backtest.horizon_days")[:, 0] + delay
    stop = min(len(run.calendar), run.offset + len(run.days) + int(horizon.max()))
    returns = quotes(run.inputs, run.calendar, run.offset, stop).returns
    ends = np.arange(len(run.days)) + horizon
    known = ends < len(returns)
    growth = np.ones((len(run.days), len(securities)))
    for step in range(1, int(horizon.max()) + 1):
        rows = np.flatnonzero(known & (horizon >= step))
        growth[rows] *= 1 + returns[rows + step]
    profits = (growth - 1) * np.nan_to_num(closing_prices(run)) * securities["unit"].to_numpy()
    paying = (securities["is_bond"] & securities["coupon"].notna()).to_numpy()
    closed = run.calendar[run.offset + np.minimum(ends, len(returns) - 1), None]
    earning = np.fmin(closed, as_days(securities["maturity"])[paying]) - run.days[:, None]
    years = np.maximum(earning / np.timedelta64(365, "D"), 0.0)
    profits[:, paying] += securities["coupon"].to_numpy(float)[paying] * years
    profits[~known] = np.nan
    return np.asarray(profits)


@stage
def ledger_pnl(run: Run, ledger: Ledger) -> Dollars:
    """Profit on a ledger's frozen positions; NaN where the horizon runs past the calendar."""
    require_prices(run)
    pnl = run.zeros()
    for block in blocks(run, netted(run, ledger), label="NSCC profit and loss"):
        pnl[block.days] = block.total(block.quantity, unit_profits(run))
    pnl[run.offset + np.arange(len(pnl)) + run.daily("backtest.horizon_days")[:, 0] >= len(run.calendar)] = (
        np.nan
    )
    return pnl


@stage
def liquidation_pnl(run: Run) -> Dollars:
    """Profit on the whole frozen book: CNS, Balance Order and SFT positions together."""
    return sum((ledger_pnl(run, ledger) for ledger in LEDGERS), run.zeros())


@dataclass(frozen=True)
class EquityRisk:
    """A `RiskView` in which each security is a factor. Profit is linear in the returns."""

    run: Run

    @property
    def factors(self) -> pd.DataFrame:
        """One row a security."""
        names = universe(self.run).index.rename("factor")
        return pd.DataFrame({"kind": "price", "tenor": np.nan, "label": names}, index=names)

    def moves(self, horizon: int) -> pd.DataFrame:
        """Overlapping total returns; NaN unless the security was quoted on the last day, and on the first or before it.

        A stock's move that starts in a halt starts from the last price, so it holds the jump on reopening. A price
        older than `nscc.history.longest_halt_days` marks a hole in the data, and so does a bond's of any earlier day.
        """
        calendar = self.run.calendar
        past = quotes(self.run.inputs, calendar, 0, len(calendar))
        level = np.where(past.quoted, np.cumprod(1 + past.returns, axis=0), np.nan)
        longest = self.run.parameters.value("nscc.history.longest_halt_days", self.run.days[-1])
        carried = pd.DataFrame(level, copy=False).ffill(limit=longest).to_numpy()
        start = np.where(universe(self.run)["is_bond"].to_numpy(), level, carried)
        index = pd.DatetimeIndex(calendar[horizon:].astype("datetime64[ns]"), name="date")
        return pd.DataFrame(level[horizon:] / start[:-horizon] - 1, index, self.factors.index)

    def deltas(self, day: int) -> Floats:
        """Net market values, portfolios × securities."""
        run = self.run
        require_prices(run)
        day = range(len(run.days))[day]
        values = np.zeros((run.shape[1], len(universe(run))))
        for block in blocks(run, netted(run, "all"), slice(day, day + 1)):
            values[block.cell, block.slot] = block.quantity * block.take(unit_values(run))
        return values

    def approximate(self, day: int, moves: Floats) -> Floats:
        """Profit, scenarios × portfolios; NaN for a portfolio that holds a security whose move is NaN."""
        values, missing = self.deltas(day), np.isnan(moves)
        profit = np.where(missing, 0.0, moves) @ values.T
        if missing.any():
            profit[missing.astype(np.float32) @ (values.T != 0).astype(np.float32) > 0] = np.nan
        return np.asarray(profit)

    def reprice(self, day: int, moves: Floats) -> Floats:
        """The same, with no price falling below zero."""
        return self.approximate(day, np.maximum(moves, -1.0))
