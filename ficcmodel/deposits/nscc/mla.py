"""The MLA charge: Procedure XV, Sections I.(A)(1)(g) and (2)(f), and footnote 1 of Rule 56, Section 12(c)."""

from dataclasses import dataclass

import numpy as np

from ficcmodel.base.arrays import Dollars, Floats, cents, ratio
from ficcmodel.charges import mla
from ficcmodel.charges.mla import mla_with_sfts
from ficcmodel.deposits.common.volumes import note_doubtful_volume, observed_volume
from ficcmodel.deposits.nscc import var_charge as charge
from ficcmodel.deposits.nscc.ledgers import by_ledger
from ficcmodel.deposits.nscc.terms import holds
from ficcmodel.engine.run import Run, stage
from ficcmodel.risk.equity.baskets import baskets
from ficcmodel.risk.equity.classification import BUCKETS, HAIRCUT, MODELLED, buckets, note_securities
from ficcmodel.risk.equity.exposure import exposure
from ficcmodel.risk.equity.holdings import Ledger, netted
from ficcmodel.risk.equity.liquidity import ETP, GROUP_OF, GROUPS, gross_risk, impact

_IN_GROUP = np.array([[GROUP_OF.get(bucket) == group for group in GROUPS] for bucket in BUCKETS], dtype=float)
_ETP_GROUP = GROUPS.index("etp")


@dataclass(frozen=True)
class LedgerCosts:
    """costs, portions (one day's share of the volatility charge), charges: days × portfolios × `GROUPS`.

    etf_baseline, etf_create_redeem: the two costs of ETFs; the second is NaN where it is not calculated.
    """

    costs: Dollars
    portions: Dollars
    charges: Dollars
    etf_baseline: Dollars
    etf_create_redeem: Dollars
    factor: Floats


def _bucket_volatility(run: Run) -> Floats:
    """What multiplies each bucket's sums, days × 1 × `BUCKETS`. A haircut implies a one-day volatility."""
    scale = np.zeros((len(run.days), 1, len(BUCKETS)))
    scale[..., : len(MODELLED)] = run.daily("what_if.volatility_multiplier")[..., None]
    deviations = charge.tail_factor(run) * np.sqrt(run.daily("nscc.var.horizon_days"))
    implied = ratio(charge.daily_rates(run, "nscc.haircut", HAIRCUT), deviations[..., None])
    scale[..., len(MODELLED) : len(MODELLED) + len(HAIRCUT)] = implied
    return scale


def group_volumes(run: Run) -> Floats:
    """The `volumes` table's average for each asset group, days × 1 × `GROUPS`; NaN where it has none."""
    for group in GROUPS:
        note_doubtful_volume(run, group, f"nscc.mla.default_volume.{group}", either_way=False)
    return np.stack([observed_volume(run, group) for group in GROUPS], axis=-1)[:, None]


def _costs(run: Run, ledger: Ledger) -> tuple[Dollars, Dollars]:
    """Baseline impact costs by group, and the create/redeem cost of ETFs.

    A group's cost is the sum over its securities, each against its own volume. If the `volumes` table
    gives the group's volume, the group's gross value is costed against that instead.
    """
    sizes, volatility, given = impact(run, ledger), _bucket_volatility(run), group_volumes(run)
    k, p, more = (
        run.daily(name)[..., None]
        for name in ("nscc.mla.coefficient", "nscc.mla.participation", "what_if.volume_multiplier")
    )
    per_unit = mla.impact_cost(np.ones(1), more, volatility, k, p)
    costs, redeemed = (sizes.baseline * per_unit) @ _IN_GROUP, (sizes.redeemed * per_unit) @ _IN_GROUP
    others = costs.sum(axis=-1) - costs[..., _ETP_GROUP]
    added = np.maximum(redeemed.sum(axis=-1) - redeemed[..., _ETP_GROUP] - others, 0.0)
    fee = run.daily("nscc.mla.create_redeem.haircut") * sizes.redeemed_value
    available = (sizes.redeemed_value > 0) & run.daily("nscc.mla.create_redeem.in_force")
    if not np.isnan(given).all():
        gross = exposure(run, ledger).gross @ _IN_GROUP
        mean_volatility = ratio((gross_risk(run, ledger) * volatility) @ _IN_GROUP, gross)
        costs = np.where(np.isnan(given), costs, mla.impact_cost(gross, given * more, mean_volatility, k, p))
    return costs, np.where(available, added + redeemed[..., _ETP_GROUP] + fee, np.nan)


