"""The workings of one ledger's volatility charge and MLA charge."""

from dataclasses import replace
from typing import cast

import numpy as np
import pandas as pd

from ficcmodel.base.wording import first_few
from ficcmodel.deposits.nscc import var_charge as charge
from ficcmodel.deposits.nscc.mla import separate_mla, workings
from ficcmodel.deposits.nscc.unquoted import concentrated_value, top_ups
from ficcmodel.deposits.portfolio_day import NOT_IN_FORCE, PortfolioDay, Workings
from ficcmodel.engine.explanation import Step
from ficcmodel.risk.equity.classification import FAMILY, HAIRCUT, MODELLED
from ficcmodel.risk.equity.exposure import bears_gap_risk, exposure, positions
from ficcmodel.risk.equity.holdings import Ledger
from ficcmodel.risk.equity.liquidity import GROUPS
from ficcmodel.risk.equity.prices import history
from ficcmodel.risk.equity.variance import EVEN, EXPONENTIAL, estimate_weights, portfolio_volatility

_DRIVERS_SHOWN = 3
_TERMS = {"short": "short-dated", "long": "long-dated"}
TITLES = {
    "micro": "Micro-capitalization stocks",
    "small": "Small capitalization stocks",
    "medium": "Medium capitalization stocks",
    "large": "Large capitalization stocks",
    "etp": "Exchange-traded products",
    "illiquid": "Illiquid Securities",
    "low_priced": "Low-priced illiquid or unmodelled securities",
    "no_history": "New, halted, delisted or seldom priced securities",
    "uit": "Unit investment trusts",
    "corporate": "Corporate bonds",
    "municipal": "Municipal bonds",
    "family_equity": "Family-issued equity",
    "family_debt": "Family-issued debt",
}


def title(bucket: str) -> str:
    """A bucket or an asset group in words."""
    kind, *details = bucket.split(".")
    return ", ".join([TITLES[kind], *(_TERMS.get(detail, detail.replace("_", " ")) for detail in details)])


def ledger_of(at: PortfolioDay) -> Ledger:
    """The ledger that is being explained."""
    return cast(Ledger, at.section)


def nscc_names(*names: str, under: str = "") -> tuple[str, ...]:
    """The full names of some of NSCC's parameters."""
    return tuple(f"nscc.{under}{name}" for name in names)


def volatility_charge(at: PortfolioDay) -> Workings:
    """One ledger's charge on modelled positions, and its haircuts."""
    parts = _modelled(at), at.step("haircut_charge"), at.step("family_issued_charge")
    return Workings(parts, combine="sum", formula="modelled + haircuts + Family-Issued")


def core_estimate(at: PortfolioDay) -> Workings:
    """The two estimates."""
    return Workings([_estimate(at, which) for which in (EXPONENTIAL, EVEN)], combine="max")


def bid_ask(at: PortfolioDay) -> Workings:
    """Gross value by capitalization group."""
    gross = charge.gross_of(at.run, ledger_of(at), MODELLED)[at.day, at.portfolio]
    groups = [
        Step(title(name), value, "gross value", "", nscc_names(f"bid_ask.{charge.BID_ASK_GROUP[name]}"))
        for name, value in zip(MODELLED, gross.tolist(), strict=True)
        if value
    ]
    return Workings(groups, nscc_names("bid_ask.in_force"))


def margin_floor(at: PortfolioDay) -> Workings:
    """Long and short value."""
    values = exposure(at.run, ledger_of(at))
    sides = Step("Long value", at(values.long)), Step("Short value", at(values.short))
    return Workings(sides, nscc_names("in_force", "directional", "balanced", under="margin_floor."))


def haircut_charge(at: PortfolioDay) -> Workings:
    """Gross value times haircut, by kind of security."""
    return _haircuts(at, HAIRCUT)


def family_issued_charge(at: PortfolioDay) -> Workings:
    """Long value times its rate, for equity and for debt."""
    return _haircuts(at, FAMILY)


