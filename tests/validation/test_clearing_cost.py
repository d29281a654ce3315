"""One book as each type of account, today and through an episode."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import ficcmodel
from ficcmodel.base.errors import InputError
from ficcmodel.deposits.engine import open_run
from ficcmodel.deposits.positions.table import position_table
from ficcmodel.validation.clearing_cost.analysis import largest_rises
from ficcmodel.validation.clearing_cost.books import at_constant_maturity

DAY, DEPOSIT, TYPES = "2020-06-30", "required_fund_deposit", ["house", "sponsored", "agent", "segregated"]
ROWS = [
    ("Basis", "T 2 05/15/27", 1e9),
    ("Basis", "ZNU20", -8000),
    ("Short", "T 2 05/15/30", -3e8),
    ("Tiny", "T 2 05/15/30", 1e6),
    ("Own", "T 2 05/15/30", 5e9),
]


@pytest.fixture(scope="module")
def study(synthetic_market):
    positions = pd.DataFrame(ROWS, columns=["portfolio", "security", "quantity"]).assign(date=DAY)
    owners = pd.DataFrame(
        {"portfolio": ["Basis", "Short", "Tiny"], "sponsor": "Dealer", "account": "Clients"}
    )
    owners = pd.concat([owners, pd.DataFrame([{"portfolio": "Own", "member": "Dealer", "capital": 1e12}])])
    market = replace(synthetic_market, par_yields=synthetic_market.par_yields.loc["2017":])
    return ficcmodel.load(
        {"positions": positions, "portfolios": owners}, market, as_of=DAY, rules_as_of="2026-06-30"
    )


@pytest.fixture(scope="module")
def cost(study):
    return study.clearing_cost(funding_rate="4%")


def test_today_is_the_margin_of_the_account_with_futures_as_each_type(study, cost):
    assert (cost.account, cost.portfolios) == ("Clients", ("Basis", "Short", "Tiny"))
    for hedged, variant in (
        (True, study),
        (False, study.with_overrides({"gsd.cross_margining.in_force": False})),
    ):
        expected = variant.margin(by="account", account_type=TYPES).query("account == 'Clients'")
        ours = cost.today[cost.today["with_futures"] == hedged]
        assert ours[DEPOSIT].tolist() == pytest.approx(expected[DEPOSIT].tolist(), abs=0.05)
    assert cost.today["funding_cost"].tolist() == pytest.approx(0.04 * cost.today[DEPOSIT], abs=0.01)
    assert not any("no capital" in note for note in cost.notes)


def test_the_add_ons_are_all_that_lies_between_the_var_charge_and_the_deposit(cost):
    for table in (cost.today, cost.daily):
        total = (
            table["var_charge"] - table["cross_margining_reduction"] + table[list(cost.titles)].sum(axis=1)
        )
        assert total.tolist() == pytest.approx(table[DEPOSIT].tolist(), abs=0.05)


def test_an_episode_outside_the_market_is_named(cost):
    assert cost.not_covered["episode"].tolist() == ["2022", "April 2025"]
    assert cost.not_covered["is_later"].all() and len(cost.summary) == 1
    assert set(cost.episodes["episode"]) == {"March 2020"}


def test_before_any_episode_the_tables_are_empty_and_keep_their_columns(synthetic_market, cost):
    positions = pd.DataFrame(
        [("2019-12-31", *ROWS[0])], columns=["date", "portfolio", "security", "quantity"]
    )
    early = ficcmodel.load(positions, synthetic_market, as_of="2019-12-31").clearing_cost()
    assert early.episodes.empty and early.daily.empty
    assert list(early.episodes.columns) == list(cost.episodes.columns)


def test_calls_and_funding_follow_from_the_daily_deposits(cost):
    daily = cost.daily.query("account_type == 'sponsored' and with_futures").set_index("date")
    row = cost.episodes.query("account_type == 'sponsored' and with_futures").iloc[0]
    assert daily["one_day_call"].iloc[1:].tolist() == pytest.approx(
        daily[DEPOSIT].diff().clip(lower=0).iloc[1:], abs=0.01
    )
    assert row["five_day_call"] >= row["one_day_call"] == daily["one_day_call"].max()
    every_day = daily[DEPOSIT].reindex(pd.date_range("2020-03-02", "2020-03-31"), method="ffill")
    assert row["funding_cost"] == pytest.approx(every_day.sum() * 0.04 / 365, abs=0.01)
    assert (daily["cross_margining_reduction"] > 0).all()


def test_a_five_day_call_is_the_rise_from_the_lowest_day():
    assert largest_rises(np.array([1.0, 5, 4, 2, 3, 6, 7, 3]), 5).tolist() == [0, 4, 3, 1, 2, 5, 5, 1]


def test_the_book_keeps_its_remaining_life(study):
    today, then = study.as_of_run("gsd"), np.datetime64("2020-03-02")
    held = at_constant_maturity(study.inputs, today, today.calendar[today.calendar >= then][:10])
    now, before = (
        position_table(today).query("type != 'future'"),
        position_table(open_run(held, study.parameters, "gsd", then, then)),
    )
    assert (before["maturity"] - before["date"]).tolist() == (now["maturity"] - now["date"]).tolist()
    assert before["quantity"].tolist() == now["quantity"].tolist()


def test_a_note_just_over_a_year_from_maturity_stays_over_it_all_week(synthetic_market):
    """Within a year a note takes a haircut in place of VaR, so ageing by four days would change its margin."""
    rows = {"portfolio": "A", "security": ["S", "L"], "maturity": ["2021-07-02", "2030-05-15"]}
    positions = pd.DataFrame(rows).assign(type="note", coupon=2, quantity=1e8)
    today = ficcmodel.load(positions, synthetic_market, as_of=DAY).as_of_run("gsd")
    week = np.arange("2020-03-02", "2020-03-07", dtype="datetime64[D]")
    held = at_constant_maturity(today.inputs, today, week)
    book = held.books["gsd"]
    for age, day in enumerate(week):
        maturities = held.securities["maturity"].iloc[book.security[book.rows_on(day)[0]]]
        assert sorted((maturities - day).dt.days) == [367, 3606 - age]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"funding_rate": 4.5}, "Write it as 4.5%"),
        ({"funding_rate": "dear"}, "not a number"),
        ({"portfolio": "Basus"}, "Basis"),
    ],
)
def test_bad_arguments_are_refused(study, arguments, message):
    with pytest.raises(InputError, match=message):
        study.clearing_cost(**arguments)
