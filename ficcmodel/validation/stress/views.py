"""The base of a risk view that changes some of another's answers."""

from dataclasses import dataclass

import pandas as pd

from ficcmodel.base.arrays import Floats
from ficcmodel.risk.view import RiskView


@dataclass(frozen=True, eq=False)
class AdjustedView:
    """A `RiskView` with the factors and history of `view`. A subclass says how profit differs."""

    view: RiskView

    @property
    def factors(self) -> pd.DataFrame:
        """Those of `view`."""
        return self.view.factors

    def moves(self, horizon: int) -> pd.DataFrame:
        """Those of `view`."""
        return self.view.moves(horizon)

    def deltas(self, day: int) -> Floats:
        """Those of `view`."""
        return self.view.deltas(day)
