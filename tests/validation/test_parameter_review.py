"""The review's criterion on cases worked by hand, and the whole review on planted faults."""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import ficcmodel
from ficcmodel import InputError
from ficcmodel.base.bundled import bundled
from ficcmodel.deposits.parameter_use import parameters_used
from ficcmodel.inputs.calendars import business_days
from ficcmodel.inputs.loading import inputs_from_frames
from ficcmodel.parameters import load_parameters
from ficcmodel.parameters.parameter import Bounds
from ficcmodel.reporting.exhibits import change_impact
from ficcmodel.reporting.exhibits.parameter_review import verdict_text
from ficcmodel.sources import open_study
from ficcmodel.validation.findings.check import NOT_ASSESSED
from ficcmodel.validation.findings.robustness import calibration
from ficcmodel.validation.parameter_review import proposal
from ficcmodel.validation.parameter_review.backtested import Scope, subjects
from ficcmodel.validation.parameter_review.criterion import even_rise, score
from ficcmodel.validation.parameter_review.responsibility import responsibility
from ficcmodel.validation.parameter_review.review import parameter_review

DAYS = business_days("2023-01-03", "2024-12-31")


HAIRCUT, FRN = "nscc.haircut.illiquid", "gsd.haircut.frn"
ILLIQUID = Path(__file__).with_name("cases") / "illiquid.csv"


def scored(losses, deposits, current=(10.0, 10.0)):
    """Two portfolios over 200 days, each allowed two deficiencies. `losses` are those of the first ten days."""
    pnl = np.zeros((200, 2))
    pnl[:10] = -np.array(losses, float)
    held, now = (np.tile(np.array(each, float), (200, 1)) for each in (deposits, current))
    return score(held, now, pnl, np.ones((200, 2), bool), 0.99)


def test_money_beats_an_even_rise_only_where_it_goes_to_the_losses():
    aimed, wasted, tied = scored([18, 0], [20, 10]), scored([11, 11], [20, 10]), scored([11, 0], [20, 10])
    assert (aimed.excess, aimed.flat_excess, aimed.beats_even_rise) == (0, 8, True)  # evenly, each holds 15
    assert (wasted.excess, wasted.flat_excess, wasted.beats_even_rise) == (8, 0, False)
    assert not tied.beats_even_rise
    assert (tied.unevenness, tied.is_even_rise(0.25, 4)) == (0.5, False)
    assert scored([18, 18], [20, 20]).is_even_rise(0.25, 4)


def test_an_even_rise_does_not_multiply_the_minimum_deposit():
    paid, unfloored = np.array([100.0, 100.0, 200.0]), np.array([10.0, 80.0, 200.0])
    assert even_rise(paid, unfloored, 260) == pytest.approx([0, 60, 200])  # twice the margin


@pytest.mark.parametrize("seed", range(5))
def test_an_even_rise_raises_the_money_asked(seed):
    random = np.random.default_rng(seed)
    unfloored, money = random.lognormal(0, 2, 50), random.lognormal(3, 3)
    gain = even_rise(np.maximum(unfloored, 1), unfloored, money)
    assert (gain.sum(), gain.min() >= 0) == (pytest.approx(money), True)


def test_a_sound_membership_does_not_hide_one_bad_book():
    pnl, held = np.zeros((500, 100)), np.ones((500, 100))
    pnl[:50, 0], pnl[:8, 1] = -2, -2  # 90% is no accident; 98.4% in one of a hundred is
    found = score(held, held, pnl, held > 0, 0.99)
    apart = found.beyond_chance(3, 0.05)
    assert (found.coverage > 0.99, np.flatnonzero(apart).tolist()) == (True, [0])
    assert Scope(found.days > 0, (apart, apart), 3).gap((found, found), 0) == 45


@pytest.mark.parametrize(
    ("as_of", "issued", "effective"),
    [
        ("2024-06-28", "2024-07-01", "2024-07-16"),
        ("2024-12-20", "2024-12-23", "2025-01-08"),
        ("2024-10-04", "2024-10-07", "2024-10-22"),
    ],
)
def test_the_notice_leaves_ten_business_days_across_holidays(as_of, issued, effective):
    assert tuple(map(str, proposal.notice_dates(np.datetime64(as_of), 10))) == (issued, effective)


