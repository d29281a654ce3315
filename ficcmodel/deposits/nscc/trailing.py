"""The two components that look back over a ledger's own history: Procedure XV, Section I.(A)(1)(e), (f)."""

import numpy as np

from ficcmodel.base.arrays import Dollars, cents
from ficcmodel.charges.backtesting import deficiency
from ficcmodel.charges.coverage_component import coverage_component
from ficcmodel.deposits.common.differential import differential_of
from ficcmodel.deposits.common.history import SHORT_HISTORY, has_positions, max_parameter_value
from ficcmodel.deposits.nscc.ledgers import by_ledger
from ficcmodel.deposits.nscc.terms import mark_to_market, note_portfolios
from ficcmodel.deposits.nscc.var_charge import volatility
from ficcmodel.engine.run import Run, stage
from ficcmodel.parameters import Parameters
from ficcmodel.risk.equity.holdings import Ledger
from ficcmodel.risk.equity.view import ledger_pnl

_LOOKBACK = "nscc.differential.lookback_days"


def trailing_warm_up(parameters: Parameters) -> int:
    """The earlier days that the coverage component needs, with the differential that it tests."""
    names = (_LOOKBACK, "nscc.coverage.lookback_days", "backtest.horizon_days")
    return sum(max_parameter_value(parameters, name) for name in names)


@stage
def mark_to_market_differential(run: Run, ledger: Ledger) -> Dollars:
    """Clause (e)(i): the part that follows rises in mark-to-market."""
    return differential_of(run, lambda own: mark_to_market(own, ledger), _LOOKBACK)


@stage
def volatility_differential(run: Run, ledger: Ledger) -> Dollars:
    """Clause (e)(ii): the part that follows rises in the volatility charge."""
    return differential_of(run, lambda own: volatility(own, ledger), _LOOKBACK)


@stage
def _note_short_history(run: Run) -> None:
    rules, opened = run.rules(len(run.days) - 1), has_positions(run)
    short = np.zeros(run.shape, dtype=bool)
    short[-1] = opened[-1] & (opened.sum(axis=0) <= rules[_LOOKBACK])
    text = (
        "the margin requirement differential may be understated, as its look-back reaches before the "
        "first day margined"
    )
    remedy = "Supply earlier positions and prices, unless the portfolio is new."
    note_portfolios(run, short & rules["nscc.differential.in_force"], SHORT_HISTORY, text, remedy)


@by_ledger
def differential(run: Run, ledger: Ledger) -> Dollars:
    """The margin requirement differential."""
    if run.past is None:
        _note_short_history(run)
    return cents(mark_to_market_differential(run, ledger) + volatility_differential(run, ledger))


@stage
def ledger_deficiencies(run: Run, ledger: Ledger) -> Dollars:
    """The liquidation loss beyond the volatility charge and the differential; 0 where not yet known."""
    tested = volatility(run, ledger) + differential(run, ledger)
    return np.nan_to_num(deficiency(ledger_pnl(run, ledger), tested))


@by_ledger
def coverage(run: Run, ledger: Ledger) -> Dollars:
    """The coverage component."""
    result, shortfalls = run.zeros(), ledger_deficiencies(run, ledger)
    for days, rules in run.regimes("nscc.coverage.", "backtest.horizon_days"):
        names = ("backtest.horizon_days", "nscc.coverage.decay", "nscc.coverage.lookback_days")
        values = [rules[name] for name in names]
        if rules["nscc.coverage.in_force"] and shortfalls.any():
            result[days] = coverage_component(shortfalls, *values)[days]
    return cents(result)
