import numpy as np
import pandas as pd
import pytest
from pytest import approx

from ficcmodel.base.errors import InputError
from ficcmodel.charges.gap_risk import gap_risk
from ficcmodel.deposits.engine import amount
from ficcmodel.parameters import load_parameters
from ficcmodel.risk.equity import holdings as equity_holdings
from ficcmodel.risk.equity import variance as equity_variance
from ficcmodel.risk.equity.classification import haircut_route
from tests.deposits.nscc.cases import (
    DEVIATIONS,
    build,
    flat,
    history,
    margin,
    notes,
    random_walk,
    run_of,
    seesaw,
)

BOOK = {"A": 1000, "B": -700, "C": 300, "D": -50}


def covariance_var(closes, decay, shift=0.0):
    returns = closes.pct_change().to_numpy()[-253:]
    weights = decay ** np.arange(252, -1, -1)
    covariance = (returns.T * weights) @ returns / weights.sum()
    deviations = np.sqrt(np.diag(covariance))
    target = np.outer(deviations, deviations) if shift > 0 else np.diag(deviations**2)
    covariance += abs(shift) * (target - covariance)
    values = closes.iloc[-1].to_numpy() * list(BOOK.values())
    return DEVIATIONS * np.sqrt(values @ covariance @ values)


@pytest.mark.parametrize("shift", [0, 0.5, -1])
@pytest.mark.parametrize(("shocked_day", "higher"), [(-2, 0), (20, 1)])
def test_both_estimates_match_a_covariance_matrix(shocked_day, higher, shift):
    closes = random_walk()
    closes.iloc[shocked_day:, 0] *= 1.4
    estimates = [covariance_var(closes, decay, shift) for decay in (0.97, 1.0)]
    assert np.argmax(estimates) == higher
    row = margin(build(closes, BOOK), what_if__correlation_shift=shift, what_if__volatility_multiplier=1.5)
    assert row.var_model == approx(1.5 * max(estimates), abs=0.01)


def test_small_blocks_give_the_same_history(monkeypatch):
    inputs = build(random_walk(count=270), BOOK)
    expected = history(inputs)
    monkeypatch.setattr(equity_variance, "_DAYS_AT_ONCE", 5)
    monkeypatch.setattr(equity_holdings, "_BLOCK_SIZE", 12)
    pd.testing.assert_frame_equal(history(inputs), expected, check_exact=True)


def test_a_lookback_under_253_days_is_refused():
    with pytest.raises(InputError, match="at least 253 days"):
        load_parameters(overrides={"nscc.var.lookback_days": 252})


def test_the_2018_amendments_on_both_sides():
    closes = random_walk(end="2018-02-26")
    closes.iloc[20:, 0] *= 1.4
    before, after = (margin(build(closes, BOOK), day) for day in ("2018-02-23", "2018-02-26"))
    assert before.volatility_charge == approx(covariance_var(closes[:-1], 0.97), abs=0.01)
    assert before.var_floor == before.gap_risk_charge == 0
    assert after.var_model == approx(covariance_var(closes, 1.0), abs=0.01)
    assert min(after.var_floor, after.gap_risk_charge) > 0


def test_bid_ask_by_capitalization():
    securities = "security,type,market_cap A,equity,299e6 B,equity,300e6 C,equity,2e9 D,etf, E,equity,"
    book = {"A": 1e4, "B": -2e4, "C": 3e4, "D": 4e4, "E": 5e4}
    inputs = build(flat("A B C D E", end="2020-10-14"), book, securities=securities)
    assert margin(inputs).bid_ask == approx(100 * (23.1 + 2 * 12.3 + 3 * 5 + 4 * 1.5 + 5 * 23.1))
    assert margin(inputs, "2020-10-13").bid_ask == 0
    assert notes(inputs)["no_market_cap"].endswith(": E.")


def test_margin_floor_binds_on_a_hedged_book():
    row = margin(build(seesaw(), {"A": 1e5, "B": -9e4}), nscc__gap_risk__in_force=False)
    assert row.var_model == approx(DEVIATIONS * 0.02 * 1e6, abs=0.01)
    assert row.volatility_charge == row.var_floor == 0.06 * 1e6 + 0.015 * 9e6


def test_gap_risk_on_both_sides_of_its_amendment():
    book, securities = {"A": -5e4, "B": 3e4, "C": 1e4, "D": 6e4}, "security,type,diversified D,etf,true"
    inputs = build(flat("A B C D", end="2023-10-02"), book, securities=securities)
    before, after, floor = margin(inputs, "2023-09-29"), margin(inputs), 0.06 * 5e6 + 0.015 * 5e6
    assert before.volatility_charge == before.gap_risk_charge == 500_000 > floor
    assert after.gap_risk_charge == 500_000 + 150_000
    assert after.volatility_charge == floor + 650_000