def _held(at: PortfolioDay, buckets: tuple[str, ...]) -> pd.DataFrame:
    held = positions(at.run, ledger_of(at), at.day, at.portfolio)
    return held[held["bucket"].isin(buckets)]


def _modelled(at: PortfolioDay) -> Step:
    core, spread, floor, gap = map(at.step, ("var_model", "bid_ask", "var_floor", "gap_risk_charge"))
    total, clause = round(core.value + spread.value, 2), core.rule
    estimate = Step("Core estimate with bid-ask", total, "core + bid-ask", clause, (), (core, spread), "sum")
    if not at.rules["nscc.gap_risk.additive.in_force"]:
        return _highest("Charge on modelled positions", clause, (estimate, floor, gap))
    parts = _highest("Higher of core estimate and floor", clause, (estimate, floor)), gap
    amount = at(charge.modelled(at.run, ledger_of(at)))
    return Step("Charge on modelled positions", amount, "higher + gap risk", clause, (), parts, "sum")


def _highest(label: str, clause: str, rivals: tuple[Step, ...]) -> Step:
    best = max(rivals, key=lambda step: step.value)
    note = f"Binding: {best.label}" if best.value else ""
    return Step(label, best.value, "the highest of these", clause, (), rivals, "max", note)


def _estimate(at: PortfolioDay, which: int) -> Step:
    ledger, held = ledger_of(at), _held(at, MODELLED)
    run, label = at.run, "Evenly weighted VaR" if which == EVEN else "Exponentially weighted VaR"
    if which == EVEN and not at.rules["nscc.var.even_weighted.in_force"]:
        return Step(label, 0.0, parameters=("nscc.var.even_weighted.in_force",), note=NOT_IN_FORCE)
    weights, returns = estimate_weights(at.rules, which), history(run).returns
    stop = len(returns) - len(run.days) + at.day + 1
    profits = returns[stop - len(weights) : stop, held["column"].to_numpy()] * held["value"].to_numpy()
    shares, note = (weights * profits.sum(axis=1)) @ profits, ""
    if shares.sum() > 0:
        largest = np.argsort(-shares, kind="stable")[:_DRIVERS_SHOWN]
        percent = np.rint(100 * shares / shares.sum())
        shown = [i for i in largest if percent[i] > 0] or largest[:1]
        note = "Shares of variance: " + ", ".join(f"{held.index[i]} {percent[i]:.0f}%" for i in shown)
        if shares[shown].sum() > 1.005 * shares.sum():
            note += "; hedges have negative shares"
    names = ("nscc.var.lookback_days",) if which == EVEN else ("nscc.var.lookback_days", "nscc.var.decay")
    deviation = at(portfolio_volatility(run, ledger)[..., which])
    tail = ("nscc.var.confidence", "nscc.var.degrees_of_freedom")
    inputs = (
        Step(
            "One-day standard deviation", deviation, "sqrt(Σ weight × profit²)", parameters=names, note=note
        ),
        Step(
            "Tail factor",
            float(charge.tail_factor(run)[at.day, 0]),
            "Student t quantile",
            "",
            tail,
            unit="number",
        ),
    )
    amount = at(charge.estimate(run, ledger, which))
    return Step(label, amount, "tail factor × σ × sqrt(horizon)", "", ("nscc.var.horizon_days",), inputs)


