"""Pools and TBAs as the FICC risk stages see them: the vendor's sensitivities, or else the project's."""

from math import ceil

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Flags, Floats, Ints
from ficcmodel.base.notes import Note
from ficcmodel.base.wording import first_few
from ficcmodel.engine.run import Run, stage
from ficcmodel.inputs.tables.core import MORTGAGE_TYPES, PROGRAMS
from ficcmodel.pricing.mortgage.passthrough import (
    BASIS,
    CONVEXITY,
    KEY_RATES,
    REFERENCE_KEY,
    VOLATILITY,
    Grid,
    clean_prices,
    markets_from,
)
from ficcmodel.risk.mortgage import benchmarks, history, tba
from ficcmodel.risk.mortgage.liquidation import horizon_pnl
from ficcmodel.risk.mortgage.pools import (
    cell_sensitivities,
    listed,
    pools,
    prices,
    run_grid,
    shown_holdings,
)
from ficcmodel.risk.mortgage.stack import excess_spread
from ficcmodel.risk.mortgage.universe import mortgage_model
from ficcmodel.risk.mortgage.vendor import vendor_data
from ficcmodel.risk.rates.curves import RATE_FACTORS, on_days, rate_moves, zero_rates
from ficcmodel.risk.rates.holdings import held_rows
from ficcmodel.risk.rates.pricer import Pricer, Sensitivities

_BASIS_FACTORS = slice(KEY_RATES.stop, KEY_RATES.stop + len(PROGRAMS))
_VOLATILITY_FACTOR = _BASIS_FACTORS.stop
_DAYS_CHECKED = 12


class MortgagePricer:
    """Factors: key rates, each program's basis, volatility, the coupon basis if the market has TBA prices, then
    the vendor's. Convexity lies along the reference rate and along each vendor factor."""

    types: tuple[str, ...] = MORTGAGE_TYPES

    def factors(self, run: Run) -> pd.DataFrame:
        """One row a factor."""
        vendor = vendor_data(run)
        rows = {f"mortgage_basis_{p}": ("mortgage_basis", np.nan, f"{p} basis") for p in PROGRAMS}
        rows["mortgage_volatility"] = ("volatility", np.nan, "Rate volatility")
        rows |= {
            f"coupon_basis_{100 * offset:+.1f}": (
                "coupon_basis",
                np.nan,
                f"Coupon basis, current {offset:+.1%}",
            )
            for offset in (tba.OFFSETS if tba.has_coupon_factors(run) else ())
        }
        rows |= {
            f"vendor_{f}": ("vendor", np.nan, f"Vendor: {f}") for f in (vendor.factors if vendor else ())
        }
        own = pd.DataFrame.from_dict(rows, orient="index", columns=["kind", "tenor", "label"])
        return pd.concat([RATE_FACTORS, own])

    def directions(self, run: Run) -> Floats:
        """Directions × factors."""
        vendor = vendor_data(run)
        unit = np.eye(_vendor_factors(run).start + (len(vendor.factors) if vendor else 0))
        return np.vstack([unit[REFERENCE_KEY], unit[_vendor_factors(run)]])

    def moves(self, run: Run, horizon: int) -> Floats:
        """Calendar × factors."""
        own = [
            rate_moves(run, horizon),
            benchmarks.basis_moves(run, horizon),
            history.volatility_moves(run, horizon),
            benchmarks.coupon_basis_moves(run, horizon),
        ]
        vendor = vendor_data(run)
        return np.column_stack([*own, history.changes(run, vendor.levels, horizon)] if vendor else own)

    def values(self, run: Run) -> Floats:
        """Price plus accrued interest, days × securities."""
        return _values(run)

    def simulated(self, run: Run) -> Flags:
        """False where neither the vendor nor a benchmark gives a history to simulate."""
        return _simulated(run)

    def sensitivities(self, run: Run, days: slice, which: Ints) -> Sensitivities:
        """Per dollar of current face."""
        deltas, gammas = _own_sensitivities(run, days, which)
        if vendor := vendor_data(run):
            delivery = vendor.delivery[days][:, which]
            given = (delivery >= 0) & (pools(run).subset(which).remaining(run.days[days]) > 0)
            deltas[given], gammas[given] = 0.0, 0.0
            deltas[given, _vendor_factors(run)] = vendor.deltas[delivery[given]]
            gammas[given, 1:] = vendor.gammas[delivery[given]]
        return Sensitivities(deltas, gammas)

    def reprice(self, run: Run, day: int, which: Ints, moves: Floats) -> Floats:
        """Always by the project's model, which knows nothing of the vendor's factors."""
        held = pools(run).subset(which)
        remaining = held.remaining(run.days[day : day + 1])
        grid = Grid(held.terms.program, held.terms.coupon, held.terms.is_tba, remaining[0], remaining[0])
        moves = np.vstack([np.zeros(moves.shape[1]), moves])
        today = run.offset + day
        volatility = np.maximum(history.rate_volatility(run)[today] + moves[:, _VOLATILITY_FACTOR], 0)
        markets = markets_from(
            zero_rates(run)[today] + moves[:, KEY_RATES],
            volatility,
            moves[:, _BASIS_FACTORS],
            excess_spread(run)[today],
        )
        by_cell = clean_prices(mortgage_model(run), grid, markets)
        profit = grid.interpolate(by_cell[1:] - by_cell[0], remaining)
        if tba.has_coupon_factors(run):
            deltas = _own_sensitivities(run, slice(day, day + 1), which)[0][0]
            profit += moves[1:, _coupon_factors(run)] @ deltas[:, _coupon_factors(run)].T
        return profit

    def horizon_pnl(self, run: Run, horizon: int) -> Floats:
        """Realized profit with pay-down and interest, days × securities."""
        return horizon_pnl(run, horizon)


