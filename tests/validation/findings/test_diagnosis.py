"""Chance, episodes, causes and remedies, on events whose answer is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from ficcmodel.base.notes import Note
from ficcmodel.deposits.engine import amount
from ficcmodel.sources import open_study
from ficcmodel.validation.backtest import backtest_table, summarize
from ficcmodel.validation.backtest.attribution import SOURCES
from ficcmodel.validation.backtest.review import _review, backtest_review
from ficcmodel.validation.findings import causes, data
from ficcmodel.validation.findings.advice import advised, remedy_table
from ficcmodel.validation.findings.diagnosis import diagnose
from ficcmodel.validation.findings.episodes import Stretch, find_episodes, worst_year
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.explanations import deficiencies
from ficcmodel.validation.findings.explanations.case import Case
from ficcmodel.validation.findings.register import build_register, run_checks
from ficcmodel.validation.findings.validate import basic_evidence
from ficcmodel.validation.statistics.battery import assess
from ficcmodel.validation.statistics.sample import Criteria, Sample

DAYS = pd.bdate_range("2021-01-01", "2023-12-29").to_numpy("datetime64[D]")


def sampled(pnl, margin):
    return Sample(
        DAYS, pd.Index(range(pnl.shape[1])), np.full(pnl.shape, margin), pnl, np.ones(pnl.shape, bool)
    )


def reviewed(pnl, margin, parameters):
    criteria = replace(Criteria.on(parameters, DAYS[-1]), permutations=19)
    return _review(sampled(pnl, margin), np.ones(len(DAYS)), criteria)


def test_a_correct_model_seldom_fails_though_it_often_misses_and_a_thin_one_fails(parameters):
    """Three-day sums of unit normals have a 99% quantile of 2.326 √3."""
    correct, thin, calm = [], [], reviewed(np.zeros((len(DAYS), 1)), 1.0, parameters)

    def judged(pnl, margin):
        return replace(calm, assessment=assess(sampled(pnl, margin), calm.assessment.criteria))

    for seed in range(20):
        moves = np.random.default_rng(seed).standard_normal((len(DAYS) + 2, 4))
        pnl = moves[2:] + moves[1:-1] + moves[:-2]
        correct.append(judged(pnl, 2.326 * 3**0.5))
        if seed < 3:
            thin.append(judged(pnl, 0.75 * 2.326 * 3**0.5).status)
    missed = [review.status for review in correct if not review.assessment.meets_target]
    assert len(missed) >= 5 and "pass" not in missed and missed.count("fail") <= 1
    assert set(thin) == {"fail"}


def test_episodes_share_out_the_deficiencies_and_are_material_by_dollars(parameters):
    pnl = np.zeros((len(DAYS), 2))
    pnl[[300, 305, 315, 316], 0] = -110e6, -150e6, -101e6, -102e6
    pnl[[305, 400], 1] = -130e6, -119e6
    pnl[330, 1] = -102e6
    review = reviewed(pnl, 100e6, parameters)
    found = find_episodes(review, parameters.on(DAYS[-1]).__getitem__)
    assert [
        (e.deficiencies, e.portfolios, e.peak_deficiency, e.peak_share, e.is_material) for e in found
    ] == [
        (5, 2, 80e6, 0.4, True),  # day 316 is beyond the ten days, but in the same month
        (1, 1, 19e6, 0.095, False),
        (1, 1, 2e6, 0.01, False),
    ]
    assert (found[0].first, found[0].last, worst_year(review).name) == (DAYS[300], DAYS[316], "2022")
    assert (found[0].total_deficiency, found[0].largest_deficiency) == (93e6, 50e6)


@pytest.mark.parametrize(("loss", "sizes"), [(-4.1e6, [3]), (-3.9e6, [2, 1])])
def test_twice_a_small_margin_is_material_and_joins_the_episode_beside_it(parameters, loss, sizes):
    pnl = np.zeros((len(DAYS), 1))
    pnl[[315, 325, 327], 0] = -9e6, -2.1e6, loss  # 18 March, 1 April and 5 April 2022
    found = find_episodes(reviewed(pnl, 2e6, parameters), parameters.on(DAYS[-1]).__getitem__)
    assert [own.deficiencies for own in found] == sizes and found[0].is_material


def explained(study, division):
    evidence = basic_evidence(study, division)
    diagnosis = diagnose(evidence, run_checks(evidence))
    register = build_register(diagnosis.results, study.end.item())
    return evidence, diagnosis, [finding for finding in register.findings if finding.area == "Outcomes"]


@pytest.fixture(scope="module")
def squeeze(real_market, tmp_path_factory):
    file = tmp_path_factory.mktemp("squeeze") / "book.csv"
    rows = ["SHORT,GME,equity,-2000000", *(f"LONG{i},SPY,etp,50000" for i in range(5))]
    file.write_text("\n".join(["portfolio,security,type,quantity", *rows]))
    return explained(open_study(file, real_market, start="2020-10-01", as_of="2021-12-31"), "nscc")


def test_the_short_squeeze_is_one_finding_that_names_the_stock(squeeze):
    _, diagnosis, found = squeeze
    (finding,) = (own for own in found if own.id != "NSCC-VAR-MODEL")
    assert finding.id == "NSCC-EPISODE" and "January 2021" in finding.title
    assert "GME rose by 435%" in finding.cause  # from $65.01 on 22 January to $347.51 on the 27th
    assert "on its worst day" in finding.title and "cluster in time" in finding.evidence
    assert "SHORT" in finding.cause and "net short" in finding.cause
    assert {"NSCC-CLUSTERING", "NSCC-IRREGULAR-PRICES"} <= {
        r.id for r in diagnosis.results if r.part_of == finding.id
    }


@pytest.mark.parametrize(
    ("code", "message", "counts"),
    [
        ("stale_price", "GNMA is unchanged for 5 days from 2013-04-02, which understates volatility.", False),
        ("stale_price", "GME is unchanged for 5 days from 2021-06-01, which understates volatility.", True),
        ("stale_price", "GME is unchanged for 40 days from 2020-03-02, which understates volatility.", True),
        ("outlier", "The price of OXY moves -52% on 2020-03-09.", False),
        ("outlier", "The price of GME moves +135% on 2021-01-27.", True),
        ("outlier", "The price of SPY moves -52% on 2021-06-09.", False),
        ("agency_spread_missing", "Agency spread risk is not measured.", False),  # no agency bond is held
        ("no_price", "SPY has no price.", True),
        ("gap", "The price of SPY is missing on 1 business days: 2021-06-01.", False),
        ("skipped_row", "A row could not be read.", True),  # what it touches cannot be told
    ],
)
def test_a_warning_counts_only_if_it_reaches_a_conclusion(squeeze, code, message, counts):
    assert data.can_move_conclusion(squeeze[0], Note("warning", code, message)) is counts


def test_the_rise_in_rates_of_2022_is_the_cause_and_the_remedy_is_what_a_rerun_gives(real_market, tmp_path):
    file = tmp_path / "book.csv"
    file.write_text(
        "portfolio,security,type,coupon,maturity,quantity\nLONG,N26,note,1.5,2026-08-15,2000000000\n"
    )
    study = open_study(file, real_market, division="gsd", start="2022-01-01", as_of="2022-12-30")
    evidence, diagnosis, found = explained(study, "gsd")
    assert {finding.id for finding in found} == {"GSD-COVERAGE", "GSD-VAR-MODEL"}
    finding = next(own for own in found if own.id == "GSD-COVERAGE")
    assert "rising interest rates" in finding.cause and "Margin lagged the market" in finding.cause
    assert "per unit of DV01" in finding.cause
    changed = replace(study, parameters=study.parameters.overlaid({"gsd.minimum_margin.in_force": True}))
    before, after = (backtest_table(own.run("gsd")) for own in (study, changed))
    row = diagnosis.remedies[finding.id][1].set_index("remedy").loc["the Minimum Margin Amount"]
    assert row["deficiencies"] == (after["deficiency"] > 0).sum() < (before["deficiency"] > 0).sum()
    means = [summarize(own.run("gsd")).mean_margin for own in (study, changed)]
    assert row["cost"] == pytest.approx(means[1] - means[0])
    assert finding.recommendation.startswith("With the Minimum Margin Amount")
    assert finding.action.startswith("Adopt the Minimum Margin Amount, which later rules require from about")
    now, then = (
        pd.Series(amount(run, "required_fund_deposit")[run.first :, 0], run.days[run.first :])
        for run in (study.run("gsd"), changed.run("gsd"))
    )
    assert row["last_cost"] == pytest.approx(then.iloc[-1] - now.iloc[-1])
    assert (row["peak_day"], row["peak_cost_share"]) == (
        (then / now).idxmax(),
        pytest.approx((then / now).max() - 1),
    )
    june = Stretch("June 2022", pd.Timestamp("2022-06-01"), pd.Timestamp("2022-06-30"))
    own = remedy_table(diagnosis.trials, june, evidence).set_index("remedy").loc[row.name]
    assert own["period_cost_share"] == pytest.approx(then["2022-06"].sum() / now["2022-06"].sum() - 1)


def test_the_advice_weighs_total_loss_and_cost_and_follows_the_review():
    def choice(**changes):
        columns = {
            "remedy": ["as run", "the rules' own", "dear", "cheap"],
            "deficiencies": [340, 234, 217, 300],
            "total_deficiency": [20.0, 11.0, 12.0, 16.0],
            "total_deficiency_evenly": [20.0, 19.8, 13.0, 19.0],
            "cost": [0.0, 1.0, 23.0, 2.0],
            "prescribed": [False, True, False, False],
            "rejected": False,
            "enough": False,
        }
        return advised(pd.DataFrame(columns | changes))

    assert choice() == [1]
    assert choice(cost=[0.0, 30.0, 23.0, 2.0], total_deficiency=[20.0, 17.0, 12.0, 16.0]) == [3]
    assert choice(
        prescribed=False, rejected=[False, True, False, False], enough=[False, False, True, False]
    ) == [2]
    assert choice(prescribed=False, rejected=[False, True, True, True]) == []


def test_a_cause_gives_both_directions_and_tells_the_market_from_one_stock():
    def table(kind, drivers, moves, named, market):
        dates = pd.to_datetime(["2020-03-16", "2020-03-19", "2020-03-20"])
        own = pd.DataFrame(0.0, range(3), list(SOURCES)).assign(date=dates, driver=drivers, driver_kind=kind)
        own = own.assign(pnl=[-4.0, -3.0, -3.0], driver_move=moves, market=market, is_sample=False)
        return own.assign(**{kind: own["pnl"]}, driver_pnl=named * own["pnl"])

    text = causes.factors_text(table("mortgage_basis", "CONV30 basis", [37e-4, -65e-4, -20e-4], 1, 0), 3)
    assert all(part in text for part in ("60% came from falls", "TBAs rose by 37bp", "it fell by 65bp"))
    stocks = "price", ["OXY", "OXY", "BAC"], [-0.6, -0.3, -0.2]
    assert causes.main_source(table(*stocks, 0.25, -0.1)).startswith("a market-wide fall")
    for named, market in ((0.9, -0.1), (0.25, 0.0)):
        assert causes.main_source(table(*stocks, named, market)) == "price moves in OXY and BAC"


def test_many_small_deficiencies_outweigh_a_few_large_ones_in_a_cause():
    sizes = np.r_[np.full(30, 5.0), np.ones(850)]  # the 30 largest are 15% of the amount
    places, dollars = causes.by_size(sizes)
    assert places[0] == 0 and dollars.sum() == pytest.approx(1000)
    assert dollars[places < 30].sum() == pytest.approx(150, abs=1000 / 30)
    assert causes.by_size(sizes[:3])[1].tolist() == [5, 5, 5]


def test_short_bills_fail_for_their_carry(real_market, tmp_path):
    """At 5% a year, a short bill loses 4bp in three days, which is more than a short bill's haircut."""
    file = tmp_path / "book.csv"
    rows = "BILLS,B1,bill,0,2023-12-28,-2e10", "LONG,N26,note,1.5,2026-08-15,1e9"
    file.write_text("\n".join(["portfolio,security,type,coupon,maturity,quantity", *rows]))
    off = {"gsd.backtesting_charge.in_force": False}
    study = open_study(
        file, real_market, division="gsd", start="2023-08-01", as_of="2023-10-31", overrides=off
    )
    told = deficiencies.portfolios(
        Case(DivisionEvidence(study.run("gsd"), (), (), backtest_review(study, "gsd")), list)
    )
    assert told.source.startswith("BILLS is short") and "carry" in told.action
