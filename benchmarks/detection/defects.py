"""The defects, each with the finding, cause and opinion that it must give.

A defect in code replaces one function of the model while its study runs. No parameter shows it.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from pkgutil import resolve_name
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks.detection import studies
from ficcmodel.engine.run import Run
from ficcmodel.inputs.market import Market
from ficcmodel.risk.equity.variance import EVEN, limiting_variances
from ficcmodel.risk.rates.exposures import factor_model
from ficcmodel.risk.rates.pricer import Sensitivities
from ficcmodel.validation.findings.opinion import FUND, MODEL
from ficcmodel.validation.study import Study

SEED = 1
NOT_FIT, CONDITIONS, NOT_ASSESSED = "not fit", "fit with conditions", "not assessed"
Plant = Callable[[Study], AbstractContextManager[Study]]


@dataclass(frozen=True)
class Defect:
    """`plant` spoils the sound study. The cause of the `finding` must match the pattern `cause`."""

    division: str
    kind: str
    name: str
    plant: Plant
    finding: str
    cause: str
    opinion: str
    subject: str = MODEL


def _afresh(sound: Study) -> Study:
    return replace(sound)


def _var_afresh(sound: Study) -> Study:
    """The study with its prices and P&L kept. A change that moves nothing has FICC's VaR computed again."""
    name = f"{sound.divisions[0]}.var.minimum_scenarios"
    return sound.with_parameters(
        sound.parameters.overlaid({name: sound.parameters.value(name, sound.end) + 1})
    )


def in_code(target: str, faulty: Callable[..., Any], rerun: Callable[[Study], Study] = _afresh) -> Plant:
    """`faulty` stands in for the function `target`, and gets that function before its own arguments."""

    @contextmanager
    def plant(sound: Study) -> Iterator[Study]:
        right = resolve_name(f"ficcmodel.{target}")
        with patch(f"ficcmodel.{target}", lambda *arguments: faulty(right, *arguments)):
            yield rerun(sound)

    return plant


def in_inputs(**spoil: Any) -> Plant:
    """`spoil` is the `market` or `books` of `studies.study`."""

    @contextmanager
    def plant(sound: Study) -> Iterator[Study]:
        yield studies.study(sound.divisions[0], SEED, **spoil)

    return plant


def in_parameters(changes: dict[str, Any]) -> Plant:
    @contextmanager
    def plant(sound: Study) -> Iterator[Study]:
        yield sound.with_parameters(sound.parameters.overlaid(changes))

    return plant


def _in_scenarios(faulty: Callable[..., Any]) -> Plant:
    return in_code("risk.rates.historical.factor_moves", faulty, _var_afresh)


def _times(kind: str, multiple: float) -> Plant:
    return _in_scenarios(
        lambda moves, run, horizon: (
            moves(run, horizon) * np.where(factor_model(run).factors["kind"] == kind, multiple, 1)
        )
    )


def _one_curve_move(moves: Any, run: Run, horizon: int) -> Any:
    """Every key rate moves with the ten-year yield, so all maturities net in full."""
    factors, found = factor_model(run).factors, moves(run, horizon).copy()
    rates = (factors["kind"] == "rate").to_numpy()
    found[:, rates] = found[:, rates & (factors["tenor"] == 10).to_numpy()]
    return found


def _without_first_book(exposures: Any, run: Run, trade_types: Any) -> Any:
    return exposures(run, trade_types) * (np.arange(run.shape[1]) > 0)[:, None]


def _halved(sensitivities: Any, *arguments: Any) -> Sensitivities:
    found = sensitivities(*arguments)
    return Sensitivities(found.deltas / 2, found.gammas / 2)


def _lagged(volatility: Any, run: Run, ledger: Any) -> Any:
    return volatility(run, ledger)[np.maximum(np.arange(len(run.days)) - 40, 0)]


def _frozen(frame: str, columns: Any, first: str, last: str) -> Plant:
    def spoil(market: Market) -> Market:
        table = getattr(market, frame).copy()
        table.loc[first:last, columns] = table.loc[first:last, columns].iloc[0].to_numpy()
        return replace(market, **{frame: table})

    return in_inputs(market=spoil)


def _split(market: Market) -> Market:
    """Four shares for one, with the earlier closes and volumes left as they were quoted."""
    closes, volumes = market.closes.copy(), market.volumes.copy()
    closes.loc["2024-05-15":, "EQ001"] /= 4
    volumes.loc["2024-05-15":, "EQ001"] *= 4
    return replace(market, closes=closes, volumes=volumes)


