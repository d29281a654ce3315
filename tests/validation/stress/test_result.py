"""The public result of the stress program, against figures worked out from the market files."""

import numpy as np
import pandas as pd
import pytest

import ficcmodel

DAY = "2023-12-29"


@pytest.fixture(scope="module")
def study(real_market):
    terms = {"coupon": 2, "maturity": "2028-07-15", "dated_date": "2018-07-15"}
    rows = [
        terms | {"portfolio": "A", "security": "T", "type": "tips", "quantity": 1e9},
        terms | {"portfolio": "A", "security": "N", "type": "note", "quantity": -1e9},
        terms | {"portfolio": "B", "security": "N", "type": "note", "quantity": 1e8},
    ]
    return ficcmodel.load(pd.DataFrame(rows), real_market, start="2023-12-27", as_of=DAY)


@pytest.fixture(scope="module")
def result(study):
    return study.stress_program(
        scenarios={"hypothetical": [{"name": "mine", "shocks": {"inflation": "-300bp"}}]}
    )


def test_a_historical_scenario_shows_the_published_move(result, real_market):
    row = result.scenarios.set_index("date").loc["2022-06-14"]
    published = real_market.par_yields.loc["2022-06-14"] - real_market.par_yields.loc["2022-06-09"]
    assert list(row[["rate_2y", "rate_10y", "rate_30y"]]) == pytest.approx(
        list(published[[2, 10, 30]]), abs=1e-6
    )
    assert np.isnan(row["median_stock"])


def test_a_questioned_jump_is_no_record(real_market):
    """The 5-year real yield fell 214bp on 1 December 2008 in the published series."""
    assert real_market.real_yields[5].dropna().diff().min() == pytest.approx(-0.0214)
    records = (
        ficcmodel.load(
            pd.DataFrame(
                {"portfolio": ["A", "A", "B"], "security": ["T", "N", "N"], "type": ["tips", "note", "note"]}
            ).assign(coupon=2, maturity="2028-07-15", dated_date="2018-07-15", quantity=[-1e9, 1e9, 1e8]),
            real_market,
            start=DAY,
            as_of=DAY,
        )
        .stress_program()
        .reverse_moves
    )
    rises = records[(records["kind"] == "inflation") & (records["move"] > 0)]
    assert len(rises) and rises["record"].between(0.003, 0.015).all()


def test_a_book_with_tips_is_replayed_through_dates_with_no_breakevens(result, real_market):
    """Real yields start in 2003. The largest rise in the level of yields ended on 16 November 2001."""
    row = result.scenarios.set_index("date").loc["2001-11-16"]
    published = real_market.par_yields[10]
    assert row["rate_10y"] == pytest.approx(published["2001-11-16"] - published["2001-11-13"], abs=1e-6)
    assert np.isnan(row["breakeven_10y"]) and "breakevens unchanged" in row["title"]
    assert result.scenarios["title"].str.startswith("1994").any() and result.unavailable.empty


def test_a_scenario_given_as_a_dict_is_run_and_held_against_the_record(result):
    row = result.scenarios.iloc[0]
    assert (row["scenario"], row["measure"], row["verdict"]) == ("mine", "Breakeven inflation", "Implausible")
    assert row["size"] == pytest.approx(-0.03)
    assert row["record"] < 0 and row["record_date"].year == 2008


def test_the_waterfall_is_that_of_the_worst_day(result, study):
    worst = result.waterfall.iloc[0]
    day = result.daily.loc[result.daily["highest_ratio"].idxmax(), "date"]
    deposit = study.with_as_of(day).margin().set_index("portfolio")["required_fund_deposit"]
    assert (worst["date"], worst["family"], worst["scenario"]) == (day, "A", "mine")
    assert [worst["own_deposits"], worst["mutualized"], worst["left"]] == pytest.approx(
        [*deposit[["A", "B"]], 0]
    )
    assert worst["uncovered"] == pytest.approx(worst["loss"] - deposit.sum())
    assert result.verdicts == {"gsd": "fail"}


def test_a_slip_in_a_dict_of_scenarios_is_named(study):
    with pytest.raises(ficcmodel.InputError, match=r"scenarios given.*give the unit of 50"):
        study.stress_program(scenarios={"hypothetical": [{"name": "x", "shocks": {"rate": 50}}]})
