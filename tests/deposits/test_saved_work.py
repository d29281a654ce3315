"""Work that is skipped or shared must leave the figures as they would otherwise be."""

import gc

import numpy as np
import pandas as pd
import pytest

from ficcmodel.deposits.engine import amount
from ficcmodel.deposits.gsd import benchmark_var, mla
from ficcmodel.inputs.loading import ReadOptions, read_table
from ficcmodel.inputs.reading.sheet import Batch
from ficcmodel.inputs.repo.trades import Trades
from ficcmodel.inputs.tables.core import POSITIONS
from ficcmodel.risk.equity import holdings, variance
from ficcmodel.risk.equity.liquidity import impact
from tests.deposits.gsd import gsd_books
from tests.deposits.nscc import cases

LARGE = [("A", "T7", 1.5e11), ("A", "T7B", -5e10), ("A", "BILL", 4e11)]


def from_day(day):
    return {"values": [{"value": False}, {"from": day, "value": True}]}


def test_an_mla_charge_that_starts_inside_a_run_is_that_of_one_always_in_force():
    always, later = (
        gsd_books.run_of(LARGE, "2025-03-03", gsd_books.DAY, values=values)
        for values in ({}, {"gsd.mla.in_force": from_day("2025-05-07")})
    )
    expected = amount(always, "mla_charge")
    assert expected.all()
    expected = expected * (always.days >= np.datetime64("2025-05-07"))[:, None]
    np.testing.assert_allclose(amount(later, "mla_charge"), expected, rtol=1e-10)
    np.testing.assert_allclose(mla.workings(later, 3).charges, mla.workings(always, 3).charges, rtol=1e-10)


def test_the_filtered_simulation_does_not_depend_on_the_var_look_back():
    read = gsd_books.run_of(LARGE).reads(benchmark_var.filtered_var)
    assert "gsd.minimum_margin.lookback_years" in read
    assert "gsd.var.lookback_years" not in read


@pytest.mark.parametrize("cells", [1, 2_000])
def test_the_combined_variance_is_that_of_the_netted_book(cells, monkeypatch):
    """A is Family-Issued. It is long in one ledger, so left out there, and short once the ledgers net."""
    monkeypatch.setattr(variance, "_BATCH_CELLS", cells)
    closes = cases.random_walk(count=330)
    rows = """portfolio,security,quantity,trade_type P,A,300,cns P,A,-500,sft P,B,700,cns P,B,-100,sft
        P,C,-400,balance_order Q,B,900,cns"""
    inputs = cases.build(closes, rows, securities="security,type,issuer_family,market_cap A,equity,P,5e10")
    found = variance.observed_variance(cases.run_of(inputs), "combined")[-1, :, variance.EVEN]
    profits = closes.pct_change().tail(253) @ (closes.iloc[-1] * [-200, 600, -400, 0])
    assert found == pytest.approx([(profits**2).mean(), 0.0])


def test_an_unchanged_book_follows_its_funds_changing_basket(monkeypatch):
    monkeypatch.setattr(holdings, "_BLOCK_SIZE", 1)
    closes = cases.flat("A B F", count=270)
    dates = closes.index[[-12, -6]]
    baskets = pd.DataFrame({"date": dates, "etf": "F", "security": ["A", "B"], "shares": 1.0})
    funds = "security,type F,etf"
    inputs = cases.build(
        cases.seesaw("A B F", count=270), {"F": 400, "A": -400}, securities=funds, baskets=baskets
    )
    sizes = impact(cases.run_of(inputs, nscc__mla__create_redeem__in_force=True), "cns")
    # Unsplit, and then as a share of A that nets to nothing, and then as a share of B.
    left = sizes.redeemed.sum(axis=-1)[-14:, 0] / sizes.baseline.sum(axis=-1)[-14:, 0]
    assert left == pytest.approx([1] * 2 + [0] * 6 + [1] * 6)
    assert (sizes.redeemed_value[-14:, 0] > 0).tolist() == [False] * 2 + [True] * 12


def test_no_batch_outlives_the_reading_of_its_file(tmp_path):
    path = tmp_path / "positions.csv"
    path.write_text("date,security,quantity,trade_type\n2024-12-20,X,1e6,repo\n2024-12-20,Y,1e6,cash\n")
    gc.collect()
    gc.disable()
    try:
        read_table(path, POSITIONS, ReadOptions())
        assert not any(isinstance(held, Batch | Trades) for held in gc.get_objects())
    finally:
        gc.enable()
