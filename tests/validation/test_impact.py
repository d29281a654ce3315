from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import ficcmodel
from ficcmodel.base.errors import InputError
from ficcmodel.base.wording import money
from ficcmodel.demo import demo_inputs
from ficcmodel.inputs.loading import inputs_from_frames
from ficcmodel.reporting.exhibits.change_impact import verdict_text
from ficcmodel.sources import open_study
from ficcmodel.validation.backtest.review import backtest_review
from ficcmodel.validation.impact import comparison, impact
from ficcmodel.validation.study import Study

START, END = np.datetime64("2023-09-01"), np.datetime64("2024-02-29")
THIN = {
    "what_if.volatility_multiplier": 0.1,
    "nscc.gap_risk.in_force": False,
    "nscc.margin_floor.in_force": False,
}
FLOOR = "mbsd.var_floor.percentage"


@pytest.fixture(scope="module")
def study(synthetic_market, parameters):
    positions = {
        "date": ["2023-06-01", "2023-06-01", "2023-11-01"],
        "portfolio": ["A1", "A2", "LATE"],
        "security": ["EQ001", "EQ002", "EQ003"],
        "type": "equity",
        "quantity": [1e6, -1e6, 1e6],
    }
    owners = pd.DataFrame({"portfolio": ["A1", "A2", "LATE"], "member": ["A", "A", "B"]})
    inputs = inputs_from_frames(
        synthetic_market, {"positions": pd.DataFrame(positions), "portfolios": owners}
    )
    return Study(inputs, parameters, ("nscc",), START, END)


def test_the_margin_on_a_deficient_day_is_the_one_that_the_loss_exceeded(study):
    rows = impact(study, "nscc", comparison(study.parameters, END, overrides=THIN)).deficiencies
    rows = rows[rows["deficiency_after"] > 0]
    assert len(rows)
    np.testing.assert_allclose(rows["margin_after"] + rows["deficiency_after"], -rows["pnl_after"], atol=0.02)


def test_each_side_is_the_backtest_under_its_parameters(study):
    result = impact(study, "nscc", comparison(study.parameters, END, overrides=THIN))
    for side, overrides in (("before", {}), ("after", THIN)):
        rows = ficcmodel.backtest(study.inputs, overrides=overrides, start=START, end=END, jobs=1)
        by_member = rows.groupby(rows["portfolio"].map({"A1": "A", "A2": "A", "LATE": "B"}))
        margin = by_member["required_fund_deposit"].sum() / rows["date"].nunique()
        assert result.members[f"margin_{side}"].to_dict() == pytest.approx(margin.to_dict())
        assert result.totals.at[side, "margin"] == pytest.approx(margin.sum())
        assert result.totals.at[side, "coverage"] == pytest.approx((rows["deficiency"] == 0).mean())
        assert result.deficiencies[f"deficiency_{side}"].sum() == pytest.approx(rows["deficiency"].sum())
    last = ficcmodel.margin(study.inputs, overrides=THIN, as_of=END)
    assert result.daily["backtesting_after"].iloc[-1] == pytest.approx(last["backtesting_charge"].sum())
    assert result.totals.at["after", "backtesting"] > 0
    assert (result.charges["change"] * result.charges["sign"]).sum() == pytest.approx(
        result.members["change"].sum()
    )
    assert result.status == "fail"
    assert "takes it below target" in verdict_text(result)


@pytest.mark.parametrize(("volatility", "status"), [(0.1, "fail"), (0.6, "watch")])
def test_a_miss_fails_only_if_the_backtest_rejects_it(study, volatility, status):
    thin = THIN | {"what_if.volatility_multiplier": volatility}
    result = impact(study, "nscc", comparison(study.parameters, END, overrides=thin))
    backtest = backtest_review(study.with_parameters(study.parameters.overlaid(thin)), "nscc")
    assert (result.totals.at["after", "misses"], result.status, backtest.status) == (True, status, status)
    assert result.p_value == pytest.approx(backtest.assessment.corrected["binomial"].p_value)
    assert ("Chance could explain" in verdict_text(result)) == (status == "watch")


def test_an_example_has_no_verdict_however_it_covers(study):
    thin = study.with_parameters(study.parameters.overlaid(THIN | {"nscc.margin_floor.directional": "0.1%"}))
    result = impact(thin, "nscc", comparison(thin.parameters, END))
    assert (result.beyond_chance, result.status) == (True, "info")


def test_two_rule_dates_differ_by_the_rules_between_them(study):
    compared = comparison(study.parameters.pinned("2023-01-03"), END, rules_as_of="2024-06-28")
    differences = impact(study, "nscc", compared).differences.set_index("parameter")
    assert list(differences.loc["nscc.gap_risk.additive.in_force", ["before", "after"]]) == ["no", "yes"]
    assert "nscc.var.confidence" not in differences.index


