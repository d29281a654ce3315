"""The frames behind the backtest and benchmarking reports."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import ficcmodel
from ficcmodel import statistics
from ficcmodel.validation.backtest.review import by_charge, series_review
from ficcmodel.validation.statistics.sample import Criteria
from ficcmodel.validation.statistics.simulation import FAULTY, error_rates


@pytest.fixture(scope="module")
def study(curve):
    terms = {"security": ["N34"], "type": "note", "coupon": 4.375, "maturity": "2034-05-15", "quantity": 1e8}
    return ficcmodel.load(pd.DataFrame(terms), curve, as_of="2024-10-31", start="2024-05-16", jobs=1)


@pytest.fixture(scope="module")
def low(study):
    return study.with_overrides(
        {"what_if.volatility_multiplier": 0.2, "gsd.backtesting_charge.in_force": False}
    )


def test_a_model_that_is_too_low_fails_and_its_episodes_hold_every_deficiency(low):
    result, rows = low.backtest_review(), low.backtest().query("deficiency > 0")
    assert result.verdicts == {"gsd": "fail"}
    assert result.checks.set_index("id").at["GSD-COVERAGE", "outcome"] == "high"
    assert result.episodes["deficiencies"].sum() == result.totals["deficiencies"].item() == len(rows)
    worst = rows.loc[rows["deficiency"].idxmax()]
    assert result.episodes["peak"].iloc[0] == worst["date"]
    assert result.episodes["peak_deficiency"].iloc[0] == pytest.approx(worst["deficiency"])
    assert result.episodes["source"].iloc[0] == "rising interest rates"


def test_a_series_is_tested_at_its_own_confidence_level(study):
    days = pd.bdate_range("2024-05-16", periods=100)
    series = pd.DataFrame({"date": days, "margin": 1.0, "pnl": np.where(np.arange(100) % 20 == 7, -1.1, 0.1)})
    held = replace(study, inputs=replace(study.inputs, tables={"series": series}))
    assert series_review(held, "95%").assessment.meets_target
    assert not series_review(held).assessment.meets_target
    with pytest.raises(ficcmodel.InputError, match="no series"):
        study.backtest_review(series_coverage="95%")


def test_no_faulty_model_is_simulated_with_more_exceptions_than_a_positive_margin_allows(
    parameters, monkeypatch
):
    rates = pd.DataFrame({"textbook": [0.0], "corrected": 0.0})
    monkeypatch.setattr("ficcmodel.validation.statistics.simulation.rejection_rates", lambda *_: rates)
    found = error_rates(replace(Criteria.on(parameters, "2024-06-28"), rate=0.2), 250)
    assert set(FAULTY) - set(found["world"]) == {"Three times"}


def test_a_crisis_before_the_period_is_measured_as_it_would_be_within_one(study):
    days = ("2023-03-01", "2023-05-31")
    result = study.procyclicality(crises={"Spring": days, "Too early": ("1950-01-03", "1950-06-30")})
    direct = study.with_rules_as_of("2024-10-31").procyclicality(start=days[0], end=days[1]).measures
    pd.testing.assert_frame_equal(result.crises.drop(columns="crisis"), direct)
    assert any("Too early: not measured" in note for note in result.notes)


def test_the_observations_are_the_backtests_rows_and_give_the_reports_binomial_test(low):
    result, rows = low.backtest_review(), low.backtest()
    days = result.observations
    assert days["margin"].tolist() == pytest.approx(
        (rows["required_fund_deposit"] - rows["incurred_loss"]).tolist()
    )
    assert days["pnl"].tolist() == pytest.approx((rows["pnl"] + rows["incurred_loss"]).tolist())
    own = statistics.binomial(statistics.exceptions(days["margin"], days["pnl"]), horizon=3)
    assert own.p_value == pytest.approx(result.tests.set_index("test").at["binomial", "corrected_p_value"])


def test_the_var_model_is_backtested_with_the_haircuts_of_what_it_leaves_out(curve):
    terms = {"security": ["B"], "type": "bill", "maturity": "2025-04-17", "quantity": -1e8}
    bill = ficcmodel.load(pd.DataFrame(terms), curve, as_of="2024-10-31", start="2024-10-01", jobs=1)
    amounts = by_charge(bill.run("gsd"))["mean_amount"]
    assert amounts["var_model"] == 0 < amounts["var_model_with_haircuts"] <= amounts["var_charge"]


def test_the_minimum_margin_amount_is_measured_only_where_it_is_not_in_force(study):
    found = study.procyclicality()
    floored = study.with_overrides({"gsd.minimum_margin.in_force": True}).procyclicality()
    assert found.daily["minimum_margin"].tolist() == pytest.approx(floored.daily["model"].tolist())
    assert found.minimum_margin["rise_30"].item() == pytest.approx(floored.measures["rise_30"].iloc[0])
    assert floored.minimum_margin.empty
