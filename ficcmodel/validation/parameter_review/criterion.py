"""Whether a level of a parameter meets the coverage target, and whether it beats an even rise in margin."""

from dataclasses import dataclass

import numpy as np

from ficcmodel.base.arrays import Dollars, Flags, Ints, ratio
from ficcmodel.base.coverage import allowed_deficiencies
from ficcmodel.validation.backtest import shortfall


@dataclass(frozen=True, eq=False)
class Score:
    """One level over one part of the period. `days` and `counts` are observations and deficiencies by portfolio.

    margin: the membership's deposit on the average day, in dollars.
    flat_counts: what `counts` would be if the same money were raised by `even_rise`.
    unevenness: the share of the change's money that falls on other portfolios than the even rise's does.
    moved: by portfolio, Σ|deposit − current deposit| / Σ current deposit.
    others: those of `counts` that the parameter under review does not answer for. The rest are its `own`.
    """

    target: float
    days: Ints
    counts: Ints
    margin: float
    flat_counts: Ints
    unevenness: float
    moved: Dollars
    others: Ints | int = 0

    @property
    def own(self) -> Ints:
        """By portfolio."""
        return self.counts - self.others

    @property
    def observations(self) -> int:
        """In all portfolios."""
        return int(self.days.sum())

    @property
    def deficiencies(self) -> int:
        """In all portfolios."""
        return int(self.counts.sum())

    @property
    def flat_deficiencies(self) -> int:
        """In all portfolios, after the even rise."""
        return int(self.flat_counts.sum())

    @property
    def coverage(self) -> float:
        """In all portfolios."""
        return 1 - self.deficiencies / self.observations if self.observations else np.nan

    @property
    def own_deficiencies(self) -> int:
        """In all portfolios."""
        return int(self.own.sum())

    @property
    def below_target(self) -> int:
        """How many portfolios miss the target."""
        return int(np.count_nonzero(self._over(self.counts)))

    @property
    def excess(self) -> int:
        """The deficiencies beyond what the target allows each portfolio."""
        return int(self._over(self.counts).sum())

    @property
    def flat_excess(self) -> int:
        """`excess` after the even rise."""
        return int(self._over(self.flat_counts).sum())

    @property
    def beats_even_rise(self) -> bool:
        """Whether it leaves less excess than the even rise, or the same excess and fewer deficiencies."""
        return (self.excess, self.deficiencies) < (self.flat_excess, self.flat_deficiencies)

    def is_even_rise(self, tolerance: float, material: int) -> bool:
        """Whether the change is itself an even rise, which it cannot be asked to beat.

        Its `unevenness` is within `tolerance`, and it leaves fewer than `material` more excess deficiencies.
        """
        return self.unevenness <= tolerance and self.excess - self.flat_excess < material

    def coverage_of(self, group: Flags) -> float:
        """In these portfolios together, counting `own` deficiencies; NaN with no observation."""
        days = self.days[group].sum()
        return float(1 - self.own[group].sum() / days) if days else np.nan

    def gap(self, group: Flags, share: float = 1.0) -> int:
        """The `own` deficiencies of these portfolios together, beyond `share` of those that the target allows."""
        allowed = allowed_deficiencies(self.days[group].sum() * share, self.target)
        return max(int(self.own[group].sum() - allowed), 0)

    def beyond_chance(self, horizon: int, significance: float) -> Flags:
        """The portfolios with more deficiencies than chance would give any of them, whose `own` miss the target.

        One market move can cause `horizon` deficiencies, so the limit is `horizon` × the binomial quantile of
        ⌈days / horizon⌉ trials. The significance is divided among the portfolios (Bonferroni).
        """
        from scipy.stats import binom  # slow to load, and most reports never need it

        level = 1 - significance / max(int(np.count_nonzero(self.days)), 1)
        moves = binom.ppf(level, np.ceil(self.days / horizon), 1 - self.target)
        return np.asarray((self._over(self.own) > 0) & (self.counts > horizon * moves))

    def _over(self, counts: Ints) -> Ints:
        return np.asarray(np.maximum(counts - allowed_deficiencies(self.days, self.target), 0))


def even_rise(paid: Dollars, unfloored: Dollars, money: float) -> Dollars:
    """What each deposit gains when all margins are multiplied by the one k that raises `money` in all.

    A fixed minimum deposit is not multiplied: the gain is max(k × unfloored − paid, 0), where `paid` is the deposit
    and `unfloored` is what it would be with no minimum. A fall is shared in proportion to `paid`. All are dollars.
    """
    live = unfloored > 0
    if money <= 0 or not live.any():
        return paid * float(ratio(money, paid.sum()))
    # Each k is the answer if just the `live` deposits rise. It only falls, so the set only shrinks.
    while True:
        gain = (money + paid[live].sum()) / unfloored[live].sum() * unfloored - paid
        rising = live & (gain > 0)
        if np.array_equal(rising, live) or not rising.any():
            return np.where(rising, gain, 0.0)
        live = rising


def score(
    deposit: Dollars,
    current: Dollars,
    pnl: Dollars,
    counted: Flags,
    target: float,
    called: Dollars | None = None,
    paid: tuple[Dollars, Dollars] | None = None,
    own: Flags | bool = True,
) -> Score:
    """Hold `deposit` against `pnl` on the `counted` days × portfolios. `current` is the deposit as it stands.

    `called` is what members pay in, where that is not all and only what is held against `pnl`. `paid` is what they
    pay in now, with and without the minimum deposit. `own` marks the losses that the parameter answers for.
    """

    def deficient(held: Dollars) -> Flags:
        return np.asarray((shortfall(held, pnl) > 0) & counted)

    def total(amounts: Dollars) -> Dollars:
        return np.asarray(amounts.sum(axis=0, where=counted))

    now, unfloored = paid or (current, current)
    even = current.copy()
    even[counted] += even_rise(now[counted], unfloored[counted], total(deposit - current).sum())
    change = total(np.abs(deposit - current))
    margin = total(deposit if called is None else called).sum() / max(int(counted.any(axis=1).sum()), 1)
    short = deficient(deposit)
    return Score(
        target,
        counted.sum(axis=0),
        short.sum(axis=0),
        float(margin),
        deficient(even).sum(axis=0),
        float(ratio(np.abs(total(deposit - even)).sum() / 2, change.sum())),
        change / np.maximum(total(now), 1.0),
        (short & np.logical_not(own)).sum(axis=0),
    )
