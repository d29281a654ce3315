"""Which inputs a division's margin rests on, and the dates that each covers."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.engine.run import Run
from ficcmodel.inputs.tba import generic_terms
from ficcmodel.instruments.registry import priced_by
from ficcmodel.risk.mortgage.benchmarks import benchmark_names, proxy_names

_SHARED = "prices", "volumes", "adjustments"
_FICC = "outages", "volatility_events", "ficc_intraday_positions", "sensitivities", "factor_history"
TABLES_READ = {
    "gsd": (*_SHARED, *_FICC, "cross_margining", "pool_factors", "gcf_events", "liquidity_needs"),
    "mbsd": (*_SHARED, *_FICC, "cash_obligations", "intraday_marks"),
    "nscc": (*_SHARED, "baskets", "collateral"),
}
"""The optional tables that each division's deposit reads."""


def lineage(run: Run) -> pd.DataFrame:
    """One row an input that is present and that the division's positions need, indexed by its name.

    Columns: `synthetic`; the `first` and `last` date up to the run's last day, NaT for an undated input; and
    `count`, of portfolios for the positions, of series for market history, and of rows for a table.
    """
    inputs, book, end = run.inputs, run.book, pd.Timestamp(run.days[-1])
    held = inputs.securities.iloc[np.unique(book.security)]
    dated = pd.DatetimeIndex([] if book.is_constant else book.snapshot_date)
    found: dict[str, tuple[bool, Any, int]] = {
        "positions": (inputs.synthetic_positions, dated, len(book.portfolios)),
        "securities": (inputs.synthetic_positions, pd.DatetimeIndex([]), len(held)),
    }
    for name, frame in _histories(run, held):
        known = frame.loc[:end].notna()
        if known.any(axis=None):
            found[name] = inputs.market.synthetic, known.index[known.any(axis=1)], int(known.any().sum())
    for name in TABLES_READ[run.division]:
        if name in inputs.tables and len(days := _table_dates(run, inputs.tables[name], held, end)):
            found[name] = inputs.synthetic_positions, days, len(days)
    rows = {
        name: (synthetic, days[days <= end].min(), days[days <= end].max(), size)
        for name, (synthetic, days, size) in found.items()
    }
    return pd.DataFrame.from_dict(rows, "index", columns=["synthetic", "first", "last", "count"])


def _histories(run: Run, held: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    market = run.inputs.market
    if run.division == "nscc":
        yield "closes", market.closes.filter(held.index)
        yield "share_volumes", market.volumes.filter(held.index)
        return
    yield "par_yields", market.par_yields
    if held["type"].isin(priced_by("tips")).any():
        yield "real_yields", market.real_yields
        yield "ref_cpi", market.ref_cpi
    if held["type"].isin(priced_by("mortgage")).any():
        named = list(dict.fromkeys(benchmark_names(run)))
        funds = [name for name in named if name in proxy_names(run)]
        others = [
            name for name in market.closes.columns if generic_terms(name) or name in set(named) - set(funds)
        ]
        yield "mortgage_funds", market.closes.filter(funds)
        yield "tba_prices", market.closes.filter(others)
    if run.division == "gsd":
        yield "bond_prices", market.bond_prices
        yield (
            "agency_spread",
            market.closes.filter([run.parameters.value("ficc.agency.spread_series", run.days[-1])]),
        )
        yield "overnight_rates", market.overnight_rates


def _table_dates(run: Run, rows: pd.DataFrame, held: pd.DataFrame, end: pd.Timestamp) -> pd.DatetimeIndex:
    """The date of each row that concerns the division; NaT in a table without dates."""
    own: dict[str, Any] = {
        "portfolio": run.book.portfolios.index,
        "security": held.index,
        "division": [run.division],
    }
    if run.inputs.customers is not None:
        own["portfolio"] = run.book.portfolios.index.union(run.inputs.customers.index)
    for column, values in own.items():
        if column in rows and not (column == "security" and "etf" in rows):
            rows = rows[rows[column].isna() | rows[column].isin(values)]
    column = next((name for name in ("date", "start") if name in rows), "")
    days = pd.DatetimeIndex(rows[column] if column else [pd.NaT] * len(rows))
    return days[~(days > end)]
