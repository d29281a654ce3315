"""Why losses passed margin on some days: the risk factors, the kinds of book, and how margin kept pace."""

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars, Flags, Ints, ratio
from ficcmodel.base.wording import day, first_few, listing, number, percent
from ficcmodel.deposits.engine import amount, division_named
from ficcmodel.deposits.gsd import var_charge as gsd
from ficcmodel.deposits.mbsd import var_charge as mbsd
from ficcmodel.engine.run import Run
from ficcmodel.risk.price_sources import price_sources
from ficcmodel.validation.backtest.attribution import SOURCES, attribute, factor_moves
from ficcmodel.validation.backtest.price_evidence import is_hedged, price_totals
from ficcmodel.validation.findings.episodes import Stretch

ATTRIBUTED = 30
"""About how many deficiencies have their loss split by risk factor. Each of their days is repriced in full."""
_YEAR, _MONTH = 250, 20
_LEAST_SHARE = 0.1
_SOURCES = {
    "inflation": "moves in breakeven inflation",
    "agency_spread": "moves in the agency spread",
    "mortgage_basis": "moves in mortgage spreads over Treasuries",
    "coupon_basis": "moves between TBA coupons",
    "volatility": "moves in interest rate volatility",
    "other": "carry and moves outside the model's factors",
}


def largest_first(short: Dollars) -> tuple[Ints, Ints]:
    """The days and portfolios at which `short` is not zero, largest first."""
    days, portfolios = np.nonzero(short)
    order = np.argsort(-short[days, portfolios], kind="stable")
    return days[order], portfolios[order]


def by_size(sizes: Dollars) -> tuple[Ints, Dollars]:
    """Places in `sizes`, which is largest first, and the dollars that each stands for.

    Of more than `ATTRIBUTED`, a systematic sample is drawn in proportion to size, so that many small deficiencies
    count for as much as a few large ones with the same total. The largest is always listed.
    """
    if len(sizes) <= ATTRIBUTED:
        return np.arange(len(sizes)), sizes
    step = sizes.sum() / ATTRIBUTED
    drawn = np.searchsorted(np.cumsum(sizes), (np.arange(ATTRIBUTED) + 0.5) * step)
    places = np.union1d([0], drawn)
    return places, step * np.bincount(drawn)[places]


def attributed(run: Run, short: Dollars) -> pd.DataFrame:
    """`attribute` for the deficiencies in `short` (days × portfolios) that `by_size` picks, the largest first.

    Each row's P&L and its parts are scaled to the dollars of deficiency that it stands for.
    """
    days, portfolios = largest_first(short)
    places, dollars = by_size(short[days, portfolios])
    table = attribute(run, list(zip(days[places].tolist(), portfolios[places].tolist(), strict=True)))
    amounts = ["pnl", "driver_pnl", *SOURCES]
    table[amounts] = table[amounts].mul(ratio(dollars, table["pnl"].abs().to_numpy()), axis=0)
    return table


def sources(table: pd.DataFrame) -> "pd.Series[float]":
    """Each kind of factor's share of the losses in an `attribute` table, largest first.

    All key rates are one kind, and a kind that gained has no share.
    """
    losses = (-table[list(SOURCES)].sum()).clip(lower=0)
    return (losses / losses.sum()).sort_values(ascending=False, kind="stable")


def main_source(table: pd.DataFrame) -> str:
    """What lost most, in a few words: the stocks, the way that rates went, or else the kind of factor."""
    kind = str(sources(table).index[0])
    own = table[table["driver_kind"] == kind]
    if kind == "price" and len(own):
        losses = own.groupby("driver")["driver_pnl"].sum().sort_values()
        names = losses.index[losses <= _LEAST_SHARE * losses.iloc[0]]
        return f"price moves in {listing(names) if len(names) <= 3 else first_few(names, 3)}"
    if kind == "rate" and len(own):
        rising = own["pnl"][own["driver_move"] > 0].sum() / own["pnl"].sum()
        if min(rising, 1 - rising) < 2 * _LEAST_SHARE:
            return "rising interest rates" if rising > 0.5 else "falling interest rates"
        return "moves in interest rates"
    return _SOURCES.get(kind, SOURCES[kind].lower())