def test_a_shorter_notice_is_refused():
    with pytest.raises(InputError, match="MBSD Rule 1"):
        load_parameters(overrides={"review.notice_days": 9})


def floater_review(market, jumps_until, jumps_from="2020-01-01", **tables):
    """A floater held short under a 10bp haircut. Its price jumps 10bp every fifth day, and 3 to 7bp accrue."""
    positions = [
        {
            "portfolio": "A",
            "security": "F",
            "type": "frn",
            "coupon": 0.1,
            "maturity": "2026-01-31",
            "quantity": -1e10,
        }
    ]
    jumping = (np.datetime64(jumps_from) <= DAYS) & (np.datetime64(jumps_until) > DAYS)
    price = 100 + 0.10 * ((np.arange(len(DAYS)) % 5 == 0) & jumping)
    tables |= {
        "positions": pd.DataFrame(positions),
        "prices": pd.DataFrame({"date": DAYS, "security": "F", "price": price}),
    }
    overrides = {"gsd.mla.in_force": False, "gsd.var_floor.in_force": False}
    study = open_study(inputs_from_frames(market, tables), start=DAYS[0], as_of=DAYS[-1], overrides=overrides)
    review = parameter_review(study, "gsd")
    return review, {found.name: found for found in review.recommendations}


def test_a_planted_low_haircut_is_changed_and_the_proposal_loads(synthetic_market, tmp_path):
    before = {path: path.read_bytes() for path in bundled("params").rglob("*.yaml")}
    spreads = pd.DataFrame(
        [
            (day, "gsd", group, spread)
            for day in DAYS[::5]
            for group, spread in (("tips", 0.1), ("agency", 0.08))
        ],
        columns=["date", "division", "group", "spread"],
    )
    review, found = floater_review(synthetic_market, "2025-01-01", spreads=spreads)
    level = found[FRN].proposed
    assert 0.0013 < level <= 0.002  # the jump and the accrual come to between 13 and 17bp
    assert found["gsd.haircut.multiplier"].decision == "mended_elsewhere"  # it would mend the same losses
    assert (found["gsd.bid_ask.tips"].proposed, found["gsd.bid_ask.agency"].decision) == (0.0005, "keep")
    assert found["gsd.bid_ask.pools"].decision == found["gsd.var_floor.fraction"].decision == "not_assessed"
    assert np.searchsorted(DAYS, review.split.check[0]) - np.searchsorted(DAYS, review.split.choose[-1]) == 4

    issued, effective = proposal.notice_dates(DAYS[-1], 10)
    (tmp_path / "p.yaml").write_text(proposal.overlay_text([review], effective, "A test."))
    loaded = load_parameters(tmp_path / "p.yaml")
    assert [loaded.value("gsd.haircut.frn", day) for day in (effective - 1, effective)] == [0.001, level]
    assert f"| Haircut on floating-rate notes | 10bp | {level * 1e4:.0f}bp |" in proposal.notice_text(
        [review], loaded, issued, effective, ""
    )
    assert before == {path: path.read_bytes() for path in bundled("params").rglob("*.yaml")}


def test_leaving_out_the_backtesting_charge_takes_no_deposit_below_the_minimum(synthetic_market):
    """A $0.2m haircut under GSD's $1m minimum. Losses of $1.2m bring a charge that the minimum absorbs."""
    row = {"portfolio": "A", "security": "F", "type": "frn", "coupon": 0.1, "maturity": "2026-01-31"}
    prices = pd.DataFrame(
        {"date": DAYS, "security": "F", "price": 100 + 0.6 * (np.arange(len(DAYS)) % 20 == 0)}
    )
    tables = {"positions": pd.DataFrame([row | {"quantity": -2e8}]), "prices": prices}
    inputs, overrides = inputs_from_frames(synthetic_market, tables), {"gsd.mla.in_force": False}
    margin = ficcmodel.margin(inputs, as_of=DAYS[-1], overrides=overrides).iloc[0]
    assert margin["backtesting_charge"] > 0
    assert margin["required_fund_deposit"] == 1e6
    review = parameter_review(open_study(inputs, start=DAYS[0], as_of=DAYS[-1], overrides=overrides), "gsd")
    assert [found.margin for found in review.current] == pytest.approx([1e6, 1e6])