def _coupon_factors(run: Run) -> slice:
    return slice(
        _VOLATILITY_FACTOR + 1, _VOLATILITY_FACTOR + 1 + len(tba.OFFSETS) * tba.has_coupon_factors(run)
    )


def _vendor_factors(run: Run) -> slice:
    return slice(_coupon_factors(run).stop, None)


def _own_sensitivities(run: Run, days: slice, which: Ints) -> tuple[Floats, Floats]:
    """The project's deltas and gammas, with zeros in the vendor's columns."""
    held, vendor = pools(run).subset(which), vendor_data(run)
    remaining = held.remaining(run.days[days])
    own = run_grid(run).interpolate(cell_sensitivities(run)[days], remaining, which)
    extra = len(vendor.factors) if vendor else 0
    deltas, gammas = (
        np.zeros((*remaining.shape, _vendor_factors(run).start + extra)),
        np.zeros((*remaining.shape, 1 + extra)),
    )
    deltas[..., KEY_RATES] = own[..., KEY_RATES]
    deltas[:, np.arange(len(which)), _BASIS_FACTORS.start + held.terms.program] = own[..., BASIS]
    deltas[..., _VOLATILITY_FACTOR], gammas[..., 0] = own[..., VOLATILITY], own[..., CONVEXITY]
    if tba.has_coupon_factors(run):
        rows = run.offset + np.arange(len(run.days))[days]
        deltas[..., _coupon_factors(run)] = own[..., [BASIS]] * tba.offset_weights(run, rows, held.terms)
    return deltas, gammas


@stage
def _values(run: Run) -> Floats:
    held = pools(run)
    return np.where(held.remaining(run.days) > 0, prices(run) + held.accrued(run.days), 0.0)


@stage
def _simulated(run: Run) -> Flags:
    vendor, holdings = vendor_data(run), shown_holdings(run)
    modelled = on_days(run, benchmarks.usable_programs(run))[:, pools(run).terms.program]
    given = np.zeros_like(modelled) if vendor is None else vendor.delivery >= 0
    if count := (holdings & given).any(axis=0).sum():
        message = (
            f"{run.division.upper()}'s VaR uses the vendor's sensitivities for {count:,} of the pools and TBAs. "
            "Their values and backtest profit come from observed prices, or else from the project's model."
        )
        run.note(Note("info", "vendor_sensitivities", message))
        _note_implausible(run, holdings & given)
    own = (holdings & modelled & ~given).any(axis=0)
    if own.any() and "sensitivities" not in run.inputs.tables:
        message = "Pools and TBAs take their sensitivities from the project's mortgage model, not a vendor."
        run.note(Note("info", "own_mortgage_model", message))
    elif own.any():
        message = (
            "The project's mortgage model is used where the vendor's sensitivities are absent or stale, "
            f"or its factor history is too short: {listed(run, own)}."
        )
        run.note(Note("warning", "vendor_fallback", message, "Supply current sensitivities for them."))
    _note_benchmarks(run, holdings & modelled, holdings & ~modelled & ~given)
    _note_coupon_risk(run, holdings & modelled & ~given)
    return np.asarray(modelled | given)