def factors_text(table: pd.DataFrame, count: int, horizon: int) -> str:
    """The risk factors behind `count` deficiencies, from their `attributed` table."""
    shares, source = sources(table), main_source(table)
    sign = {"rising": 1, "falling": -1}.get(source.split()[0], 0)
    typical = table[(table["driver_kind"] == shares.index[0]) & (table["driver_move"] * sign >= 0)]
    scope = f", in a sample of {len(table)} drawn by size" if len(table) < count else ""
    text = f"The losses came mainly from {source}"
    text += (
        "."
        if shares.index[0] == "price" or shares.iloc[0] > 1 - _LEAST_SHARE
        else f" ({percent(shares.iloc[0], 0)} of the amount of the deficiencies{scope})."
    )
    others = shares.iloc[1:][shares.iloc[1:] >= _LEAST_SHARE]
    if len(others):
        parts = [
            f"{_SOURCES.get(str(kind), SOURCES[str(kind)].lower())} ({percent(share, 0)})"
            for kind, share in others.items()
        ]
        text += f" Further losses came from {listing(parts)}."
    if len(typical) and shares.index[0] not in ("vendor", "volatility"):
        top = typical.iloc[0]
        move = abs(top["driver_move"])
        size = percent(move, 0) if top["driver_kind"] == "price" else f"{number(move * 1e4, 0)}bp"
        text += (
            f" In the largest {'such ' * bool(typical.index[0] != table.index[0])}deficiency, "
            f"{'the ' * (top['driver_kind'] != 'price')}{top['driver']} "
            f"{'rose' if top['driver_move'] > 0 else 'fell'} by {size} in the "
            f"{horizon}-day liquidation from {day(top['date'])}."
        )
    return text


def books_text(run: Run, short: Dollars) -> str:
    """The kinds of book that were deficient, by their share of the dollars, and the portfolios with most."""
    days, portfolios = largest_first(short)
    hedged = is_hedged(price_totals(run), run.parameters.value("backtest.hedged_offset", run.days[-1]))
    sides = np.where(price_sources(run).net_value[days, portfolios] < 0, "net short", "net long")
    share = pd.Series(short[days, portfolios] / short.sum())
    kinds = share.groupby(np.where(hedged[portfolios], "hedged", sides)).sum().sort_values(ascending=False)
    names = share.groupby(run.book.portfolios.index[portfolios].to_numpy()).sum().nlargest(3)
    if run.shape[1] == 1:
        return f"The book was mostly {kinds.index[0]}."
    if len(names) == 1:
        return f"Only {names.index[0]} was deficient, and it was mostly {kinds.index[0]}."
    parts = [f"{percent(part, 0)} in {kind} books" for kind, part in kinds.items() if part >= _LEAST_SHARE]
    return f"By amount, the deficiencies were {listing(parts)}, and largest in {listing(names.index)}."


def floor_binds(run: Run) -> Flags:
    """Where a floor is above the volatility calculation, days × portfolios."""
    floor = amount(run, "var_floor")
    if run.division == "nscc":
        return np.asarray(floor > amount(run, "var_model") + amount(run, "bid_ask"))
    return np.asarray(floor > (gsd if run.division == "gsd" else mbsd).volatility_calculation(run))


def pace(run: Run, stretch: Stretch, factor: str) -> tuple[float, float] | None:
    """The volatility of a factor, and the VaR Charge per dollar of positions, each in the stretch as a multiple of
    its level in up to a year before. `factor` is its label. None without a month to compare with."""
    inside = stretch.holds(run.days)
    gross, charge = (amount(run, name).sum(axis=1) for name in ("gross_market_value", "var_charge"))
    before = np.flatnonzero((run.days < stretch.first.to_datetime64()) & (gross > 0))[-_YEAR:]
    if len(before) < _MONTH or not charge[before].any() or not gross[inside].any():
        return None
    labels = division_named(run.division).risk(run).factors["label"].to_numpy()
    moves = pd.Series(factor_moves(run, 1)[run.offset :, np.argmax(labels == factor)][: len(run.days)])
    calm, rough = ((moves[days] ** 2).mean() ** 0.5 for days in (before, inside))
    rates = [charge[days].sum() / gross[days].sum() for days in (before, inside)]
    return (rough / calm, rates[1] / rates[0]) if calm > 0 and rough > 0 else None


def pace_text(run: Run, stretch: Stretch, table: pd.DataFrame) -> str:
    """Whether margin lagged the factor that lost most; nothing if it did not, or if that cannot be told."""
    own = table[table["driver_kind"] == sources(table).index[0]]
    if (
        own.empty or own["driver_kind"].iloc[0] == "price"
    ):  # One stock says nothing of the membership's margin.
        return ""
    factor = str(own.groupby("driver")["driver_pnl"].sum().idxmin())
    found = pace(run, stretch, factor)
    if found is None or found[0] < max(found[1], 1) * (1 + 2 * _LEAST_SHARE):
        return ""
    years = run.parameters.value(f"{run.division}.var.lookback_years", run.days[-1])
    return (
        f"Margin lagged the market. Against the preceding months, the volatility of the {factor} in "
        f"{stretch.name} was {number(found[0], 1)} times as high, but the VaR Charge per dollar of positions only "
        f"{number(found[1], 1)} times. The VaR model gives recent days no extra weight in its {years:g}-year look-back."
    )
