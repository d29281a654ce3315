"""`ficcmodel margin` for one day and 250 GSD portfolios, and `--help`: each the best of three new processes."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import first_release
from benchmarks.harness import Cost, Row, against_first_release, cli

PORTFOLIOS, DAY = 250, "2025-12-31"
FIRST_DAYS = {"one date": DAY, "18 months of dates": "2024-07-01"}
SPEED_UP, AT_ONCE = 2, 0.5


def write_demo(scratch: Path, start: str) -> Path:
    """The first release's demo, which both releases can read."""
    size = ("--division", "gsd", "--portfolios", PORTFOLIOS)
    first_release.cli("demo", scratch / start, *size, "--start", start, "--end", DAY)
    return scratch / start


def rows(scratch: Path) -> Iterator[Row]:
    charges, output = [], scratch / "margin.csv"
    for files, start in FIRST_DAYS.items():
        data = write_demo(scratch, start)
        first, now = (_best(run, "margin", data, "--output", output) for run in (first_release.cli, cli))
        charges.append(pd.read_csv(output)["var_charge"])
        np.testing.assert_allclose(charges[-1], charges[0], rtol=1e-10, atol=0.011)  # pools round by batch
        positions = len(pd.read_csv(data / "positions.csv", usecols=["date"]))
        work = f"`ficcmodel margin`, one day, {PORTFOLIOS} portfolios, CSV of {files} ({positions:,} rows)"
        yield against_first_release(work, first, now, None if start == DAY else SPEED_UP)
    seconds = _best(cli, "--help")
    yield Row("`ficcmodel --help`", "", f"{seconds:.2f} s", f"at once ({AT_ONCE} s)", seconds <= AT_ONCE)


def _best(run: Callable[..., Cost], *arguments: object) -> float:
    return min(run(*arguments).seconds for _ in range(3))
