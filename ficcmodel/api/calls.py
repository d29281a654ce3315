"""Each command as one call: it loads, and calls the `Study` method of the same name."""

from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from inspect import signature
from os import PathLike
from pathlib import Path
from typing import Any, Literal, ParamSpec, TypeVar

import pandas as pd

from ficcmodel.api import backtests, sweeps
from ficcmodel.api.arguments import checked
from ficcmodel.api.intraday_calls import is_for_gsd
from ficcmodel.api.settings import Data, Day, Divisions, Files, MarketData, Overlays, Overrides, Table
from ficcmodel.api.study import Study, load
from ficcmodel.base.dates import typed_day
from ficcmodel.inputs.dataset import Inputs
from ficcmodel.inputs.loading import own_market
from ficcmodel.inputs.options import ReadOptions
from ficcmodel.inputs.sparing import load_sparingly
from ficcmodel.parameters import Parameters, load_parameters
from ficcmodel.sources import chosen_divisions, demo_for_period, held_apart, read_sources

P = ParamSpec("P")
T = TypeVar("T")
_LOADING = signature(load).parameters


def _loaded(arguments: Mapping[str, Any], **changes: Any) -> Study:
    return load(**{name: value for name, value in arguments.items() if name in _LOADING} | changes)


def for_one_use(arguments: Mapping[str, Any]) -> Study:
    """`_loaded`, for a study that meets no other positions or parameters, and so needs only some market files."""
    data, folder = arguments["data"], arguments["market"]
    if data is None and "start" not in arguments and not isinstance(arguments["params"], Parameters):
        return _loaded(arguments, data=_demo_for_one_day(arguments), market=None)
    if not isinstance(data, str | PathLike | pd.DataFrame | Mapping) or arguments.get("trades") is not None:
        return _loaded(arguments)
    data, _ = held_apart(data, None)
    folder = own_market(data) if folder is None else folder
    if not isinstance(folder, str | PathLike) or isinstance(arguments["params"], Parameters):
        return _loaded(arguments)
    divisions = chosen_divisions(arguments["division"])
    inputs = load_sparingly(data, Path(folder), _parameters(arguments), divisions, arguments["options"])
    return _loaded(arguments, data=inputs, market=None)


def _parameters(arguments: Mapping[str, Any]) -> Parameters:
    pin = typed_day(arguments["rules_as_of"], "rule date")
    return load_parameters(arguments["params"], arguments["overrides"], pin)


def _demo_for_one_day(arguments: Mapping[str, Any]) -> Inputs:
    parameters, divisions = _parameters(arguments), chosen_divisions(arguments["division"])
    day = typed_day(arguments["as_of"], "as-of date")
    _, market = read_sources(*held_apart(None, arguments["market"]), divisions, arguments["options"])
    return demo_for_period(market, parameters, divisions, None, day, one_day=True)


def _one_call(call: Callable[P, T]) -> Callable[P, T]:
    """`checked`, but any keyword of `load` is accepted, as it was in the first release."""
    own, checking = signature(call), checked(call)

    @wraps(call)
    def calling(*args: Any, **kwargs: Any) -> T:
        others = kwargs.keys() - own.parameters.keys()
        extra = {name: kwargs.pop(name) for name in others & _LOADING.keys()}
        if extra and others == extra.keys():
            given = own.bind_partial(*args, **kwargs).arguments
            rest = {name: value for name, value in given.items() if name not in _LOADING}
            args, kwargs = (), rest | {"data": _loaded(given, **extra)}
        return checking(*args, **kwargs)

    return calling


@_one_call
def margin(
    data: Data = None,
    market: MarketData = None,
    *,
    trades: Table | None = None,
    by: Literal["portfolio", "account"] = "portfolio",
    account_type: str | Iterable[str] = (),
    division: Divisions = None,
    as_of: Day = None,
    rules_as_of: Day = None,
    params: Overlays = (),
    overrides: Overrides = (),
    options: ReadOptions | None = None,
) -> pd.DataFrame:
    """Every charge and the Required Fund Deposit in dollars, one row a portfolio or account.

    It is `load` followed by `Study.margin`, which describe the arguments and the result.

    Examples
    --------
    >>> ficcmodel.margin(book, "market", as_of="2025-06-30")
    """
    return for_one_use(locals()).margin(trades=trades, by=by, account_type=account_type)


@_one_call
def explain(
    portfolio: str,
    data: Data = None,
    market: MarketData = None,
    *,
    trades: Table | None = None,
    account_type: str | None = None,
    division: Divisions = None,
    as_of: Day = None,
    rules_as_of: Day = None,
    params: Overlays = (),
    overrides: Overrides = (),
    options: ReadOptions | None = None,
) -> pd.DataFrame:
    """One portfolio's or account's deposit as a tree, one row a step.

    It is `load` followed by `Study.explain`, which describe the arguments and the result.

    Examples
    --------
    >>> ficcmodel.explain("Desk", book, "market")
    """
    return for_one_use(locals()).explain(portfolio, trades=trades, account_type=account_type)


