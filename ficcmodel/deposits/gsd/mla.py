"""GSD's Margin Liquidity Adjustment Charge (Rule 1), by portfolio and asset group."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ficcmodel.base.arrays import Dollars, Floats, cents, ratio
from ficcmodel.base.notes import Note
from ficcmodel.charges import mla
from ficcmodel.deposits.common.market_impact import GroupSizes, group_sizes, normal_quantile, own_volatility
from ficcmodel.deposits.common.volumes import average_daily_volume, observed_volume
from ficcmodel.deposits.gsd import haircuts
from ficcmodel.deposits.gsd import var_charge as var
from ficcmodel.deposits.gsd.groups import FLOOR_BUCKETS, HAIRCUT_BUCKETS, MLA_BUCKETS, TIPS, groups_of
from ficcmodel.deposits.gsd.sponsors import membership
from ficcmodel.engine.run import Run, stage
from ficcmodel.risk.rates import stages as ficc
from ficcmodel.risk.rates.holdings import Block, block_days, block_on, numbered_block

HAS_BASIS_COST = np.array([b.product is not TIPS and b.name != "treasury_under_1y" for b in MLA_BUCKETS])
_GROUPS = groups_of(MLA_BUCKETS)
_MEMBERSHIP = np.array(
    [[group.name in (bucket.name, bucket.product.name) for group in MLA_BUCKETS] for bucket in FLOOR_BUCKETS],
    dtype=float,
)


@dataclass(frozen=True, eq=False)
class GroupCosts:
    """Days × portfolios × `MLA_BUCKETS`. `volume` has one row for all portfolios; `factor` is days × portfolios.

    combined, allocated: the impact cost of all a Sponsored Member's accounts together, and this account's part of
    it; 0 unless it has several sponsors. share: the group's fraction of the VaR Charge. portion: that, for one day.
    """

    sizes: GroupSizes
    volume: Dollars
    directional: Dollars
    basis: Dollars
    combined: Dollars
    allocated: Dollars
    share: Floats
    portion: Dollars
    charges: Dollars
    factor: Floats


@dataclass(frozen=True, eq=False)
class _Impact:
    """What a block's positions give, whatever the VaR Charge; days × portfolios × `MLA_BUCKETS`.

    `combined` and `allocated` are as in `GroupCosts`, or None if no member has several sponsors. Only the
    explanation needs `combined`, so it is not kept.
    """

    own: Dollars
    combined: Dollars | None = None
    allocated: Dollars | None = None


@stage
def calculated_mla(run: Run) -> Dollars:
    """The MLA Charge before any discretionary adjustment: dollars to the cent, days × portfolios."""
    in_force, charge, since = run.daily("gsd.mla.in_force"), run.zeros(), _first_day(run)
    for number, days in enumerate(block_days(run)):
        if in_force[days].any():
            share = _var_shares(run, days, _block_haircuts(run, number), since)
            _, charges, factor = _charges(run, days, _block_impact(run, number, since), share)
            charge[days] = mla.mla_charge(charges, factor)
    _note_assumed_volumes(run)
    return cents(charge * in_force)


def workings(run: Run, day: int) -> GroupCosts:
    """Every step of the calculation on `run.days[day]`, as a span of one day."""
    block, since = block_on(run, day), min(_first_day(run), day)
    sizes, directional, basis = _costs(run, block, since)
    impact, none = _impact(run, block, since), np.zeros(basis.shape)
    share = _var_shares(run, block.days, _haircuts_alone(run, block), since)
    portion, charges, factor = _charges(run, block.days, impact, share)
    combined, allocated = (none if part is None else part for part in (impact.combined, impact.allocated))
    volume = _volumes(run)[block.days, None]
    return GroupCosts(sizes, volume, directional, basis, combined, allocated, share, portion, charges, factor)


def _first_day(run: Run) -> int:
    """The first day on which the charge is in force, or else the last day. Earlier days need no volatilities."""
    return int(np.append(run.daily("gsd.mla.in_force")[:-1], True).argmax())


def _charges(run: Run, days: slice, impact: _Impact, share: Floats) -> tuple[Dollars, Dollars, Floats]:
    """Each group's one-day portion of the VaR Charge and its charge, and the portfolio's scaling factor."""

    def value(name: str) -> Floats:
        return run.daily(name)[days, None]

    def charged(cost: Dollars) -> tuple[Dollars, Floats]:
        names = "start_ratio", "exponent", "minimum"
        schedule = (run.daily(f"gsd.mla.scaling.{name}")[days] for name in names)
        charges = mla.group_charge(cost, portion, value("gsd.mla.threshold"), value("gsd.mla.proportion"))
        return charges, mla.scaling_factor(cost.sum(axis=-1), portion.sum(axis=-1), *schedule)

    portion = mla.one_day_portion(var.var_charge(run)[days, :, None] * share, value("gsd.var.horizon_days"))
    charges, factor = charged(impact.own)
    if impact.allocated is not None:
        alone = mla.mla_charge(charges, factor)
        charges, factor = charged(np.maximum(impact.own, impact.allocated))
        factor = np.maximum(factor, ratio(alone, charges.sum(axis=-1)))  # never less than the account alone
    return portion, charges, factor


@stage
def _block_impact(run: Run, number: int, since: int) -> _Impact:
    return replace(_impact(run, numbered_block(run, number), since), combined=None)


def _impact(run: Run, block: Block, since: int) -> _Impact:
    own, pooled = np.add(*_costs(run, block, since)[1:]), run.daily("gsd.mla.several_sponsors.in_force")
    if not (pooled[block.days].any() and (members := membership(run)).nnz):
        return _Impact(own)
    together = np.add(*_costs(run, block.merged(members), since)[1:])
    combined = _along_portfolios(members.T, together) * pooled[block.days, None]
    return _Impact(
        own, combined, mla.allocated_cost(combined, own, _along_portfolios(members.T @ members, own))
    )


def _along_portfolios(matrix: sparse.sparray, amounts: Dollars) -> Dollars:
    return np.stack([matrix @ day for day in amounts])


def _costs(run: Run, block: Block, since: int) -> tuple[GroupSizes, Dollars, Dollars]:
    """The sizes, directional costs and basis costs of a block's books."""
    sizes, volume = group_sizes(run, block, _GROUPS, _volatility(run, since)), _volumes(run)[block.days, None]
    on_net, on_gross, participation = (
        run.daily(f"gsd.mla.{name}")[block.days, None]
        for name in ("directional_coefficient", "basis_coefficient", "participation")
    )
    directional = mla.impact_cost(sizes.directional, volume, sizes.net_volatility, on_net, participation)
    basis = mla.impact_cost(sizes.gross, volume, sizes.gross_volatility, on_gross, participation)
    return sizes, directional, basis * HAS_BASIS_COST


