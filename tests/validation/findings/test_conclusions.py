"""What the committee paper and the validation report draw from the findings."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import ficcmodel
from ficcmodel import InputError
from ficcmodel.base.wording import money
from ficcmodel.validation.conclusions import premises
from ficcmodel.validation.conclusions.decisions import of_findings
from ficcmodel.validation.conclusions.priorities import (
    CAUSE_LETTERS,
    FEW,
    fitted,
    opinion_text,
    ranked,
    shared_out,
)
from ficcmodel.validation.conclusions.standing import coverage_now
from ficcmodel.validation.findings.opinion import FUND, MODEL, Opinion

ADDED = {
    "division": "NSCC",
    "key": "no approval",
    "severity": "high",
    "title": "The decay has no approval",
    "condition": "No minute records it.",
    "remedy": "Obtain approval.",
}


@pytest.fixture(scope="module")
def squeezed(synthetic_market):
    """A short position in the synthetic market's squeezed stock, over the months around its largest rise."""
    peak = synthetic_market.closes["SQUEEZE"].pct_change(fill_method=None).idxmax()
    book = pd.DataFrame({"portfolio": "Desk", "security": ["SQUEEZE"], "quantity": -1e6, "type": "equity"})
    days = {"start": peak - pd.DateOffset(months=4), "as_of": peak + pd.DateOffset(months=2)}
    return ficcmodel.load(book.assign(market_cap=1e10), synthetic_market, jobs=1, **days)


def test_a_text_is_cut_at_a_sentence_and_never_inside_a_figure():
    text = "Coverage was 98.55% in 2022. The excess was $1.2bn. Rates rose."
    assert [fitted(text, most) for most in (100, 55, 50, 20)] == [
        text,
        "Coverage was 98.55% in 2022. The excess was $1.2bn.",
        "Coverage was 98.55% in 2022.",
        "Coverage was 98.55%…",
    ]
    assert fitted("Coverage was 98.55% in 2022.", 17) == "Coverage was…"


def test_long_causes_share_the_room_and_short_ones_stay_whole():
    long, short = " ".join(["Rates rose sharply."] * 31), "One stock jumped."
    kept = shared_out([long] * 5 + [short])
    assert sum(map(len, kept)) <= CAUSE_LETTERS and (kept[0], kept[-1]) == (long, short)
    assert all(text.endswith("sharply.") for text in kept[:-1])


def test_the_gravest_lead_and_no_opinion_goes_unexplained():
    rng = np.random.default_rng(1)
    for count in (0, 1, 4, 7, 12, 40):
        choices = {
            "division": list("abc"),
            "subject": [MODEL, FUND],
            "severity": ["high", "medium"],
            "kind": [0, 2],
        }
        table = pd.DataFrame({name: rng.choice(own, count) for name, own in choices.items()})
        table = ranked(table.assign(amount=rng.random(count)))
        order = list(zip(table["severity"] != "high", table["kind"], -table["amount"], strict=True))
        assert order == sorted(order)
        opinions = table.groupby(["division", "subject"])["told"].first()
        assert opinions.all() and table["told"].sum() == max(min(count, FEW), len(opinions))


def test_the_opinions_are_grouped_with_the_gravest_first():
    ratings = {"gsd": ("fit for use", "not assessed"), "mbsd": ("not fit", "not assessed")}
    ratings["nscc"] = ("fit for use", "not assessed")
    views = [
        Opinion(name, subject, rating, "", ())
        for name, both in ratings.items()
        for subject, rating in zip((MODEL, FUND), both, strict=True)
    ]
    assert opinion_text(views) == (
        "The margin model is not fit for use at MBSD, and fit for use at GSD and NSCC. "
        "The size of the fund is not assessed at GSD, MBSD and NSCC."
    )


def test_the_tail_multiple_tells_normal_losses_from_heavy_ones():
    """At 99%, expected shortfall over VaR is 2.665 / 2.326 for a normal, and 7.003 / 4.541 for Student's t(3)."""
    rng, count = np.random.default_rng(2), 400_000
    assert premises.normal_tail_multiple(0.99) == pytest.approx(2.665 / 2.326, abs=1e-3)
    normal = premises.tail_multiple(np.full(count, 2.326), rng.standard_normal(count))
    heavy = premises.tail_multiple(np.full(count, 4.541), rng.standard_t(3, count))
    assert (normal, heavy) == (pytest.approx(2.665 / 2.326, abs=0.01), pytest.approx(7.003 / 4.541, abs=0.06))
    assert np.isnan(premises.tail_multiple(np.ones(3), np.zeros(3)))


