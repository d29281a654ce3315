"""The whole backtest of one division, or of an outside series, as reports use it."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars, Floats, as_days
from ficcmodel.deposits.engine import amount, division_named
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest import breakdowns, deposit_tested, liquidation_pnl, observed, shortfall
from ficcmodel.validation.backtest.attribution import attribute, factor_moves, large_deficiencies
from ficcmodel.validation.backtest.price_evidence import PriceEvidence
from ficcmodel.validation.backtest.series import TARGET, any_confidence, series_sample
from ficcmodel.validation.dislocation import BacktestAsQuoted
from ficcmodel.validation.statistics.battery import Assessment, assess
from ficcmodel.validation.statistics.sample import Criteria, Sample
from ficcmodel.validation.statistics.simulation import error_rates
from ficcmodel.validation.study import Study

SIMULATED_DAYS = (250, 750)
"""Shorter histories show nothing of the tests, and longer ones take too long to simulate."""


@dataclass(frozen=True, eq=False)
class BacktestReview:
    """The frames are those of `breakdowns`, `by_charge` and `attribution.attribute`.

    `members`, `charges`, `attribution` and `prices` are None for an outside series, which has no positions.
    `as_quoted` is None unless a mortgage benchmark fund was dislocated.
    """

    assessment: Assessment
    daily: pd.DataFrame
    years: pd.DataFrame
    regimes: pd.DataFrame
    disclosure: pd.DataFrame
    deficiencies: pd.DataFrame
    worst_portfolio: pd.DataFrame
    members: pd.DataFrame | None = None
    charges: pd.DataFrame | None = None
    attribution: pd.DataFrame | None = None
    as_quoted: BacktestAsQuoted | None = None
    prices: PriceEvidence | None = None

    @property
    def periods(self) -> pd.DataFrame:
        """`years` and then `regimes`, by the name of the `period`."""
        regimes = self.regimes.rename(index=lambda regime: f"{regime} days")
        return pd.concat([self.years, regimes]).rename_axis("period")

    @property
    def portfolios_below(self) -> int:
        """How many portfolios have coverage below the target."""
        return int((~self.assessment.portfolios["meets_target"]).sum())

    @property
    def portfolios_rejected(self) -> int:
        """How many portfolios the coverage test rejects, after Holm's correction."""
        return int(self.assessment.portfolios["rejected"].sum())

    @property
    def largest_deficiency(self) -> float:
        """In the unit of the margin; NaN if there is none."""
        return float(self.deficiencies["deficiency"].max())

    @property
    def concerns(self) -> list[str]:
        """What the evidence holds against the model, apart from its overall coverage."""
        result, year = self.assessment, self.disclosure
        rejected = self.portfolios_rejected if len(result.portfolios) > 1 else 0
        missed = year["full_year"] & ~result.criteria.met(year["breaches"], year["observations"])
        found = {
            "12-month coverage was below the target at a reporting date": missed.any(),
            f"the coverage test rejects {rejected:,} of {len(result.portfolios):,} portfolios": rejected,
            "deficiencies cluster in time": result.clustering.verdict == "fail",
            "losses beyond margin are unusually large": result.corrected["shortfall"].verdict == "fail",
        }
        return [concern for concern, holds in found.items() if holds]

    @property
    def status(self) -> str:
        """`fail` below the target by more than chance; `watch` if below it within chance, as a correct model is about
        half the time, or with concerns; otherwise `pass`.

        A history too short to test is `info`, or `watch` below the target, unless it is rejected even so.
        """
        result = self.assessment
        if result.too_short and not result.rejected:
            return "watch" if result.deficiencies and not result.meets_target else "info"
        if not result.meets_target:
            return "fail" if result.rejected else "watch"
        return "watch" if self.concerns else "pass"


def backtest_review(study: Study, division: str) -> BacktestReview:
    """One division over the study's period."""
    run = study.run(division)
    sample, criteria = run_sample(run), Criteria.on(study.parameters, run.days[-1])
    window = study.parameters.value("backtest.regime.window_days", run.days[-1])
    volatility = market_volatility(run, window)[np.searchsorted(run.calendar, sample.days)]
    review = _review(sample, volatility, criteria)
    return replace(
        review,
        members=breakdowns.by_member(review.assessment.portfolios, run.book.portfolios["member"], criteria),
        charges=by_charge(run),
        attribution=attribute(run, large_deficiencies(run)),
        as_quoted=BacktestAsQuoted.of(run),
        prices=PriceEvidence.of(run),
    )


