"""How fast borrowers repay: turnover at any level of rates, and refinancing once rates have fallen."""

from dataclasses import dataclass

import numpy as np

from ficcmodel.base.arrays import Flags, Floats, Ints
from ficcmodel.base.errors import InputError
from ficcmodel.inputs.tables.core import PROGRAMS

TERM_YEARS = np.array([float(program[-2:]) for program in PROGRAMS])
"""The original term of each of PROGRAMS."""
_LARGEST_EXPONENT = 300
_IS_GINNIE = np.array([program.startswith("GNMA") for program in PROGRAMS])


@dataclass(frozen=True)
class Cohorts:
    """Pools that prepay alike: an index into PROGRAMS, a pass-through coupon, and whether it is a TBA."""

    program: Ints
    coupon: Floats
    is_tba: Flags


@dataclass(frozen=True)
class MortgageModel:
    """The values of the `mortgage.model.*` parameters."""

    turnover: float
    peak_prepayment: float
    incentive_midpoint: float
    incentive_width: float
    ginnie_speed: float
    pool_refinancing: float
    note_rate_spread: float
    rate_spread_30: float
    rate_spread_15: float
    option_adjusted_spread: float
    mean_reversion: float
    paths: int
    lock_in: float = 0.0
    slope_discounting: float = 0.0
    spread_discounting: float = 0.0
    least_turnover: float = 0.0
    outstanding_refinancing: float = 0.8

    def __post_init__(self) -> None:
        if self.peak_prepayment < self.turnover:
            raise InputError("mortgage.model.peak_prepayment must be at least mortgage.model.turnover.")

    def rate_spread(self, program: Ints) -> Floats:
        """The rate on a new mortgage in each program less the reference yield, when spreads are normal."""
        return np.where(TERM_YEARS[program] > 15, self.rate_spread_30, self.rate_spread_15)

    def incentive(self, cohorts: Cohorts, level: Floats) -> Floats:
        """What a borrower saves a year by refinancing, markets × cohorts: note rate less mortgage rate.

        `level` is each market's reference yield plus its excess spread.
        """
        spread = self.rate_spread(cohorts.program)
        return np.asarray(cohorts.coupon + self.note_rate_spread - spread - level[:, None])

    def hazard(self, cohorts: Cohorts, incentive: Floats, rise: Floats | float = 0.0) -> Floats:
        """The continuous yearly rate of prepayment, −ln(1 − CPR), for an incentive of ... × cohorts.

        It is a logistic curve in the incentive less any `rise` in rates, from turnover to the peak. What
        turnover has above `least_turnover` falls by `lock_in` for each percentage point by which moving house would
        raise the borrower's rate.
        """
        low, high = -np.log1p(-self.turnover), -np.log1p(-self.peak_prepayment)
        speed = np.where(_IS_GINNIE[cohorts.program], self.ginnie_speed, 1.0)
        refinancing = speed * np.where(cohorts.is_tba, 1.0, self.pool_refinancing) * (high - low)
        # Two small exponentials and a product are much quicker than one exponential of the broadcast sum.
        now, later = (
            np.exp(np.clip(np.divide(distance, self.incentive_width), -_LARGEST_EXPONENT, _LARGEST_EXPONENT))
            for distance in (self.incentive_midpoint - incentive, rise)
        )
        penalty = 100 * self.incentive_width * np.logaddexp(0, -incentive / self.incentive_width)
        least = min(-np.log1p(-self.least_turnover), low)
        moving = least + (low - least) * (1 - self.lock_in) ** penalty
        hazard = np.asarray(now * later + 1)
        np.divide(refinancing, hazard, out=hazard)
        hazard += speed * moving
        return hazard


def scheduled_balance(note_rate: Floats, term: Floats, elapsed: Floats) -> Floats:
    """The share of a level-payment loan with `term` years to run that is left after `elapsed` years."""
    force = 12 * np.log1p(np.maximum(note_rate, 1e-6) / 12)
    return np.asarray(
        np.expm1(-force * np.maximum(term - elapsed, 0)) / np.expm1(-force * np.maximum(term, 1e-9))
    )


def paydown(note_rate: Floats, term: Floats, hazard: Floats, elapsed: Floats) -> Floats:
    """The share of current face repaid, on schedule or early, over `elapsed` years."""
    return np.asarray(1 - scheduled_balance(note_rate, term, elapsed) * np.exp(-hazard * elapsed))
