"""Bills and fixed-coupon bonds on a zero curve: value, key-rate sensitivities and full repricing.

Amounts are per unit of par and include accrued interest. A payment that falls on the day of valuation has
been made. TIPS are these bonds on the real curve, times their index ratio.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev
from scipy import sparse

from ficcmodel.base.arrays import Days, Floats, Ints, spans
from ficcmodel.pricing.curves import DAYS_A_YEAR, KEY_TENORS, discount, weights
from ficcmodel.pricing.schedule import coupon_date, coupons_left, periods_accrued

CONVEXITY_TENORS = np.array([2.0, 5, 7, 10, 20, 30])
_POINTS = 14  # Chebyshev points between two key tenors: exact to 1e-12 for shocks of several percent.
_DECADE = 10


@dataclass(frozen=True, eq=False)
class CashFlows:
    """`amounts` is bonds × `dates`. Bonds share payment dates, so each date is discounted only once."""

    dates: Days
    amounts: sparse.csr_array

    def select(self, bonds: Ints, after: np.datetime64) -> "CashFlows":
        """What some of the bonds pay after a day."""
        starts = self.amounts.indptr[bonds]
        counts = self.amounts.indptr[bonds + 1] - starts
        entries = spans(starts, counts)
        due = self.amounts.indices[entries] >= np.searchsorted(self.dates, after, "right")
        entries, bounds = entries[due], np.append(0, np.cumsum(due))[np.append(0, np.cumsum(counts))]
        used, date = np.zeros(len(self.dates), dtype=bool), self.amounts.indices[entries]
        used[date] = True
        kept = (self.amounts.data[entries], (np.cumsum(used) - 1)[date], bounds)
        return CashFlows(self.dates[used], sparse.csr_array(kept, shape=(len(bonds), int(used.sum()))))


def cash_flows(
    coupon: Floats,
    maturity: Days,
    after: np.datetime64,
    dated: Days | None = None,
    first_coupon: Days | None = None,
    *,
    thirty_360: bool = False,
) -> CashFlows:
    """Semiannual coupons and principal after a day, per unit of par. `coupon` is a fraction a year.

    The first coupon pays the interest since the `dated` date. It falls on `first_coupon`, which must be a
    date of the coupon cycle, or else on the next such date. So it may be short or long (31 CFR 356,
    Appendix B, section I.A). Either date may be NaT.
    """
    left = coupons_left(maturity, np.asarray(after))
    left = np.where(coupon == 0, np.minimum(left, 1), left)
    bond = np.repeat(np.arange(len(left)), left)
    before = np.repeat(np.cumsum(left), left) - 1 - np.arange(len(bond))
    paid = coupon_date(maturity[bond], before)
    share = np.ones(len(bond))
    if dated is not None:
        start = dated[bond]
        first = start if first_coupon is None else np.fmax(start, first_coupon[bond])
        odd = np.flatnonzero(first > coupon_date(maturity[bond], before + 1))
        odd = odd[~np.isnat(start[odd])]
        earned = periods_accrued(maturity[bond[odd]], start[odd], paid[odd], thirty_360=thirty_360)
        share[odd] = np.where(paid[odd] < first[odd], 0.0, earned)
    dates, column = np.unique(paid, return_inverse=True)
    amounts = coupon[bond] / 2 * share + (before == 0)
    return CashFlows(dates, sparse.csr_array((amounts, (bond, column)), shape=(len(left), len(dates))))


def present_values(flows: CashFlows, days: Days, zeros: Floats) -> Floats:
    """Values, days × bonds, on each day's own curve."""
    return np.asarray(flows.amounts @ _discounted(flows, days, zeros)[1]).T


