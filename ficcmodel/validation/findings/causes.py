"""Why losses exceeded margin on some days: the risk factors, the kinds of book, and how margin kept pace."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars, Flags, Ints, ratio
from ficcmodel.base.wording import counted, day, first_few, listing, number, percent
from ficcmodel.deposits.engine import amount, division_named
from ficcmodel.deposits.gsd import var_charge as gsd
from ficcmodel.deposits.mbsd import var_charge as mbsd
from ficcmodel.engine.run import Run
from ficcmodel.risk.price_sources import price_sources
from ficcmodel.validation.backtest.attribution import SOURCES, attribute, factor_moves, realized_move
from ficcmodel.validation.backtest.price_evidence import is_hedged, price_totals
from ficcmodel.validation.findings.episodes import Stretch

ATTRIBUTED = 30
"""The size of a sample of deficiencies. One is drawn only if they fall on over twice as many days, as each day that
is attributed is repriced in full."""
_YEAR, _MONTH = 250, 20
_LEAST_SHARE = 0.1
_MARKET_MOVE = 0.02
"""A move of the median stock that counts as one of the whole market."""
_TBAS = {"CONV": "conventional", "GNMA": "Ginnie Mae"}
_SOURCES = {
    "inflation": "moves in breakeven inflation",
    "agency_spread": "moves in the agency spread",
    "mortgage_basis": "moves in mortgage spreads over Treasuries",
    "coupon_basis": "moves between TBA coupons",
    "volatility": "moves in interest rate volatility",
    "other": "carry and moves outside the model's factors",
}
_WAYS = {
    "rate": {
        1: "rising interest rates",
        -1: "falling interest rates",
        0: "swings in interest rates, both up and down",
    },
    "mortgage_basis": {
        1: "mortgage spreads widening",
        -1: "mortgage spreads narrowing",
        0: "mortgage spreads both widening and narrowing",
    },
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
    """`attribute` for the deficiencies in `short` (days × portfolios), or those that `by_size` picks; largest first.

    Each row's P&L and its parts are scaled to the dollars of deficiency that it stands for. `is_sample` says whether
    any is left out. `book` is `hedged`, `net long` or `net short`, and `market` the median move of the driver's kind.
    """
    days, portfolios = largest_first(short)
    places: Ints = np.arange(len(days))
    dollars = short[days, portfolios]
    if len(set(days)) > 2 * ATTRIBUTED:
        places, dollars = by_size(dollars)
    table = attribute(run, list(zip(days[places].tolist(), portfolios[places].tolist(), strict=True)))
    kinds = division_named(run.division).risk(run).factors["kind"].to_numpy()
    table["book"] = _books(run, days[places], portfolios[places], table["pnl"].to_numpy())
    table["market"] = [
        np.median(moves)
        if len(moves := (own := realized_move(run, row))[(kinds == kind) & (own != 0)])
        else 0.0
        for row, kind in zip(days[places].tolist(), table["driver_kind"], strict=True)
    ]
    amounts = ["pnl", "driver_pnl", *SOURCES]
    table[amounts] = table[amounts].mul(ratio(dollars, table["pnl"].abs().to_numpy()), axis=0)
    return table.assign(is_sample=len(places) < len(days))


def _books(run: Run, days: Ints, portfolios: Ints, pnl: Dollars) -> list[str]:
    """The kind of book in each case. One whose net DV01 explains half of the loss is long or short by that DV01,
    whatever else in it is hedged."""
    hedged = is_hedged(price_totals(run), run.parameters.value("backtest.hedged_offset", run.days[-1]))
    sides = np.where(price_sources(run).net_value[days, portfolios] < 0, "net short", "net long")
    found = np.where(hedged[portfolios], "hedged", sides)
    view = division_named(run.division).risk(run)
    rates = view.factors["kind"].to_numpy() == "rate"
    for row in set(days.tolist()) if rates.any() else ():
        at = np.flatnonzero(days == row)
        deltas = view.deltas(row)[portfolios[at]][:, rates]
        net, parallel = (
            deltas.sum(axis=1),
            ratio(abs(deltas) @ realized_move(run, row)[rates], abs(deltas).sum(axis=1)),
        )
        found[at] = np.where(
            net * parallel <= pnl[at] / 2, np.where(net < 0, "net long", "net short"), found[at]
        )
    return list(found)


def sources(table: pd.DataFrame) -> "pd.Series[float]":
    """Each kind of factor's share of the losses in an `attribute` table, largest first.

    All key rates are one kind, and a kind that gained has no share.
    """
    losses = (-table[list(SOURCES)].sum()).clip(lower=0)
    return (losses / losses.sum()).sort_values(ascending=False, kind="stable")


def factor_name(label: str) -> str:
    """A rate or spread factor as a sentence names it."""
    if found := re.fullmatch(r"(CONV|GNMA)(\d+) basis", label):
        return f"the spread of {found[2]}-year {_TBAS[found[1]]} TBAs"
    return f"the {label.replace('Agency', 'agency')}"


def _leading(table: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """The kind of factor that lost most, and the rows that it drove."""
    kind = str(sources(table).index[0])
    return kind, table[table["driver_kind"] == kind]


def _share(own: pd.DataFrame, rows: "pd.Series[bool]") -> float:
    return float(own["pnl"][rows].sum() / own["pnl"].sum())


def _direction(own: pd.DataFrame) -> int:
    """1 if nearly all of the amount came from rises, −1 if from falls, and 0 if both count."""
    rising = _share(own, own["driver_move"] > 0)
    return 0 if min(rising, 1 - rising) >= 2 * _LEAST_SHARE else 1 if rising > 0.5 else -1


def _stocks(own: pd.DataFrame) -> str:
    """The stocks that lost most, unless most of the loss was in others: then the market."""
    losses = own.groupby("driver")["driver_pnl"].sum().sort_values()
    if losses.iloc[0] > own["price"].sum() / 2:
        for way, sign in (("fall", -1), ("rise", 1)):
            if _share(own, (sign * own["market"] >= _MARKET_MOVE) & (sign * own["driver_move"] > 0)) > 0.5:
                return f"a market-wide {way} in stock prices, with {losses.index[0]} the largest single name"
    names = losses.index[losses <= _LEAST_SHARE * losses.iloc[0]]
    return f"price moves in {listing(names) if len(names) <= 3 else first_few(names, 3)}"


def main_source(table: pd.DataFrame) -> str:
    """What lost most, in a few words: the market or the stocks, the way that rates or spreads went, or the kind."""
    kind, own = _leading(table)
    if kind == "price" and len(own):
        return _stocks(own)
    if kind in _WAYS and len(own):
        return _WAYS[kind][_direction(own)]
    return _SOURCES.get(kind, SOURCES[kind].lower())


def _move(row: "pd.Series[Any]", horizon: int) -> str:
    move, is_price = abs(row["driver_move"]), row["driver_kind"] == "price"
    return (
        f"{row['driver'] if is_price else factor_name(row['driver'])} "
        f"{'rose' if row['driver_move'] > 0 else 'fell'} by "
        f"{percent(move, 0) if is_price else f'{number(move * 1e4, 0)}bp'} in the {counted(horizon, 'day')} from "
        f"{day(row['date'])}"
    )


def factors_text(table: pd.DataFrame, horizon: int) -> str:
    """The risk factors behind the deficiencies of an `attributed` table, and the largest moves among them."""
    shares, (kind, own) = sources(table), _leading(table)
    about = "about " * bool(table["is_sample"].any())
    text = f"The losses came mainly from {main_source(table)}"
    if kind != "price" and shares.iloc[0] <= 1 - _LEAST_SHARE:
        text += f" ({about}{percent(shares.iloc[0], 0)} of the amount beyond margin)"
    text += "."
    if len(others := shares.iloc[1:][shares.iloc[1:] >= _LEAST_SHARE / 2]):
        parts = [
            f"{_SOURCES.get(str(name), SOURCES[str(name)].lower())} ({percent(share, 0)})"
            for name, share in others.items()
        ]
        text += f" Further losses came from {listing(parts)}."
    if own.empty or kind in ("vendor", "volatility"):
        return text
    sign = 0 if kind == "price" else _direction(own)
    if kind != "price" and not sign:
        up = own["driver_move"] > 0
        first, second = sorted((own[up].iloc[0], own[~up].iloc[0]), key=lambda row: row["date"])
        return (
            f"{text} Of the losses from the main source, {about}{percent(_share(own, ~up), 0)} came from falls and the "
            f"rest from rises. In the largest deficiency of each kind, {_move(first, horizon)}, and "
            f"{_move(second, horizon).replace(factor_name(first['driver']), 'it')}."
        )
    top = own[own["driver_move"] * sign >= 0].iloc[0]
    move = _move(top, horizon)
    if len(table) == 1:
        return f"{text} {move[0].upper()}{move[1:]}."
    return f"{text} In the largest {'such ' * bool(top.name != table.index[0])}deficiency, {move}."


def books_text(run: Run, table: pd.DataFrame) -> str:
    """The kinds of book in an `attributed` table, by their share of the dollars; nothing if the run has one book."""
    if run.shape[1] == 1:
        return ""
    kinds = (table.groupby("book")["pnl"].sum() / table["pnl"].sum()).sort_values(ascending=False)
    if table["portfolio"].nunique() == 1 and not table["is_sample"].any():
        kind = f"{'mostly ' * (len(kinds) > 1)}{kinds.index[0]}"
        return f"Only {table['portfolio'].iloc[0]} was deficient, and it was {kind}."
    parts = [f"{percent(part, 0)} in {kind} books" for kind, part in kinds.items() if part >= _LEAST_SHARE]
    return f"By amount, the deficiencies were {'about ' * bool(table['is_sample'].any())}{listing(parts)}."


def floor_binds(run: Run) -> Flags:
    """Where a floor is above the volatility calculation, days × portfolios."""
    floor = amount(run, "var_floor")
    if run.division == "nscc":
        return np.asarray(floor > amount(run, "var_model") + amount(run, "bid_ask"))
    return np.asarray(floor > (gsd if run.division == "gsd" else mbsd).volatility_calculation(run))


def pace(run: Run, stretch: Stretch, factor: str) -> tuple[float, float] | None:
    """The volatility of a factor, and the VaR Charge per unit of gross sensitivity to its kind, each in the stretch as
    a multiple of its level in up to a year before. `factor` is its label. None without a month to compare with.

    Per dollar of positions, a book that ages would seem to be margined less. It takes 12 days of each.
    """
    view, charge = division_named(run.division).risk(run), amount(run, "var_charge").sum(axis=1)
    inside = np.flatnonzero(stretch.holds(run.days) & (charge > 0))
    before = np.flatnonzero((run.days < stretch.first.to_datetime64()) & (charge > 0))[-_YEAR:]
    if len(before) < _MONTH or not len(inside):
        return None
    column, kinds = np.argmax(view.factors["label"].to_numpy() == factor), view.factors["kind"].to_numpy()
    moves = pd.Series(factor_moves(run, 1)[run.offset :, column][: len(run.days)])
    calm, rough = ((moves[days] ** 2).mean() ** 0.5 for days in (before, inside))

    def rate(days: Ints) -> float:
        rows = np.unique(days[np.linspace(0, len(days) - 1, 12).astype(int)]).tolist()
        exposure = sum(abs(view.deltas(row)[:, kinds == kinds[column]]).sum() for row in rows)
        return float(ratio(charge[rows].sum(), exposure))

    usual = rate(before)
    return (rough / calm, rate(inside) / usual) if calm > 0 and rough > 0 and usual > 0 else None


def pace_text(run: Run, stretch: Stretch, table: pd.DataFrame) -> str:
    """Whether margin lagged the factor that lost most; nothing if it did not, or if that cannot be told."""
    kind, own = _leading(table)
    if own.empty or kind == "price":  # One stock says nothing of the membership's margin.
        return ""
    factor = str(own.groupby("driver")["driver_pnl"].sum().idxmin())
    found = pace(run, stretch, factor)
    if found is None or found[0] < max(found[1], 1) * (1 + 2 * _LEAST_SHARE):
        return ""
    change = found[1] - 1
    moved = f"{'rose by only' if change > 0 else 'fell by'} {percent(abs(change), 0)}"
    moved = "was about unchanged" if abs(change) < _LEAST_SHARE / 2 else moved
    years = run.parameters.value(f"{run.division}.var.lookback_years", run.days[-1])
    return (
        f"Margin lagged the market: {stretch.during} the volatility of {factor_name(factor)} was "
        f"{number(found[0], 1)} times that of the preceding months, while the VaR Charge per unit of "
        f"{'DV01' if kind == 'rate' else 'sensitivity'} {moved}. "
        f"The VaR model gives recent days no extra weight in its {years:g}-year look-back."
    )
