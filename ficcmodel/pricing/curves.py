"""Zero curves, bootstrapped from par yields for many days at once.

A curve is its continuously compounded zero rates at `KEY_TENORS`, linear between them and flat outside.
Time is actual days over 365.25. Every curve has this one form, whichever tenors were published that day,
so the key rates describe a curve and its moves completely.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ficcmodel.base.arrays import Floats, Ints

DAYS_A_YEAR = 365.25
KEY_TENORS = np.array([1 / 12, 2 / 12, 3 / 12, 4 / 12, 0.5, 1, 2, 3, 5, 7, 10, 20, 30])
REAL_TENORS = np.array([5.0, 7, 10, 20, 30])
_COUPON_PERIOD = 0.5
_NEWTON_STEPS = 5  # A fixed count, so that one day's curve does not depend on the days solved with it.
_PAR_TOLERANCE = 1e-9
_MOST_TIMES_KEPT = 300  # Coupon schedules recur in every bootstrap, and are shorter than this.


def weights(times: Floats, nodes: Floats = KEY_TENORS) -> Floats:
    """The share of each node in the rate at each time, times × nodes."""
    if np.ndim(times) == 1 and len(times) <= _MOST_TIMES_KEPT:
        return _kept_weights(*(np.asarray(values, dtype=float).tobytes() for values in (times, nodes))).copy()
    return _weights(times, nodes)


def _weights(times: Floats, nodes: Floats) -> Floats:
    return np.stack([np.interp(times, nodes, unit) for unit in np.eye(len(nodes))], axis=-1)


@lru_cache(maxsize=256)
def _kept_weights(times: bytes, nodes: bytes) -> Floats:
    return _weights(np.frombuffer(times), np.frombuffer(nodes))


def discount(zeros: Floats, times: Floats) -> Floats:
    """Discount factors, [..., times], from curves of [..., key tenors]."""
    times = np.asarray(times, dtype=float)
    exponents = zeros @ (-times[:, None] * weights(times)).T
    return np.asarray(np.exp(exponents, out=exponents))


def coupon_times(tenor: float) -> tuple[Floats, Floats]:
    """The payment times of a new semiannual bond, and the years of interest that each pays."""
    times = np.arange(tenor, 1e-9, -_COUPON_PERIOD)[::-1]
    return times, np.diff(times, prepend=0.0)


def par_rate(zeros: Floats, tenor: float) -> Floats:
    """The semiannual coupon at which a new bond of that tenor is worth par, for curves of [..., keys]."""
    times, accruals = coupon_times(tenor)
    factors = discount(zeros, times)
    return np.asarray((1 - factors[..., -1]) / (factors @ accruals))


def bootstrap(par_yields: Floats) -> Floats:
    """Zero curves from par yields, both days × key tenors. NaN marks a yield that was not published.

    Yields up to six months are bond-equivalent yields of bills, which is simple interest. Longer ones are
    coupons of par bonds. A day with no yield, or with yields that no curve fits, gives NaN.
    """
    return _solve(par_yields, KEY_TENORS, np.zeros(par_yields.shape))


def bootstrap_breakevens(zeros: Floats, real_yields: Floats) -> Floats:
    """Zero-coupon breakeven inflation, days × real tenors, at which real par bonds are worth par."""
    return -_solve(real_yields, REAL_TENORS, zeros)


def real_curve(zeros: Floats, breakevens: Floats) -> Floats:
    """Real zero rates at the key tenors. Below the first real tenor, its breakeven applies."""
    return zeros - breakevens @ weights(KEY_TENORS, REAL_TENORS).T


def like_for_like(
    quotes: Floats, curves: Floats, build: Callable[[Floats], Floats], start: Ints, end: Ints
) -> Floats:
    """`curves[end] - curves[start]`, where `curves` is `build(quotes)`.

    Where the two days have different tenors, both curves are rebuilt from those that they share. A tenor
    that appears or pauses therefore causes no move of its own.
    """
    moves = curves[end] - curves[start]
    absent = np.isnan(quotes)
    differ = np.flatnonzero((absent[start] != absent[end]).any(axis=1))
    if len(differ):
        first, last = start[differ], end[differ]
        mask = np.where(absent[first] | absent[last], np.nan, 0.0)
        moves[differ] = build(quotes[last] + mask) - build(quotes[first] + mask)
    return np.asarray(moves)


def _solve(yields: Floats, tenors: Floats, base: Floats) -> Floats:
    """The spread over `base` at each tenor that reprices the published yields."""
    spreads = np.full(yields.shape, np.nan)
    patterns = ~np.isnan(yields) @ (1 << np.arange(len(tenors)))
    for pattern in np.unique(patterns[patterns > 0]):
        days = np.flatnonzero(patterns == pattern)
        published = ~np.isnan(yields[days[0]])
        with np.errstate(all="ignore"):
            nodes = _solve_nodes(yields[days][:, published], tenors[published], base[days])
            spreads[days] = nodes @ weights(tenors, tenors[published]).T
    spreads[~np.isfinite(spreads).all(axis=1)] = np.nan
    return spreads


def _solve_nodes(yields: Floats, tenors: Floats, base: Floats) -> Floats:
    """Shortest tenor first, each by Newton's method. A bill is a bond with a single short coupon."""
    nodes = np.zeros(yields.shape)
    for at, tenor in enumerate(tenors):
        times, accruals = coupon_times(tenor)
        flows = yields[:, at, None] * accruals
        flows[:, -1] += 1
        exposure = times[:, None] * weights(times, tenors[: at + 1])
        flows *= np.exp(-nodes[:, :at] @ exposure[:, :at].T - base @ (times[:, None] * weights(times)).T)
        open_ = exposure[:, at] > 0
        target = 1 - flows[:, ~open_].sum(axis=1)
        flows, slope = flows[:, open_], exposure[open_, at]
        rate = yields[:, at] - base @ weights(np.array([tenor]))[0]
        for _ in range(_NEWTON_STEPS):
            values = flows * np.exp(-rate[:, None] * slope)
            error = np.log(values.sum(axis=1) / target)
            rate = rate + error * values.sum(axis=1) / (values @ slope)
        nodes[:, at] = np.where(np.abs(error) < _PAR_TOLERANCE, rate, np.nan)
    return nodes
