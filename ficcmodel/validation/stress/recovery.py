"""Stress losses net of what a division recovers from elsewhere: at GSD, from cross-margined futures."""

from dataclasses import dataclass

from ficcmodel.base.arrays import Dollars, Floats
from ficcmodel.deposits.gsd.cross_margining import scenario_recovery
from ficcmodel.engine.run import Run
from ficcmodel.risk.view import RiskView
from ficcmodel.validation.stress.views import AdjustedView


@dataclass(frozen=True, eq=False)
class _Recovering(AdjustedView):
    """The recovery is capped, so it has no sensitivity: `deltas` are those of GSD's positions alone."""

    run: Run

    def approximate(self, day: int, moves: Floats) -> Floats:
        return self._net(day, moves, self.view.approximate(day, moves))

    def reprice(self, day: int, moves: Floats) -> Floats:
        return self._net(day, moves, self.view.reprice(day, moves))

    def _net(self, day: int, moves: Floats, pnl: Dollars) -> Dollars:
        return pnl + scenario_recovery(self.run, day, moves, pnl)


def with_recovery(run: Run, view: RiskView) -> RiskView:
    """`view`, in whose scenarios a loss is net of the futures' gain, up to the Cross-Margining Reduction."""
    return _Recovering(view, run) if run.division == "gsd" else view