@_one_call
def backtest(
    data: Data = None,
    market: MarketData = None,
    *,
    start: Day = None,
    end: Day = None,
    cycle: backtests.Cycle = "close",
    by: Literal["portfolio", "account"] = "portfolio",
    jobs: int | None = None,
    scheduler: str | None = None,
    division: Divisions = None,
    as_of: Day = None,
    rules_as_of: Day = None,
    params: Overlays = (),
    overrides: Overrides = (),
    options: ReadOptions | None = None,
) -> pd.DataFrame:
    """Each day's deposit against the liquidation profit and loss, one row a portfolio and day.

    It is `load` followed by `Study.backtest`, which describe the arguments and the result.

    Examples
    --------
    >>> ficcmodel.backtest(book, "market", start="2025-10-01")
    """
    study = for_one_use(locals())
    return backtests.noon_rows(study, by) if cycle == "noon" else backtests.backtest_rows(study, False, by)


@_one_call
def stress(
    data: Data = None,
    market: MarketData = None,
    *,
    scenarios: Files = (),
    division: Divisions = None,
    as_of: Day = None,
    rules_as_of: Day = None,
    params: Overlays = (),
    overrides: Overrides = (),
    options: ReadOptions | None = None,
) -> pd.DataFrame:
    """The stress test of one day, one row a scenario and portfolio.

    It is `load` followed by `Study.stress`, which describe the arguments and the result.

    Examples
    --------
    >>> ficcmodel.stress(book, "market")
    """
    return for_one_use(locals()).stress(scenarios=scenarios)


@_one_call
def stress_cover(
    data: Data = None,
    market: MarketData = None,
    *,
    start: Day = None,
    scenarios: Files = (),
    division: Divisions = None,
    as_of: Day = None,
    rules_as_of: Day = None,
    params: Overlays = (),
    overrides: Overrides = (),
    options: ReadOptions | None = None,
) -> pd.DataFrame:
    """Cover 1 and Cover 2 against the Clearing Fund, one row a division and day.

    It is `load` followed by `Study.stress_cover`, which describe the arguments and the result.

    Examples
    --------
    >>> ficcmodel.stress_cover(book, "market", start="2025-12-29")
    """
    return for_one_use(locals()).stress_cover(scenarios=scenarios)


@_one_call
def sweep(
    name: str,
    values: sweeps.Values,
    data: Data = None,
    market: MarketData = None,
    *,
    by_portfolio: bool = False,
    start: Day = None,
    end: Day = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    division: Divisions = None,
    as_of: Day = None,
    rules_as_of: Day = None,
    params: Overlays = (),
    overrides: Overrides = (),
    options: ReadOptions | None = None,
) -> pd.DataFrame:
    """The backtest with a parameter at each of `values`, one row a division and value.

    It is `load` followed by `Study.sweep`, which describe the arguments and the result.

    Examples
    --------
    >>> ficcmodel.sweep("gsd.var.confidence", ["99%", "99.5%"], book, "market", start="2025-10-01", jobs=1)
    """
    study = _loaded(locals(), division=sweeps.divisions_reading(name, chosen_divisions(division)))
    return study.sweep(name, values, by_portfolio=by_portfolio)


@_one_call
def intraday(
    data: Data = None,
    market: MarketData = None,
    *,
    snapshots: bool = False,
    division: Divisions = None,
    as_of: Day = None,
    rules_as_of: Day = None,
    params: Overlays = (),
    overrides: Overrides = (),
    options: ReadOptions | None = None,
) -> pd.DataFrame:
    """One day's intraday charges: GSD's if `division` is `"gsd"` or only GSD has intraday data, and else NSCC's.

    It is `load` followed by `Study.intraday`, which describe the arguments and the result.

    Examples
    --------
    >>> ficcmodel.intraday(as_of="2025-12-31")
    """
    arguments, asked = dict(locals()), chosen_divisions(division)
    if asked == ("gsd",):
        study = _loaded(arguments)
    elif asked == ("nscc",) or data is None:  # the demo has NSCC's snapshots, and is built for NSCC alone
        study = _loaded(arguments, division="nscc")
    elif not is_for_gsd(study := _loaded(arguments, division=None), study.divisions):
        study = study.reopened(division=("nscc",))
    return study.intraday(snapshots=snapshots)


@_one_call
def collateral(
    data: Data = None,
    market: MarketData = None,
    *,
    division: Divisions = None,
    as_of: Day = None,
    rules_as_of: Day = None,
    params: Overlays = (),
    overrides: Overrides = (),
    options: ReadOptions | None = None,
) -> pd.DataFrame:
    """Each NSCC member's posted collateral against its requirements, whatever `division` says.

    It is `load` followed by `Study.collateral`, which describe the arguments and the result.

    Examples
    --------
    >>> ficcmodel.collateral(as_of="2025-12-31")
    """
    return _loaded(locals(), division="nscc").collateral()


@_one_call
def positions(
    data: Data = None,
    market: MarketData = None,
    *,
    division: Divisions = None,
    as_of: Day = None,
    rules_as_of: Day = None,
    params: Overlays = (),
    overrides: Overrides = (),
    options: ReadOptions | None = None,
) -> pd.DataFrame:
    """Each position as it was understood, with its value, DV01, VaR contribution and method.

    It is `load` followed by `Study.positions`, which describe the arguments and the result.

    Examples
    --------
    >>> ficcmodel.positions(book, "market")
    """
    return for_one_use(locals()).positions()
