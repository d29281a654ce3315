"""Net Unsettled Positions summed by asset group: market values, and the volatility of groups and securities."""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from math import inf
from typing import Literal

import numpy as np
from scipy import sparse

from ficcmodel.base.arrays import Flags, Floats, Ints, ratio
from ficcmodel.base.errors import InputError
from ficcmodel.base.threads import in_threads
from ficcmodel.engine.run import Run, stage
from ficcmodel.instruments.registry import CLEARED_TYPES, in_asset_group
from ficcmodel.risk.rates.exposures import factor_model, factor_moves, unit_exposures
from ficcmodel.risk.rates.holdings import Block, TradeTypes, blocks, held_rows, held_where, is_wide, named
from ficcmodel.risk.rates.valuation import by_haircut, unit_values, years_to_maturity

TREASURY_TYPES = in_asset_group("treasury")
Method = Literal["all", "haircut", "simulated"]


@dataclass(frozen=True)
class Group:
    """Securities of some types with `low <= years to maturity < high`, and of any programs named."""

    name: str
    types: tuple[str, ...]
    low: float = 0.0
    high: float = inf
    programs: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class GroupValues:
    """Market values, days × portfolios × groups. Positions are netted by security first."""

    net: Floats
    gross: Floats


def maturity_groups(name: str, types: tuple[str, ...], edges: tuple[float, ...]) -> tuple[Group, ...]:
    """One group for each maturity bucket between ascending `edges`, named like `treasury_2_5y`."""
    return tuple(
        Group(f"{name}_{low:g}y_plus" if high == inf else f"{name}_{low:g}_{high:g}y", types, low, high)
        for low, high in pairwise((0.0, *edges, inf))
    )


@stage
def group_codes(run: Run, groups: tuple[Group, ...]) -> Ints:
    """The first group that each security fits, days × securities; -1 if it fits none."""
    securities, years = run.inputs.securities, years_to_maturity(run)
    codes = np.full(years.shape, -1, dtype=np.int16)
    kinds, programs = (securities[name].to_numpy(str) for name in ("type", "program"))
    for code, group in reversed(list(enumerate(groups))):
        fits = np.isin(kinds, group.types)
        if group.programs:
            fits = fits & np.isin(programs, group.programs)
        if (group.low, group.high) != (0, inf):
            fits = fits & (years >= group.low) & (years < group.high)
        np.copyto(codes, code, where=fits)
    return codes


def group_values(
    run: Run,
    groups: tuple[Group, ...],
    trade_types: TradeTypes = None,
    method: Method = "all",
    *,
    among: tuple[str, ...] = CLEARED_TYPES,
) -> GroupValues:
    """Net and gross value by group, of all positions or only those of some trade types or one method.

    Every such position in the security types `among` must fit a group, or the run stops.
    """
    _require_grouped(run, groups, method, among)
    return GroupValues(*(_group_values(run, groups, trade_types, method, gross) for gross in (False, True)))


def net_or_gross(
    run: Run, groups: tuple[Group, ...], gross: Flags | np.bool_, method: Method = "all"
) -> Floats:
    """Of `group_values`, the gross on the days flagged in a column and the net on others. Only those are computed."""
    _require_grouped(run, groups, method, CLEARED_TYPES)
    sides = [_group_values(run, groups, None, method, side) for side in np.unique(gross).tolist()]
    return sides[0] if len(sides) == 1 else np.where(np.expand_dims(gross, -1), sides[1], sides[0])


@stage
def _require_grouped(run: Run, groups: tuple[Group, ...], method: Method, among: tuple[str, ...]) -> bool:
    """A position outside every group would add nothing to floors and charges, and nobody would see it."""
    rows = held_rows(run, among)
    unit_values(run)  # missing terms are the likelier cause, and have their own messages
    outside = group_codes(run, groups)[:, rows] < 0
    if method != "all":
        outside &= by_haircut(run)[:, rows] == (method == "haircut")
    if len(lost := held_where(run, rows, outside)):
        raise InputError(
            f"{run.division.upper()} has no risk group for {named(run, lost)}, of the type "
            f"`{run.inputs.securities['type'].iloc[lost[0]]}`. The groups are "
            f"{', '.join(group.name for group in groups)}."
        )
    return True


