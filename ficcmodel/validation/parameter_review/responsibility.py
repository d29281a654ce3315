"""Which holdings each loss is put down to, so that a parameter is judged only on the risk that it is set to cover.

A book divides into classes of holdings, each with its own part of the VaR Charge: one for each haircut that has a rate
of its own, and `model` for the rest. A day's loss belongs to the class whose loss passes its part by the most.
"""

from dataclasses import dataclass

import numpy as np

from ficcmodel.base.arrays import Dollars, Flags, Ints
from ficcmodel.deposits.division import volatility_charge
from ficcmodel.deposits.gsd import haircuts
from ficcmodel.deposits.gsd.groups import FLOOR_BUCKETS, HAIRCUT_BUCKETS, POOLS
from ficcmodel.deposits.gsd.var_charge import bucket_values
from ficcmodel.deposits.nscc.var_charge import haircuts_by_bucket
from ficcmodel.engine.run import Run, stage
from ficcmodel.pricing.floaters import index_rate
from ficcmodel.risk.equity import holdings as listed
from ficcmodel.risk.equity.classification import BUCKETS, FAMILY, HAIRCUT, MODELLED
from ficcmodel.risk.equity.exposure import exposure, position_buckets
from ficcmodel.risk.equity.view import unit_profits
from ficcmodel.risk.rates import curves
from ficcmodel.risk.rates.groups import group_values
from ficcmodel.risk.rates.holdings import blocks
from ficcmodel.risk.rates.valuation import unit_pnl
from ficcmodel.validation.backtest import liquidation_pnl, observed

MODEL = "model"
_GSD = ("floaters", "other_haircuts")
_IN_GSD_CLASS = np.array(
    [[bucket.name == "frn", bucket.name != "frn"] for bucket in HAIRCUT_BUCKETS], dtype=float
)
_IS_POOL = np.array([bucket.product is POOLS for bucket in FLOOR_BUCKETS])
_WORDS = {
    MODEL: "the positions that the VaR model covers",
    "pools": "books made up mainly of mortgage pools",
    "floaters": "floating-rate notes",
    "haircuts": "bills and the other securities that take a haircut",
}


@dataclass(frozen=True, eq=False)
class Responsibility:
    """What one parameter answers for.

    holders: the portfolios that hold its class on some day tested. losses: days × portfolios, true where a loss belongs
    to that class. interest: the dollars of that loss which are interest on a short position; None outside GSD's
    haircuts.
    """

    words: str
    holders: Flags
    losses: Flags
    interest: Dollars | None = None


def responsibility(run: Run, holdings: str = MODEL) -> Responsibility:
    """That of a parameter which covers `holdings`: a class, GSD's `haircuts` for all of them, or its `pools`."""
    names, blamed, held = _classes(run)
    classes = {"haircuts": _GSD, "pools": (MODEL,)}.get(holdings, (holdings,))
    own = np.isin(names, classes)
    losses, holders = own[blamed], np.asarray(held[:, own].any(axis=1))
    if holdings == "pools":
        gross = bucket_values(run)
        mainly = gross @ _IS_POOL > gross @ ~_IS_POOL
        losses, holders = losses & mainly, np.asarray((mainly & observed(run)).any(axis=0))
    interest = _interest_lost(run) @ own[:-1] if set(classes) <= set(_GSD) else None
    return Responsibility(
        _WORDS.get(holdings, "the securities that take this haircut"), holders, losses, interest
    )


