"""Which market moves caused a deficiency."""

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Floats, ratio
from ficcmodel.deposits.engine import division_named
from ficcmodel.engine.run import Run, stage
from ficcmodel.validation.backtest.daily import deficiencies, deposit_tested, liquidation_pnl

LARGEST_IN_DOLLARS, LARGEST_AGAINST_DEPOSIT = 12, 6
SOURCES = {
    "rate": "Interest rates",
    "inflation": "Inflation",
    "agency_spread": "Agency spread",
    "mortgage_basis": "Mortgage basis",
    "coupon_basis": "Coupon basis",
    "volatility": "Volatility",
    "vendor": "Vendor factors",
    "price": "Prices",
    "convexity": "Convexity",
    "other": "Carry and unexplained",
}
"""The columns of `attribute` that add up to `pnl`: the kinds of risk factor, then what they leave."""


@stage
def factor_moves(run: Run, horizon: int) -> Floats:
    """The move of each risk factor ending on each day, calendar × factors; NaN where it is not known."""
    view = division_named(run.division).risk(run)
    moves = view.moves(horizon).reindex(index=pd.DatetimeIndex(run.calendar), columns=view.factors.index)
    return moves.to_numpy(float)


def realized_move(run: Run, day: int) -> Floats:
    """The factors' moves over the liquidation of one day's book. A factor with no data is held still."""
    horizon = run.rules(day)["backtest.horizon_days"]
    return np.asarray(np.nan_to_num(factor_moves(run, horizon)[run.offset + day + horizon]))


def large_deficiencies(run: Run) -> list[tuple[int, int]]:
    """The day and portfolio of the largest deficiencies, and of the largest against the deposit in
    portfolios not yet listed, so that a small member's blow-up is not hidden by the large members."""
    day, portfolio = np.nonzero(deficiencies(run))
    size = deficiencies(run)[day, portfolio]
    chosen = np.argsort(-size, kind="stable")[:LARGEST_IN_DOLLARS].tolist()
    most = len(chosen) + LARGEST_AGAINST_DEPOSIT
    for i in np.argsort(ratio(deposit_tested(run)[day, portfolio], size), kind="stable").tolist():
        if len(chosen) < most and portfolio[i] not in portfolio[chosen]:
            chosen.append(i)
    return [(int(day[i]), int(portfolio[i])) for i in sorted(chosen, key=lambda i: -size[i])]


def attribute(run: Run, cases: list[tuple[int, int]]) -> pd.DataFrame:
    """The liquidation P&L of each (day, portfolio), split into `SOURCES`.

    A kind of factor gets sensitivity × realized move, and `convexity` what instant full repricing adds.
    Repricing is by the project's model, so a holder of a vendor's factors gets its second-order terms instead.
    `other` is the rest: the passage of time, cash flows, observed prices and factors with no data.
    `driver` is the factor that lost most within the kind that lost most, with its kind, move and P&L. Across kinds, a
    single basis would beat interest rates, whose loss is split over the key rates.
    """
    view = division_named(run.division).risk(run)
    kinds, labels = (view.factors[name].to_numpy() for name in ("kind", "label"))
    rows = {}
    for day in {day for day, _ in cases}:
        move = realized_move(run, day)
        deltas, repriced = view.deltas(day), view.reprice(day, move[None])[0]
        if (on_vendor := deltas[:, kinds == "vendor"].any(axis=1)).any():
            repriced = np.where(on_vendor, view.approximate(day, move[None])[0], repriced)
        for portfolio in (portfolio for when, portfolio in cases if when == day):
            linear, pnl = deltas[portfolio] * move, liquidation_pnl(run)[day, portfolio]
            by_kind = {kind: linear[kinds == kind].sum() for kind in list(SOURCES)[:-2]}
            worst = int(np.argmin(np.where(kinds == min(by_kind, key=by_kind.__getitem__), linear, 0.0)))
            driver = (labels[worst], kinds[worst], move[worst], linear[worst])
            rows[day, portfolio] = (
                pd.Timestamp(run.days[day]),
                run.book.portfolios.index[portfolio],
                deposit_tested(run)[day, portfolio],
                pnl,
                deficiencies(run)[day, portfolio],
                *(driver if linear[worst] < 0 else ("", "", np.nan, np.nan)),
                *by_kind.values(),
                repriced[portfolio] - linear.sum(),
                pnl - repriced[portfolio],
            )
    columns = ["date", "portfolio", "margin", "pnl", "deficiency"]
    columns += ["driver", "driver_kind", "driver_move", "driver_pnl"]
    return pd.DataFrame([rows[case] for case in cases], columns=[*columns, *SOURCES])
