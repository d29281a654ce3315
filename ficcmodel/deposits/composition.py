"""What a division's deposits are made of, summed over its portfolios."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import ratio
from ficcmodel.deposits.common.history import has_positions
from ficcmodel.deposits.engine import amount, division_named
from ficcmodel.engine.run import Run


@dataclass(frozen=True, eq=False)
class Composition:
    """Amounts are dollars, and credits are negative.

    table: a row a term, then the deposit: `charge`, `as_of` (the last day's total), `mean` (of the daily totals),
    `share` (mean / the deposit's mean) and `frequency` (the share of portfolio-days with an amount).
    daily: the totals, days × terms. portfolios: how many have positions on the last day.
    """

    table: pd.DataFrame
    daily: pd.DataFrame
    portfolios: int

    @property
    def total(self) -> float:
        """The Required Fund Deposits of the last day."""
        return float(self.table["as_of"].iloc[-1])

    @property
    def largest(self) -> dict[Any, Any]:
        """The row of the term with the largest mean, and `today`: its share of `total`."""
        row = self.table.iloc[:-1].sort_values("mean", ascending=False, kind="stable").iloc[0]
        return row.to_dict() | {"today": float(ratio(np.asarray(row["as_of"]), self.total))}

    @property
    def arose(self) -> int:
        """How many terms have an amount on some day."""
        return int((self.table["frequency"] > 0).sum())

    def leading(self, count: int, without: str = "") -> pd.DataFrame:
        """`daily` for the `count` terms of largest mean size, and the net sum of any others that arose.

        The term titled `without` is left out.
        """
        sizes = (
            self.daily.abs().mean().drop(without, errors="ignore").sort_values(ascending=False, kind="stable")
        )
        ranked = list(sizes.index[sizes > 0])
        others = {"All other terms, net": self.daily[ranked[count:]].sum(axis=1)} if ranked[count:] else {}
        return self.daily[ranked[:count]].assign(**others)


def composition(run: Run) -> Composition:
    """Each term of the Required Fund Deposit, over the reported days and the portfolios with positions."""
    shown = has_positions(run)[run.first :]
    daily, rows = {}, []
    for charge in (c for c in division_named(run.division).charges if c.sign):
        amounts = np.where(shown, charge.sign * charge.amount(run)[run.first :], 0.0) + 0.0
        daily[charge.title] = totals = amounts.sum(axis=1)
        rows.append((charge.title, totals[-1], totals.mean(), np.count_nonzero(amounts) / shown.sum()))
    total = np.where(shown, amount(run, "required_fund_deposit")[run.first :], 0.0).sum(axis=1)
    rows.append(("Required Fund Deposit", total[-1], total.mean(), np.nan))
    table = pd.DataFrame(rows, columns=["charge", "as_of", "mean", "frequency"])
    table["share"] = ratio(table["mean"].to_numpy(float), total.mean())
    return Composition(
        table, pd.DataFrame(daily, pd.DatetimeIndex(run.days[run.first :])), int(shown[-1].sum())
    )
