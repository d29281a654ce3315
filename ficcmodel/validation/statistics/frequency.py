"""Are there too many exceptions? Functions of counts, for any number of series at once.

`effect` is the design effect of `dependence`: dividing both counts by it gives the number of independent
observations that would carry the same information. With 1, each is its textbook form.
"""

from typing import Any

import numpy as np
from scipy.special import betainc, betaincinv, gammaincc, xlog1py, xlogy

from ficcmodel.base.arrays import Floats, ratio
from ficcmodel.validation.statistics.result import Scores, chi_squared
from ficcmodel.validation.statistics.sample import Hits


def log_likelihood(exceptions: Any, observations: Any, rate: Any = None) -> Floats:
    """Of independent exceptions at `rate`, or at the rate observed. In logs, so it never underflows."""
    x, n = np.asarray(exceptions, dtype=float), np.asarray(observations, dtype=float)
    rate = ratio(x, n) if rate is None else rate
    return np.asarray(xlogy(x, rate) + xlog1py(n - x, -rate))


def kupiec(exceptions: Any, observations: Any, rate: float, effect: Any = 1.0) -> Scores:
    """Kupiec's (1995) two-sided proportion-of-failures test: LR = 2 ln[L(x / n) / L(rate)], χ²(1)."""
    gain = log_likelihood(exceptions, observations) - log_likelihood(exceptions, observations, rate)
    return chi_squared(np.where(np.asarray(observations) > 0, 2 * gain / effect, np.nan), 1)


def binomial(exceptions: Any, observations: Any, rate: float, effect: Any = 1.0) -> Scores:
    """The exact one-sided test: the chance of at least this many exceptions. The statistic is their count."""
    x, n = np.asarray(exceptions) / effect, np.asarray(observations) / effect
    p_value = np.where(x > 0, betainc(x, n - x + 1, rate), 1.0)
    return Scores(np.where(n > 0, x, np.nan), np.where(n > 0, p_value, np.nan))


def coverage_interval(
    exceptions: Any, observations: Any, significance: float, effect: Any = 1.0
) -> tuple[Floats, Floats]:
    """The two-sided Clopper-Pearson interval of coverage, on the effective counts (Korn and Graubard)."""
    x, n = np.asarray(exceptions) / effect, np.asarray(observations) / effect
    low = np.where(x < n, betaincinv(n - x, x + 1, significance / 2), 0.0)
    high = np.where(x > 0, betaincinv(n - x + 1, x, 1 - significance / 2), 1.0)
    return low, high


def first_failure(hits: Hits, rate: float) -> Scores:
    """Kupiec's two-sided time-until-first-failure test: the likelihood ratio of one exception in v days."""
    day = first_failure_day(hits)
    return kupiec(np.ones_like(day), np.nan_to_num(day), rate)


def early_failure(hits: Hits, rate: float) -> Scores:
    """The exact chance of a first exception this early. Overlap only delays it, so this errs to a pass."""
    day = first_failure_day(hits)
    return Scores(day, -np.expm1(day * np.log1p(-rate)))


def first_failure_day(hits: Hits) -> Floats:
    """The number of each series' first exception, counting days from 1; NaN with none."""
    if not hits.flags.size:
        return np.full(len(hits.flags), np.nan)
    return np.where(hits.count > 0, hits.flags.argmax(axis=1) + 1.0, np.nan)


def shortfall_size(log_ratios: Any, exceptions: Any, tail_index: float, effect: Any = 1.0) -> Scores:
    """Are the losses beyond margin too large? `log_ratios` is the sum of ln(loss / margin) over exceptions.

    If loss / margin has a Pareto tail of index a, each logarithm is exponential with mean 1 / a, and their
    sum is gamma. The statistic is the geometric mean of loss / margin.
    """
    x = np.asarray(exceptions, dtype=float)
    mean = np.where(x > 0, ratio(np.asarray(log_ratios, dtype=float), x), np.nan)
    independent = np.maximum(x / effect, 1.0)
    return Scores(np.exp(mean), gammaincc(independent, independent * mean * tail_index))


def holm(p_values: Floats) -> Floats:
    """Holm's adjusted p-values: the chance of failing any correct member stays within the significance
    level, however the members depend on one another. NaN is not a test, and stays NaN."""
    # statsmodels has this too, but runs a full garbage collection at each call.
    adjusted, tested = p_values.copy(), np.count_nonzero(~np.isnan(p_values))
    order = np.argsort(p_values)[:tested]  # NaN sorts last
    adjusted[order] = np.minimum(np.maximum.accumulate(p_values[order] * np.arange(tested, 0, -1)), 1.0)
    return adjusted
