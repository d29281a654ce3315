"""Specific wrong-way risk: a long position in a security of the member's own family fails with the member."""

from dataclasses import dataclass

import numpy as np

from ficcmodel.base.arrays import Dollars, Flags, Floats, Ints
from ficcmodel.deposits.engine import division_named
from ficcmodel.engine.run import Run
from ficcmodel.risk.rates.exposures import by_pricer, factor_model, unit_exposures
from ficcmodel.risk.rates.valuation import unit_values
from ficcmodel.risk.view import RiskView
from ficcmodel.validation.stress.views import AdjustedView


@dataclass(frozen=True, eq=False)
class _OwnStocks(AdjustedView):
    """`own` is portfolios × factors. A long position there loses `loss` of its value whatever the market does."""

    own: Flags
    loss: float

    def deltas(self, day: int) -> Floats:
        return self.view.deltas(day) - self._long(day)

    def approximate(self, day: int, moves: Floats) -> Floats:
        return np.asarray(moves @ self.deltas(day).T - self.loss * self._long(day).sum(axis=1))

    def reprice(self, day: int, moves: Floats) -> Floats:
        return self.approximate(day, np.maximum(moves, -1.0))

    def _long(self, day: int) -> Dollars:
        return np.asarray(np.maximum(self.view.deltas(day), 0.0) * self.own)


@dataclass(frozen=True, eq=False)
class _OwnBonds(AdjustedView):
    """The same at FICC, where `own` is portfolios × `securities`, which are ascending rows of the inputs' table."""

    run: Run
    securities: Ints
    own: Flags
    loss: float

    def deltas(self, day: int) -> Floats:
        return self.view.deltas(day) - self._exposures(day)[:, : len(factor_model(self.run).factors)]

    def approximate(self, day: int, moves: Floats) -> Floats:
        market = factor_model(self.run).terms(moves) @ self._exposures(day).T
        return np.asarray(self.view.approximate(day, moves) - market - self._lost(day))

    def reprice(self, day: int, moves: Floats) -> Floats:
        day, securities, quantities = self._long(day)
        profit, moves = self.view.reprice(day, moves) - self._lost(day), np.nan_to_num(moves)
        for part, here, there in by_pricer(self.run, securities):
            profit -= (
                part.pricer.reprice(self.run, day, there, moves[:, part.factors]) @ quantities[:, here].T
            )
        return profit

    def _long(self, day: int) -> tuple[int, Ints, Floats]:
        """The day's index, the securities that a family is long of its own, and portfolios × those in par."""
        day %= len(self.run.days)
        net = self.run.book.net(self.run.days[day])[:, self.securities].toarray()
        long = np.maximum(net, 0.0) * self.own
        held = long.any(axis=0)
        return day, self.securities[held], long[:, held]

    def _exposures(self, day: int) -> Floats:
        day, securities, quantities = self._long(day)
        per_unit = unit_exposures(self.run, slice(day, day + 1), securities, simulated_only=False)
        return np.asarray(quantities @ per_unit[0])

    def _lost(self, day: int) -> Dollars:
        day, securities, quantities = self._long(day)
        return np.asarray(self.loss * quantities @ unit_values(self.run)[day, securities])


def with_wrong_way(run: Run, view: RiskView) -> RiskView:
    """`view`, in which a family's own securities fail with it, as positions or as collateral for cash borrowed.

    A net long position loses `stress.family_issued_loss` of its market value in place of the scenario's move. A short
    one takes the move: no gain from the member's own failure is counted on.
    """
    issuer, family = run.inputs.securities["issuer_family"], run.book.portfolios["family"].to_numpy(str)
    loss = run.parameters.value("stress.family_issued_loss", run.days[-1])
    if division_named(run.division).linear:
        own = family[:, None] == issuer.reindex(view.factors.index).to_numpy(str)
        return _OwnStocks(view, own, loss) if own.any() else view
    rows = np.flatnonzero(issuer.isin(family))
    rows = np.intersect1d(rows, run.book.security) if len(rows) else rows
    own = family[:, None] == issuer.iloc[rows].to_numpy(str)
    return _OwnBonds(view, run, rows, own, loss) if own.any() else view


def written_off(view: RiskView, day: int) -> Dollars:
    """What each portfolio loses on its own family's securities, which is its loss if no market moves."""
    return np.asarray(-view.approximate(day, np.zeros((1, len(view.factors))))[0])
