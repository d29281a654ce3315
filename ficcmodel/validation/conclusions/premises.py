"""Tests of what the VaR model takes for granted, for the review of conceptual soundness."""

from statistics import NormalDist

import numpy as np

from ficcmodel.base.arrays import Dollars, Flags
from ficcmodel.deposits.engine import amount, division_named
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest import liquidation_pnl, observed, shortfall
from ficcmodel.validation.backtest.attribution import factor_moves
from ficcmodel.validation.backtest.review import market_volatility
from ficcmodel.validation.findings.remedies import unfloored_var
from ficcmodel.validation.model_checks import explanation_check

_LEAST_DAYS = 250
"""A third of fewer days would not be expected to hold one miss of a 99% model."""


def _covered(run: Run, margin: Dollars, days: Flags) -> float:
    seen = observed(run) & days[:, None]
    return float(np.mean(shortfall(margin, liquidation_pnl(run))[seen] == 0)) if seen.any() else np.nan


def model_coverage(run: Run) -> float:
    """The coverage of the VaR model with haircuts, over all the days tested."""
    return _covered(run, unfloored_var(run), np.ones(len(run.days), bool))


def coverage_by_volatility(run: Run) -> tuple[float, float, float]:
    """The coverage of the VaR model with haircuts on each third of the days tested, from calmest to most volatile.

    Volatility is the trailing one known on the day, so a model that followed it would cover all three alike.
    """
    window = run.parameters.value("backtest.regime.window_days", run.days[-1])
    volatility = market_volatility(run, window)[np.searchsorted(run.calendar, run.days)]
    known = observed(run).any(axis=1) & ~np.isnan(volatility)
    if known.sum() < _LEAST_DAYS:
        return np.nan, np.nan, np.nan
    low, high = np.quantile(volatility[known], [1 / 3, 2 / 3])
    margin = unfloored_var(run)
    thirds = volatility <= low, (volatility > low) & (volatility <= high), volatility > high
    calm, middle, volatile = (_covered(run, margin, days) for days in thirds)
    return calm, middle, volatile


def tail_multiple(var: Dollars, pnl: Dollars) -> float:
    """Σ loss / Σ VaR over the observations whose loss exceeds VaR: realized expected shortfall as a multiple of VaR.

    NaN if there are none.
    """
    missed = (shortfall(var, pnl) > 0) & (var > 0)
    return float(-pnl[missed].sum() / var[missed].sum()) if missed.any() else np.nan


def normal_tail_multiple(confidence: float) -> float:
    """Expected shortfall over VaR for normal losses: φ(z) / ((1 − c) z), where z = Φ⁻¹(c)."""
    z = NormalDist().inv_cdf(confidence)
    return NormalDist().pdf(z) / ((1 - confidence) * z)


def realized_tail_multiple(run: Run) -> float:
    """`tail_multiple` of the VaR model and haircuts."""
    seen = observed(run)
    return tail_multiple(unfloored_var(run)[seen], liquidation_pnl(run)[seen])


def root_time_ratio(run: Run) -> float:
    """The median over stocks of σ(h days) / (σ(1 day) √h) in the period, which is 1 if returns are independent."""
    horizon = run.parameters.value(f"{run.division}.var.horizon_days", run.days[-1])
    rows = np.searchsorted(run.calendar, run.days[run.first :])
    long, short = (factor_moves(run, days)[rows] for days in (horizon, 1))
    known = ~np.isnan(long + short)
    squares = [np.sum(moves**2, axis=0, where=known) for moves in (long, short)]
    enough = (known.sum(axis=0) >= _LEAST_DAYS) & (squares[1] > 0)
    if not enough.any():
        return np.nan
    return float(np.median(np.sqrt(squares[0][enough] / (horizon * squares[1][enough]))))


def reperformance_gap(run: Run) -> float:
    """The most dollars by which a step in the explanation of the last day's largest deposit misses its parts."""
    largest = int(np.argmax(amount(run, "required_fund_deposit")[-1]))
    tree = division_named(run.division).explain(run, len(run.days) - 1, largest)
    return explanation_check(run, tree, largest)[1]
