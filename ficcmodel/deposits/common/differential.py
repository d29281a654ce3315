"""GSD's Portfolio Differential Charge and NSCC's margin requirement differential."""

from collections.abc import Callable

from ficcmodel.base.arrays import Dollars, cents
from ficcmodel.charges.portfolio_differential import portfolio_differential
from ficcmodel.deposits.common.history import has_positions
from ficcmodel.engine.run import Run


def differential_of(run: Run, measure: Callable[[Run], Dollars], window_name: str) -> Dollars:
    """The charge on the daily rises of `measure`: dollars to the cent, days × portfolios. Call it in a stage.

    `window_name` is the look-back's parameter. Its family also holds `in_force`, `decay` and `multiplier`.
    """
    if run.past is None:
        amounts, held = measure(run), has_positions(run)
    else:
        amounts, held = run.past.followed_by(measure, run), run.past.followed_by(has_positions, run)
    lead = len(amounts) - len(run.days)
    charge, family = run.zeros(), window_name.rpartition(".")[0] + "."
    for days, rules in run.regimes(family):
        if rules[family + "in_force"]:
            decay, window, multiplier = (
                rules[family + "decay"],
                rules[window_name],
                rules[family + "multiplier"],
            )
            start, stop = lead + days.start, lead + days.stop
            seen = slice(max(start - window, 0), stop)
            if amounts[seen].any():
                result = portfolio_differential(amounts[seen], held[seen], decay, window, multiplier)
                charge[days] = result[start - seen.start :]
    return cents(charge)