def test_another_divisions_change_does_nothing(study):
    result = impact(study, "nscc", comparison(study.parameters, END, overrides={FLOOR: "20bp"}))
    assert (result.status, result.margin_change) == ("info", 0)
    assert "nothing changes" in verdict_text(result)


def test_an_overlay_lies_on_top_of_the_reviews_own_values(parameters, tmp_path):
    path = tmp_path / "change.yaml"
    path.write_text(f"{FLOOR}:\n  values: [{{from: 2024-01-02, value: 10bp}}]\n")
    after = comparison(parameters.overlaid({FLOOR: "7bp", "gsd.mla.threshold": 0.9}), END, [path]).after
    assert [after.value(FLOOR, day) for day in ("2023-12-29", "2024-01-02")] == [0.0007, 0.001]
    assert after.value("gsd.mla.threshold", END) == 0.9


def test_a_proposal_dated_after_the_period_applies_to_all_of_it(parameters):
    compared = comparison(
        parameters, END, overrides={FLOOR: {"values": [{"from": "2024-03-15", "value": "25bp"}]}}
    )
    assert compared.after.value(FLOOR, START) == 0.0025
    assert compared.brought_forward == ((FLOOR, np.datetime64("2024-03-15")),)


def test_the_example_introduces_the_minimum_margin_amount(parameters):
    compared = comparison(parameters, END)
    for name in ("gsd.minimum_margin.in_force", "mbsd.minimum_margin.in_force", "nscc.margin_floor.in_force"):
        assert [side.value(name, "2015-06-30") for side in (compared.before, compared.after)] == [False, True]
        assert [side.value(name, "2025-06-30") for side in (compared.before, compared.after)] == [False, True]


@pytest.mark.parametrize(
    "request_", [{"overrides": {FLOOR: "31bp"}}, {"rules_as_of": "June"}, {"files": ["no.yaml"]}]
)
def test_a_bad_change_is_refused(parameters, request_):
    with pytest.raises(InputError, match=r"30bp|not a date|no\.yaml"):
        comparison(parameters, END, **request_)


def test_a_few_days_on_target_are_no_pass():
    study = open_study(
        demo_inputs(portfolios=2, start="2025-06-02", divisions=["gsd"]), start="2025-06-02", end="2025-06-03"
    )
    result = impact(
        study, "gsd", comparison(study.parameters, study.end, overrides={"gsd.var.confidence": "99.9%"})
    )
    assert (result.is_short, result.status) == (True, "info")


def test_the_peak_rise_is_that_of_the_daily_totals(study):
    wider = {"what_if.volatility_multiplier": 2}
    before, after = (
        ficcmodel.backtest(study.inputs, overrides=overrides, start=START, end=END, jobs=1)
        .groupby("date")["required_fund_deposit"]
        .sum()
        for overrides in ({}, wider)
    )
    day, share = impact(study, "nscc", comparison(study.parameters, END, overrides=wider)).peak_rise
    assert (day, share) == ((after / before).idxmax(), pytest.approx((after / before).max() - 1))


def test_the_verdict_says_when_backtesting_charges_reverse_the_change(study):
    result = impact(study, "nscc", comparison(study.parameters, END, overrides=THIN))
    totals = result.totals.assign(margin=[1000.0, 1010.0], backtesting=[0.0, 250.0])
    text = verdict_text(replace(result, totals=totals))
    assert "rises by $10 " in text and "without them it falls by $240." in text


def test_with_no_change_given_the_remedy_that_the_findings_advise_is_studied(real_market):
    """A long note in 2022. With a minimum sample longer than the period, the review proposes nothing."""
    note = {"security": "N", "type": "note", "coupon": 1.5, "maturity": "2026-08-15", "quantity": 2e9}
    period = {"start": "2022-01-01", "as_of": "2022-12-30", "overrides": {"review.minimum_days": 999}}
    study = ficcmodel.load(pd.DataFrame([note]), real_market, **period)
    found, given = study.change_impact(fallback=True), study.change_impact("gsd.minimum_margin.in_force=true")
    assert (found.origin, found.remedies) == ("remedy", {"gsd": "the Minimum Margin Amount"})
    pd.testing.assert_frame_equal(found.daily, given.daily)
    before, after = found.totals["latest"]
    assert (
        f"On the last day the deposit goes from {money(before)} to {money(after)}."
        in found.conclusions["gsd"]
    )
    assert found.verdicts["gsd"] != "info"
