"""This project's value of each stated position, on the day that the file speaks of."""

from contextlib import suppress

import numpy as np

from ficcmodel.base.arrays import Days, Flags, Floats, Ints
from ficcmodel.base.errors import InputError
from ficcmodel.deposits.engine import division_named
from ficcmodel.engine.run import Run
from ficcmodel.inputs.dataset import Inputs
from ficcmodel.parameters import Parameters
from ficcmodel.risk.equity import prices
from ficcmodel.risk.rates.bonds import TipsPricer
from ficcmodel.risk.rates.holdings import held_rows
from ficcmodel.risk.rates.valuation import pricers

LONGEST_CLOSURE = np.timedelta64(4, "D")


def own_values(
    inputs: Inputs, parameters: Parameters, division: str, security: Ints, days: Days
) -> tuple[Floats, Floats, Flags, Days]:
    """Each `security` on its own day: value, index ratio, whether the market reaches it, and the day used.

    The value is dollars per share, or per dollar of par or current face with accrued interest. It is taken on
    the last business day up to the day, and is NaN where the market data gives none.
    """
    value, ratio = np.full((2, len(security)), np.nan)
    try:
        calendar = division_named(division).calendar(inputs, parameters)
    except InputError:  # the margin run reports it
        calendar = days[:0]
    at = np.searchsorted(calendar, days, "right") - 1
    if not (known := at >= 0).any():
        return value, ratio, known, days
    first = at[known].min()
    stand_ins = division_named(division).stand_ins
    run = Run(inputs, parameters, division, calendar, calendar[first : at.max() + 1], stand_ins=stand_ins)
    day, security = at[known] - first, security[known]

    def pick(table: Floats, columns: Ints, into: Floats) -> None:
        column = np.minimum(np.searchsorted(columns, security), len(columns) - 1)
        into[known] = np.where(columns[column] == security, table[day, column], into[known])

    if division == "nscc":
        listed = inputs.securities.index.get_indexer(prices.universe(run).index)
        pick(
            prices.history(run).price[-len(run.days) :] * prices.universe(run)["unit"].to_numpy(),
            listed,
            value,
        )
    for pricer in () if division == "nscc" else pricers(run):
        if len(columns := held_rows(run, pricer.types)):
            with suppress(InputError):
                pick(pricer.values(run), columns, value)
                if isinstance(pricer, TipsPricer):
                    pick(pricer.index_ratio(run), columns, ratio)
    return (
        np.where(value > 0, value, np.nan),
        ratio,
        known & (days - calendar[at] <= LONGEST_CLOSURE),
        calendar[at],
    )