def _concentrated(tables: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    positions = tables["positions"]
    larger = positions["quantity"] * np.where(positions["portfolio"] == "P01", 30, 1)
    return tables | {"positions": positions.assign(quantity=larger)}


_VOLATILITY = "deposits.nscc.var_charge.portfolio_volatility"
DEFECTS = (
    Defect(
        "gsd",
        "Code",
        "VaR is scaled to 70%",
        _in_scenarios(lambda moves, *given: 0.7 * moves(*given)),
        "REPLICATION",
        r"(69|70|71)% of",
        NOT_FIT,
    ),
    Defect(
        "gsd",
        "Code",
        "Scenarios are one-day moves",
        _in_scenarios(lambda moves, run, _: moves(run, 1)),
        "REPLICATION",
        "1-day",
        NOT_FIT,
    ),
    Defect(
        "gsd",
        "Code",
        "Inflation is missing from VaR",
        _times("inflation", 0),
        "REPLICATION",
        "leaves out inflation",
        NOT_FIT,
    ),
    Defect(
        "gsd",
        "Code",
        "All maturities net in full",
        _in_scenarios(_one_curve_move),
        "REPLICATION",
        "nets .*maturities",
        NOT_FIT,
    ),
    Defect(
        "gsd",
        "Code",
        "One book is left out of VaR",
        in_code("risk.rates.historical.exposures", _without_first_book, _var_afresh),
        "REPLICATION",
        "P01",
        NOT_FIT,
    ),
    Defect(
        "gsd",
        "Code",
        "Sensitivities are halved",
        in_code("risk.rates.bonds.BondPricer.sensitivities", _halved),
        "REPRICING",
        "understate",
        NOT_FIT,
    ),
    Defect(
        "gsd",
        "Code",
        "The backtest takes one day's P&L",
        in_code("risk.rates.valuation._pnl", lambda pnl, run, _: pnl(run, 1)),
        "TESTED-PNL",
        "1-day",
        NOT_ASSESSED,
    ),
    Defect(
        "gsd",
        "Data",
        "The curve is frozen for a month",
        _frozen("par_yields", slice(None), "2024-04-01", "2024-04-30"),
        "STALE-PRICES",
        "curve is unchanged .* 1 April 2024",
        CONDITIONS,
    ),
    Defect(
        "gsd",
        "Data",
        "The agency spread is absent",
        in_inputs(market=lambda sound: replace(sound, closes=sound.closes.drop(columns="AGENCY_SPREAD"))),
        "MISSING-DATA",
        "Agency spread",
        CONDITIONS,
    ),
    Defect(
        "gsd",
        "Parameter",
        "The confidence level is 95%",
        in_parameters({"gsd.var.confidence": 0.95}),
        "CONFIDENCE",
        "VaR confidence",
        NOT_FIT,
    ),
    Defect(
        "mbsd",
        "Code",
        "Interest rates have the wrong sign",
        _times("rate", -1),
        "REPLICATION",
        "interest rates .*wrong sign",
        NOT_FIT,
    ),
    Defect(
        "mbsd",
        "Code",
        "The mortgage basis is missing from VaR",
        _times("mortgage_basis", 0),
        "REPLICATION",
        "leaves out mortgage basis",
        NOT_FIT,
    ),
    Defect(
        "mbsd",
        "Code",
        "The VaR Floor is dropped",
        in_code("charges.var_charge.var_charge", lambda _, volatility, floor: volatility, _var_afresh),
        "FLOORS",
        "Minimum Margin Amount|VaR Floor",
        NOT_FIT,
    ),
    Defect(
        "mbsd",
        "Data",
        "A benchmark is frozen for two months",
        _frozen("closes", ["MBB"], "2024-03-01", "2024-04-30"),
        "STALE-PRICES",
        "MBB",
        CONDITIONS,
    ),
    Defect(
        "mbsd",
        "Data",
        "One family is 30 times as large",
        in_inputs(books=_concentrated),
        "COVER-ONE",
        "P01",
        NOT_FIT,
        FUND,
    ),
    Defect(
        "nscc",
        "Code",
        "Volatility is 40 days old",
        in_code(_VOLATILITY, _lagged),
        "REPLICATION",
        r"(3\d|4\d) business days",
        NOT_FIT,
    ),
    Defect(
        "nscc",
        "Code",
        "Stocks are taken as independent",
        in_code(_VOLATILITY, lambda _, *given: np.sqrt(limiting_variances(*given)[1])),
        "REPLICATION",
        "correlation",
        NOT_FIT,
    ),
    Defect(
        "nscc",
        "Code",
        "The exponentially weighted VaR is dropped",
        in_code(_VOLATILITY, lambda right, *given: right(*given)[..., [EVEN, EVEN]]),
        "REPLICATION",
        "evenly weighted",
        NOT_FIT,
    ),
    Defect(
        "nscc",
        "Code",
        "The margin floor is dropped",
        in_code(
            "charges.volatility_charge.modelled_charge",
            lambda right, core, floor, *rest: right(core, 0 * floor, *rest),
        ),
        "FLOORS",
        "[Mm]argin floor",
        NOT_FIT,
    ),
    Defect(
        "nscc",
        "Parameter",
        "An assumed haircut is 2%, not 20%",
        in_parameters({"nscc.haircut.illiquid": 0.02}),
        "HAIRCUTS",
        "haircut",
        CONDITIONS,
    ),
    Defect(
        "nscc",
        "Data",
        "A four-for-one split is not adjusted",
        in_inputs(market=_split),
        "SPLITS",
        "EQ001 on 15 May 2024",
        CONDITIONS,
    ),
    Defect(
        "nscc",
        "Data",
        "A stock is frozen for three months",
        _frozen("closes", ["EQ001"], "2024-02-01", "2024-04-30"),
        "STALE-PRICES",
        "EQ001",
        CONDITIONS,
    ),
)
