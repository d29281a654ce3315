"""A proposed trade in one portfolio of a loaded study, against the first release's whole rerun."""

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


def rows(scratch: Path) -> Iterator[Row]:
    data = write_demo(scratch, FIRST_DAYS["18 months of dates"])
    positions = pd.read_csv(data / "positions.csv")
    held = positions[positions["date"] == DAY]
    study = ficcmodel.load(data)
    study.margin()
    seconds = []
    for at in np.linspace(0, len(held) - 1, TRADES).astype(int):
        trade = held.iloc[[at]][["portfolio", "security"]].assign(quantity=5e7)
        start = perf_counter()
        after = study.margin(trades=trade).set_index("portfolio")
        seconds.append(perf_counter() - start)

    pd.concat([positions, trade.assign(date=DAY)]).to_csv(data / "positions.csv", index=False)
    afresh = ficcmodel.margin(data).set_index("portfolio")
    traded = trade["portfolio"]
    for column in ("var_charge", "required_fund_deposit"):
        np.testing.assert_allclose(after.loc[traded, column], afresh.loc[traded, column], rtol=0, atol=0.011)
    rerun = first_release.cli("margin", data, "--output", scratch / "margin.csv").seconds
    yield Row(
        f"A what-if trade on a loaded study of {PORTFOLIOS} portfolios and 18 months, median of {TRADES}",
        f"First release, a full rerun, {rerun:.1f} s",
        f"{1e3 * median(seconds):.0f} ms; the first took {1e3 * seconds[0]:.0f} ms",
        f"{1e3 * TARGET:.0f} ms",
        median(seconds) <= TARGET,
    )
