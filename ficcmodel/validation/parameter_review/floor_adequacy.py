"""GSD's VaR Floor against the risk for which it exists: that of hedged books, whose VaR is near zero."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Flags, ratio
from ficcmodel.base.coverage import allowed_deficiencies
from ficcmodel.base.notes import Note
from ficcmodel.base.wording import counted, percent
from ficcmodel.deposits.engine import amount
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest import liquidation_pnl, observed
from ficcmodel.validation.backtest.price_evidence import is_hedged, price_totals
from ficcmodel.validation.issue_risk import model
from ficcmodel.validation.issue_risk.analysis import uncovered
from ficcmodel.validation.issue_risk.books import deficiency_counts
from ficcmodel.validation.issue_risk.quoted_pnl import quoted_pnl
from ficcmodel.validation.parameter_review.backtested import subjects

FRACTION, SWITCH = "gsd.var_floor.fraction", "gsd.var_floor.in_force"


@dataclass(frozen=True, eq=False)
class FloorAdequacy:
    """`levels` is indexed by fraction, with 0 for no floor. Each row is of the hedged books' VaR Charges.

    mean_charge: their total on the average day, in dollars. uncovered: the issue-specific risk that they leave out, as
    a share of them. exposed: the books in which that is material. below_target, clean_below_target: those of the
    `priced` books that miss the coverage target, at observed prices and without quote noise.
    exposed_as_run: `exposed` when each day takes the rules then in force, as in the benchmarking report.
    """

    levels: pd.DataFrame
    books: int
    priced: int
    current: float
    in_force: bool
    notes: tuple[Note, ...]
    exposed_as_run: int | None = None

    @property
    def enough(self) -> float | None:
        """The lowest level tried that leaves no book exposed, and none below the target without noise."""
        sound = self.levels[(self.levels["exposed"] == 0) & (self.levels["clean_below_target"] == 0)]
        return float(sound.index[0]) if len(sound) else None

    @property
    def falls_short(self) -> bool:
        """Whether the rulebook's floor, or its lack of one, is below that."""
        return self.enough is None or self.enough > self.current * self.in_force

    @property
    def conclusion(self) -> str:
        """The result in words."""
        now = self.levels[self.levels.index == self.current * self.in_force].iloc[0]
        floor = (
            f"At {percent(self.current, 0)}, the VaR Floor" if self.in_force else "With no VaR Floor, margin"
        )
        text = (
            f"{floor} leaves material issue-specific risk uncovered in {int(now['exposed']) or 'none'} of "
            f"{counted(self.books, 'hedged book')}."
        )
        if self.exposed_as_run not in (None, now["exposed"]):
            text += (
                " That is with the latest rules on every day. Under the rules in force at the time, which the "
                f"benchmarking report uses, the risk is material in {self.exposed_as_run or 'none'}."
            )
        if self.priced:
            text += (
                f" Of the {self.priced:,} with observed prices, the VaR Charge misses the target in "
                f"{int(now['below_target']) or 'none'}, and in {int(now['clean_below_target']) or 'none'} without "
                "quote noise."
            )
        if self.enough is None:
            return f"{text} No fraction up to {percent(self.levels.index[-1], 0)} is enough for all of them."
        return (
            text
            + f" The lowest fraction tried that is enough is {percent(self.enough, 0)}." * self.falls_short
        )


def floor_adequacy(base: Run, actual: Run | None = None) -> FloorAdequacy | None:
    """Try the floor at the review's levels, in force or not. None with no hedged Treasuries, or too few days.

    `base` has one rulebook throughout, and `actual` is the same period as run.
    """
    rules, seen = base.parameters.on(base.days[-1]), observed(base)
    hedged = is_hedged(price_totals(base), rules["backtest.hedged_offset"])
    hedged = hedged & (seen & (model.measured_value(base) > 0)).any(axis=0)
    if not hedged.any() or seen.any(axis=1).sum() < rules["review.minimum_days"]:
        return None
    split, seen = quoted_pnl(base), seen & hedged
    priced = hedged & split.sources["lasting"].notna().to_numpy()
    allowed = allowed_deficiencies(seen.sum(axis=0), rules["backtest.coverage_target"])
    model.daily_variance(base)  # so that every level reuses it
    rows, levels = {}, map(base.parameters[FRACTION].parse, subjects("gsd")[FRACTION]["levels"])
    for level in sorted({0.0, rules[FRACTION], *levels}):
        changes = {SWITCH: True, FRACTION: level} if level else {SWITCH: False}
        run = base.with_parameters(base.parameters.overlaid(changes))
        charge = amount(run, "var_charge")
        held, bare = (each.sum(axis=0, where=seen) for each in (charge, uncovered(run)))
        below = [
            int(np.count_nonzero(priced & (deficiency_counts(charge, pnl, seen) > allowed)))
            for pnl in (liquidation_pnl(base), split.without_noise)
        ]
        rows[level] = {
            "mean_charge": held.sum() / seen.any(axis=1).sum(),
            "uncovered": float(ratio(bare.sum(), held.sum())),
            "exposed": _exposed(run, hedged),
            "below_target": below[0],
            "clean_below_target": below[1],
        }
    return FloorAdequacy(
        pd.DataFrame.from_dict(rows, orient="index").rename_axis("fraction"),
        int(hedged.sum()),
        int(priced.sum()),
        rules[FRACTION],
        rules[SWITCH],
        model.hindsight_cautions(base),
        None if actual is None else _exposed(actual, hedged),
    )


def _exposed(run: Run, hedged: Flags) -> int:
    """The hedged books whose uncovered issue-specific risk is a material share of their VaR Charge."""
    seen = observed(run) & hedged
    held, bare = (each.sum(axis=0, where=seen) for each in (amount(run, "var_charge"), uncovered(run)))
    return int(
        np.count_nonzero(bare > run.parameters.value("issue_risk.material_share", run.days[-1]) * held)
    )