def test_the_money_of_a_level_is_what_members_pay_in():
    held, counted = np.full((2, 1), 10.0), np.ones((2, 1), bool)
    assert score(held, held, -held, counted, 0.99, called=held + 5).margin == 15


def judged(review):
    return calibration.judge(SimpleNamespace(review=review))


@pytest.mark.parametrize(
    ("since", "until", "words"),
    [
        ("2020-01-01", "2024-03-01", "not confirmed"),
        ("2024-06-01", "2030-01-01", "no days are left to test it"),
    ],
)
def test_a_miss_in_one_part_alone_is_neither_kept_nor_changed(synthetic_market, since, until, words):
    review, found = floater_review(synthetic_market, until, since)
    assert (found[FRN].decision, review.changes, review.status) == ("unresolved", [], "watch")
    assert words in found[FRN].check
    assert judged(review)[0] == "medium"
    trial = review.trials[FRN]
    results = dict(zip(trial.levels["level"], trial.results, strict=True))
    if found[FRN].hindsight:
        assert results[0.001] == "Misses the target out of sample"
        assert results[found[FRN].hindsight] == "Meets the target, but only in hindsight"
    else:
        assert results[0.001] == "Misses the target in sample"
        assert results[found[FRN].candidate] == "Meets the target, but removes no deficiency out of sample"


def test_a_sound_level_is_kept_without_a_search(synthetic_market):
    review, found = floater_review(synthetic_market, "2020-01-01")
    assert (found[FRN].decision, review.status, judged(review)[0]) == ("keep", "pass", "clear")
    assert review.trials[FRN].levels["level"].tolist() == [0.001, 0.002]
    assert review.trials[FRN].results == ["Keep: meets the target", "Not needed"]


def test_only_a_parameters_own_losses_count_against_it():
    pnl, held = np.zeros((200, 1)), np.ones((200, 1))
    pnl[:30] = -2
    for own, gap in ((2, 0), (12, 10)):  # two deficiencies are allowed
        found = score(held, held, pnl, held > 0, 0.99, own=np.arange(200)[:, None] < own)
        assert (found.deficiencies, found.gap(found.days > 0)) == (30, gap)
        assert found.beyond_chance(3, 0.05).item() == (gap > 0)


def test_short_bills_are_put_down_to_their_haircut_and_its_missing_interest(real_market):
    """At 5%, short bills lose 4 to 7bp of interest in a liquidation. The long floater only earns, so a higher haircut
    on it would cover the book, and for the wrong reason."""
    book = pd.DataFrame(
        {
            "security": ["B", "F"],
            "type": ["bill", "frn"],
            "coupon": [None, 0.1],
            "maturity": ["2024-12-26", "2026-01-31"],
            "quantity": [-2e10, 2e8],
        }
    )
    overrides = {"gsd.mla.in_force": False, "review.minimum_days": 30}
    study = ficcmodel.load(book, real_market, start="2024-07-01", as_of="2024-12-13", overrides=overrides)
    advice = study.parameter_review().recommendations.set_index("parameter")
    assert advice.at[FRN, "decision"] == "keep"
    assert advice.index[advice["decision"].isin(["change", "unresolved"])].tolist() == [
        "gsd.haircut.multiplier"
    ]
    assert advice.at["gsd.var.confidence", "reason"] == "No portfolio holds what it covers."
    cause = advice.at["gsd.haircut.multiplier", "cause"]
    assert "came from bills" in cause and "leave out the interest" in cause

    run = study.run("gsd")
    thursday = np.searchsorted(run.days, np.datetime64("2024-07-11"))  # five days, at a bill rate of 5.4%
    interest = responsibility(run, "haircuts").interest[thursday, 0]
    assert interest == pytest.approx((2e10 * 0.976 - 2e8) * 0.053 * 5 / 360, rel=0.03)


