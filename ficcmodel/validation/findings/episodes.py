"""Deficiencies grouped in time: episodes, and the stretch in which coverage missed the target."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Flags
from ficcmodel.base.wording import counted, month, span
from ficcmodel.validation.backtest.review import BacktestReview

_WHOLE = "the whole period"


@dataclass(frozen=True)
class Stretch:
    """Days of a backtest, both ends included. `name` follows "in", as `2022` or `June 2022` does."""

    name: str
    first: pd.Timestamp
    last: pd.Timestamp

    @property
    def during(self) -> str:
        """`in 2022`, or `over the whole period`."""
        return f"{'over' if self.name == _WHOLE else 'in'} {self.name}"

    def holds(self, days: Any) -> Flags:
        """Which of `days` lie in it."""
        dates = pd.DatetimeIndex(days)
        return np.asarray((dates >= self.first) & (dates <= self.last))

    def of(self, daily: pd.DataFrame) -> pd.DataFrame:
        """Its rows of a table that is indexed by date."""
        return daily[self.holds(daily.index)]


@dataclass(frozen=True)
class Episode(Stretch):
    """Deficiencies close together in time. Amounts are dollars.

    peak: the day with the largest total deficiency, which is `peak_deficiency`, or `peak_share` of its deposits.
    Successive days' liquidations overlap and count one move again, so materiality rests on that one day, and not on
    `total_deficiency`. `largest_deficiency` is that of one portfolio on one day.
    """

    deficiencies: int
    portfolios: int
    peak: pd.Timestamp
    peak_deficiency: float
    peak_share: float
    is_material: bool
    total_deficiency: float
    largest_deficiency: float

    def __str__(self) -> str:
        count = counted(self.deficiencies, "deficiency", "deficiencies")
        return f"{count}{f' in {self.portfolios:,} portfolios,' * (self.portfolios > 1)} {span(self.first, self.last)}"


def is_material(size: float, deposits: float, value: Callable[[str], Any]) -> bool:
    """Whether one day's deficiencies of `size` dollars are material beside that day's deposits."""
    large = size >= max(value("findings.material_fund_share") * deposits, value("findings.material_amount"))
    return bool(size > 0 and (large or size >= value("findings.material_small_share") * deposits))


def find_episodes(review: BacktestReview, value: Callable[[str], Any]) -> list[Episode]:
    """Every deficiency in exactly one episode, the largest peak first. `value` gives a parameter.

    The worst day not yet in an episode takes the other such days within `findings.episode_days`. They join a larger
    episode whose worst day is in the same month, or, if material, one that comes within a liquidation period of them.
    Linking all neighbours instead would chain a large membership's ordinary deficiencies into one long episode.
    """
    daily, horizon = review.daily, review.assessment.criteria.horizon
    sizes, deposits = daily["deficiency"].to_numpy(), daily["margin"].to_numpy()
    free, rows = daily["deficiencies"].to_numpy() > 0, np.arange(len(daily))
    groups: dict[int, Flags] = {}
    for at in np.argsort(-sizes, kind="stable").tolist():
        if not free[at]:
            continue
        taken = free & (abs(rows - at) <= value("findings.episode_days"))
        free &= ~taken
        near = (rows >= rows[taken][0] - horizon) & (rows <= rows[taken][-1] + horizon)
        near &= is_material(sizes[at], deposits[at], value)
        joins = (
            peak
            for peak, own in groups.items()
            if month(daily.index[peak]) == month(daily.index[at]) or (own & near).any()
        )
        peak = next(joins, at)
        groups[peak] = groups.get(peak, taken) | taken
    return [_episode(review, peak, taken, value) for peak, taken in groups.items()]


def _episode(review: BacktestReview, at: int, taken: Flags, value: Callable[[str], Any]) -> Episode:
    days, peak = review.daily.index[taken], review.daily.index[at]
    own = review.deficiencies[review.deficiencies["date"].isin(days)]
    size, deposits = (float(review.daily[column].iloc[at]) for column in ("deficiency", "margin"))
    return Episode(
        month(peak),
        days[0],
        days[-1],
        len(own),
        own["portfolio"].nunique(),
        peak,
        size,
        size / deposits if deposits > 0 else np.inf,
        is_material(size, deposits, value),
        float(own["deficiency"].sum()),
        float(own["deficiency"].max()),
    )


def whole_period(review: BacktestReview) -> Stretch:
    """All the days tested, of which there must be one."""
    return Stretch(_WHOLE, review.daily.index[0], review.daily.index[-1])


def worst_year(review: BacktestReview) -> Stretch | None:
    """Where 12-month coverage missed the target: the worst whole calendar year, or else the worst 12 months."""
    years = review.disclosure[review.disclosure["full_year"].astype(bool)]
    missed = years[~review.assessment.criteria.met(years["breaches"], years["observations"])]
    if missed.empty:
        return None
    calendar = missed[pd.DatetimeIndex(missed.index).is_year_end]
    if len(calendar):
        year = pd.Period(calendar["coverage"].idxmin(), "Y")
        return Stretch(str(year), year.start_time, year.end_time.normalize())
    end = pd.Timestamp(missed["coverage"].idxmin())
    return Stretch(
        f"the 12 months to {month(end)}", end + pd.Timedelta(days=1) - pd.DateOffset(months=12), end
    )


def coverage_of(daily: pd.DataFrame) -> float:
    """1 − deficiencies / observations over the rows of a daily table; NaN with no observation."""
    count = daily["observations"].sum()
    return float(1 - daily["deficiencies"].sum() / count) if count else np.nan
