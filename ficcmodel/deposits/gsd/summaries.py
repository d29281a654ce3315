"""Tables that summarize a GSD run on its last day, over all portfolios. Values are dollars, rates fractions."""

from itertools import combinations

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import ratio
from ficcmodel.deposits.common.volumes import observed_volume
from ficcmodel.deposits.gsd import haircuts, mla
from ficcmodel.deposits.gsd import var_charge as var
from ficcmodel.deposits.gsd.groups import FLOOR_BUCKETS, HAIRCUT_BUCKETS, MLA_BUCKETS, POOLS
from ficcmodel.engine.run import Run


def haircut_summary(run: Run) -> pd.DataFrame:
    """A row a haircut `bucket` held: its `rate`, the rate's `source`, and `value`, Σ |each portfolio's net|."""
    table = pd.DataFrame(
        {
            "bucket": [bucket.title for bucket in HAIRCUT_BUCKETS],
            "source": [bucket.benchmark or "A set rate" for bucket in HAIRCUT_BUCKETS],
            "rate": haircuts.haircut_rates(run)[-1],
            "value": np.abs(haircuts.haircut_values(run)[-1]).sum(axis=0),
        }
    )
    return table[table["value"] > 0]


def correlation_summary(run: Run) -> pd.DataFrame:
    """A row a pair of haircut buckets held, `first` and `second`, with the `correlation` that combines them."""
    offset = haircuts.HAS_INDEX & ~haircuts.is_gross(run)[-1]
    held = np.flatnonzero(haircuts.haircut_values(run)[-1].any(axis=0) & offset)
    rows = [
        (
            HAIRCUT_BUCKETS[first].title,
            HAIRCUT_BUCKETS[second].title,
            haircuts.correlations(run)[-1, first, second],
        )
        for first, second in combinations(held, 2)
    ]
    return pd.DataFrame(rows, columns=["first", "second", "correlation"])


def floor_summary(run: Run) -> pd.DataFrame:
    """A row a `group` held: `benchmark`, gross `value`, and the `floor` and `bid_ask` rates, zero unless in force."""
    table = pd.DataFrame(
        {
            "group": [bucket.title for bucket in FLOOR_BUCKETS],
            "benchmark": ["None: fixed" if b.product is POOLS else b.benchmark for b in FLOOR_BUCKETS],
            "floor": var.floor_percentages(run)[-1] * run.daily("gsd.var_floor.in_force")[-1],
            "bid_ask": var.bid_ask_rates(run)[-1] * run.daily("gsd.bid_ask.in_force")[-1],
            "value": var.bucket_values(run)[-1].sum(axis=0),
        }
    )
    return table[table["value"] > 0]


def liquidity_summary(run: Run) -> pd.DataFrame:
    """A row an MLA asset `group` held: whether it has a `basis` cost, its daily `volume`, the mean one-day
    `volatility` of the positions by gross value, the `largest` |net value| of a portfolio, and the scaled `charge`.

    `source` is `supplied`, or the status of the parameter that stands in for the volume.
    """
    parts = mla.workings(run, len(run.days) - 1)
    gross = parts.sizes.gross[0]
    charges = parts.charges[0] * parts.factor[0][:, None] * run.daily("gsd.mla.in_force")[-1]
    table = pd.DataFrame(
        {
            "group": [bucket.title for bucket in MLA_BUCKETS],
            "basis": mla.HAS_BASIS_COST,
            "volume": parts.volume[0, 0],
            "source": [_volume_source(run, bucket.name) for bucket in MLA_BUCKETS],
            "volatility": ratio((gross * parts.sizes.gross_volatility[0]).sum(axis=0), gross.sum(axis=0)),
            "largest": np.abs(parts.sizes.net[0]).max(axis=0),
            "charge": charges.sum(axis=0),
        }
    )
    return table.iloc[np.flatnonzero(gross.any(axis=0))]


def _volume_source(run: Run, group: str) -> str:
    if np.isfinite(observed_volume(run, group)[-1]):
        return "supplied"
    return run.parameters.dated(f"gsd.mla.volume.{group}", run.days[-1]).status
