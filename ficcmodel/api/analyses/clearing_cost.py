"""What one book costs to clear as each type of account."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ficcmodel.api.analyses.common import chosen
from ficcmodel.api.arguments import checked
from ficcmodel.api.loaded import Loaded
from ficcmodel.api.results import Result, study_notes
from ficcmodel.base.errors import InputError
from ficcmodel.base.notes import Note
from ficcmodel.parameters.units import parse
from ficcmodel.reporting.common import formats

_HIGHEST_RATE = 0.25


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ClearingCostResult(Result):
    """One account's deposit as each type, in dollars. `plot()` draws it through the episodes.

    Attributes
    ----------
    today
        One row an `account_type` and `with_futures`: the VaR Charge, the Cross-Margining Reduction, each add-on,
        their sum `add_ons` and its `add_on_share` of the VaR Charge, the deposit, and a year's `funding_cost`.
    episodes
        The same rows for each `episode`: the mean and peak deposit, the largest `one_day_call` and
        `five_day_call` with their dates, and the `funding_cost` over the episode.
    add_ons
        One row an `episode`, `with_futures` and `add_on`: its largest amount as each type of account.
    daily
        The columns of `today` on each day of each episode, with that day's calls.
    not_covered
        Each `episode` that could not be run, with the `reason`, and whether it `is_later` than the as-of date.
    as_of, account, portfolios, accounts
        The day of `today`, the account studied, its portfolios, and how many accounts the data has.
    has_futures, other_saving, saving_is_assumed
        Whether it holds futures, CME's savings on them as fractions, and whether any is the default.
    funding_rate
        A fraction a year, or None. With none, every `funding_cost` is NaN.
    titles, not_in_force
        The title of each add-on by its column, and the columns of those that today's rules do not have.
    run_notes
        The `notes` of the runs, as a report's section on data quality takes them.
    """

    title: ClassVar = "The cost of clearing, by type of account"
    formats: ClassVar = dict.fromkeys(("add_on_share", "peak_add_on_share"), "percent1")
    in_view: ClassVar = ("today", "episodes")

    today: pd.DataFrame
    episodes: pd.DataFrame
    add_ons: pd.DataFrame
    daily: pd.DataFrame
    not_covered: pd.DataFrame
    as_of: np.datetime64
    account: str
    portfolios: tuple[str, ...]
    accounts: int
    has_futures: bool
    other_saving: tuple[float, ...]
    saving_is_assumed: bool
    funding_rate: float | None
    titles: dict[str, str]
    not_in_force: tuple[str, ...]
    run_notes: tuple[Note, ...]

    def _chart(self) -> Any:
        from ficcmodel.reporting.exhibits.clearing_cost import deposit_chart

        if self.daily.empty:
            raise InputError("The market data covers none of the episodes, so there is nothing to draw.")
        return deposit_chart(self.daily)


@checked
def clearing_cost(
    study: Loaded, portfolio: str | None = None, *, funding_rate: float | str | None = None
) -> ClearingCostResult:
    """Margin one GSD account as house, sponsored, agent and segregated, with and without its futures.

    The account is margined apart from its member's others: on the as-of date, and then through March 2020, 2022
    and April 2025 under the rules of the as-of date. A call is a rise in the deposit, and leaves out variation
    margin. In an episode the book keeps today's coupons and remaining
    lives, renewed each week, and its futures are held as today's Treasury equivalents.

    An add-on is any term of the deposit but the VaR Charge and the Cross-Margining Reduction. A call over n days
    is the deposit less its lowest level in the n business days before. Funding is deposit × rate × days / 365.

    Parameters
    ----------
    portfolio
        An account, or any portfolio in it. By default, the largest account with futures, or else the largest.
    funding_rate
        What it costs to fund the deposit for a year: `0.045`, `"4.5%"`, `"30bp"`.

    References
    ----------
    GSD Rule 4, Section 1b; SR-FICC-2024-007, SR-FICC-2025-025 and SR-FICC-2026-003.

    Examples
    --------
    >>> study.clearing_cost(funding_rate="4.5%").today  # doctest: +SKIP
    """
    from ficcmodel.validation.clearing_cost import analysis

    chosen(study, "gsd")
    rate = funding_rate_of(funding_rate)
    found = study.shared(analysis.clearing_cost, portfolio)

    def funded(table: pd.DataFrame) -> pd.DataFrame:
        cost = (table["dollar_years"].astype(float) * (np.nan if rate is None else rate)).round(2)
        return table.drop(columns="dollar_years").assign(funding_cost=cost)

    deposits = found.today[found.today["with_futures"]].set_index("account_type")[analysis.DEPOSIT]
    listed = formats.listing(f"{formats.money(value)} as {kind}" for kind, value in deposits.items())
    summary = [f"On {formats.day(found.as_of)} the deposit of {found.account} would be {listed}."]
    missed = found.not_covered.query("not is_later")
    summary += [f"{episode} is not covered. {reason}" for episode, reason, _ in missed.to_numpy()]
    return ClearingCostResult(
        summary=tuple(summary),
        notes=tuple(study_notes(study, found.notes)),
        today=funded(found.today),
        episodes=funded(found.episodes),
        add_ons=analysis.largest_add_ons(found.daily),
        daily=funded(found.daily),
        not_covered=found.not_covered.copy(),
        as_of=found.as_of,
        account=found.account,
        portfolios=found.portfolios,
        accounts=found.accounts,
        has_futures=found.has_futures,
        other_saving=found.other_saving,
        saving_is_assumed=found.saving_is_assumed,
        funding_rate=rate,
        titles=analysis.add_ons(),
        not_in_force=analysis.not_in_force(study, found.as_of),
        run_notes=found.notes,
    )


def funding_rate_of(given: float | str | None) -> float | None:
    """A yearly rate as a fraction. One that is more likely a percentage without its sign is refused."""
    if given is None:
        return None
    try:
        rate = float(str(parse(given, "fraction")))
    except ValueError as error:
        raise InputError(f"The funding rate: {error}.") from None
    if not 0 <= rate <= _HIGHEST_RATE:
        raise InputError(
            f"The funding rate is from 0 to {_HIGHEST_RATE:.0%}; got {given}. Write it as 4.5% or 0.045."
        )
    return rate
