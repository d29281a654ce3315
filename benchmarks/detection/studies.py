"""Small studies of a sound model: twelve books of one division, drawn by seed, on that seed's synthetic market."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ficcmodel.demo import synthetic_market
from ficcmodel.demo.synthetic.stocks import stock_caps
from ficcmodel.inputs.loading import inputs_from_frames
from ficcmodel.inputs.market import Market
from ficcmodel.parameters import load_parameters
from ficcmodel.validation.study import Study

START, END = np.datetime64("2024-01-01"), np.datetime64("2024-12-31")
"""A year with a shock in it: in September, volatility rises two- or threefold in ten days."""
RULES = np.datetime64("2025-12-31")
BOOKS = 12
Tables = dict[str, pd.DataFrame]
Book = dict[str, float]

_BONDS = pd.DataFrame(
    [
        ("NOTE27", "note", 4.0, "2027-02-15", None, None),
        ("NOTE30", "note", 3.5, "2030-02-15", None, None),
        ("NOTE33", "note", 3.5, "2033-02-15", None, None),
        ("BOND43", "bond", 4.0, "2043-02-15", None, None),
        ("TIPS32", "tips", 1.0, "2032-07-15", "2022-07-15", 250.0),
        ("AGENCY30", "agency", 4.0, "2030-03-15", None, None),
    ],
    columns=["security", "type", "coupon", "maturity", "dated_date", "base_cpi"],
)
_GSD = (  # billions of par; the hedged books are about DV01-neutral
    {"NOTE27": 1.0, "NOTE33": 0.6},
    {"NOTE30": 0.6, "BOND43": 0.3},
    {"AGENCY30": 1.5},
    {"NOTE27": 8.0, "NOTE33": -2.6},
    {"TIPS32": 1.6, "NOTE33": -1.6},
    {"TIPS32": 1.2},
)
_TBAS = pd.DataFrame(
    [(name, "tba", 5.0, name) for name in ("CONV30", "GNMA30", "CONV15")],
    columns=["security", "type", "coupon", "program"],
).assign(security=lambda table: "TBA-" + table["security"])
_MBSD = (
    {"TBA-CONV30": 1.0},
    {"TBA-GNMA30": 1.0},
    {"TBA-CONV30": 0.6, "TBA-CONV15": 0.6},
    {"TBA-CONV30": 3.0, "TBA-GNMA30": -3.0},
)
_LIQUID, _ILLIQUID = [f"EQ{n:03d}" for n in range(1, 25)], [f"EQ{n:03d}" for n in range(65, 73)]


def _ficc_book(styles: tuple[Book, ...], number: int, rng: np.random.Generator) -> Book:
    size = 1e9 * rng.uniform(0.7, 1.3) * (-1) ** (number // len(styles))
    return {
        name: round(par * size * rng.uniform(0.97, 1.03), -5)
        for name, par in styles[number % len(styles)].items()
    }


def _stock_book(prices: "pd.Series[float]", number: int, rng: np.random.Generator) -> Book:
    """In turn long, short, hedged, and in illiquid stocks. All but the last hold the largest stock."""
    style = number % 4
    names = (
        rng.choice(_ILLIQUID, 3, replace=False)
        if style == 3
        else [_LIQUID[0], *rng.choice(_LIQUID[1:], 11, replace=False)]
    )
    sides = (1, -1, (-1) ** np.arange(len(names)), (-1) ** (number // 4))[style]
    gross = (50e6, 50e6, 120e6, 2e6)[style] * rng.uniform(0.7, 1.3)
    values = sides * gross * rng.dirichlet(np.full(len(names), 20))
    return dict(zip(map(str, names), (values / prices[names]).round(), strict=True))


def tables(division: str, market: Market, seed: int) -> Tables:
    """Undated positions, each book its own member and family."""
    rng = np.random.default_rng(seed)
    if division == "nscc":
        books = [_stock_book(market.closes.loc[: pd.Timestamp(START)].iloc[-1], n, rng) for n in range(BOOKS)]
        names = sorted({name for book in books for name in book})
        securities = pd.DataFrame(
            {"security": names, "type": "equity", "market_cap": stock_caps()[names].to_numpy()}
        )
        securities["illiquid"] = securities["security"].isin(_ILLIQUID)
    else:
        styles, securities = (_GSD, _BONDS) if division == "gsd" else (_MBSD, _TBAS)
        books = [_ficc_book(styles, n, rng) for n in range(BOOKS)]
    rows = [(f"P{n + 1:02d}", division, *held) for n, book in enumerate(books) for held in book.items()]
    return {
        "positions": pd.DataFrame(rows, columns=["portfolio", "division", "security", "quantity"]),
        "securities": securities,
    }


def study(
    division: str,
    seed: int,
    market: Callable[[Market], Market] = lambda sound: sound,
    books: Callable[[Tables], Tables] = lambda sound: sound,
) -> Study:
    """The year under the latest rules. `market` and `books` may spoil the inputs."""
    sound = synthetic_market(seed)
    inputs = inputs_from_frames(market(sound), books(tables(division, sound, seed)), synthetic_positions=True)
    quick = {"backtest.permutations": 199, "benchmark.sample_days": 25, "benchmark.revaluation_days": 2}
    return Study(inputs, load_parameters().pinned(RULES).overlaid(quick), (division,), START, END)