def test_a_haircut_is_not_raised_for_the_losses_of_modelled_stocks(synthetic_market):
    book = pd.DataFrame(
        {"security": ["EQ001", "EQ002"], "type": "equity", "illiquid": [False, True], "quantity": [1e6, 3e4]}
    )
    thin = {"what_if.volatility_multiplier": 0.3, "nscc.gap_risk.in_force": False, HAIRCUT: "20%"}
    thin |= {"nscc.margin_floor.in_force": False, "nscc.mla.in_force": False, "review.minimum_days": 50}
    study = ficcmodel.load(book, synthetic_market, start="2024-01-02", as_of="2024-12-31", overrides=thin)
    review = study.parameter_review()
    decisions = review.recommendations.set_index("parameter")["decision"]
    assert (review.periods["coverage"] < 0.97).all()
    assert (decisions[HAIRCUT], decisions["nscc.var.confidence"] != "keep") == ("keep", True)


def illiquid(market, haircut, start="2021-03-01"):
    return ficcmodel.load(ILLIQUID, market, start=start, as_of="2024-03-08", overrides={HAIRCUT: haircut})


def compared_by_default(study):
    report = SimpleNamespace(study=study, divisions=("nscc",), as_of=np.datetime64("2024-03-08"))
    return change_impact.results(report, None, None, None)


@pytest.mark.parametrize("haircut", ["2%", "10%"])
def test_an_illiquid_haircut_is_raised_until_it_meets_the_target_and_its_impact_is_shown(
    real_market, haircut
):
    study = illiquid(real_market, haircut)
    review = study.shared(parameter_review, "nscc")
    (change,) = review.changes
    assert (change.name, 0.10 < change.proposed <= 0.30) == (HAIRCUT, True)  # 10% covers 96.4%, and 20% 99.5%
    assert (judged(review)[0], "illiquid" in judged(review)[1]) == ("medium", True)
    changed = study.with_overrides({HAIRCUT: change.proposed, "nscc.backtesting_charge.in_force": False})
    assert (changed.backtest()["deficiency"] > 0).mean() <= 0.01

    compared, impacts = compared_by_default(study)
    assert compared.is_proposal
    assert impacts["nscc"].differences[["parameter", "after"]].to_numpy().tolist() == [
        [HAIRCUT, f"{change.proposed:.0%}"]
    ]


def test_where_no_level_meets_the_target_the_review_says_so(real_market):
    study = illiquid(real_market, "2%")
    capped = replace(study.parameters[HAIRCUT], bounds=Bounds(max=0.05))
    parameters = replace(study.parameters, definitions={**study.parameters.definitions, HAIRCUT: capped})
    review = parameter_review(study.with_parameters(parameters), "nscc")
    found = review.trials[HAIRCUT].recommendation
    assert (found.decision, "No level up to 5% meets the target." in found.reason) == ("unresolved", True)
    assert judged(review)[0] == "medium"


def test_a_short_period_is_not_assessed_but_every_parameter_is_listed(real_market):
    study = illiquid(real_market, "2%", start="2024-01-02")
    review = study.shared(parameter_review, "nscc")
    assert (review.status, judged(review)[0]) == ("info", NOT_ASSESSED)
    assert verdict_text(review).startswith("Not assessed")
    assert compared_by_default(study)[0].is_example
    listed = review.inventory.set_index("parameter")
    assert set(listed.index) >= {name for name in study.parameters if name.startswith("nscc.")}
    assert sorted(listed.index[listed["used"]]) == parameters_used(study.run("nscc"))
    assert listed.loc[HAIRCUT, ["value", "method"]].tolist() == ["2%", "No data to test it"]
    assert listed.loc["nscc.backtesting_charge.in_force", "value"] == "yes"
    first, second = study.parameters["nscc.gap_risk.additive.in_force"].values
    assert (first.value, second.effective.year) == (False, 2023)
    assert listed.loc["nscc.gap_risk.additive.in_force", ["changed", "previous"]].tolist() == [
        pd.Timestamp(second.effective),
        "no",
    ]


@pytest.mark.parametrize("division", ["gsd", "mbsd", "nscc"])
def test_every_listed_level_is_one_that_its_parameter_takes(parameters, division):
    for name, subject in subjects(division).items():
        for level in (*subject.get("levels", ()), *subject.get("alternatives", ())):
            assert parameters.overlaid({name: level}).value(name, DAYS[-1]) == parameters[name].parse(level)
