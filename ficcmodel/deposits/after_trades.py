"""The last day of a run, margined again with proposed trades and without computing any earlier day.

Trades at the close change no earlier day, and no charge that was fixed before the close. So the new run has one
day and only the portfolios linked to those that trade, and takes the rest from its `past`.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ficcmodel.deposits.accounts.tables import given_portfolios
from ficcmodel.deposits.division import division_named
from ficcmodel.engine.run import Past, Run
from ficcmodel.inputs.dataset import Inputs
from ficcmodel.inputs.market_needs import require_market
from ficcmodel.inputs.subset import at_close, linked_groups, with_held_securities, with_only
from ficcmodel.inputs.trades import with_trades


@dataclass(frozen=True, eq=False)
class Close:
    """The `inputs` of a run's last day, before any netting of accounts.

    `group` is each portfolio's of `linked_groups`, and `traders` are those that have had positions.
    """

    inputs: Inputs
    group: "pd.Series[int]"
    traders: frozenset[str]

    @classmethod
    def of(cls, inputs: Inputs, run: Run) -> "Close":
        """That of `run`, which was opened on `inputs`."""
        closing, margined = at_close(inputs, run.days[-1]), run.book.portfolios
        book = closing.books[run.division]
        group = pd.Series(linked_groups(margined), margined.index)[given_portfolios(run)["margin_portfolio"]]
        names = book.portfolios.index
        return cls(closing, group.set_axis(names), frozenset(names[book.snapshot_portfolio]))


def after_trades(before: Run, close: Close, trades: Inputs) -> Run | None:
    """The run after the trades, or None if they can change earlier days' figures too.

    A new portfolio can: it may turn an account into a net one, or lower its member's capital. So can a position
    whose market data ends early, and any position while correlations are shifted, as that fit takes in
    every factor that is held.
    """
    name, parameters, day = before.division, before.parameters, before.days[-1]
    traders, division = trades.books[name].portfolios.index.tolist(), division_named(name)
    if not close.traders.issuperset(traders) or before.daily("what_if.correlation_shift").any():
        return None
    linked = np.isin(close.group, close.group[traders])
    inputs = with_trades(with_only(close.inputs, name, linked), trades, name, day)
    require_market(inputs, parameters, name)
    if name == "nscc":  # FICC prices only what is held as it is, and NSCC's calendar is the whole market's
        inputs = with_held_securities(inputs, name)
    elif division.calendar(inputs, parameters)[-1] < before.calendar[-1]:
        return None
    inputs = division.margined(inputs)
    past = Past(before, before.book.portfolios.index.get_indexer(inputs.books[name].portfolios.index))
    return Run(inputs, parameters, name, before.calendar, before.days[-1:], 0, division.stand_ins, past)
