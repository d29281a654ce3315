"""A proposed trade on a loaded study, of one portfolio and of many, against the first release's whole rerun."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median
from time import perf_counter

import numpy as np
import pandas as pd

import ficcmodel
from benchmarks import first_release
from benchmarks.harness import Row
from benchmarks.margin import DAY, FIRST_DAYS, PORTFOLIOS, write_demo

TRADES, TARGET = 9, 0.1
_NOTES = range(27, 47)


def rows(scratch: Path) -> Iterator[Row]:
    data = write_demo(scratch, FIRST_DAYS["18 months of dates"])
    book = pd.DataFrame(
        {
            "portfolio": "Desk",
            "security": [f"N{year}" for year in _NOTES],
            "type": "note",
            "coupon": 4.0,
            "maturity": [f"20{year}-05-15" for year in _NOTES],
            "quantity": [1e8 * (-1) ** year for year in _NOTES],
        }
    )
    book.to_csv(scratch / "book.csv", index=False)
    alone = (scratch / "book.csv", "--market", data / "market")
    seconds, _, _ = _timed(ficcmodel.load(book, data / "market"), book)
    yield _row(f"one portfolio of {len(book)} notes", seconds, scratch, *alone)

    positions = pd.read_csv(data / "positions.csv", low_memory=False)
    seconds, trade, after = _timed(ficcmodel.load(data), positions[positions["date"] == DAY])
    pd.concat([positions, trade.assign(date=DAY)]).to_csv(data / "positions.csv", index=False)
    afresh = ficcmodel.margin(data).set_index("portfolio")
    np.testing.assert_allclose(after, afresh.loc[after.index, after.columns], rtol=0, atol=0.011)
    yield _row(f"{PORTFOLIOS} portfolios and 18 months", seconds, scratch, data)


def _timed(study: ficcmodel.Study, held: pd.DataFrame) -> tuple[list[float], pd.DataFrame, pd.DataFrame]:
    """The seconds that each trade took; the last trade; and the charges after it, one row a portfolio."""
    study.margin()
    seconds = []
    for at in np.linspace(0, len(held) - 1, TRADES).astype(int):
        trade = held.iloc[[at]][["portfolio", "security"]].assign(quantity=5e7)
        start = perf_counter()
        table = study.margin(trades=trade)
        seconds.append(perf_counter() - start)
    return seconds, trade, table.pivot(index="portfolio", columns="charge", values="after")


def _row(study: str, seconds: list[float], scratch: Path, *data: object) -> Row:
    rerun = first_release.cli("margin", *data, "--output", scratch / "margin.csv").seconds
    return Row(
        f"A what-if trade on a loaded study of {study}, median of {TRADES}",
        f"First release, a full rerun, {rerun:.1f} s",
        f"{1e3 * median(seconds):.0f} ms; the first took {1e3 * seconds[0]:.0f} ms",
        f"{1e3 * TARGET:.0f} ms",
        median(seconds) <= TARGET,
    )
