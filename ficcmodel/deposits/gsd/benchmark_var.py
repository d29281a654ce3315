"""The two calculations that need no vendor sensitivities: the Margin Proxy and the filtered simulation.

Both see a position as benchmarks, as `benchmark_mapping` gives them. Positions under the haircut method are left
to it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ficcmodel.base.arrays import Days, Dollars, Flags, Floats, Ints
from ficcmodel.base.threads import in_threads
from ficcmodel.charges.common.filtered_simulation import ewma_volatility, filtered_returns
from ficcmodel.charges.margin_proxy import margin_proxy, tenor_distances
from ficcmodel.deposits.common.outages import proxy_days
from ficcmodel.deposits.gsd import benchmarks
from ficcmodel.deposits.gsd.benchmark_mapping import unit_benchmark_values
from ficcmodel.deposits.gsd.groups import POOLS, PRODUCTS, TREASURY, Product
from ficcmodel.engine.run import Run, stage
from ficcmodel.risk.rates.holdings import block_days, is_wide, numbered_block
from ficcmodel.risk.rates.scenarios import Windows, windows_over
from ficcmodel.risk.tail import TailFinder, tail_rank

_Outcome = tuple[Dollars, Ints, Floats]
"""One day, by portfolio: the loss, and the calendar row and filtered returns of its scenario."""


@dataclass(frozen=True, eq=False)
class FilteredVar:
    """Days × portfolios: the loss at the confidence level, and the day on which its scenario ended.

    `last_returns` is the last day's scenario, portfolios × points by product; empty if none was needed.
    """

    amount: Dollars
    scenario_date: Days
    last_returns: dict[Product, Floats]


def proxy_applies(run: Run) -> Flags:
    """A column: the days on which the Margin Proxy takes the model's place."""
    return np.asarray(proxy_days(run) | run.daily("gsd.margin_proxy.every_day"))


@stage
def proxy_by_product(run: Run) -> Dollars:
    """The Margin Proxy, days × portfolios × `PRODUCTS`. Products do not offset each other."""
    applies, amounts = proxy_applies(run), np.zeros((*run.shape, len(PRODUCTS)))
    correlation = run.daily("gsd.margin_proxy.correlation")
    multiplier = run.daily("gsd.margin_proxy.multiplier")
    for days, by_product in _exposures(run, applies[:, 0]):
        for product, exposure in by_product.items():
            haircuts = (benchmarks.estimate(run, benchmarks.tail_move, product) * multiplier)[days, None]
            amounts[days, :, PRODUCTS.index(product)] = margin_proxy(
                exposure, haircuts, correlation[days], proxy_distances(run, product, days)
            )
    return np.asarray(amounts * applies[..., None])


def proxy_distances(run: Run, product: Product, days: slice) -> Floats:
    """Between a product's benchmarks, days × 1 × points × points. Mortgage programs are all 1 apart."""
    ratio, exponent = (run.daily(f"gsd.margin_proxy.tenor_{name}")[days] for name in ("ratio", "exponent"))
    if product is POOLS:
        return np.ones((len(ratio), 1, 1, 1)) - np.eye(len(POOLS.points))
    return tenor_distances(np.array(product.points, dtype=float), ratio, exponent)