def key_rate_sensitivities(flows: CashFlows, days: Days, zeros: Floats) -> tuple[Floats, Floats]:
    """First derivatives by key rate, and second derivatives gathered at `CONVEXITY_TENORS`.

    Each is days × bonds × tenors. Each payment's convexity is shared between its two neighbouring tenors,
    so the second derivatives sum to that of a parallel shift.
    """
    wait, factors = _discounted(flows, days, zeros)
    moments = _by_day(_decades(wait))[2].take(wait, axis=0)
    moments *= factors[:, :, None]
    width = moments.shape[2]
    summed = flows.amounts @ moments.reshape(len(wait), len(days) * width)
    summed = summed.reshape(len(summed), len(days), width).transpose(1, 0, 2)
    return summed[..., : len(KEY_TENORS)], summed[..., len(KEY_TENORS) :]


def reprice(flows: CashFlows, day: np.datetime64, zeros: Floats, moves: Floats) -> Floats:
    """The change in value, scenarios × bonds, when the curve `zeros` moves by scenarios × key tenors.

    Between two key tenors, a move's effect on the discount factor is a smooth function of time. It is
    evaluated at a few Chebyshev points and interpolated, so the cost does not grow with the number of
    payment dates, and the result is that of discounting every payment but for rounding.
    """
    wait, factors = _discounted(flows, np.array([day]), zeros[None])
    times = wait[:, 0] / DAYS_A_YEAR
    edges = np.union1d(KEY_TENORS, _DECADE * np.arange(_decades(wait) + 1))
    middle, half = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
    points = chebyshev.chebpts1(_POINTS)
    piece = np.searchsorted(edges[1:], times)
    basis = chebyshev.chebvander((times - middle[piece]) / half[piece], _POINTS - 1)
    basis = basis @ np.linalg.inv(chebyshev.chebvander(points, _POINTS - 1))
    spread = np.zeros((len(times), len(middle), _POINTS))
    spread[np.arange(len(times)), piece] = basis * factors
    loadings = flows.amounts @ spread.reshape(len(times), len(middle) * _POINTS)
    shocks = discount(moves, (middle[:, None] + half[:, None] * points).ravel()) - 1
    return np.asarray(shocks @ loadings.T)


def paid_between(flows: CashFlows, start: Days, end: Days, scale: Floats | None = None) -> Floats:
    """Cash paid after each `start` up to its `end`, days × bonds. `scale` multiplies each date's cash."""
    low, high = np.searchsorted(flows.dates, start, "right"), np.searchsorted(flows.dates, end, "right")
    counts = high - low
    bounds = np.concatenate([[0], np.cumsum(counts)])
    column = np.repeat(low - bounds[:-1], counts) + np.arange(bounds[-1])
    entries = np.ones(len(column)) if scale is None else scale[column]
    within = sparse.csr_array((entries, column, bounds), shape=(len(start), len(flows.dates)))
    return np.asarray((within @ flows.amounts.T).toarray())


def _discounted(flows: CashFlows, days: Days, zeros: Floats) -> tuple[Ints, Floats]:
    """Days to wait and discount factors, dates × days. Both are 0 for a payment that has been made."""
    wait = np.maximum((flows.dates[:, None] - days).astype(np.int64), 0)
    lower, share, _ = _by_day(_decades(wait))
    at = lower[wait] + np.arange(len(days)) * len(KEY_TENORS)
    below, above = zeros.ravel()[at], zeros.ravel()[at + 1]
    rates = below + share[wait] * (above - below)
    return wait, np.where(wait > 0, np.exp(rates * wait / -DAYS_A_YEAR), 0.0)


def _decades(wait: Ints) -> int:
    return int(wait.max(initial=0) / DAYS_A_YEAR // _DECADE) + 1


@cache
def _by_day(decades: int) -> tuple[Ints, Floats, Floats]:
    """For each number of days: the key tenor below, the share of the one above, and the risk weights."""
    times = np.arange(int(decades * _DECADE * DAYS_A_YEAR) + 1) / DAYS_A_YEAR
    place = np.interp(times, KEY_TENORS, np.arange(len(KEY_TENORS)))
    lower = np.minimum(place.astype(np.int64), len(KEY_TENORS) - 2)
    first = -times[:, None] * weights(times)
    second = times[:, None] ** 2 * weights(times, CONVEXITY_TENORS)
    return lower, place - lower, np.hstack([first, second])
