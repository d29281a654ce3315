"""What GSD's and MBSD's MLA Charges cost: the size of each asset group, at its positions' own volatilities."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ficcmodel.base.arrays import Dollars, Floats, Ints, ratio
from ficcmodel.charges import mla
from ficcmodel.engine.run import Run
from ficcmodel.risk.rates import stages as ficc
from ficcmodel.risk.rates.holdings import Block


@dataclass(frozen=True, eq=False)
class GroupSizes:
    """Days × portfolios × asset groups: values in dollars, and one-day volatilities as fractions.

    `directional` and `net_volatility` are those of `mla.directional_position`. `gross_volatility` is the mean of
    the positions' own, weighted by gross value.
    """

    net: Dollars
    directional: Dollars
    net_volatility: Floats
    gross: Dollars
    gross_volatility: Floats


def group_sizes(run: Run, block: Block, groups: tuple[ficc.Group, ...], volatility: Floats) -> GroupSizes:
    """The sizes of a block's books. `volatility` is each security's own, on all days × all securities."""
    codes: Ints = block.take(ficc.group_codes(run, groups))
    value, own = (
        block.each(block.take(ficc.unit_values(run))) * block.quantities.data,
        block.each(block.take(volatility)),
    )
    size = np.abs(value)
    net, net_risk, gross, gross_risk, squared_risk = block.by_group(
        codes, len(groups), value, value * own, size, size * own, size * own**2
    )
    directional, net_volatility = mla.directional_position(net, net_risk, ratio(squared_risk, gross_risk))
    return GroupSizes(net, directional, net_volatility, gross, ratio(gross_risk, gross))


def own_volatility(run: Run, haircuts: Floats, since: int = 0) -> Floats:
    """Each security's one-day volatility as a fraction of its value, days × securities.

    It comes from the security's sensitivities. `haircuts`, which broadcasts to that shape, holds the rate of any
    security that has none and 0 elsewhere; such a security takes at least rate / (z × sqrt(horizon)).
    Days before `since` are not measured.
    """
    implied = haircuts / (normal_quantile(run) * np.sqrt(run.daily(f"{run.division}.var.horizon_days")))
    measured = ficc.unit_volatility(run, f"{run.division}.mla.volatility_window_days", since)
    return np.asarray(np.maximum(measured * run.daily("what_if.volatility_multiplier"), implied))


def normal_quantile(run: Run) -> Floats:
    """A column: z, the standard deviations that the VaR's confidence stands for, and at least 1."""
    return np.asarray(np.maximum(ndtri(run.daily(f"{run.division}.var.confidence")), 1))