@stage
def filtered_var(run: Run) -> FilteredVar:
    """The filtered historical simulation, on the days when the Minimum Margin Amount is in force."""
    in_force, scale = (
        run.daily("gsd.minimum_margin.in_force")[:, 0],
        run.daily("what_if.volatility_multiplier"),
    )
    decay, largest = (run.daily(f"gsd.minimum_margin.{name}")[:, 0] for name in ("decay", "largest_scale"))
    horizon, confidence, rule = (
        run.daily(f"gsd.var.{name}")[:, 0].tolist()
        for name in ("horizon_days", "confidence", "quantile_rule")
    )
    loss, dates, offset = run.zeros(), np.full(run.shape, np.datetime64("NaT", "D")), run.offset
    last_returns: dict[Product, Floats] = {}

    def simulate(day: int, exposure: Dollars, returns: Floats, volatility: Floats, window: Ints) -> _Outcome:
        then, now = volatility.take(window - horizon[day], axis=1), volatility[:, [offset + day]]
        scenarios = filtered_returns(returns.take(window, axis=1), then, now, largest[day]).T
        level, scenario = _quantile(exposure, scenarios, confidence[day], rule[day])
        return level, window[scenario], scenarios[scenario]

    def tasks() -> Iterator[Callable[[], _Outcome]]:
        for days, by_product in _exposures(run, in_force):
            exposure = np.concatenate(list(by_product.values()), axis=-1)
            for day in days.start + np.flatnonzero(in_force[days]):
                window = _windows(run)[day].on(offset + day)
                window = window[_is_complete(run, horizon[day])[window]]
                history = _returns(run, horizon[day]), _volatility(run, float(decay[day]))
                yield partial(simulate, day, exposure[day - days.start], *history, window)

    outcomes = in_threads(tasks(), pays=is_wide(run))
    for day, (level, rows, returns) in zip(np.flatnonzero(in_force), outcomes, strict=True):
        loss[day], dates[day] = level, run.calendar[rows]
        if day == len(run.days) - 1:
            products = _products(run)
            ends = np.cumsum([len(product.points) for product in products])
            last_returns = dict(zip(products, np.split(scale[day] * returns, ends[:-1], axis=1), strict=True))
    return FilteredVar(np.maximum(loss, 0) * scale, dates, last_returns)


def last_values(run: Run) -> dict[Product, Dollars]:
    """Net value by benchmark on the run's last day, portfolios × points."""
    [(_, by_product)] = _exposures(run, np.arange(len(run.days)) == len(run.days) - 1)
    return {product: values[-1] for product, values in by_product.items()}


@stage
def _windows(run: Run) -> list[Windows]:
    """For each day, the VaR model's scenarios over the Minimum Margin Amount's own look-back."""
    by_day = []
    for days, rules in run.regimes("gsd.var.", "gsd.minimum_margin."):
        years, stressed = (
            rules[f"gsd.minimum_margin.{name}"] for name in ("lookback_years", "stressed_period")
        )
        by_day += [windows_over(run, rules, years, stressed=stressed)] * (days.stop - days.start)
    return by_day


def _quantile(exposure: Dollars, scenarios: Floats, confidence: float, rule: str) -> tuple[Dollars, Ints]:
    """Each portfolio's loss at the confidence level, and the scenario that holds it."""
    finder, every = TailFinder(scenarios), np.arange(len(scenarios))
    rank, weight = tail_rank(len(scenarios), confidence, rule)
    scenario = finder.find(exposure, every, rank)
    level = finder.loss(exposure, scenario)
    if weight:
        level += weight * (finder.loss(exposure, finder.find(exposure, every, rank + 1)) - level)
    return level, scenario


def _products(run: Run) -> list[Product]:
    return [product for product in PRODUCTS if benchmarks.holds(run, product)] or [TREASURY]


@stage
def _returns(run: Run, horizon: int) -> Floats:
    """Benchmarks × calendar, so that the arithmetic of a window runs along its long side."""
    columns = np.hstack([benchmarks.returns(run, product, horizon) for product in _products(run)])
    return np.ascontiguousarray(columns.T)


@stage
def _is_complete(run: Run, horizon: int) -> Flags:
    return np.asarray(~np.isnan(_returns(run, horizon)).any(axis=0))


@stage
def _volatility(run: Run, decay: float) -> Floats:
    return np.ascontiguousarray(ewma_volatility(_returns(run, 1).T, decay).T)


def _exposures(run: Run, needed: Flags) -> Iterator[tuple[slice, dict[Product, Dollars]]]:
    """Net value by benchmark, days × portfolios × points, on spans of days that cover those `needed`."""
    for number, days in enumerate(block_days(run)):
        if needed[days].any():
            yield days, _block_exposures(run, number)


@stage
def _block_exposures(run: Run, number: int) -> dict[Product, Dollars]:
    block = numbered_block(run, number)
    return {
        product: block.net(unit_benchmark_values(run, product, block.days, block.securities))
        for product in _products(run)
    }
