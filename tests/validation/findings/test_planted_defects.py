"""Defects planted as a user would meet them, in parameters and files. Each raises its finding; sound inputs do not."""

import shutil
from dataclasses import replace
from functools import cache

import pandas as pd
import pytest

from ficcmodel.demo import write_demo
from ficcmodel.sources import open_study
from ficcmodel.validation.findings import by_report
from ficcmodel.validation.findings.check import RAISED
from ficcmodel.validation.findings.diagnosis import diagnose
from ficcmodel.validation.findings.register import build_register, run_checks, tally
from ficcmodel.validation.findings.validate import basic_evidence

DIVISIONS = ("gsd", "mbsd", "nscc")


@cache
def alone(study, division):
    return study if study.divisions == (division,) else replace(study, divisions=(division,))


def checked(study, division, changes=None):
    own = alone(study, division)
    if changes:
        own.run(division)  # whose results the changed study reuses where it can
        own = own.with_parameters(own.parameters.overlaid(changes))
    return {result.id.partition("-")[2]: result for result in run_checks(basic_evidence(own, division))}


def verdict(results):
    results = list(results.values())
    return build_register(results, pd.Timestamp("2025-01-01").date()).verdict(results[0].division)


@pytest.fixture(scope="module")
def treasuries(tmp_path_factory):
    """A user's folder: two undated books of Treasuries, and a market folder."""
    root = tmp_path_factory.mktemp("user")
    demo = write_demo(root / "demo", portfolios=1, start="2024-10-01", end="2024-10-04", divisions=["nscc"])
    (root / "positions.csv").write_text(
        "portfolio,security,type,coupon,maturity,quantity\n"
        "LONG,N32,note,4,2032-05-15,500000000\nSHORT,N29,note,3.5,2029-11-15,-800000000\n"
    )
    return root / "positions.csv", demo


@pytest.fixture(scope="module")
def year(treasuries):
    positions, demo = treasuries
    return open_study(positions, demo / "market", division="gsd", start="2023-06-01", as_of="2024-12-31")


@pytest.mark.parametrize("division", DIVISIONS)
def test_sound_settings_are_clear(demo_study, division):
    results = checked(demo_study, division)
    for key in (
        "HORIZON",
        "TEST-HORIZON",
        "CONFIDENCE",
        "SCALING",
        "RULE-VALUES",
        "STALE-PRICES",
        "MARGIN-LEVEL",
    ):
        assert results[key].outcome == "clear", results[key]


@pytest.mark.parametrize("division", DIVISIONS)
def test_a_one_day_horizon_and_a_halved_model_fail_whatever_the_floors_hide(demo_study, division):
    short = checked(demo_study, division, {f"{division}.var.horizon_days": 1})
    assert (short["HORIZON"].outcome, short["SCALING"].outcome, verdict(short)) == ("high", "clear", "fail")
    assert short["RULE-VALUES"].outcome == "clear", "one defect, one finding"
    halved = checked(demo_study, division, {"what_if.volatility_multiplier": 0.5})
    assert (halved["SCALING"].outcome, halved["HORIZON"].outcome, verdict(halved)) == (
        "high",
        "clear",
        "fail",
    )


def test_halved_margin_also_shows_in_the_outcomes(year):
    sound, halved = checked(year, "gsd"), checked(year, "gsd", {"what_if.volatility_multiplier": 0.5})
    # The Backtesting Charge makes good all but a miss that chance could explain.
    assert (sound["COVERAGE"].outcome, halved["COVERAGE"].outcome) == ("clear", "medium")
    assert (sound["BACKTESTING-CHARGE"].outcome, halved["BACKTESTING-CHARGE"].outcome) == ("clear", "high")
    assert (sound["MARGIN-LEVEL"].outcome, halved["MARGIN-LEVEL"].outcome) == ("clear", "medium")
    assert (sound["YEARLY-COVERAGE"].outcome, halved["YEARLY-COVERAGE"].outcome) == ("clear", "medium")


def test_a_one_day_backtest_cannot_clear_coverage(year):
    results = checked(year, "gsd", {"backtest.horizon_days": 1, "gsd.var.horizon_days": 1})
    assert [results[key].outcome for key in ("HORIZON", "TEST-HORIZON")] == ["high", "high"]
    assert results["COVERAGE"].outcome != "clear"


def test_a_departure_within_the_period_is_found_though_it_has_ended(year):
    def between(low, usual):
        return {"values": [{"from": "2024-03-01", "value": low}, {"from": "2024-04-01", "value": usual}]}

    changes = {"gsd.var.confidence": between("95%", "99%"), "gsd.minimum_deposit.amount": between(9, 1e6)}
    results = checked(year, "gsd", changes)
    assert results["CONFIDENCE"].outcome == "high"
    assert results["RULE-VALUES"].evidence.endswith("the minimum deposit is $9, not $1,000,000.")


