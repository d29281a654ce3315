"""Monthly monitoring, against figures worked out from the public daily rows."""

import json

import numpy as np
import pandas as pd
import pytest

import ficcmodel
from ficcmodel.pricing.curves import KEY_TENORS
from ficcmodel.reporting.packs.manifest import write_manifest
from ficcmodel.validation.monitoring.indicators import INDICATORS

AS_OF, BEFORE = "2024-09-30", "2024-08-30"
"""The synthetic market has a crisis in September 2024."""
LOW = {"what_if.volatility_multiplier": 0.3, "mbsd.minimum_margin.in_force": False}
"""The planted defect: a model that sees less than a third of each move."""


def tba(portfolio, quantity, coupon=5.0, date="2023-04-03"):
    terms = {"security": f"T{coupon}", "type": "tba", "program": "CONV30", "coupon": coupon}
    return {"date": date, "portfolio": portfolio, "quantity": quantity, **terms}


@pytest.fixture(scope="module")
def sound(synthetic_market):
    """Alpha has a long and a hedged portfolio, and Beta a short one. Gamma joins in September."""
    rows = [tba("Long", 2e8), tba("Hedged", 1e8), tba("Hedged", -1e8, 5.5), tba("Short", -1e8)]
    rows.append(tba("New", 4e8, date="2024-09-12"))
    members = {"portfolio": ["Long", "Hedged", "Short", "New"], "member": ["Alpha", "Alpha", "Beta", "Gamma"]}
    tables = {"positions": pd.DataFrame(rows), "portfolios": pd.DataFrame(members)}
    return ficcmodel.load(tables, synthetic_market, division="mbsd", as_of=AS_OF, start="2023-04-03", jobs=1)


@pytest.fixture(scope="module")
def study(sound):
    return sound.with_overrides(LOW)


@pytest.fixture(scope="module")
def result(study):
    return study.monitoring()


@pytest.fixture(scope="module")
def year(study):
    """The backtest's rows in the 12 months to 25 September, the last day whose three-day liquidation has ended."""
    rows = study.backtest()
    assert rows["date"].max() == pd.Timestamp("2024-09-25")
    return rows[rows["date"] > "2023-09-25"]


@pytest.fixture(scope="module")
def august(study):
    return study.with_as_of(BEFORE).monitoring()


