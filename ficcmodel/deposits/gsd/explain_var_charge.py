"""The workings of GSD's VaR Charge and of its parts."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from ficcmodel.deposits.common.explain import var_model_step
from ficcmodel.deposits.common.outages import outage_note
from ficcmodel.deposits.gsd import benchmark_var, haircuts, repo
from ficcmodel.deposits.gsd import var_charge as var
from ficcmodel.deposits.gsd.groups import (
    BID_ASK_TITLES,
    FLOOR_BUCKETS,
    HAIRCUT_BUCKETS,
    POOLS,
    PRODUCTS,
    bid_ask_group,
)
from ficcmodel.deposits.portfolio_day import PortfolioDay, Workings
from ficcmodel.engine.explanation import Step, fraction, product, to_cent

_ADDITIONS = "haircut_charge", "repo_interest_volatility", "bid_ask"


def var_charge(at: PortfolioDay) -> Workings:
    """The volatility calculation beside the floor, and which of them binds."""
    on_proxy = at(benchmark_var.proxy_applies(at.run))
    core = at.step("margin_proxy") if on_proxy else var_model_step(at.run, at.day, at.portfolio)
    volatility = Step(
        "Volatility calculation",
        at(var.volatility_calculation(at.run)),
        f"{'Margin Proxy' if on_proxy else 'simulation'} + haircuts + repo interest + bid-ask",
        'GSD Rule 1, "VaR Charge"',
        children=(core, *map(at.step, _ADDITIONS)),
        combine="sum",
    )
    floor = at.step("var_floor")
    binding = max(floor.children, key=lambda step: step.value)
    note = f"The floor binds: {binding.label}" if floor.value > volatility.value else "No floor binds"
    return Workings((volatility, floor), combine="max", note=note)


def var_floor(at: PortfolioDay) -> Workings:
    """The two floor amounts."""
    return Workings(map(at.step, ("var_floor_percentage_amount", "minimum_margin_amount")), combine="max")


def margin_proxy(at: PortfolioDay) -> Workings:
    """One amount a product."""
    amounts = benchmark_var.proxy_by_product(at.run)[at.day, at.portfolio]
    parts = [
        Step(f"{kind.title} benchmarks", to_cent(amount), "sqrt(x'Cx)")
        for kind, amount in zip(PRODUCTS, amounts, strict=True)
        if amount
    ]
    own = "correlation", "tenor_ratio", "tenor_exponent", "multiplier"
    names = *(f"gsd.margin_proxy.{name}" for name in own), "gsd.haircut.lookback_years"
    note = outage_note(at.run, at.day) or "Used on every day of this run"
    return Workings(parts, names, combine="sum", note=note)


def haircut_charge(at: PortfolioDay) -> Workings:
    """Value times haircut by bucket, and the correlations that combine them."""
    formula = "Σ gross value × haircut, by bucket" if at(haircuts.is_gross(at.run)) else None
    return Workings(_haircuts(at), ("gsd.haircut.base",), combine="sum", formula=formula)


def repo_interest_volatility(at: PortfolioDay) -> Workings:
    """Interest position times rate move, by term."""
    return Workings(_repo(at), combine="sum")


def bid_ask(at: PortfolioDay) -> Workings:
    """Gross value times its rate, by risk group."""
    return Workings(_bid_ask(at), combine="sum")


def percentage_amount(at: PortfolioDay) -> Workings:
    """Value times percentage, by product and maturity."""
    return Workings(_floor_groups(at), ("gsd.var_floor.base",), combine="sum")


def minimum_margin_amount(at: PortfolioDay) -> Workings:
    """The filtered simulation and its additions."""
    return Workings(_minimum_margin(at), combine="sum")


def _value(at: PortfolioDay, base: str, amount: float) -> Step:
    return Step(f"{at.rules[base].capitalize()} value", abs(float(amount)))


def _haircuts(at: PortfolioDay) -> Iterator[Step]:
    today = slice(at.day, at.day + 1)
    values = haircuts.haircut_values(at.run)[today, [at.portfolio]]
    held = np.flatnonzero(values)
    offset = held[haircuts.HAS_INDEX[held] & (not at(haircuts.is_gross(at.run)))]
    if len(offset) > 1:
        amounts = [_bucket_haircut(at, column, values[0, 0, column]) for column in offset]
        combined = haircuts.charge_on(at.run, values * haircuts.HAS_INDEX, today).item()
        inputs = (*amounts, *(_correlation(at, *pair) for pair in combinations(offset, 2)))
        yield Step(
            "Maturity buckets", to_cent(combined), "sqrt(h'Ch), h = net value × haircut", children=inputs
        )
        held = np.setdiff1d(held, offset)
    yield from (_bucket_haircut(at, int(column), abs(values[0, 0, column])) for column in held)


def _bucket_haircut(at: PortfolioDay, column: int, value: float) -> Step:
    bucket = HAIRCUT_BUCKETS[column]
    names: tuple[str, ...] = (bucket.set_rate or "gsd.haircut.lookback_years", "gsd.haircut.multiplier")
    if bucket.unmodelled:
        names += ("gsd.haircut.unmodelled_multiplier",)
    note = "" if bucket.set_rate else f"From the tail move of its index: {bucket.benchmark}"
    rate = fraction("Haircut", haircuts.haircut_rates(at.run)[at.day, column], note, names)
    return product(
        bucket.title, Step(f"{at.rules['gsd.haircut.base'].capitalize()} value", float(value)), rate
    )


def _correlation(at: PortfolioDay, first: int, second: int) -> Step:
    pair = HAIRCUT_BUCKETS[first], HAIRCUT_BUCKETS[second]
    names = ("gsd.haircut.short_buckets_correlated",) if pair[0].short or pair[1].short else ()
    label = f"Correlation ({pair[0].title}; {pair[1].title})"
    return Step(
        label, float(haircuts.correlations(at.run)[at.day, first, second]), parameters=names, unit="number"
    )


def _repo(at: PortfolioDay) -> Iterator[Step]:
    positions = repo.interest_positions(at.run)[at.day, at.portfolio]
    for term, position, move in zip(repo.TERMS, positions, repo.rate_moves(at.run)[at.day], strict=True):
        if position:
            base = Step("Interest position", abs(float(position)), "|net start cash × days left / 360|")
            rate = fraction("Rate move", move, parameters=(f"gsd.repo_interest.move.{term}",))
            yield product(f"{term.capitalize()}-term repos", base, rate)


def _bid_ask(at: PortfolioDay) -> Iterator[Step]:
    gross = var.bucket_values(at.run)[at.day, at.portfolio]
    groups = np.array([bid_ask_group(bucket) for bucket in FLOOR_BUCKETS])
    for group, title in BID_ASK_TITLES.items():
        if value := float(gross[groups == group].sum()):
            name = f"gsd.bid_ask.{group}"
            rate = fraction("Basis point charge", at.rules[name], parameters=(name,))
            yield product(title, Step("Gross value", value), rate)


def _floor_groups(at: PortfolioDay) -> Iterator[Step]:
    values, rates = var.floor_values(at.run)[at.day, at.portfolio], var.floor_percentages(at.run)
    for bucket, value, rate in zip(FLOOR_BUCKETS, values, rates[at.day], strict=True):
        if value:
            note = f"A fraction of the {bucket.benchmark} benchmark's minimum volatility"
            percentage = fraction("Percentage", rate, note, ("gsd.var_floor.fraction",))
            if bucket.product is POOLS:
                percentage = fraction("Percentage", rate, parameters=("gsd.var_floor.mortgage_percentage",))
            yield product(bucket.title, _value(at, "gsd.var_floor.base", value), percentage)


def _minimum_margin(at: PortfolioDay) -> Iterator[Step]:
    result = benchmark_var.filtered_var(at.run)
    amount = to_cent(at(result.amount))
    yield Step(
        "Filtered simulation",
        amount,
        "loss at the confidence level, from benchmark returns rescaled to today's volatility",
        parameters=tuple(
            f"gsd.minimum_margin.{name}"
            for name in ("decay", "lookback_years", "stressed_period", "largest_scale")
        ),
        note=f"Scenario: the move to {result.scenario_date[at.day, at.portfolio]}" if amount else "",
    )
    yield from (
        replace(at.figure(column), formula="as in the volatility calculation") for column in _ADDITIONS
    )