def _note_coupon_risk(run: Run, modelled: Flags) -> None:
    """Warn if, on the last day, a portfolio is long one coupon and short another with no history of their basis."""
    if run.inputs.market.synthetic or not modelled[-1].any():
        return
    if history.has_history(run, benchmarks.coupon_basis_moves(run, 1))[: run.offset + len(run.days)].any():
        return
    faces = run.book.net(run.days[-1])[:, held_rows(run, MORTGAGE_TYPES)[modelled[-1]]]
    _, coupon = np.unique(
        np.round(pools(run).terms.coupon[modelled[-1]] / tba.TRADED_STEP), return_inverse=True
    )
    net = faces @ np.eye(coupon.max() + 1)[coupon]
    if len(swapped := run.book.portfolios.index[(net > 0).any(axis=1) & (net < 0).any(axis=1)]):
        message = (
            f"{run.division.upper()}: with no history of TBA prices by coupon, the VaR of {first_few(swapped, 3)} "
            "omits the risk that the coupons held long and short move apart. Only the VaR Floor stands for it."
        )
        remedy = "Add generic TBA prices, such as `FNCL 5 Mtge`, to the market folder."
        run.note(Note("warning", "coupon_basis_missing", message, remedy))


def _note_implausible(run: Run, used: Flags) -> None:
    """A slip of unit or sign: the vendor's daily profits beside the model's, on a few days of the period."""
    moves, doubtful = PRICER.moves(run, 1), np.zeros(used.shape[1], dtype=bool)
    limit, days = run.daily("checks.vendor_ratio")[:, 0], np.flatnonzero(used.any(axis=1))
    for day in days[:: -ceil(len(days) / _DAYS_CHECKED)]:
        which, span = np.flatnonzero(used[day]), slice(day, day + 1)
        past = np.nan_to_num(moves[: run.offset + day + 1])
        past = past[past[:, _vendor_factors(run)].any(axis=1)][-history.BUSINESS_DAYS_A_YEAR :]
        theirs = past @ PRICER.sensitivities(run, span, which).deltas[0].T
        ours = past @ _own_sensitivities(run, span, which)[0][0].T
        sizes = np.linalg.norm([theirs, ours], axis=1)
        apart = sizes.max(axis=0) > limit[day] * sizes.min(axis=0)
        doubtful[which] |= apart | ((theirs * ours).sum(axis=0) < 0)
    if doubtful.any():
        message = (
            f"The vendor's sensitivities of {listed(run, doubtful)} are used as given, but the price moves that "
            f"they imply run against the project's model, or differ from it over {limit[-1]:g}-fold in size."
        )
        remedy = (
            "Check that they are price points per 100 for a rise of 1 in the `level` of `factor_history`."
        )
        run.note(Note("warning", "vendor_implausible", message, remedy))


def _note_benchmarks(run: Run, modelled: Flags, uncovered: Flags) -> None:
    unquoted = ~on_days(run, benchmarks.is_quoted(run))
    for program, name in enumerate(benchmarks.benchmark_names(run)):
        own, title = pools(run).terms.program == program, PROGRAMS[program]
        if len(days := run.days[uncovered[:, own].any(axis=1)]):
            message = (
                f"{title} positions take a haircut in place of VaR from {days[0]} to {days[-1]}: their "
                f"benchmark {name} is missing or has too little recent history."
            )
            remedy = f"Add {name}.csv to the market folder, or set mortgage.benchmark.{title.lower()}."
            run.note(Note("warning", "mortgage_haircut", message, remedy))
        if len(days := run.days[modelled[:, own].any(axis=1) & unquoted[:, program]]):
            message = (
                f"The {title} benchmark {name} has no current price on {len(days):,} of the days from "
                f"{days[0]} to {days[-1]}, so margin rests on its earlier prices."
            )
            run.note(Note("warning", "benchmark_stale", message, "Update the series."))


PRICER: Pricer = MortgagePricer()