def gap_risk(at: PortfolioDay) -> Workings:
    """The largest non-diversified positions, and their share of the ledger."""
    additive, held = at.rules["nscc.gap_risk.additive.in_force"], _held(at, MODELLED)
    gross = at(charge.gross_value(at.run, ledger_of(at)))
    largest = held[bears_gap_risk(at.run)[held["column"].to_numpy()]]["value"].head(1 + additive)
    inputs = [
        Step(f"{name}, {'long' if value > 0 else 'short'}", abs(value), parameters=(f"nscc.gap_risk.{rank}",))
        for (name, value), rank in zip(largest.items(), ("largest", "second"), strict=False)
    ]
    share = float(largest.abs().sum() / gross) if gross else 0.0
    formula = f"{'their' if len(largest) > 1 else 'its'} value / the account's gross value"
    if unquoted := at(concentrated_value(at.run, ledger_of(at))):
        inputs.append(Step("Stocks that lack prices", unquoted))
        share, formula = share + unquoted / gross, "the values above / the account's gross value"
    inputs.append(Step("Concentration", share, formula, unit="fraction"))
    names = nscc_names("in_force", "threshold", "additive.in_force", under="gap_risk.")
    alone = "haircut on the largest non-diversified position, if concentrated"
    return Workings(inputs, names, formula=None if additive else alone)


def _haircuts(at: PortfolioDay, names: tuple[str, ...]) -> Workings:
    ledger, held = ledger_of(at), _held(at, names)
    amounts = charge.haircuts_by_bucket(at.run, ledger, names)[at.day, at.portfolio]
    values = charge.gross_of(at.run, ledger, names)[at.day, at.portfolio]
    added = dict(zip(HAIRCUT, top_ups(at.run, ledger)[at.day, at.portfolio], strict=True))
    raised = " + ${:,.2f}, which brings stocks that lack prices up to the model's rate at their last price"
    parts = tuple(
        Step(
            title(name),
            float(amount),
            "gross value × haircut" + (raised.format(added[name]) if added.get(name) else ""),
            parameters=(f"nscc.haircut.{name}",),
            children=(Step("Gross value", float(value), note=first_few(held.index[held["bucket"] == name])),),
        )
        for name, amount, value in zip(names, amounts, values, strict=True)
        if value
    )
    return Workings(parts, combine="sum")


def mla_charge(at: PortfolioDay) -> Workings:
    """One ledger's MLA charge on its own."""
    ledger = ledger_of(at)
    working, cell, parts = workings(at.run, ledger), (at.day, at.portfolio), []
    for place in np.flatnonzero(working.costs[cell]):
        names = ("nscc.mla.coefficient", "nscc.mla.participation", "nscc.mla.volume_lookback_days")
        cost = Step(
            "Impact cost", float(working.costs[cell][place]), "Σ k × σ × V × sqrt(V / (p × ADV))", "", names
        )
        if GROUPS[place] == "etp" and np.isnan(working.etf_create_redeem[cell]):
            cost = replace(cost, note="Baseline calculation: no create/redeem calculation is available")
        elif GROUPS[place] == "etp":
            routes = (
                replace(cost, label="Baseline", value=at(working.etf_baseline)),
                Step(
                    "Create/redeem",
                    at(working.etf_create_redeem),
                    "added cost of the constituents + haircut × value decomposed",
                    parameters=("nscc.mla.create_redeem.haircut",),
                ),
            )
            cost = Step(cost.label, cost.value, "the smaller of these", children=routes)
        portion = Step(
            "One-day share",
            float(working.portions[cell][place]),
            "its share of the volatility charge / sqrt(horizon)",
        )
        formula = "proportion × max(cost − threshold × share, 0)"
        if not working.charges[cell][place] and not cost.children:
            note = f"Within the threshold: cost ${cost.value:,.0f}, one-day share ${portion.value:,.0f}"
            parts.append(Step(title(GROUPS[place]), 0.0, formula, note=note))
            continue
        parts.append(
            Step(title(GROUPS[place]), float(working.charges[cell][place]), formula, children=(cost, portion))
        )
    names = ("nscc.mla.scaling.start_ratio", "nscc.mla.scaling.exponent", "nscc.mla.scaling.minimum")
    parts.append(Step("Scaling factor", at(working.factor), parameters=names, unit="number"))
    applied, own = (
        nscc_names("in_force", "threshold", "proportion", under="mla."),
        separate_mla(at.run, ledger),
    )
    return Workings(parts, applied, formula="scaling factor × Σ groups", amounts=own)
