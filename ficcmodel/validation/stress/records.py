"""What each scenario moves, and how a hypothetical one stands against the largest moves on record."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Flags, Floats, as_days
from ficcmodel.validation.stress.definitions import Driver
from ficcmodel.validation.stress.history import History, driver_table
from ficcmodel.validation.stress.measurement import StressTest
from ficcmodel.validation.stress.scenarios import Scenario

SHOCKS = (
    *(Driver(name=f"rate_{years}y", kind="rate", tenors={years: 1}) for years in (2, 10, 30)),
    Driver(name="breakeven_10y", kind="inflation", tenors={10: 1}),
    Driver(name="agency_spread", kind="agency_spread"),
    Driver(name="mortgage_basis", kind="mortgage_basis"),
    Driver(name="volatility", kind="volatility"),
    Driver(name="median_stock", kind="price"),
    Driver(name="highest_stock", kind="price", statistic="max"),
    Driver(name="lowest_stock", kind="price", statistic="min"),
)
"""The summaries by which a scenario's shocks are shown."""


def suspect_moves(test: StressTest) -> Flags:
    """Which moves of the history span a day that the data checks question, rows × factors.

    That is a jump in a yield or breakeven beyond `checks.yield_jump`, in a price beyond `checks.price_jump` or
    `checks.bond_price_jump`, or one that looks like a split. Many are true, so they stay among the scenarios.
    """
    history, rules = test.history, test.rules
    daily, kinds = test.view.moves(1), history.factors["kind"]
    moves, jumps = daily.to_numpy(float), np.zeros(daily.shape, bool)
    is_yield = kinds.isin(("rate", "inflation")).to_numpy()
    jumps[:, is_yield] = np.abs(moves[:, is_yield]) > rules["checks.yield_jump"] + 1e-12
    rise = np.where(history.factors["is_bond"], rules["checks.bond_price_jump"], rules["checks.price_jump"])
    jumps |= ((moves > rise) | (moves < 1 / (1 + rise) - 1)) & (kinds == "price").to_numpy()
    days = as_days(daily.index)
    if history.splits is not None:
        at = np.searchsorted(days, as_days(history.splits["date"]))
        jumps[at, history.factors.index.get_indexer(pd.Index(history.splits["security"]))] = True
    spanned, last = np.zeros(history.moves.shape, bool), np.searchsorted(days, history.dates)
    for back in range(test.horizon):
        spanned |= jumps[np.maximum(last - back, 0)]
    return spanned


def on_record(history: History, suspect: Flags, rows: int) -> History:
    """The first `rows` of the history without its suspect moves: what may be quoted as a record.

    A suspect price stands still, so that one stock does not cost the whole market its date.
    """
    observed, unknown = history.observed[:rows] & ~suspect[:rows], history.factors["kind"] != "price"
    drivers = driver_table(
        history.definitions, np.where(observed, history.moves[:rows], np.nan), history.factors
    )
    moves = np.where(suspect[:rows], np.where(unknown, np.nan, 0.0), history.moves[:rows])
    return replace(history, dates=history.dates[:rows], moves=moves, observed=observed, drivers=drivers)


def shocks(history: History, scenarios: Sequence[Scenario]) -> pd.DataFrame:
    """Scenarios × `SHOCKS`, as fractions; NaN where the division has no such factor or the date no data."""
    still = np.zeros(len(history.factors))
    moves = [
        (still if s.moves is None else s.moves) if s.row is None else history.moves[s.row] for s in scenarios
    ]
    table = driver_table(SHOCKS, np.array(moves), history.factors).reindex(columns=[d.name for d in SHOCKS])
    for i, scenario in enumerate(scenarios):
        if scenario.gap:
            table.loc[i, "highest_stock" if scenario.gap > 0 else "lowest_stock"] = scenario.gap
    return table


def against_record(record: History, scenario: Scenario, history: History) -> dict[str, object]:
    """The driver that a hypothetical scenario moves furthest against its record; nothing if none has one.

    The keys are `measure` (its title), `measure_kind`, the `size` of its move, `record` and `record_date`.
    `questioned` is the largest such move in the same days of `history`, if a suspect one beats the record.
    """
    everything = {label: past[: len(record.dates)] for label, _, _, past in _measures(history, scenario)}
    found = []
    for measure, kind, size, past in _measures(record, scenario):
        if len(past) and (alike := np.nan_to_num(np.sign(size) * past)).max() > 0:
            row, largest = int(alike.argmax()), np.nanmax(np.sign(size) * everything[measure])
            dated = {"record": past[row], "record_date": pd.Timestamp(record.dates[row])}
            dated["questioned"] = np.sign(size) * largest if largest > alike[row] else np.nan
            found.append((size / past[row], {"measure": measure, "measure_kind": kind, "size": size} | dated))
    return max(found, key=lambda pair: pair[0])[1] if found else {}


def _measures(history: History, scenario: Scenario) -> list[tuple[str, str, float, Floats]]:
    """The title, kind, assumed size and past values of each measure that a hypothetical scenario moves."""
    if scenario.moves is None:
        way = np.sign(scenario.gap or 0)
        stocks = way * np.fmax.reduce(way * history.moves[:, history.factors["can_gap"].to_numpy()], axis=1)
        return [("Any one stock", "price", scenario.gap or 0.0, stocks)]
    return [
        (driver.label, driver.kind, size, history.drivers[driver.name].to_numpy())
        for driver, size in zip(history.definitions, history.drivers_of(scenario.moves), strict=True)
        if ("up" if size > 0 else "down") in driver.directions
    ]
