"""A division's factor moves through history, and the risk drivers that summarize them."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Days, Flags, Floats, as_day, as_days
from ficcmodel.engine.run import Run
from ficcmodel.instruments.registry import in_asset_group, priced_by
from ficcmodel.risk.equity.splits import past_splits
from ficcmodel.risk.view import RiskView
from ficcmodel.validation.stress.definitions import Driver

_STATISTICS = {"median": np.nanmedian, "max": np.nanmax, "min": np.nanmin}


@dataclass(frozen=True, eq=False)
class History:
    """Overlapping moves, a row for each end date. No row uses later data.

    factors: the view's, with `is_bond`, `can_gap`, and `share`: the part of a market-wide shock that each takes.
    moves: rows × factors. A factor with no data takes the median move of its kind, and is not `observed`;
    it is NaN only where its whole kind has no data.
    drivers: rows × driver names, for the drivers that this division has, which are `definitions`.
    splits: NSCC's `past_splits`. A stock has no data in the rows that span one that is `left_out`.
    """

    dates: Days
    factors: pd.DataFrame
    moves: Floats
    observed: Flags
    drivers: pd.DataFrame
    definitions: tuple[Driver, ...]
    synthetic: bool
    splits: pd.DataFrame | None = None

    def rows_until(self, day: np.datetime64) -> int:
        """How many rows end on or before `day`."""
        return int(np.searchsorted(self.dates, day, "right"))

    def drivers_of(self, move: Floats) -> Floats:
        """The drivers' values in a move by factor that is not in the history."""
        return np.array([_driver(driver, move[None], self.factors)[0] for driver in self.definitions])


def market_history(
    run: Run, view: RiskView, drivers: Sequence[Driver], horizon: int, bond_share: float
) -> History:
    """The history behind `run`'s scenarios."""
    frame, factors = view.moves(horizon), view.factors
    securities = run.inputs.securities.reindex(factors.index)
    is_price = (factors["kind"] == "price").to_numpy()
    is_bond = is_price & securities["type"].isin(priced_by("bond_price")).to_numpy()
    factors = factors.assign(
        is_bond=is_bond,
        share=np.where(is_bond, bond_share, 1.0),
        can_gap=is_price
        & securities["type"].isin(in_asset_group("equity"))
        & ~securities["diversified"].eq(True),
    )
    moves = frame.to_numpy(float, copy=True)
    # The coupon basis is slight beside the rest, so a date with no TBA prices stays a scenario and holds it still.
    moves[np.isnan(moves) & (factors["kind"] == "coupon_basis").to_numpy()] = 0
    splits = past_splits(run) if run.division == "nscc" else None
    if splits is not None:
        for name, day in splits.loc[splits["left_out"].astype(bool), ["security", "date"]].to_numpy():
            last = int(np.searchsorted(run.calendar, as_day(day)))  # row i starts on day i of the calendar
            moves[max(last - horizon, 0) : last, factors.index.get_loc(name)] = np.nan
    observed = ~np.isnan(moves)
    # A vendor's factors have nothing in common, so they have neither a driver nor a stand-in.
    kinds = [kind for kind in factors["kind"].unique() if kind != "vendor" and _peers(factors, kind).any()]
    present = tuple(driver for driver in drivers if driver.kind in kinds)
    summary = driver_table(present, moves, factors)
    for kind in kinds:
        typical = _across("median", moves[:, _peers(factors, kind)])[:, None] * factors["share"].to_numpy()
        np.copyto(moves, typical, where=~observed & (factors["kind"] == kind).to_numpy())
    return History(
        as_days(frame.index), factors, moves, observed, summary, present, run.inputs.market.synthetic, splits
    )


def driver_table(drivers: Sequence[Driver], moves: Floats, factors: pd.DataFrame) -> pd.DataFrame:
    """Rows of `moves` × the names of those drivers for which there are factors."""
    present = (driver for driver in drivers if _peers(factors, driver.kind).any())
    return pd.DataFrame({d.name: _driver(d, moves, factors) for d in present}, range(len(moves)))


def _peers(factors: pd.DataFrame, kind: str) -> Flags:
    return np.asarray((factors["kind"] == kind) & ~factors["is_bond"])


def _driver(driver: Driver, moves: Floats, factors: pd.DataFrame) -> Floats:
    peers = _peers(factors, driver.kind)
    moves, tenors = moves[:, peers], factors["tenor"].to_numpy()[peers]
    if not driver.tenors:
        return _across(driver.statistic, moves)
    nearest = [int(np.argmin(np.abs(tenors - tenor))) for tenor in driver.tenors]
    return np.asarray(moves[:, nearest] @ np.array(list(driver.tenors.values())))


def _across(statistic: str, moves: Floats) -> Floats:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "All-NaN slice")
        return np.asarray(_STATISTICS[statistic](moves, axis=1))  # type: ignore[operator]
