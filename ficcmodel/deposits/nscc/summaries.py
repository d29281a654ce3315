"""Tables that summarize an NSCC run: what binds, what takes a haircut, what the MLA charge sees, what lost."""

from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.deposits.common import capital
from ficcmodel.deposits.division import amount
from ficcmodel.deposits.nscc import var_charge as volatility
from ficcmodel.deposits.nscc.explain_var_charge import title
from ficcmodel.deposits.nscc.mla import workings
from ficcmodel.engine.run import Run
from ficcmodel.risk.equity.classification import FAMILY, HAIRCUT, MODELLED
from ficcmodel.risk.equity.exposure import positions
from ficcmodel.risk.equity.holdings import LEDGERS, Ledger
from ficcmodel.risk.equity.liquidity import GROUPS
from ficcmodel.risk.equity.variance import EVEN, EXPONENTIAL
from ficcmodel.risk.equity.view import unit_profits

MEASURES = ("Exponentially weighted VaR", "Evenly weighted VaR", "Margin floor", "Gap risk measure")


def rival_measures(run: Run, ledger: Ledger) -> np.typing.NDArray[np.float64]:
    """`MEASURES`, days × portfolios × 4, without the warm-up. Both VaRs include the bid-ask charge."""
    spread = volatility.bid_ask(run, ledger)
    estimates = [volatility.estimate(run, ledger, which) + spread for which in (EXPONENTIAL, EVEN)]
    return np.stack([*estimates, volatility.floor(run, ledger), volatility.gap_risk(run, ledger)], -1)[
        run.first :
    ]


def binding_measures(run: Run) -> pd.DataFrame:
    """How often each measure `binds` and is `added`, as shares of the ledger-days with modelled positions."""
    additive = run.daily("nscc.gap_risk.additive.in_force")[run.first :]
    binds, added = np.zeros(len(MEASURES)), 0
    for ledger in LEDGERS:
        measures = rival_measures(run, ledger)
        held = volatility.gross_of(run, ledger, MODELLED)[run.first :].any(axis=-1)
        added += int(np.count_nonzero(held & additive & (measures[..., -1] > 0)))
        measures[..., -1] *= ~additive
        binds += np.bincount(measures.argmax(axis=-1)[held], minlength=len(MEASURES))
    days = max(binds.sum(), 1)
    return pd.DataFrame({"measure": MEASURES, "binds": binds / days, "added": [*[np.nan] * 3, added / days]})


def haircut_summary(run: Run) -> pd.DataFrame:
    """Each haircut's `rate`, and the membership's gross `value` and `charge` under it on the last day.

    `held` says whether any position took it on any day of the period.
    """
    names = HAIRCUT + FAMILY
    gross = sum(volatility.gross_of(run, ledger, names)[run.first :].sum(axis=1) for ledger in LEDGERS)
    return pd.DataFrame(
        {
            "bucket": [title(name) for name in names],
            "rate": volatility.daily_rates(run, "nscc.haircut", names)[-1, 0],
            "value": np.asarray(gross)[-1],
            "held": np.any(gross, axis=0),
            "charge": sum(
                volatility.haircuts_by_bucket(run, ledger, names)[-1].sum(axis=0) for ledger in LEDGERS
            ),
        }
    )


def liquidity_summary(run: Run) -> pd.DataFrame:
    """By asset group on the last day, summed over the separate ledgers: impact `cost`, one-day `portion` of
    the volatility charge, scaled `charge`, and the number of ledgers `charged`."""
    totals, in_force = np.zeros((4, len(GROUPS))), run.daily("nscc.mla.in_force")[-1]
    for ledger in LEDGERS:
        working = workings(run, ledger)
        charges = working.charges[-1] * working.factor[-1, :, None] * in_force
        totals += np.stack([working.costs[-1], working.portions[-1], charges, charges > 0]).sum(axis=1)
    table = pd.DataFrame(totals.T, columns=["cost", "portion", "charge", "charged"])
    return table.assign(group=[title(group) for group in GROUPS]).iloc[np.flatnonzero(totals[0] > 0)]


def largest_premium(run: Run) -> dict[str, Any] | None:
    """The largest Excess Capital Premium of one portfolio on one day; None if none arose.

    Keys: `portfolio`, `date`, and whether the ratio was `capped`; in dollars, the `premium`, the member's `capital`
    and volatility `charge`, and all that day's `deposits`; and the premium's `share` of those.
    """
    premiums = amount(run, "excess_capital_premium")[run.first :]
    if not premiums.any():
        return None
    row, at = (int(i) for i in np.unravel_index(premiums.argmax(), premiums.shape))
    day = run.first + row
    premium, deposits = premiums[row, at], amount(run, "required_fund_deposit")[day].sum()
    return {
        "portfolio": run.book.portfolios.index[at],
        "date": run.days[day],
        "capped": run.rules(day)["nscc.excess_capital.cap.in_force"],
        "premium": premium,
        "capital": capital.member_capital(run)[at],
        "charge": capital.member_charge(run)[day, at],
        "deposits": deposits,
        "share": premium / deposits,
    }


def position_losses(run: Run, day: int, portfolio: int) -> pd.DataFrame:
    """One portfolio's net positions with their `value` and liquidation `loss`, largest loss first."""
    held = positions(run, "all", day, portfolio)
    loss = -held["quantity"] * unit_profits(run)[day, held["column"].to_numpy()]
    return held[["value"]].assign(loss=loss).sort_values("loss", ascending=False, kind="stable")
