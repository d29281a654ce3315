"""The backtest at the levels of one parameter, and the search for the lowest that is enough."""

from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars, Flags
from ficcmodel.deposits.engine import amount
from ficcmodel.engine.run import Run
from ficcmodel.parameters import Rulebook
from ficcmodel.validation.backtest import (
    coverage_by_portfolio,
    deposit_tested,
    liquidation_pnl,
    observed,
    shortfall,
)
from ficcmodel.validation.parameter_review.criterion import Score, score
from ficcmodel.validation.parameter_review.recommendation import Split
from ficcmodel.validation.parameter_review.responsibility import Responsibility
from ficcmodel.validation.sweep import varied

Parts = tuple[Score, Score]
"""In sample, then out of sample."""
_MINIMUMS = {
    "gsd": ("gsd.minimum_deposit.amount", "gsd.minimum_deposit.broker"),
    "mbsd": ("mbsd.minimum_charge.amount", "mbsd.minimum_charge.unregistered_pool"),
    "nscc": ("nscc.minimum.deposit",),
}
_UNFLOORED: WeakKeyDictionary[Run, Dollars] = WeakKeyDictionary()
_COLUMNS = (
    "coverage",
    "deficiencies",
    "own_deficiencies",
    "below_target",
    "margin",
    "excess",
    "flat_excess",
    "flat_deficiencies",
    "unevenness",
)
LEVEL_COLUMNS = (
    "level",
    "is_current",
    "margin_change",
    *(f"{part}_{column}" for part in ("choose", "check") for column in _COLUMNS),
)
"""Those of `Levels.table`."""


def scores(base: Run, run: Run, split: Split, cost: Dollars | float = 0.0, own: Flags | None = None) -> Parts:
    """`run` in and out of sample, with `cost` added to `base`'s losses. `own` marks those of one parameter.

    The review's runs have the Backtesting Charge switched off; any discretionary one is taken out here.
    """
    target = base.parameters.value("backtest.coverage_target", base.days[-1])
    pnl, current, deposit = liquidation_pnl(base) - cost, _tested(base), _tested(run)
    called, now, unfloored, found = _called(run), _called(base), _unfloored(base), []
    for days in (split.choose, split.check):
        days = np.intersect1d(days, run.days[run.first :])
        ours, theirs = np.searchsorted(base.days, days), np.searchsorted(run.days, days)
        seen, paid = observed(base)[ours], (now[ours], unfloored[ours])
        mine = True if own is None else own[ours]
        found.append(
            score(deposit[theirs], current[ours], pnl[ours], seen, target, called[theirs], paid, mine)
        )
    return found[0], found[1]


def shortfalls(run: Run) -> Dollars:
    """The deficiencies that the review counts, in dollars, days × portfolios."""
    return np.where(observed(run), shortfall(_tested(run), liquidation_pnl(run)), 0.0)


def _called(run: Run) -> Dollars:
    return amount(run, "required_fund_deposit") - amount(run, "backtesting_charge")


def _unfloored(base: Run) -> Dollars:
    """The deposit with no minimum. It is not a stage, since what it reads belongs to another run."""
    if base not in _UNFLOORED:
        none = dict.fromkeys(_MINIMUMS[base.division], 0)
        _UNFLOORED[base] = _called(base.with_parameters(base.parameters.overlaid(none)))
    return _UNFLOORED[base]


def _tested(run: Run) -> Dollars:
    return deposit_tested(run) - amount(run, "backtesting_charge")


def outliers(parts: Parts, rules: Rulebook) -> list[Flags]:
    """In each part, the portfolios that miss the target by more than chance explains."""
    return [
        part.beyond_chance(rules["backtest.horizon_days"], rules["backtest.significance"]) for part in parts
    ]


class Levels:
    """The levels of parameter `name` tried on `base`. Each is margined once.

    tried: each level's scores. untried: the levels for which the market history is too short.
    members: by level, each member's mean deposit in dollars.
    """

    def __init__(self, base: Run, name: str, split: Split, answers_for: Responsibility) -> None:
        self.answers_for = answers_for
        self.base, self.split, self.parameter = base, split, base.parameters[name]
        self.rules = base.parameters.on(base.days[-1])
        self.current = self.rules[name]
        self.tried: dict[Any, Parts] = {}
        self.untried: set[Any] = set()
        self.members: dict[Any, pd.Series[float]] = {}
        self.attempt(self.current)

    @property
    def now(self) -> Parts:
        """The scores of the current level."""
        return self.tried[self.current]

    @property
    def ceiling(self) -> float:
        """The highest level to try: a bound, 100%, or `review.search.largest_multiple` of any other number."""
        own = self.current * self.rules["review.search.largest_multiple"]
        ends = (self.parameter.bounds.max, self.parameter.limits.max)
        return float(min(1.0 if self.parameter.unit == "fraction" else own, *(e or np.inf for e in ends)))

    def attempt(self, level: Any) -> None:
        """Margin and score the period at `level`."""
        if level in self.tried or level in self.untried:
            return
        changed = self.base.parameters.overlaid({self.parameter.name: level})
        run = self.base if level == self.current else varied(self.base, changed)
        if run.days[run.first] > self.split.choose[0]:
            self.untried.add(level)
            return
        self.tried[level] = scores(self.base, run, self.split, own=self.answers_for.losses)
        means = coverage_by_portfolio(run)["mean_margin"]
        self.members[level] = means.groupby(run.book.portfolios["member"]).sum()

    def moved(self) -> Flags:
        """The holders of what it covers whose deposit some level tried moves by `review.material_move`."""
        largest = np.max([part.moved for parts in self.tried.values() for part in parts], axis=0)
        return np.asarray((largest >= self.rules["review.material_move"]) & self.answers_for.holders)

    def cheapest(self, enough: Callable[[Parts], bool]) -> Any:
        """Of the levels tried that are `enough`, the one with the least margin in sample; None if none is."""
        passing = [level for level, parts in self.tried.items() if enough(parts)]
        return min(passing, key=lambda level: (self.tried[level][0].margin, level), default=None)

    def search(self, enough: Callable[[Parts], bool]) -> None:
        """Bisect for the lowest level above the current one that is `enough`, on a logarithmic scale.

        It ends at `review.search.precision` or two significant digits, and at once if the ceiling is not enough.
        """
        if self.cheapest(enough) is None:
            self.attempt(self.ceiling)
        while passing := [at for at, parts in self.tried.items() if at > self.current and enough(parts)]:
            high = min(passing)
            low = max(at for at in self.tried if at < high)
            middle = float(f"{np.sqrt(low * high) or high / 2:.2g}")
            if high <= low * (1 + self.rules["review.search.precision"]) or not low < middle < high:
                return
            self.attempt(middle)

    def table(self) -> pd.DataFrame:
        """One row a level, lowest first. `margin_change` is over both parts, as a share of the current margin."""

        def spent(parts: Parts) -> float:
            return sum(part.margin * part.observations for part in parts)

        rows = [
            (
                level,
                level == self.current,
                spent(parts) / spent(self.now) - 1 if spent(self.now) else np.nan,
                *(getattr(part, column) for part in parts for column in _COLUMNS),
            )
            for level, parts in sorted(self.tried.items())
        ]
        return pd.DataFrame(rows, columns=LEVEL_COLUMNS)
