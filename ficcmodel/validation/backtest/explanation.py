"""Each deficiency's cause in a sentence."""

from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import ratio
from ficcmodel.base.wording import number, percent
from ficcmodel.deposits.engine import division_named
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest.attribution import SOURCES, attribute, factor_moves

_YEAR, _LEAST_DAYS = 250, 60
_PLAIN_SHARE = 0.9
"""From this share of the loss, a source needs no qualification."""


def explained(run: Run, cases: list[tuple[int, int]]) -> pd.DataFrame:
    """`attribute` for each (day, portfolio), with the columns of `with_causes`."""
    return with_causes(run, attribute(run, cases))


def with_causes(run: Run, attribution: pd.DataFrame) -> pd.DataFrame:
    """An `attribute` table with the `member`, and a `cause` in words.

    `recovery` is the part of `margin` that is a later gain on cross-margined futures. `source` is the one of `SOURCES`
    that lost most, and `source_share` its share of the loss. `move_size` is the driver's move over the root mean square
    of its moves over the same horizon in the year before.
    """
    division = division_named(run.division)
    days = pd.DatetimeIndex(run.days).get_indexer(pd.DatetimeIndex(attribution["date"]))
    held = run.book.portfolios.index.get_indexer(pd.Index(attribution["portfolio"]))
    labels, parts = division.risk(run).factors["label"].to_numpy(), attribution[list(SOURCES)].to_numpy(float)
    sizes = np.full(len(days), np.nan)
    for row, (day, driver) in enumerate(zip(days.tolist(), attribution["driver"], strict=True)):
        moves = factor_moves(run, run.rules(day)["backtest.horizon_days"])[: run.offset + day + 1][-_YEAR:]
        past = moves[:, np.argmax(labels == driver)]
        if driver and np.count_nonzero(np.nan_to_num(past)) >= _LEAST_DAYS:
            sizes[row] = abs(attribution["driver_move"].iloc[row]) / np.sqrt(np.nanmean(past**2))
    table = attribution.assign(
        member=run.book.portfolios["member"].to_numpy()[held],
        recovery=0.0 if division.recovery is None else division.recovery(run)[days, held].round(2),
        source=np.array(list(SOURCES))[parts.argmin(axis=1)],
        source_share=ratio(parts.min(axis=1), attribution["pnl"].to_numpy(float)),
        move_size=sizes,
    )
    return table.assign(cause=[_cause(row) for _, row in table.iterrows()])


def _cause(row: "pd.Series[Any]") -> str:
    kind, share = row["source"], row["source_share"]
    if kind == "price":
        share = row["driver_pnl"] / row["pnl"]
    part = "" if share >= _PLAIN_SHARE else f" ({percent(share, 0)} of the loss)"
    if row["driver_kind"] != kind or kind in ("vendor", "volatility"):
        return f"{SOURCES[kind]}{part}."
    move, way = abs(row["driver_move"]), "rose" if row["driver_move"] > 0 else "fell"
    usual = "" if np.isnan(row["move_size"]) else f", {number(row['move_size'], 1)} times its usual move"
    if kind == "price":
        return f"{row['driver']} {way} by {percent(move, 0)}{usual}{part}."
    return f"{SOURCES[kind]}{part}: the {row['driver']} {way} by {number(move * 1e4, 0)}bp{usual}."
