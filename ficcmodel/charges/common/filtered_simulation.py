"""Filtered historical simulation on benchmarks, behind the Minimum Margin Amount."""

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Floats


def ewma_volatility(daily_returns: Floats, decay: float) -> Floats:
    """The root of the exponentially weighted mean of squared returns, that day's included; days × benchmarks.

    Parameters
    ----------
    daily_returns
        Fractions, days × benchmarks. Missing returns are skipped.
    decay
        The ratio of a day's weight to the next day's.

    References
    ----------
    SR-FICC-2024-003.
    """
    squares = pd.DataFrame(daily_returns**2)
    return np.asarray(np.sqrt(squares.ewm(alpha=1 - decay, ignore_na=True).mean().to_numpy()))


def filtered_returns(returns: Floats, then: Floats, now: Floats, largest_scale: float) -> Floats:
    """Return × min(now / then, largest scale); fractions, scenarios × benchmarks.

    Parameters
    ----------
    returns
        Past returns as fractions.
    then, now
        The volatility before each return, and today's. Where `then` is 0 the ratio is taken as 1.
    largest_scale
        The most by which a return is multiplied.

    References
    ----------
    SR-FICC-2024-003.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        scale = now / then
    scale[~(then > 0)] = 1.0
    return np.asarray(returns * np.minimum(scale, largest_scale, out=scale))