@stage
def _classes(run: Run) -> tuple[tuple[str, ...], Ints, Flags]:
    """The classes, `model` last; that of each loss, days × portfolios; and those held, portfolios × classes."""
    seen = observed(run)
    if run.division == "mbsd":
        return (MODEL,), np.zeros(run.shape, np.int8), np.asarray(seen.any(axis=0))[:, None]
    names, charge, pnl, gross = (_gsd if run.division == "gsd" else _nscc)(run)
    rest = -(liquidation_pnl(run) - pnl.sum(axis=-1)) - (volatility_charge(run) - charge.sum(axis=-1))
    beyond = np.where(gross[..., :-1] > 0, -pnl - charge, -np.inf)
    blamed = np.where(rest >= beyond.max(axis=-1), len(names), beyond.argmax(axis=-1)).astype(np.int8)
    held = np.asarray(((gross > 0) & seen[..., None]).any(axis=0))
    # A matched repo book holds nothing net, and the model still answers for its loss.
    held[:, -1] |= (seen & (gross.sum(axis=-1) == 0)).any(axis=0)
    return (
        (*names, MODEL),
        np.where(held[:, -1] | (blamed < len(names)), blamed, beyond.argmax(axis=-1)),
        held,
    )


_Parts = tuple[tuple[str, ...], Dollars, Dollars, Dollars]
"""The haircut classes; their charge and profit, days × portfolios × classes; and gross value, with `model` last."""


def _gsd(run: Run) -> _Parts:
    values = haircuts.haircut_values(run)
    charge = values * haircuts.marginal_rates(run, values, slice(None)) @ _IN_GSD_CLASS
    groups = tuple(bucket.group for bucket in HAIRCUT_BUCKETS)
    gross = group_values(run, groups, method="haircut").gross @ _IN_GSD_CLASS
    modelled = np.round(bucket_values(run).sum(axis=-1) - gross.sum(axis=-1))
    return _GSD, charge, _gsd_pnl(run), np.dstack([gross, modelled])


@stage
def _gsd_pnl(run: Run) -> Dollars:
    codes, pnl = haircuts.bucket_codes(run), np.zeros((*run.shape, len(_GSD)))
    per_unit = np.zeros(codes.shape)
    for span, rules in run.regimes("backtest.horizon_days"):
        per_unit[span] = np.nan_to_num(unit_pnl(run, rules["backtest.horizon_days"])[span])
    for block in blocks(run):
        code = block.take(codes)
        pnl[block.days] = block.net((block.take(per_unit) * (code >= 0))[..., None] * _IN_GSD_CLASS[code])
    return pnl


@stage
def _interest_lost(run: Run) -> Dollars:
    """Net short value × the three-month bill rate × calendar days / 360; days × portfolios × GSD's haircut classes."""
    groups = tuple(bucket.group for bucket in HAIRCUT_BUCKETS)
    rows = run.offset + np.arange(len(run.days))
    closed = run.calendar[np.minimum(rows + run.daily("backtest.horizon_days")[:, 0], len(run.calendar) - 1)]
    accrual = index_rate(curves.zero_rates(run))[rows] * (closed - run.days).astype(int) / 360
    return np.asarray(
        -group_values(run, groups, method="haircut").net @ _IN_GSD_CLASS * accrual[:, None, None]
    )


def _nscc(run: Run) -> _Parts:
    names = (*HAIRCUT, *FAMILY)
    ledgers = [ledger for ledger in listed.LEDGERS if len(listed.netted(run, ledger).quantity)] or ["cns"]
    charge = np.sum([haircuts_by_bucket(run, ledger, names) for ledger in ledgers], axis=0)
    gross, modelled = np.sum([exposure(run, ledger).gross for ledger in ledgers], axis=0), len(MODELLED)
    gross = np.dstack([gross[..., modelled:], gross[..., :modelled].sum(axis=-1)])
    return names, charge, _nscc_pnl(run), gross


@stage
def _nscc_pnl(run: Run) -> Dollars:
    pnl, per_unit = np.zeros((*run.shape, len(BUCKETS) - len(MODELLED))), np.nan_to_num(unit_profits(run))
    for ledger in listed.LEDGERS:
        for block in listed.blocks(run, listed.netted(run, ledger)):
            profits, bucket = block.quantity * block.take(per_unit), position_buckets(run, ledger, block)
            pnl[block.days] += block.by_group(profits, bucket, len(BUCKETS))[..., len(MODELLED) :]
    return pnl