def test_a_frozen_stock_price_in_a_file_is_stale_at_nscc_alone(treasuries, tmp_path):
    positions, demo = treasuries
    market = shutil.copytree(demo / "market", tmp_path / "market")
    stock = pd.read_csv(demo / "securities.csv").query("type == 'equity'")["security"].iloc[0]
    book = pd.read_csv(positions).assign(division="gsd")
    book.loc[len(book), ["portfolio", "security", "type", "quantity", "division"]] = [
        "EQ",
        stock,
        "equity",
        1e4,
        "nscc",
    ]
    book.to_csv(tmp_path / "positions.csv", index=False)

    def stale():
        study = open_study(tmp_path / "positions.csv", market, start="2024-10-01", as_of="2024-10-31")
        found = [result for name in study.divisions for result in run_checks(basic_evidence(study, name))]
        return {
            result.id: result.evidence
            for result in found
            if "STALE" in result.id and result.outcome in RAISED
        }

    assert stale() == {}
    (file,) = market.rglob(f"{stock}.csv")
    prices = pd.read_csv(file, index_col=0)
    prices.loc["2024-09-03":"2024-09-30"] = prices.loc["2024-09-03"].to_numpy()
    prices.to_csv(file)
    found = stale()
    assert list(found) == ["NSCC-STALE-PRICES"]
    assert "unchanged for 20 days from 3 September 2024" in found["NSCC-STALE-PRICES"]
    assert str(tmp_path) not in found["NSCC-STALE-PRICES"]


def test_the_published_gap_is_judged_on_real_history_only(treasuries, real_market, year):
    def result(study, coverage, division="gsd"):
        published = pd.DataFrame({"quarter": ["2019Q4"], "division": division, "backtest_coverage": coverage})
        evidence = basic_evidence(study, "gsd", published)
        return next(each for each in run_checks(evidence) if each.id == "GSD-PUBLISHED-GAP"), evidence

    assert result(year, 0.99)[0].outcome == "not_assessed"
    study = open_study(treasuries[0], real_market, division="gsd", start="2019-01-01", as_of="2019-12-31")
    far, evidence = result(study, 0.9)
    own = evidence.backtest.assessment.coverage
    assert far.outcome == "low"
    assert f"{100 * (own - 0.9):.2f} percentage points" in far.evidence
    assert result(study, own - 0.003)[0].outcome == "clear"
    assert "no row" in result(study, 0.99, "nscc")[0].evidence


def test_a_backtesting_charge_that_hides_thin_margin_is_a_finding(year):
    thin = {"what_if.volatility_multiplier": 0.3, "gsd.minimum_margin.in_force": False}
    assert checked(year, "gsd", thin)["BACKTESTING-CHARGE"].outcome == "high"
    for sound in ({"what_if.volatility_multiplier": 3}, thin | {"gsd.backtesting_charge.in_force": False}):
        assert checked(year, "gsd", sound)["BACKTESTING-CHARGE"].outcome == "clear"


def test_restoring_a_halved_model_is_the_remedy_and_the_miss_is_one_finding(year):
    halved = year.with_parameters(year.parameters.overlaid({"what_if.volatility_multiplier": 0.5}))
    evidence = basic_evidence(halved, "gsd")
    results = {result.id: result for result in diagnose(evidence, run_checks(evidence)).results}
    assert results["GSD-COVERAGE"].outcome == "high"
    assert results["GSD-COVERAGE"].action == "Restore the specified parameters."
    assert results["GSD-YEARLY-COVERAGE"].part_of == "GSD-COVERAGE"
    assert results["GSD-VAR-MODEL"].outcome == "medium"
    sound = basic_evidence(year, "gsd").backtest.assessment.coverage
    assert f"coverage would be {sound:.2%}" in results["GSD-SCALING"].effect


def test_a_check_with_nothing_to_test_is_not_clear_and_not_counted_but_closes_its_finding(year):
    results, day = checked(year, "gsd"), year.end.item()
    idle = [results[key] for key in ("OBSERVED-PRICES", "CREDITS", "PROXY-DISLOCATION", "HAIRCUTS")]
    assert {(own.outcome, own.applies) for own in idle} == {("not_assessed", False)}
    assert tally(idle)["checks"] == 0
    earlier = build_register([replace(idle[0], outcome="low", applies=True)], day)
    assert [own.status for own in build_register(idle, day, previous=earlier).findings] == ["closed"]


def test_a_low_miss_of_a_reports_own_test_is_no_pass(year):
    results = checked(year, "gsd")
    for key, expected in (("PROCYCLICALITY", "watch"), ("CLUSTERING", "watch"), ("OBSERVED-PRICES", "pass")):
        assert by_report.verdict([results["COVERAGE"], replace(results[key], outcome="low")]) == expected
