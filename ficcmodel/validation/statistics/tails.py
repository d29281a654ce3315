"""The size of losses beyond margin, against those of Student's t: the expected shortfall test."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import betaln, stdtr, stdtrit

from ficcmodel.base.arrays import Floats
from ficcmodel.validation.statistics.result import Scores

PARETO_RATE = 0.01
"""The exception rate at and below which losses beyond margin are far enough out to be taken as Pareto."""
_POINTS = (8, 16)
"""The least and the most powers of two in the grid of a sum of losses."""
_DAMPING = 20.0


def expected_shortfall(
    ratios: Any, observations: Any, rate: float, degrees: float, effect: Any = 1.0
) -> Scores:
    """Acerbi and Székely's (2014) second test: Z = 1 − Σ (loss / ES) / (n × rate), summed over the exceptions.

    `ratios` is that sum for each series. Z is 0 on average if ES is right, and negative if it is too low. The
    p-value is the chance of so low a Z on n / `effect` independent days whose P&L is Student's t with `degrees`.
    """
    total, n, effect = np.broadcast_arrays(*np.atleast_1d(ratios, observations, effect))
    statistic, p_value = np.full((2, len(total)), np.nan)
    for i in np.flatnonzero(np.isfinite(total) & (n > 0) & (degrees > 1)):
        statistic[i] = 1 - total[i] / (n[i] * rate)
        p_value[i] = _at_least(total[i] / effect[i], n[i] / effect[i], rate, degrees) if total[i] else 1.0
    return Scores(statistic, p_value)


@lru_cache(maxsize=64)
def shortfall_multiple(rate: float, degrees: float) -> float:
    """Expected shortfall over VaR for Student's t. It has none with one degree of freedom."""
    var = -stdtrit(degrees, rate)
    return float(1 + _stop_loss(var, degrees) / (rate * var)) if degrees > 1 else np.nan


@lru_cache(maxsize=64)
def pareto_index(rate: float, index: float) -> float:
    """The Pareto index that stands at this exception rate for `index` at `PARETO_RATE`.

    Nearer the centre, a loss beyond VaR is a larger multiple of it. So the index falls as the mean of
    ln(loss / VaR) rises for Student's t with `index` degrees of freedom.
    """
    from scipy.integrate import quad  # it loads much of SciPy, which every command would wait for

    def mean_log(at: float) -> float:
        return float(quad(lambda x: stdtr(index, -x) / x, -stdtrit(index, at), np.inf)[0] / at)

    return index * mean_log(PARETO_RATE) / mean_log(rate) if rate > PARETO_RATE else index


def _stop_loss(x: Any, degrees: float) -> Floats:
    """E max(T − x, 0) for Student's t."""
    density = np.exp(-(degrees + 1) / 2 * np.log1p(x**2 / degrees) - betaln(0.5, degrees / 2)) / np.sqrt(
        degrees
    )
    return np.asarray((degrees + x**2) / (degrees - 1) * density - x * stdtr(degrees, -x))


def _at_least(total: float, days: float, rate: float, degrees: float) -> float:
    """The chance that so many days' loss / ES, counted only on an exception, sums to `total` or more.

    One day's distribution is put on a grid up to `total` with its mean kept, and the days are convolved by Fourier
    transform. Damping stops larger sums from wrapping round.
    """
    points = 2 ** int(np.clip(np.ceil(np.log2(32 * total)), *_POINTS))
    step, var = total / points, -stdtrit(degrees, rate)
    shortfall = var * shortfall_multiple(rate, degrees)
    grid = step * np.arange(points + 2)
    beyond = np.where(
        grid * shortfall < var, rate * (1 - grid), _stop_loss(grid * shortfall, degrees) / shortfall
    )
    one_day = np.diff(np.diff(beyond) / step, prepend=-1.0)
    damping = np.exp(-_DAMPING * np.arange(points + 1) / (4 * points))
    transform = np.fft.rfft(one_day * damping, 4 * points)
    # Its power in polar form, which is several times quicker than NumPy's complex power.
    size, angle = np.abs(transform) ** days, np.angle(transform) * days
    summed = np.fft.irfft(size * np.cos(angle) + 1j * (size * np.sin(angle)))[: points + 1] / damping
    return float(np.clip(1 - summed.sum() + summed[-1] / 2, 0.0, 1.0))
