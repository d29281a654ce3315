"""Margin before and after proposed trades."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ficcmodel.api.loaded import Loaded
from ficcmodel.api.settings import Table
from ficcmodel.base.errors import InputError
from ficcmodel.base.notes import Note
from ficcmodel.deposits.accounts.tables import given_portfolios, last_day
from ficcmodel.deposits.after_trades import Close, after_trades
from ficcmodel.deposits.engine import margin_days, open_run
from ficcmodel.deposits.gsd.noon_books import has_noon_cycle
from ficcmodel.engine.run import Run, stage
from ficcmodel.inputs.dataset import Inputs
from ficcmodel.inputs.subset import with_members_of
from ficcmodel.inputs.trades import read_trades, with_trades
from ficcmodel.validation.tie_out import tied_out


@dataclass(frozen=True, eq=False)
class WhatIf:
    """One division on the as-of date. `before` is None if the trades are its first positions.

    `after` need hold only the members that trade and those linked to them, and only that day.
    """

    before: Run | None
    after: Run
    traders: list[str]

    @property
    def notes(self) -> list[Note]:
        """What reading the trades and the runs computed so far have noted."""
        told = {note.code for note in self.after.notes}  # `before` says the same of more portfolios
        earlier = [note for note in (self.before.notes if self.before else ()) if note.code not in told]
        return [*earlier, *self.after.notes, *self.after.inputs.notes]


def what_ifs(study: Loaded, source: Table, *, with_history: bool = False) -> dict[str, WhatIf]:
    """The runs of each division that the trades touch. An explanation needs them `with_history`."""
    inputs, parameters, chosen = study.inputs, study.parameters, study.origin.division
    trades = read_trades(source, inputs, chosen[0] if len(chosen) == 1 else None, study.origin.options)
    if trades.stated is not None:
        trades = tied_out(trades, parameters, study.period(study.divisions[0])[1])
    for division in trades.books:
        if chosen and division not in chosen:
            raise InputError(f"Some trades clear at {division.upper()}, which --division leaves out.")
    return {division: _what_if(study, trades, division, with_history) for division in trades.books}


def _what_if(study: Loaded, trades: Inputs, division: str, with_history: bool) -> WhatIf:
    inputs, parameters = study.inputs, study.parameters
    traders = trades.books[division].portfolios.index.tolist()
    if division in inputs.books:
        before = study.as_of_run(division)
        day, close = before.days[-1], study.kept(("close", division), partial(Close.of, inputs, before))
        if not with_history and (after := after_trades(before, close, trades)):
            return WhatIf(before, after, traders)
    else:
        before, latest = None, max(study.as_of_run(other).days[-1] for other in study.divisions)
        day = margin_days(replace(trades, tables=inputs.tables).until(latest), parameters, division)[-1]
    whole = open_run(with_trades(inputs, trades, division, day), parameters, division, end=day)
    # The noon cycle, which is in no explanation, turns on every member's snapshots and obligations.
    needs_all = not with_history and division == "gsd" and has_noon_cycle(whole)[-1, 0]
    return WhatIf(before, whole if needs_all else _for_traders(whole, traders), traders)


def _for_traders(run: Run, traders: list[str]) -> Run:
    """The run without the members that do not trade, on the days that all the positions gave it."""
    if run.daily("what_if.correlation_shift").any():  # it is fitted to the factors that anybody holds
        return run
    margined = given_portfolios(run).loc[traders, "margin_portfolio"].tolist()
    inputs = with_members_of(run.inputs, run.division, margined)
    return Run(inputs, run.parameters, run.division, run.calendar, run.days, run.first)


def changes(what_if: WhatIf, by: str = "portfolio") -> pd.DataFrame:
    """A row a charge, for the portfolios or accounts that trade and for any whose margin moves with theirs."""
    table = _amounts(what_if.after, by)
    earlier = table[:0] if what_if.before is None else _amounts(what_if.before, by)
    after = table.to_numpy(float)
    before = earlier.reindex(table.index, fill_value=0.0).to_numpy(float)  # no positions, no requirement
    traders = what_if.traders
    if by == "account":
        traders = given_portfolios(what_if.after).loc[traders, by].tolist()
    shown = table.index.isin(traders) | (np.abs(after - before) > 0.005).any(axis=1)
    rows = np.repeat(np.flatnonzero(shown), len(table.columns))
    labels = {"date": what_if.after.days[-1].astype("datetime64[ns]"), "division": what_if.after.division}
    labels[by] = table.index[rows]
    if by == "account":
        types = given_portfolios(what_if.after).drop_duplicates(by).set_index(by)["account_type"]
        labels["account_type"] = types[labels[by]].array
    amounts = {"before": before, "after": after, "change": (after - before).round(2)}
    charges = {"charge": table.columns[np.tile(np.arange(len(table.columns)), shown.sum())]}
    return pd.DataFrame(labels | charges | {name: values[shown].ravel() for name, values in amounts.items()})


@stage
def _amounts(run: Run, by: str) -> pd.DataFrame:
    return last_day(run, by).set_index(by).select_dtypes("number")


def beside(after: pd.DataFrame, before: pd.DataFrame | None) -> pd.DataFrame:
    """The steps of an explanation with `before` and `change`, NaN for a step that was not there."""
    old = {} if before is None else dict(zip(_paths(before), before["value"], strict=True))
    values = pd.Series([old.get(path) for path in _paths(after)], after.index, dtype=float)
    return after.assign(before=values, change=(after["value"] - values).round(10))


def _paths(steps: pd.DataFrame) -> list[tuple[tuple[str, ...], int]]:
    """Each step's labels from the root, and how often they have occurred before."""
    paths: list[tuple[str, ...]] = []
    for depth, label in zip(steps["depth"], steps["step"], strict=True):
        paths.append((*(paths[-1][:depth] if paths else ()), label))
    return [(path, paths[:at].count(path)) for at, path in enumerate(paths)]
