"""How large NSCC's positions are against what trades each day: the raw material of the MLA charge."""

from dataclasses import dataclass, replace

import numpy as np

from ficcmodel.base.arrays import Dollars, Floats, Ints
from ficcmodel.engine.run import Run, stage
from ficcmodel.risk.equity.baskets import baskets, decomposed
from ficcmodel.risk.equity.classification import (
    BONDS,
    BUCKETS,
    MODELLED,
    buckets,
    is_modelled,
    note_securities,
)
from ficcmodel.risk.equity.exposure import modelled_values
from ficcmodel.risk.equity.holdings import Ledger, PositionBlock, blocks, family_issued, netted
from ficcmodel.risk.equity.prices import history, trailing_count, trailing_sum, unit_values, universe
from ficcmodel.risk.equity.variance import EVEN, security_volatility

GROUPS = (*MODELLED, "illiquid", "uit", "corporate", "municipal")
"""The MLA asset groups."""
GROUP_OF = {
    **{name: name for name in (*MODELLED, "uit")},
    **dict.fromkeys(("illiquid", "low_priced", "no_history"), "illiquid"),
    **{name: name.partition(".")[0] for name in BONDS},
}
"""The asset group of each bucket. Long Family-Issued Securities have none."""
ETP = BUCKETS.index("etp")


@stage
def observed_volume(run: Run) -> Floats:
    """Average dollars traded a day, days × securities; 0 where no trade is known of."""
    traded = history(run).traded
    known, amounts = ~np.isnan(traded), np.nan_to_num(traded) * universe(run)["unit"].to_numpy()
    lead, average = len(traded) - len(run.days), np.empty((len(run.days), traded.shape[1]))
    for days, rules in run.regimes("nscc.mla.volume_lookback_days"):
        window, stop, size = rules["nscc.mla.volume_lookback_days"], lead + days.stop, days.stop - days.start
        total = trailing_sum(amounts[:stop], np.ones(window), size)
        average[days] = total / np.maximum(trailing_count(known[:stop], window, size), 1)
    return average


@stage
def unit_risk(run: Run) -> Floats:
    """One-day volatility of each modelled security. It is 1 for the others, whose bucket supplies it."""
    return np.where(is_modelled(run), security_volatility(run, EVEN), 1.0)


@stage
def unit_impact(run: Run) -> Floats:
    """σ × P × sqrt(P / ADV), so that a position of q units has σ × V × sqrt(V / ADV) = |q|^1.5 times this."""
    volume, values = observed_volume(run), unit_values(run)
    assumed = np.hstack([run.daily(f"nscc.mla.default_volume.{GROUP_OF[name]}") for name in BUCKETS[:-2]])
    text = "the MLA charge assumes a daily volume for want of one"
    note_securities(run, (volume == 0) & (values > 0), "no_volume", text, "Supply volumes with the prices.")
    volume = np.where(volume > 0, volume, np.take_along_axis(assumed, buckets(run), axis=1))
    return np.asarray(unit_risk(run) * values * np.sqrt(values / volume))


@dataclass(frozen=True)
class Impact:
    """Sums of σ × V × sqrt(V / ADV) over positions, days × portfolios × `BUCKETS`.

    baseline: the positions as held. redeemed: with each ETF that has a reliable basket split into its
    constituents. redeemed_value: the gross value of those ETFs, days × portfolios. No ETF is split on a day
    when the create/redeem calculation is not in force.
    """

    baseline: Floats
    redeemed: Floats
    redeemed_value: Dollars


@stage
def impact(run: Run, ledger: Ledger) -> Impact:
    """A ledger's sizes against volume, long Family-Issued Securities left out."""
    baseline, value, known = np.zeros((*run.shape, len(BUCKETS))), run.zeros(), baskets(run)
    splits, family = _split_baskets(run), family_issued(run, ledger)
    redeemed = baseline if splits is None or not len(family) else np.zeros(baseline.shape)
    last = parts = None
    for block in blocks(run, netted(run, ledger), label="NSCC market impact"):
        if last is None or block.slot is not last.slot:
            quantity, parts = np.where(family[block.source], 0.0, block.quantity), None
            powers = _powers(quantity)
        baseline[block.days] = redeemed[block.days] = _sizes(run, block, powers)
        if splits is not None:
            if last is not None and not np.array_equal(splits[block.days], splits[last.days]):
                parts = None
            if parts is None and (split := block.take(splits) >= 0).any():
                parts, funds = decomposed(known, block, quantity, split), block.only(split)
                parts_powers, shares = _powers(parts.quantity), np.abs(quantity[split])
            if parts is not None:
                redeemed[block.days] = _sizes(run, replace(parts, days=block.days), parts_powers)
                value[block.days] = replace(funds, days=block.days).total(shares, unit_values(run))
        last = block
    return Impact(baseline, redeemed, value)


@stage
def _split_baskets(run: Run) -> Ints | None:
    """The basket into which each of days × securities is split, or -1. None if no fund ever is."""
    applies = (buckets(run) == ETP) & run.daily("nscc.mla.create_redeem.in_force")
    splits = np.where(applies, baskets(run).in_use, -1)
    return splits if (splits >= 0).any() else None


def _powers(quantity: Floats) -> Floats:
    size = np.abs(quantity)
    return np.asarray(size * np.sqrt(size))


def _sizes(run: Run, block: PositionBlock, powers: Floats) -> Floats:
    """From each position's |q|^1.5."""
    return block.by_group(powers * block.take(unit_impact(run)), block.take(buckets(run)), len(BUCKETS))


@stage
def gross_risk(run: Run, ledger: Ledger) -> Floats:
    """Sums of σ × V, days × portfolios × `BUCKETS`, with σ as in `unit_risk`."""
    sums = np.zeros((*run.shape, len(BUCKETS)))
    for block in blocks(run, netted(run, ledger)):
        risks = np.abs(modelled_values(run, ledger, block, unit_values(run))) * block.take(unit_risk(run))
        sums[block.days] = block.by_group(risks, block.take(buckets(run)), len(BUCKETS))
    return sums