def test_gap_risk_needs_more_than_the_threshold():
    assert gap_risk(np.array([60.0, 60.01]), 40.0, 1000.0, 0.1, 0.1, 0.05).tolist() == approx([0, 8.001])
    for count, expected in ((20, 0), (19, 15_000)):
        names = [f"S{i}" for i in range(count)]
        assert margin(build(flat(" ".join(names)), dict.fromkeys(names, 1000))).gap_risk_charge == expected


@pytest.mark.parametrize(
    ("terms", "price", "expected"),
    [
        ("equity,true,,,", 10, 0.2 * 1e7),
        ("equity,true,,,", 0.5, 0.5 * 5e5),
        ("uit,,,,", 10, 0.05 * 1e7),
        ("corporate,,BBB-,2026-12-27,4", 90, 0.02 * 9e5),
        ("corporate,,Ba1,2026-12-27,4", 90, 0.07 * 9e5),
        ("municipal,,Aa2,2040-03-27,4", 90, 0.05 * (9e5 + 1e4)),
        ("municipal,,,,", 90, 0.10 * 9e5),
    ],
)
def test_haircuts_by_kind(terms, price, expected):
    securities = f"security,type,illiquid,rating,maturity,coupon A,{terms}"
    row = margin(build(flat(price=float(price)), {"A": -1e6}, securities=securities))
    assert row.volatility_charge == row.haircut_charge == approx(expected)


def test_faulty_histories_take_the_haircut_route():
    closes = flat("A B C NEW GONE IDLE GAPS")
    closes.iloc[:-100, 3] = closes.iloc[-2:, 4] = closes.iloc[10:70, 6] = np.nan
    volume = closes * 0 + 1e9
    volume.iloc[-3:, 5] = 0
    inputs = build(closes, dict.fromkeys(["NEW", "GONE", "IDLE", "GAPS"], 1e4), volume=volume)
    row = margin(inputs)
    assert (row.date, row.gross_market_value, row.volatility_charge) == (closes.index[-1], 4e6, 8e5)
    reasons = haircut_route(run_of(inputs)).set_index("security")["reason"].to_dict()
    assert reasons == {
        "NEW": "new_listing",
        "GONE": "not_trading",
        "IDLE": "not_trading",
        "GAPS": "gappy_history",
    }
    assert {"stale_price", *reasons.values()} <= notes(inputs).keys()


def test_a_listing_joins_the_model_with_its_253rd_return():
    closes = flat()
    closes.iloc[:6, 0] = np.nan
    assert history(build(closes, {"A": 1e4})).haircut_charge[-2:].tolist() == [2e5, 0]


def test_a_stock_with_no_price_stops_the_run_and_a_bond_is_at_par():
    with pytest.raises(InputError, match="No price on or before 2024-06-27 for X"):
        margin(build(flat(), {"A": 1, "X": 1}))
    inputs = build(flat(), {"X": 1e6}, securities="security,type X,corporate")
    assert margin(inputs).gross_market_value == 1e6
    assert {"bond_at_par", "no_bond_rating", "no_bond_maturity"} <= notes(inputs).keys()


def test_only_long_family_issued_positions_are_charged():
    inputs = build(
        flat(),
        "portfolio,security,quantity LONG,A,1e4 LONG,B,1e6 OTHER,A,1e4 SHORT,A,-1e4",
        securities="security,type,issuer_family A,equity,F B,corporate,F",
        portfolios="portfolio,family LONG,F OTHER,G SHORT,F",
    )
    run = run_of(inputs)
    assert amount(run, "family_issued_charge")[-1].tolist() == [1e6 + 8e5, 0, 0]
    assert amount(run, "volatility_charge")[-1].tolist() == [1.8e6, 160_000, 160_000]


def test_ledgers_are_margined_apart():
    rows = (
        "portfolio,security,quantity,trade_type P,A,3e4,cns P,A,-2e4,cns P,A,-1e4,balance_order P,A,-1e4,sft"
    )
    row = margin(build(flat(), rows))
    assert (row.gross_market_value, row.volatility_charge) == (3e6, 3 * 160_000)


def test_a_rate_change_reuses_the_variance(parameters):
    run = run_of(build(random_walk(), BOOK))
    variance = equity_variance.observed_variance(run, "cns")
    rates = {"nscc.var.confidence": 0.995, "nscc.haircut.illiquid": 0.3, "what_if.correlation_shift": 0.2}
    assert (
        equity_variance.observed_variance(run.with_parameters(parameters.overlaid(rates)), "cns") is variance
    )
    slower = run.with_parameters(parameters.overlaid({"nscc.var.decay": 0.99}))
    assert (equity_variance.observed_variance(slower, "cns") != variance).any()