def pack_of(folder, study, as_of, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(json.dumps(content), encoding="utf-8")
    shape = {"pack_id": "0", "inputs": [], "request": {}, "reports": []}
    write_manifest(
        folder, shape | {"periods": {"mbsd": ["2023-04-03", as_of]}, "parameters": study.parameters.to_dict()}
    )
    return folder


def test_the_indicators_match_the_daily_rows(study, result, year):
    month = year[year["date"] >= "2024-08-28"]  # the first whose liquidation ends in September
    days = month.assign(held=month["required_fund_deposit"] - month["incurred_loss"]).groupby("date")
    now, before = (study.with_as_of(day).margin().set_index("portfolio") for day in (AS_OF, BEFORE))
    gross, was = now["gross_market_value"], before["gross_market_value"]
    expected = {
        "coverage": (year["deficiency"] == 0).mean(),
        "var_coverage": (-year["pnl"] - year["incurred_loss"] <= year["var_charge"]).mean(),
        "worst_day": (days["deficiency"].sum() / days["held"].sum()).max(),
        "backtesting_charge": now["backtesting_charge"].sum() / now["required_fund_deposit"].sum(),
        "size": gross.sum() / was.sum() - 1,
        "concentration": max(gross[["Long", "Hedged"]].sum(), gross["New"]) / gross.sum()
        - was[["Long", "Hedged"]].sum() / was.sum(),
    }
    found = result.indicators.set_index("indicator")["value"]
    assert found[list(expected)].to_dict() == pytest.approx(expected)
    assert sorted(result.deficiencies["deficiency"]) == sorted(month["deficiency"][month["deficiency"] > 0])
    assert len(result.deficiencies) > 0
    assert result.deficiencies["cause"].str.len().min() > 10


def test_each_members_coverage_pools_its_portfolios_and_a_newcomer_is_not_judged(result, year):
    members = result.members[result.members["date"] == AS_OF].set_index("member")
    for name, portfolios in {"Alpha": ["Long", "Hedged"], "Beta": ["Short"]}.items():
        covered = (year["deficiency"][year["portfolio"].isin(portfolios)] == 0).mean()
        assert members.at[name, "coverage"] == pytest.approx(covered)
        assert members.at[name, "below_target"] == (covered < 0.99)
    assert np.isnan(members.at["Gamma", "coverage"])
    assert result.membership_changes[["member", "change"]].to_numpy().tolist() == [["Gamma", "joined"]]


def test_a_model_that_is_too_low_turns_the_indicators_red(sound, result):
    keys = ["coverage", "var_coverage", "members_below"]
    low, healthy = (own.indicators.set_index("indicator") for own in (result, sound.monitoring(end=BEFORE)))
    assert set(low.loc[keys, "status"]) == {"red"}
    assert set(healthy.loc[keys, "status"]) == {"green"}


def test_a_large_newcomer_calls_for_more_frequent_review(result, august):
    now, before = (
        own.indicators.query("trigger").set_index("indicator")["status"] for own in (result, august)
    )
    assert set(before) == {"green"}
    assert set(now[["size", "concentration"]]) == {"red"}


def test_any_red_indicator_gives_watch_and_too_few_days_give_no_verdict(sound, result):
    assert (result.indicators["status"] == "red").any()
    assert result.verdicts == {"mbsd": "watch"}
    assert sound.monitoring(end=BEFORE).verdicts == {"mbsd": "pass"}
    assert sound.with_as_of("2023-04-03").monitoring().verdicts == {"mbsd": "info"}


def test_a_member_is_listed_with_its_portfolios(result):
    named = result.members.drop_duplicates("member").set_index("member")["portfolios"]
    assert {*named["Alpha"].split(", ")} == {"Long", "Hedged"}


def test_volatility_is_red_in_march_2020_and_green_before_it(real_market):
    note = {"security": ["N"], "type": "note", "coupon": 1.75, "maturity": "2029-11-15", "quantity": 1e8}
    study = ficcmodel.load(pd.DataFrame(note), real_market, as_of="2020-03-31", start="2020-01-02", jobs=1)
    found = study.monitoring().history.query("indicator == 'volatility'")
    assert found["status"].iloc[[0, -1]].tolist() == ["green", "red"]
    curve = real_market.par_yields[:"2020-03-31"].dropna(how="all").reindex(columns=KEY_TENORS)
    squares = curve.interpolate("index", axis=1, limit_direction="both").diff() ** 2
    usual = (squares.rolling(21).mean().median(axis=1) ** 0.5).tail(2500)
    assert found["value"].iloc[-1] == pytest.approx(usual.iloc[-1] / usual.median(), rel=0.02)


def test_last_months_figures_are_those_that_last_months_report_gave(result, august):
    assert result.scope["basis"].tolist() == ["month_before"]
    np.testing.assert_allclose(result.indicators["previous"], august.indicators["value"], atol=1e-9)


def test_every_deficiency_is_reported_in_exactly_one_month(study, result):
    rows = study.backtest().query("date >= '2023-09-27'")  # the first whose liquidation ends in October
    assert result.members["in_month"].sum() == (rows["deficiency"] > 0).sum()


def test_the_floors_levels_and_the_headroom_match_the_rows(study, result, year):
    high = study.with_overrides({"mbsd.var_floor.percentage": "30bp"}).backtest().query("date > '2023-09-25'")
    levels = result.floor_levels.dropna(subset="level")
    assert levels["level"].tolist() == pytest.approx([0.0005, 0.001, 0.0015, 0.002, 0.0025, 0.003])
    assert levels["change"].iloc[-1] == pytest.approx(high["var_charge"].sum() / year["var_charge"].sum() - 1)
    assert levels["change"].iloc[-1] > 0
    held, loss = year["required_fund_deposit"] - year["incurred_loss"], -year["pnl"] - year["incurred_loss"]
    room = result.assumptions["headroom"].iloc[0]
    assert (loss * (1 + room - 1e-6) <= held).mean() >= 0.99 > (loss * (1 + room + 1e-6) <= held).mean()
    assert result.assumptions["deficiencies"].iloc[-1] == (1.3 * loss > held).sum()


def test_one_day_is_not_assessed_and_never_green(sound):
    found = sound.with_as_of("2023-04-03").monitoring()
    judged = found.indicators[found.indicators["status"] != "not_assessed"]
    assert set(judged["indicator"]) == {"volatility", "floor_share"}
    assert found.scope["basis"].tolist() == ["nothing"]
    assert found.assumptions.empty


@pytest.mark.parametrize(
    ("key", "before", "value", "status", "trend"),
    [
        ("coverage", 1.0, 1 - 3 / 300, "amber", "worse"),
        ("coverage", 0.99, 0.9899, "red", "worse"),
        ("coverage", 0.9961, 0.996, "green", "steady"),
        ("size", 0.6, -0.3, "amber", "better"),
        ("volatility", np.nan, 2.01, "red", ""),
        ("volatility", 1.0, np.nan, "not_assessed", ""),
    ],
)
def test_status_and_trend_at_the_thresholds(parameters, key, before, value, status, trend):
    rules = parameters.on(AS_OF)
    assert (INDICATORS[key].status(value, rules), INDICATORS[key].trend(before, value, rules)) == (
        status,
        trend,
    )


def test_amber_beyond_red_is_refused(study):
    with pytest.raises(ficcmodel.InputError, match=r"monitoring\.size\.amber"):
        study.with_overrides({"monitoring.size.amber": "60%"}).monitoring()


def test_a_previous_pack_gives_its_own_figures_parameters_and_findings(sound, study, august, tmp_path):
    record = json.loads(json.dumps(august.record))
    record["divisions"]["mbsd"]["indicators"]["coverage"] = {"value": 0.9999, "status": "green"}
    record["divisions"]["mbsd"]["members"].append("Delta")
    record["checks"]["MBSD-YEARLY-COVERAGE"] = "clear"
    record["findings"] = [
        {"id": f"MBSD-{key}", "division": "mbsd", "title": key, "severity": "low"}
        for key in ("COVERAGE", "COVER-ONE")
    ]
    found = study.monitoring(
        previous=pack_of(tmp_path, sound, BEFORE, {"monitoring/monitoring.json": record})
    )
    assert found.indicators[["previous", "trend"]].iloc[0].tolist() == [0.9999, "worse"]
    assert found.membership_changes.set_index("member")["change"].to_dict() == {
        "Delta": "left",
        "Gamma": "joined",
    }
    assert found.parameter_changes.set_index("parameter")["kind"].to_dict() == dict.fromkeys(LOW, "parameter")
    today = found.finding_changes.set_index("id")["today"]
    assert today[["MBSD-COVERAGE", "MBSD-COVER-ONE", "MBSD-YEARLY-COVERAGE"]].tolist() == [
        "still_raised",
        "not_retested",
        "newly_raised",
    ]
    assert found.record["findings"] == record["findings"]


def test_a_pack_without_a_monitoring_report_is_recomputed_and_rule_changes_are_named(sound, tmp_path):
    found = sound.monitoring(previous=pack_of(tmp_path, sound, BEFORE, {}))
    assert found.scope["basis"].tolist() == ["recomputed"]
    assert found.indicators["previous"].equals(sound.monitoring().indicators["previous"])
    old = sound.monitoring(previous=pack_of(tmp_path, sound, "2021-06-29", {}))
    assert old.scope["basis"].tolist() == ["nothing"]
    change = old.parameter_changes.set_index("parameter").loc["mbsd.minimum_margin.in_force"]
    assert change[["kind", "before", "now"]].tolist() == ["rule", "no", "yes"]


def test_a_later_or_altered_pack_is_refused(sound, august, tmp_path):
    with pytest.raises(ficcmodel.InputError, match="later than"):
        sound.monitoring(previous=pack_of(tmp_path, sound, "2024-10-31", {}))
    pack_of(tmp_path, sound, BEFORE, {"monitoring/monitoring.json": august.record})
    (tmp_path / "monitoring/monitoring.json").write_text("{}", encoding="utf-8")
    with pytest.raises(ficcmodel.InputError, match="has changed"):
        sound.monitoring(previous=tmp_path)


def test_a_one_year_review_still_has_a_full_year_before_the_last_month(study, result):
    short = study.with_overrides({"review.period_years": 1}).reopened(start=None).monitoring()
    np.testing.assert_allclose(short.indicators["previous"], result.indicators["previous"], atol=1e-9)


def test_the_driver_of_a_deficiency_is_of_the_kind_that_lost_most(result):
    rows = result.deficiencies[~result.deficiencies["source"].isin(["convexity", "other"])]
    assert "rate" in set(rows["source"])
    assert rows["driver_kind"].tolist() == rows["source"].tolist()
