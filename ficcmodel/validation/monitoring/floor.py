"""MBSD's VaR Floor: how often it sets the charge, and what it costs and covers at each level of its range.

MBSD Rule 1, "VaR Floor Percentage Amount", has the percentage chosen from its impact on the backtest and on members'
margin. These figures are of the VaR Charge, on which the floor acts; the parameter review tests the whole deposit.
"""

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import ratio
from ficcmodel.deposits.engine import amount
from ficcmodel.deposits.mbsd.var_charge import volatility_calculation
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest import liquidation_pnl, observed, shortfall
from ficcmodel.validation.monitoring.windows import Window

PERCENTAGE, SWITCH = "mbsd.var_floor.percentage", "mbsd.var_floor.in_force"
LEVELS = 6
"""Evenly spaced levels of the rule's range, both ends included."""


def floor_figures(run: Run, rows: slice) -> dict[str, float]:
    """Over some days, the shares of the portfolios' VaR Charges that the floor set, and that each of its parts did;
    then the dollars that it `added` on the average day. All are NaN if nothing was held."""
    held, model = amount(run, "gross_market_value")[rows] > 0, volatility_calculation(run)[rows]
    floor = amount(run, "var_floor")[rows]
    binds = held & (floor > model)
    by_minimum = binds & (floor > amount(run, "var_floor_percentage_amount")[rows])
    count, days = held.sum() or np.nan, held.any(axis=1).sum() or np.nan
    return {
        "set_by_floor": float(binds.sum() / count),
        "set_by_percentage": float((binds & ~by_minimum).sum() / count),
        "set_by_minimum": float(by_minimum.sum() / count),
        "added": float((floor - model).sum(where=binds) / days),
    }


def floor_history(run: Run, windows: list[Window]) -> pd.DataFrame:
    """`floor_figures` for each month, by its last day."""
    dates = pd.DatetimeIndex([run.days[window.day] for window in windows], name="date")
    return pd.DataFrame([floor_figures(run, window.days) for window in windows], dates)


def floor_levels(run: Run, window: Window) -> pd.DataFrame:
    """The 12 months' VaR Charges `as_applied`, with `no_floor`, and at each `level` of the rule's range.

    `change` is that in `mean_charge`, the total on the average day, and `largest_change` that of the member whose
    charge moves most; both are against the floor as applied. Empty if no day was tested.
    """
    seen, pnl = observed(run)[window.year], liquidation_pnl(run)[window.year]
    bounds, members = run.parameters[PERCENTAGE].bounds, run.book.portfolios["member"].to_numpy()
    assert bounds.min is not None and bounds.max is not None
    cases: list[tuple[str, float, dict[str, object]]] = [
        ("as_applied", np.nan, {}),
        ("no_floor", np.nan, {SWITCH: False}),
    ]
    for level in np.linspace(bounds.min, bounds.max, LEVELS).round(8).tolist():
        cases.append(("level", level, {SWITCH: True, PERCENTAGE: level}))

    def by_member(other: Run) -> "pd.Series[float]":
        return pd.Series(amount(other, "var_charge")[window.year].sum(0, where=seen)).groupby(members).sum()

    rows, applied = [], np.asarray(by_member(run), np.float64)
    for case, level, changes in cases if seen.any() else ():
        other = run.with_parameters(run.parameters.overlaid(changes)) if changes else run
        paid = np.asarray(by_member(other), np.float64)
        moved = ratio(paid - applied, applied)
        failed = np.count_nonzero(shortfall(amount(other, "var_charge")[window.year], pnl)[seen])
        cost = paid.sum() / seen.any(axis=1).sum(), float(ratio(paid.sum() - applied.sum(), applied.sum()))
        rows.append((case, level, *cost, moved[np.abs(moved).argmax()], failed, 1 - failed / seen.sum()))
    columns = ["case", "level", "mean_charge", "change", "largest_change", "deficiencies", "coverage"]
    return pd.DataFrame(rows, columns=columns)