def test_the_leading_finding_has_the_backtests_worst_day_and_its_remedy_is_drawn(squeezed):
    found, rows = squeezed.findings(), squeezed.backtest()
    first = found.priorities.iloc[0]
    assert first["amount"] == pytest.approx(rows["deficiency"].max()) and "SQUEEZE" in first["reason"]
    assert found.measures.at["deficiencies", "nscc"] == (rows["deficiency"] > 0).sum()
    remedied = found.remedies.query("advised and finding == @first.id").iloc[0]
    assert set(found.daily["remedy"].dropna()) == {remedied["remedy"]}
    assert found.daily["remedied_deficiency"].max() == pytest.approx(remedied["peak_deficiency"])


def test_one_firm_is_told_what_was_reviewed_and_to_hold_a_buffer(squeezed):
    found, rows = squeezed.findings(), squeezed.backtest()
    assert "Desk, one portfolio of 1 security" in found.scope
    assert "held unchanged" in found.scope and "fund" not in found.opinion
    deposit = squeezed.margin()["required_fund_deposit"].iloc[-1]
    worst = (rows["deficiency"] / rows["required_fund_deposit"]).max() * deposit
    size = max(worst, found.measures.at["stress_deficiency", "nscc"])
    assert found.decisions["decision"].iloc[0].startswith(f"Hold a buffer of {money(size)} beyond")
    assert not found.decisions["decision"].str.match("Adopt|Test").any()


def backtested(latest, whole=0.995):
    criteria = SimpleNamespace(target=0.99, horizon=3)
    result = SimpleNamespace(
        criteria=criteria,
        observations=750,
        too_short=False,
        rejected=False,
        coverage=whole,
        meets_target=whole >= 0.99,
    )
    daily = pd.DataFrame({"trailing_coverage": [np.nan, 0.98, latest]})
    return SimpleNamespace(backtest=SimpleNamespace(assessment=result, daily=daily))


def test_a_breach_leads_only_while_it_holds():
    breach, text = coverage_now({"gsd": backtested(0.9876), "nscc": backtested(0.996)})
    assert breach == "Margin is below its coverage target now at GSD." and "only 98.76% at GSD" in text
    assert [coverage_now({"gsd": backtested(latest)})[0] for latest in (0.99, 1.0, np.nan)] == [""] * 3
    assert "whole period on 98.00%" in coverage_now({"gsd": backtested(0.97, whole=0.98)})[1]


def test_findings_that_ask_the_same_share_one_decision_and_all_are_named():
    table = pd.DataFrame(
        {"number": [1, 2, 3], "division": ["gsd", "mbsd", "gsd"], "title": list("ABC"), "decision": "Act."}
    )
    assert list(of_findings(table, True)["title"]) == ["1. GSD: A. 3. GSD: C", "2. MBSD: B"]


def test_a_threshold_judges_the_same_evidence_again(squeezed):
    def episode(**changes):
        return squeezed.findings(**changes).checks.set_index("id").at["NSCC-EPISODE", "outcome"]

    worst = squeezed.backtest()["deficiency"].max()
    outcomes = [
        episode(
            thresholds={
                "findings.material_amount": round(worst * times),
                "findings.material_small_share": "10000%",
            }
        )
        for times in (0.9, 1.1)
    ]
    assert outcomes == ["medium", "clear"]
    with pytest.raises(InputError, match="not one of the findings' thresholds"):
        episode(thresholds={"nscc.var.confidence": 0.9})


def test_an_added_finding_sets_the_opinion_until_the_validator_closes_it(squeezed):
    raised = squeezed.findings(added=[ADDED])
    assert raised.opinion == "The margin model is not fit for use."
    assert raised.priorities.set_index("id").at["NSCC-ADDED-NO-APPROVAL", "decision"] == "Obtain approval."
    for added, status in (
        ([], "not_reassessed"),
        ([ADDED], "open"),
        ([ADDED | {"severity": "clear"}], "closed"),
    ):
        later = squeezed.findings(previous=raised, added=added).findings.set_index("id")
        assert later.at["NSCC-ADDED-NO-APPROVAL", "status"] == status


@pytest.mark.parametrize(
    ("added", "message"),
    [
        ([ADDED | {"severity": "grave"}], "`severity`"),
        ([ADDED | {"division": "gsd"}], "does not cover"),
        ([ADDED, ADDED], "an earlier one"),
        ([{"division": "nscc"}], "`key`"),
    ],
)
def test_a_faulty_added_finding_is_named(squeezed, added, message):
    with pytest.raises(InputError, match=message):
        squeezed.findings(added=added)
