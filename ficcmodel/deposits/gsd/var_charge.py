"""GSD's VaR Charge (Rule 1): the volatility calculation, or the VaR Floor where that is higher."""

import numpy as np

from ficcmodel.base.arrays import Dollars, Floats, cents
from ficcmodel.charges import var_charge as var_charge_rule
from ficcmodel.charges import var_floor as var_floor_rule
from ficcmodel.charges.bid_ask import bid_ask_charge
from ficcmodel.charges.minimum_margin_amount import minimum_margin_amount as minimum_margin
from ficcmodel.charges.var_floor import percentage_amount
from ficcmodel.deposits.common.outages import var_on_available_data
from ficcmodel.deposits.gsd import benchmark_var, benchmarks
from ficcmodel.deposits.gsd.groups import FLOOR_BUCKETS, POOLS, bid_ask_group, groups_of
from ficcmodel.deposits.gsd.haircuts import haircut_charge
from ficcmodel.deposits.gsd.repo import repo_interest_volatility
from ficcmodel.engine.run import Run, stage
from ficcmodel.risk.rates import stages as ficc


@stage
def gross_market_value(run: Run) -> Dollars:
    """Long plus short market value, after netting each security."""
    return cents(bucket_values(run).sum(axis=-1))


@stage
def var_charge(run: Run) -> Dollars:
    """The VaR Charge."""
    return var_charge_rule.var_charge(volatility_calculation(run), var_floor(run))


@stage
def volatility_calculation(run: Run) -> Dollars:
    """The model's VaR, or in an outage the Margin Proxy, with haircuts, repo interest and bid-ask."""
    core = np.where(benchmark_var.proxy_applies(run), margin_proxy(run), var_model(run))
    return cents(core + haircut_charge(run) + repo_interest_volatility(run) + bid_ask(run))


@stage
def var_model(run: Run) -> Dollars:
    """Historical simulation on sensitivities, before haircuts, bid-ask and floors."""
    return cents(var_on_available_data(run))


@stage
def margin_proxy(run: Run) -> Dollars:
    """What stands in for `var_model` in an outage; 0 on other days."""
    return cents(cents(benchmark_var.proxy_by_product(run)).sum(axis=-1))


@stage
def bid_ask(run: Run) -> Dollars:
    """The bid-ask spread risk charge."""
    charge = bid_ask_charge(bucket_values(run), bid_ask_rates(run)[:, None, :])
    return cents(charge * run.daily("gsd.bid_ask.in_force"))


@stage
def var_floor(run: Run) -> Dollars:
    """The VaR Floor."""
    return var_floor_rule.var_floor(var_floor_percentage_amount(run), minimum_margin_amount(run))


@stage
def var_floor_percentage_amount(run: Run) -> Dollars:
    """Market value times a percentage, by product and remaining maturity."""
    amount = percentage_amount(floor_values(run), floor_percentages(run)[:, None, :])
    return cents(amount * run.daily("gsd.var_floor.in_force"))


@stage
def minimum_margin_amount(run: Run) -> Dollars:
    """Filtered historical simulation on benchmarks, with haircuts, repo interest and bid-ask."""
    simulated = cents(benchmark_var.filtered_var(run).amount)
    amount = minimum_margin(simulated, haircut_charge(run), repo_interest_volatility(run), bid_ask(run))
    return cents(amount * run.daily("gsd.minimum_margin.in_force"))


def bucket_values(run: Run) -> Dollars:
    """Gross market value, days × portfolios × `FLOOR_BUCKETS`."""
    return ficc.net_or_gross(run, groups_of(FLOOR_BUCKETS), np.True_)


def floor_values(run: Run) -> Dollars:
    """What the floor percentages multiply, days × portfolios × `FLOOR_BUCKETS`."""
    return ficc.net_or_gross(run, groups_of(FLOOR_BUCKETS), run.daily("gsd.var_floor.base") == "gross")


@stage
def floor_percentages(run: Run) -> Floats:
    """Days × `FLOOR_BUCKETS`. Pools, which come last, have a fixed percentage."""
    bonds = tuple(bucket for bucket in FLOOR_BUCKETS if bucket.product is not POOLS)
    volatility = benchmarks.by_bucket(run, benchmarks.minimum_volatility, bonds)
    fixed = run.daily("gsd.var_floor.mortgage_percentage")
    return np.hstack([run.daily("gsd.var_floor.fraction") * volatility, fixed])


@stage
def bid_ask_rates(run: Run) -> Floats:
    """Days × `FLOOR_BUCKETS`."""
    return np.hstack([run.daily(f"gsd.bid_ask.{bid_ask_group(bucket)}") for bucket in FLOOR_BUCKETS])