def _var_shares(run: Run, days: slice, haircut: Dollars, since: int) -> Floats:
    """In proportion to the VaR Charge that each group would have alone, with z × volatility for its VaR.

    Every part of the charge that a position can cause is counted, so that a small one takes a small share.
    """
    scale = normal_quantile(run) * run.daily("what_if.volatility_multiplier")
    simulated = ficc.group_volatility(run, _GROUPS, since)[days] * scale[days, None]
    bid_ask = (
        var.bucket_values(run)[days]
        * (var.bid_ask_rates(run) * run.daily("gsd.bid_ask.in_force"))[days, None]
    )
    floor_rates = var.floor_percentages(run) * run.daily("gsd.var_floor.in_force")
    floor = np.abs(var.floor_values(run)[days]) * floor_rates[days, None]
    alone = np.maximum(simulated + haircut + bid_ask @ _MEMBERSHIP, floor @ _MEMBERSHIP)
    return ratio(alone, alone.sum(axis=-1, keepdims=True))


@stage
def _block_haircuts(run: Run, number: int) -> Dollars:
    return _haircuts_alone(run, numbered_block(run, number))


def _haircuts_alone(run: Run, block: Block) -> Dollars:
    """The haircuts of each asset group as if it were a portfolio."""
    buckets, groups = block.take(haircuts.bucket_codes(run)), block.take(ficc.group_codes(run, _GROUPS))
    value = block.each(block.take(ficc.unit_values(run))) * block.quantities.data
    counted = np.where(
        block.each(np.broadcast_to(haircuts.is_gross(run)[block.days], groups.shape)), np.abs(value), value
    )
    # One pass sums every pair of group and bucket that occurs.
    pair = np.where((buckets >= 0) & (groups >= 0), groups * len(HAIRCUT_BUCKETS) + buckets, -1)
    pairs = np.unique(pair[pair >= 0])
    alone = np.zeros((block.length, run.shape[1], len(_GROUPS)))
    if not len(pairs):
        return alone
    [sums] = block.by_group(np.where(pair >= 0, np.searchsorted(pairs, pair), -1), len(pairs), counted)
    group_of, bucket_of = np.divmod(pairs, len(HAIRCUT_BUCKETS))
    for group in np.unique(group_of):
        values = np.zeros((*alone.shape[:2], len(HAIRCUT_BUCKETS)))
        values[..., bucket_of[group_of == group]] = sums[..., group_of == group]
        alone[..., group] = haircuts.charge_on(run, values, block.days)
    return alone


@stage
def _volumes(run: Run) -> Dollars:
    return np.hstack([average_daily_volume(run, b.name, f"gsd.mla.volume.{b.name}") for b in MLA_BUCKETS])


@stage
def _volatility(run: Run, since: int) -> Floats:
    codes = haircuts.bucket_codes(run)
    lacking = np.array([bool(bucket.set_rate) or bucket.unmodelled for bucket in HAIRCUT_BUCKETS])
    rates = np.take_along_axis(haircuts.haircut_rates(run) * lacking, codes, axis=1)
    return own_volatility(run, np.where(codes >= 0, rates, 0.0), since)


def _note_assumed_volumes(run: Run) -> None:
    charged = run.daily("gsd.mla.in_force")[:, 0] & (np.arange(len(run.days)) >= run.first)
    held = var.bucket_values(run).any(axis=1) @ _MEMBERSHIP > 0
    assumed = [
        bucket.name
        for column, bucket in enumerate(MLA_BUCKETS)
        if (charged & held[:, column] & np.isnan(observed_volume(run, bucket.name))).any()
    ]
    if assumed:
        supplied = "volumes" in run.inputs.tables
        groups = ", ".join(assumed) if supplied else "every asset group"
        message = f"GSD: the MLA Charge takes the daily volume of {groups} from the parameters."
        remedy = "Give observed volumes in the `volumes` table."
        run.note(Note("warning" if supplied else "info", "assumed_volume", message, remedy))