def _portions(run: Run, ledger: Ledger) -> Dollars:
    """Each group's haircuts, or its share by gross value of the modelled charge, scaled to one day."""
    allocated, gross = np.zeros((*run.shape, len(BUCKETS))), charge.gross_of(run, ledger, MODELLED)
    shares = ratio(gross, gross.sum(axis=-1, keepdims=True))
    allocated[..., : len(MODELLED)] = charge.modelled(run, ledger)[..., None] * shares
    allocated[..., len(MODELLED) : len(MODELLED) + len(HAIRCUT)] = charge.haircuts_by_bucket(
        run, ledger, HAIRCUT
    )
    return mla.one_day_portion(allocated @ _IN_GROUP, run.daily("nscc.var.horizon_days")[..., None])


def workings(run: Run, ledger: Ledger) -> LedgerCosts:
    """The working of one ledger's MLA charge."""
    (costs, create_redeem), portions = _costs(run, ledger), _portions(run, ledger)
    baseline = costs[..., _ETP_GROUP].copy()
    costs[..., _ETP_GROUP] = np.fmin(baseline, create_redeem)
    threshold, proportion = (run.daily(f"nscc.mla.{name}")[..., None] for name in ("threshold", "proportion"))
    schedule = [run.daily(f"nscc.mla.scaling.{name}") for name in ("start_ratio", "exponent", "minimum")]
    factor = mla.scaling_factor(costs.sum(axis=-1), portions.sum(axis=-1), *schedule)
    charges = mla.group_charge(costs, portions, threshold, proportion)
    return LedgerCosts(costs, portions, charges, baseline, create_redeem, factor)


@stage
def separate_mla(run: Run, ledger: Ledger) -> Dollars:
    """The MLA charge of one ledger on its own."""
    if not (run.daily("nscc.mla.in_force").any() and len(netted(run, ledger).quantity)):
        return run.zeros()
    working = workings(run, ledger)
    return cents(mla.mla_charge(working.charges, working.factor) * run.daily("nscc.mla.in_force"))


@stage
def holds_both(run: Run) -> np.typing.NDArray[np.bool_]:
    """Whether a portfolio has SFT Positions and CNS or Balance Order positions too."""
    return holds(run, "sft") & (holds(run, "cns") | holds(run, "balance_order"))


def _note_baseline_etfs(run: Run) -> None:
    known = baskets(run)
    undecomposed = (buckets(run) == ETP) & (known.in_use < 0) & run.daily("nscc.mla.create_redeem.in_force")
    for which, code, cause in (
        (~known.doubted, "no_basket", "missing"),
        (known.doubted, "unreliable_basket", "unreliable"),
    ):
        text = f"the MLA charge uses the baseline calculation for ETFs whose basket is {cause}"
        note_securities(
            run, undecomposed & which, code, text, "Supply a current, fully priced basket in `baskets`."
        )


@by_ledger
def mla_charge(run: Run, ledger: Ledger) -> Dollars:
    """A ledger's part of the MLA charge. Whatever combining the positions adds falls to the SFTs."""
    if ledger != "sft":
        return separate_mla(run, ledger)
    _note_baseline_etfs(run)
    others = separate_mla(run, "cns") + separate_mla(run, "balance_order")
    whole = mla_with_sfts(separate_mla(run, "sft"), others, separate_mla(run, "combined"), holds_both(run))
    return cents(whole - others)