@stage
def _group_values(
    run: Run, groups: tuple[Group, ...], trade_types: TradeTypes, method: Method, gross: bool
) -> Floats:
    values, codes = unit_values(run), group_codes(run, groups)
    if method != "all":
        codes = np.where(by_haircut(run) == (method == "haircut"), codes, -1)
    summed = np.empty((*run.shape, len(groups)))
    for block in blocks(run, trade_types):
        code = block.take(codes)
        per_unit = np.zeros((code.size, len(groups)))
        inside = np.flatnonzero(code >= 0)
        per_unit[inside, code.ravel()[inside]] = block.take(values).ravel()[inside]
        summed[block.days] = (block.gross if gross else block.net)(per_unit.reshape(*code.shape, len(groups)))
    return summed


@stage
def group_volatility(run: Run, groups: tuple[Group, ...], since: int = 0) -> Floats:
    """The standard deviation of each group's own profit over the VaR horizon, days × portfolios × groups.

    It comes from the first-order sensitivities of the simulated positions. Days before `since` are left at 0.
    """
    _require_grouped(run, groups, "all", CLEARED_TYPES)
    codes, roots = group_codes(run, groups), _covariance_roots(run, "ficc.allocation.lookback_days", since)
    volatility = np.zeros((*run.shape, len(groups)))

    def measure(block: Block, per_unit: Floats) -> tuple[slice, Floats]:
        independent = (per_unit[:, :, : roots.shape[1]] @ roots[block.days]).reshape(-1, roots.shape[1])
        summed = _split_by_group(block, block.take(codes).ravel(), len(groups)) @ independent
        return block.days, np.sqrt(np.einsum("ij,ij->i", summed, summed))

    tasks = (
        partial(measure, block, unit_exposures(run, block.days, block.securities, simulated_only=True))
        for block in blocks(run, label="Risk by asset group", since=since)
    )
    for days, own in in_threads(tasks, pays=is_wide(run)):
        volatility[days] = own.reshape(volatility[days].shape)
    return volatility


@stage
def unit_volatility(run: Run, window: str, since: int = 0) -> Floats:
    """The root mean square of each security's one-day return, days × securities; 0 where it is not held.

    Today's first-order sensitivities meet the factor moves of the days that the parameter `window` counts.
    Days before `since` are left at 0.
    """
    roots, values = _covariance_roots(run, window, since, 1), unit_values(run)
    volatility = np.zeros(values.shape)
    for block in blocks(run, label="Volatility by security", since=since):
        deltas = unit_exposures(run, block.days, block.securities, simulated_only=False)
        dollars = np.linalg.norm(deltas[:, :, : roots.shape[1]] @ roots[block.days], axis=2)
        volatility[block.days, block.securities] = ratio(dollars, np.nan_to_num(block.take(values)))
    return volatility


def _split_by_group(block: Block, codes: Ints, count: int) -> sparse.csr_array:
    """The block's quantities with one row for each day, portfolio and group."""
    net = block.quantities
    code = codes[net.indices]
    row = np.repeat(np.arange(net.shape[0], dtype=np.int32) * count, np.diff(net.indptr)) + np.maximum(
        code, 0
    )
    entries = (np.where(code >= 0, net.data, 0.0), (row, net.indices))
    return sparse.csr_array(entries, shape=(net.shape[0] * count, net.shape[1]))


@stage
def _covariance_roots(run: Run, window: str, since: int, horizon: int | None = None) -> Floats:
    """Days × factors × factors: a square root of the second moments of factor moves, by default the VaR's.

    The parameter `window` counts the days. Each factor's variance is taken over those on which it has data.
    Days before `since` are left at 0.
    """
    var_horizon = f"{run.division}.var.horizon_days"
    count = len(factor_model(run).factors)
    roots = np.zeros((len(run.days), count, count))
    for whole, rules in run.regimes(var_horizon, window):
        if whole.stop <= since:
            continue
        span = slice(max(whole.start, since), whole.stop)
        first = max(run.offset + span.start + 1 - rules[window], 0)
        moves = factor_moves(run, horizon or rules[var_horizon])[first : run.offset + span.stop]
        moves = np.vstack([np.full(moves.shape[1], np.nan), moves])
        filled = np.nan_to_num(moves)
        products = filled[:, :, None] * filled[:, None, :]
        for before, today in pairwise(products):  # a running sum, in a fraction of the time of `cumsum`
            today += before
        counts = np.cumsum(~np.isnan(moves), axis=0)
        stop = run.offset + 1 - first + np.arange(span.start, span.stop)
        start = np.maximum(stop - rules[window], 0)
        size = np.sqrt(np.maximum(counts[stop] - counts[start], 1))
        values, vectors = np.linalg.eigh(
            (products[stop] - products[start]) / size[:, :, None] / size[:, None, :]
        )
        roots[span] = vectors * np.sqrt(np.maximum(values, 0))[:, None, :]
    return roots
