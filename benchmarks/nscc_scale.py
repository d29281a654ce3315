"""One day's NSCC margin, warm-up included, for 150 members on 10,000 securities."""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import first_release
from benchmarks.harness import Row, against_first_release, command
from ficcmodel.deposits.engine import margin_table, open_run
from ficcmodel.inputs.calendars import business_days
from ficcmodel.inputs.dataset import Inputs
from ficcmodel.inputs.loading import inputs_from_frames
from ficcmodel.inputs.market import Market
from ficcmodel.parameters import load_parameters

MEMBERS, SECURITIES, HOLDINGS = 150, 10_000, 2_000
SPEED_UP = 4
_FUNDS, _BASKET_SIZE, _SFT_SHARE = 20, 200, 0.05


def large_inputs(members: int, securities: int, holdings: int) -> Inputs:
    """Three years of synthetic prices and volumes, ETFs with baskets, and constant books with some SFTs."""
    rng = np.random.default_rng(0)
    days = pd.DatetimeIndex(business_days("2022-01-03", "2024-12-31", "equity"), name="date")
    names = np.array([f"S{number:05d}" for number in range(securities)])
    returns = rng.normal(0, 0.015, (len(days), securities)) + rng.normal(0, 0.01, (len(days), 1))
    prices = 50 * np.cumprod(1 + returns, axis=0)
    baskets = []
    for fund in range(_FUNDS):
        parts = rng.choice(np.arange(_FUNDS, securities), _BASKET_SIZE, replace=False)
        prices[:, fund] = prices[:, parts].mean(axis=1)
        baskets.append(
            pd.DataFrame({"etf": names[fund], "security": names[parts], "shares": 1 / _BASKET_SIZE})
        )
    closes = pd.DataFrame(prices, days, names)
    volumes = pd.DataFrame(rng.lognormal(13, 1, prices.shape), days, names)
    held = np.concatenate([rng.choice(securities, holdings, replace=False) for _ in range(members)])
    positions = {
        "portfolio": np.repeat([f"M{number:03d}" for number in range(members)], holdings),
        "security": names[held],
        "quantity": rng.normal(0, 20_000, len(held)).round(),
        "trade_type": np.where(rng.random(len(held)) < _SFT_SHARE, "sft", "cns"),
        "contract_price": prices[-2, held],
    }
    kinds = np.where(np.arange(securities) < _FUNDS, "etf", "equity")
    tables = {
        "positions": pd.DataFrame(positions),
        "securities": pd.DataFrame(
            {"security": names, "type": kinds, "market_cap": rng.lognormal(21, 2, securities)}
        ),
        "baskets": pd.concat(baskets),
    }
    market = Market(closes=closes, adjusted_closes=closes * 0.9, volumes=volumes, synthetic=True)
    return inputs_from_frames(market, tables, synthetic_positions=True)


def rows(scratch: Path) -> Iterator[Row]:
    """Time and memory of a new process, which also builds the inputs. The first release builds the same ones."""
    first, now = first_release.module(__name__), command(sys.executable, "-m", __name__)
    work = (
        f"NSCC margin with its warm-up, {MEMBERS} members holding {HOLDINGS:,} of {SECURITIES:,} securities"
    )
    yield against_first_release(work, first.seconds, now.seconds, SPEED_UP)
    memory = f"First release, {first.gigabytes:.2f} GB", f"{now.gigabytes:.2f} GB"
    yield Row("Its memory", *memory, "under 2 GB", now.gigabytes < 2)


if __name__ == "__main__":
    table = margin_table(open_run(large_inputs(MEMBERS, SECURITIES, HOLDINGS), load_parameters(), "nscc"))
    assert len(table) == MEMBERS
    assert (table["required_fund_deposit"] >= table["var_charge"]).all()
