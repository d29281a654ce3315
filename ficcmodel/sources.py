"""From what the user names (files, folders, dates) to a `Study`. With no data, the demo stands in."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import DateLike, as_days
from ficcmodel.base.dates import typed_day
from ficcmodel.base.errors import InputError
from ficcmodel.base.threads import cores
from ficcmodel.deposits.engine import division_named
from ficcmodel.inputs.dataset import Inputs
from ficcmodel.inputs.in_memory import Tables, as_market_frames, as_tables
from ficcmodel.inputs.loading import ReadOptions, load_inputs, load_market
from ficcmodel.inputs.market import Market
from ficcmodel.inputs.market_needs import require_curves
from ficcmodel.inputs.tables.core import DIVISIONS
from ficcmodel.parameters import Parameters, load_parameters
from ficcmodel.validation.study import Study
from ficcmodel.validation.tie_out import tied_out

PathLike = str | Path


def chosen_divisions(division: str | Iterable[str] | None) -> tuple[str, ...]:
    """The divisions named, in the usual order; none if the choice is left to the data."""
    names = division.split(",") if isinstance(division, str) else division or ()
    chosen = {division_named(name.strip().lower()).name for name in names}
    return tuple(name for name in DIVISIONS if name in chosen)


def held_apart(data: Any, market: Any) -> tuple[Any, Any]:
    """`data` and `market` with any DataFrames copied and named, so that the user's later edits reach neither."""
    tables = as_tables(data) if isinstance(data, pd.DataFrame | Mapping) else data
    return tables, as_market_frames(market) if isinstance(market, pd.DataFrame | Mapping) else market


def read_sources(
    data: PathLike | Tables | Inputs | None,
    market: PathLike | Market | None,
    divisions: tuple[str, ...],
    options: ReadOptions | None,
) -> tuple[Inputs | None, Market | None]:
    """The user's inputs and market, each read unless it already is. None stands for the demo's."""
    history = market if isinstance(market, Market | None) else load_market(market, options)
    if isinstance(data, Inputs | None):
        return data, history
    division = divisions[0] if len(divisions) == 1 else None
    return load_inputs(data, history, division=division, options=options), history


def open_study(
    data: PathLike | Tables | Inputs | None = None,
    market: PathLike | Market | None = None,
    *,
    division: str | Iterable[str] | None = None,
    as_of: DateLike | None = None,
    start: DateLike | None = None,
    end: DateLike | None = None,
    rules_as_of: DateLike | None = None,
    params: PathLike | Iterable[PathLike] | Parameters = (),
    overrides: Mapping[str, Any] | Iterable[str] = (),
    options: ReadOptions | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    scratch: Path | None = None,
) -> Study:
    """Load and check everything that a command or notebook works on.

    `as_of` hides all market data after that day, and ends the period on the last business day up to it.
    `end` only ends the period, so later data still settles the last days' profit and loss.
    """
    cutoff, first, last = typed_day(as_of, "as-of date"), typed_day(start, "start"), typed_day(end, "end")
    last = min((day for day in (cutoff, last) if day is not None), default=None)
    if first is not None and last is not None and first > last:
        raise InputError(f"The start, {first}, is after the end, {last}.")
    pin = typed_day(rules_as_of, "rule date")
    if isinstance(params, Parameters):
        parameters = params if pin is None else params.pinned(pin)
        if overrides:
            raise InputError("Pass either a loaded parameter set or overrides, not both.")
    else:
        parameters = load_parameters(params, overrides, pin)
    chosen = chosen_divisions(division)
    inputs, history = read_sources(data, market, chosen, options)
    if inputs is None:
        inputs = demo_for_period(history, parameters, chosen, first, last)
    inputs = tied_out(inputs, parameters, cutoff)
    if missing := [name.upper() for name in chosen if name not in inputs.books]:
        held = ", ".join(name.upper() for name in inputs.books)
        raise InputError(f"The positions hold nothing for {' or '.join(missing)}; they belong to {held}.")
    return Study(
        inputs if cutoff is None else inputs.until(cutoff),
        parameters,
        chosen or tuple(name for name in DIVISIONS if name in inputs.books),
        first,
        last,
        jobs or cores(),
        scheduler,
        scratch,
    )


def demo_for_period(
    market: Market | None,
    parameters: Parameters,
    divisions: tuple[str, ...],
    start: np.datetime64 | None,
    end: np.datetime64 | None,
    *,
    one_day: bool = False,
) -> Inputs:
    """The demo membership, from early enough for every charge that looks back.

    With no `start` the period is a review's, or with `one_day` only its last day.
    """
    from ficcmodel.demo import demo_inputs, synthetic_market

    market = synthetic_market() if market is None else market
    require_curves(market)
    if start is None:
        # A division's data may end before the folder's, so the period is counted from the earliest end.
        frames = (market.par_yields, market.volumes)
        ends = [
            np.sort(as_days(frame.notna()[::-1].idxmax()))[frame.shape[1] // 4]
            for frame in frames
            if frame.size
        ]
        last = min([*ends, *([] if end is None else [end])], default=None)
        if last is None:
            raise InputError("The market folder holds neither a par curve nor stock prices with volumes.")
        start = last if one_day else last - round(366 * parameters.value("review.period_years", last))
    warm_up = max(division_named(name).warm_up_days(parameters) for name in divisions or DIVISIONS)
    return demo_inputs(market, start=start - (warm_up * 3 // 2 + 31), end=end, divisions=divisions or None)
