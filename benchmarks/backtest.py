"""`ficcmodel backtest` for GSD with every charge, from files, against the first release and the VaR alone."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import ficcmodel
from benchmarks import first_release, historical_var
from benchmarks.harness import Row, against_first_release, cli

STARTS, END = {"two years": "2023-12-28", "ten years": "2015-12-28"}, "2025-12-31"
CHECKED_DAY = "2025-06-16"
SPEED_UP = 1.5


def rows(scratch: Path) -> Iterator[Row]:
    output = scratch / "backtest.csv"
    for span, start in STARTS.items():
        data, size = scratch / start, ("--division", "gsd", "--portfolios", historical_var.PORTFOLIOS)
        first_release.cli("demo", data, *size, "--start", start, "--end", END, "--parquet")
        first, now = (run("backtest", data, "--output", output) for run in (first_release.cli, cli))
        table = pd.read_csv(output)
        check_one_day(table, data, CHECKED_DAY)
        work = f"`ficcmodel backtest`, GSD, every charge, {table['portfolio'].nunique()} portfolios, {span}"
        yield against_first_release(work, first.seconds, now.seconds, SPEED_UP)
    loop, product, _ = historical_var.measure()
    yield Row(
        "The ten years, against the VaR alone",
        f"NumPy loop, {loop:.1f} s; bare matrix product, {product:.1f} s",
        f"{now.seconds / loop:.1f} times the loop, {now.seconds / product:.1f} times the product",
        "at most 4 times the loop",
        now.seconds <= 4 * loop,
    )
    memory = f"First release, {first.gigabytes:.2f} GB", f"{now.gigabytes:.2f} GB"
    yield Row("Their memory", *memory, "under 2 GB", now.gigabytes < 2)


def check_one_day(table: pd.DataFrame, data: Path, day: str) -> None:
    """A day inside the backtest has the deposits of that day margined alone."""
    inside = table[table["date"] == day].set_index("portfolio")["required_fund_deposit"]
    study = ficcmodel.load(data, as_of=day)
    accounts, portfolios = (
        study.margin(by=by).set_index(by)["required_fund_deposit"] for by in ("account", "portfolio")
    )
    alone = portfolios.combine_first(accounts)  # a net account is backtested as one
    assert len(inside), f"The backtest has no rows on {day}."
    np.testing.assert_allclose(inside, alone[inside.index], rtol=0, atol=0.011)