def series_review(study: Study, coverage: float | str | None = None) -> BacktestReview:
    """The `outside_sample`, at its own confidence level."""
    sample = outside_sample(study)
    parameters = any_confidence(study.parameters).overlaid({} if coverage is None else {TARGET: coverage})
    criteria = Criteria.on(parameters, sample.days[-1])
    window = study.parameters.value("backtest.regime.window_days", sample.days[-1])
    pnl = pd.DataFrame(np.where(sample.observed, sample.pnl, np.nan))
    volatility = _typical_volatility(pnl / pnl.std(), window).shift(criteria.horizon)
    return _review(sample, volatility.to_numpy(), criteria)


def outside_sample(study: Study) -> Sample:
    """The observations of the study's `series` table, between its start and end where they are given."""
    frame = study.inputs.tables["series"]
    days = as_days(frame["date"])
    first, last = (np.datetime64("NaT") if day is None else day for day in (study.start, study.end))
    return series_sample(frame[~((days < first) | (days > last))])


def size_and_power(study: Study, criteria: Criteria, days: int) -> tuple[int, pd.DataFrame]:
    """The length simulated, which is `days` within `SIMULATED_DAYS`, and `simulation.error_rates` for it."""
    days = min(max(days, SIMULATED_DAYS[0]), SIMULATED_DAYS[1])
    return days, error_rates(criteria, days)


def run_sample(run: Run) -> Sample:
    """A run's observations, in the form that the statistical tests take."""
    names = run.book.portfolios.index.rename("portfolio")
    return Sample(run.days, names, deposit_tested(run), liquidation_pnl(run), observed(run)).compact()


def market_volatility(run: Run, window: int, kind: str | None = None) -> Floats:
    """On each day of the calendar, the median trailing volatility of one `kind` of risk factor: by default the rates,
    or at NSCC the prices."""
    kinds = division_named(run.division).risk(run).factors["kind"]
    main = (kinds == (kind or ("rate" if (kinds == "rate").any() else "price"))).to_numpy()
    return np.asarray(_typical_volatility(pd.DataFrame(factor_moves(run, 1)[:, main]), window), np.float64)


def by_charge(run: Run) -> pd.DataFrame:
    """What each charge adds to coverage, indexed by column name.

    `layer` rows test one amount as if it were the whole deposit: the VaR model, that with any haircuts, the VaR Charge,
    the deposit without its Backtesting Charge, and the deposit tested. The others test the VaR Charge with one more
    term of the deposit. `mean_amount` is of the layer or term itself, for the membership on the average day.
    The Cross-Margining Reduction comes with what its futures recover, as it does in the deposit tested.
    """
    seen, pnl, tested = observed(run), liquidation_pnl(run), deposit_tested(run)
    division = division_named(run.division)
    charges = {charge.column: charge for charge in division.charges}
    base, days, count = amount(run, "var_charge"), max(seen.any(axis=1).sum(), 1), seen.sum()
    recovery = division.recovery

    def row(title: str, layer: bool, own: Dollars, recovered: Dollars | float = 0.0) -> dict[str, object]:
        short = shortfall(own if layer else base + own + recovered, pnl)[seen]
        return {
            "title": title,
            "layer": layer,
            "mean_amount": own[seen].sum() / days,
            "deficiencies": np.count_nonzero(short),
            "coverage": np.mean(short == 0) if count else np.nan,
            "total_deficiency": short.sum(),
        }

    model, haircuts = amount(run, "var_model"), amount(run, "haircut_charge")
    rows = {"var_model": row("VaR model alone", True, model)}
    if haircuts[seen].any():
        rows["var_model_with_haircuts"] = row("VaR model with haircuts", True, model + haircuts)
    rows |= {
        "var_charge": row(charges["var_charge"].title, True, base),
        "before_backtesting_charge": row(
            "Deposit tested, less the Backtesting Charge", True, tested - amount(run, "backtesting_charge")
        ),
        "deposit_tested": row("Deposit tested", True, tested),
    }
    for column, charge in charges.items():
        added = charge.sign and not charge.incurred and column != division.volatility_column
        if added and charge.amount(run)[seen].any():
            hedged = recovery(run) if recovery and column == "cross_margining_reduction" else 0.0
            rows[column] = row(charge.title, False, charge.sign * charge.amount(run), hedged)
    return pd.DataFrame.from_dict(rows, orient="index")


def _typical_volatility(moves: pd.DataFrame, window: int) -> "pd.Series[float]":
    return (moves**2).rolling(window, min_periods=window // 2).mean().median(axis=1) ** 0.5


def _review(sample: Sample, volatility: Floats, criteria: Criteria) -> BacktestReview:
    return BacktestReview(
        assessment=assess(sample, criteria),
        daily=breakdowns.daily(sample),
        years=breakdowns.by_year(sample, criteria),
        regimes=breakdowns.by_regime(sample, volatility, criteria),
        disclosure=breakdowns.disclosure(sample),
        deficiencies=breakdowns.deficiency_list(sample),
        worst_portfolio=breakdowns.worst_portfolio(sample),
    )
