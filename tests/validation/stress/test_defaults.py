"""Books on which a stress test can flatter the fund: each on real prices, with the result worked out apart."""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ficcmodel
from ficcmodel.sources import open_study
from ficcmodel.validation.findings.robustness import cover_one
from ficcmodel.validation.stress.definitions import load_library
from ficcmodel.validation.stress.measurement import StressTest, gap_pnl
from ficcmodel.validation.stress.program import stress_program
from ficcmodel.validation.stress.wording import verdict_text

CASES, DAY = Path(__file__).parent.parent / "cases", "2024-03-08"


def tables(name):
    return {path.stem: pd.read_csv(path) for path in (CASES / name).iterdir()}


def cover(data, market, day=DAY, **settings):
    return ficcmodel.stress_cover(data, market, start=day, as_of=day, **settings)


def without(market, name, days):
    """The market with no quote of `name` on those days."""
    parts = {part: getattr(market, part).copy() for part in ("closes", "adjusted_closes", "volumes")}
    for frame in parts.values():
        frame.loc[pd.to_datetime(days), name] = np.nan
    return replace(market, **parts)


def test_a_well_margined_affiliate_does_not_lower_cover_one(real_market):
    before, after = (cover(CASES / name, real_market)["cover_1"][0] for name in ("gap-before", "gap-after"))
    assert after == before == pytest.approx(13.5e6, rel=0.01)


@given(st.integers(0, 1000), st.sampled_from([-0.5, 1.0]))
def test_the_gap_is_the_worst_of_trying_every_stock(seed, gap):
    rng, family = np.random.default_rng(seed), np.array([0, 0, 0, 1])
    values, deposits = rng.integers(-100, 100, (4, 5)) * 2.0, rng.integers(0, 60, 4) * 1.0
    found = np.maximum(-gap_pnl(values, family, gap, deposits) - deposits, 0)
    each = np.maximum(-gap * values - deposits[:, None], 0)
    assert (found[:3].sum(), found[3]) == (each[:3].sum(axis=0).max(), each[3].max())


def test_every_family_is_held_against_what_it_leaves(real_market):
    program = stress_program(open_study(CASES / "second-family", real_market, start=DAY, as_of=DAY), "nscc")
    row = program.latest
    assert (row["families_1"], row["highest_family"], program.status) == ("X", "Y", "watch")
    assert [row["ratio_1"], row["highest_ratio"]] == pytest.approx([0.385, 0.959], abs=0.005)
    outcome, evidence = cover_one.judge(SimpleNamespace(stress=program))
    assert outcome == "medium"
    assert all("default of Y" in text for text in (evidence, verdict_text(program)))


@pytest.mark.parametrize("trade_type", ["cns", "sft"])
def test_a_familys_own_stock_fails_with_it(real_market, trade_type):
    data = tables("family-issued-after")
    data["positions"]["trade_type"] = np.where(data["positions"]["security"] == "JPM", trade_type, "cns")
    sold = data | {"positions": data["positions"].assign(portfolio=["A1", "B", "A2", "B"])}
    before, after = (
        ficcmodel.stress(book, real_market, as_of=DAY).query("portfolio == 'A1'").set_index("scenario")
        for book in (sold, data)
    )
    np.testing.assert_allclose(
        before["pnl"] - after["pnl"], 1e6 * real_market.closes.loc[DAY, "JPM"], atol=0.02
    )
    assert after["deficiency"].max() == pytest.approx(134.5e6, rel=0.01)


def test_a_short_in_the_familys_own_stock_gains_nothing_from_its_default(real_market):
    data = tables("family-issued-after")
    data["positions"].loc[data["positions"]["security"] == "JPM", "quantity"] *= -1
    plain = data | {"securities": data["securities"].drop(columns="issuer_family")}
    own, other = (ficcmodel.stress(book, real_market, as_of=DAY)["pnl"] for book in (data, plain))
    np.testing.assert_allclose(own, other, atol=0.02)


@pytest.mark.parametrize("terms", [{"type": "agency"}, {"type": "pool", "program": "CONV30"}])
def test_at_ficc_too_a_familys_own_security_fails_with_it(synthetic_market, terms):
    """A holds its own issue beside a note, B the note alone, and C and D are short of theirs and of another's."""
    issue = {"coupon": 4, "maturity": "2040-01-15", **terms}
    note = {"security": "N", "type": "note", "coupon": 4, "maturity": "2030-02-15", "quantity": 2e8}
    rows = [
        issue | {"portfolio": "A", "security": "OWN", "quantity": 1e8, "issuer_family": "A"},
        issue | {"portfolio": "C", "security": "SOLD", "quantity": -1e8, "issuer_family": "C"},
        issue | {"portfolio": "D", "security": "SOLD", "quantity": -1e8, "issuer_family": "C"},
        *(note | {"portfolio": name} for name in "AB"),
    ]
    study = ficcmodel.load(pd.DataFrame(rows), synthetic_market, start=DAY, as_of=DAY, division="gsd")
    value = study.positions().set_index("security").at["OWN", "market_value"]
    found = study.stress()
    pnl = found.pivot(index="scenario", columns="portfolio", values="pnl")
    np.testing.assert_allclose(pnl["B"] - pnl["A"], value, atol=0.05)
    np.testing.assert_allclose(pnl["C"], pnl["D"], atol=0.02)
    assert "when the family defaults: OWN" in str(found.attrs["notes"])
    test = StressTest(study.run("gsd"), load_library())
    repriced = test.repriced(-1, test.on(len(test.run.days) - 1).scenarios)
    np.testing.assert_allclose(repriced[:, 1] - repriced[:, 0], value, atol=0.05)


def test_the_jump_across_a_halt_is_a_scenario(real_market):
    market = without(real_market, "GME", ["2021-01-22", "2021-01-25", "2021-01-26"])
    closes = real_market.closes["GME"]
    found = ficcmodel.stress(CASES / "halt.csv", market, as_of=DAY)
    assert found["pnl"].min() == pytest.approx(
        -1e6 * closes[DAY] * (closes["2021-01-27"] / closes["2021-01-21"] - 1)
    )


def test_a_missing_quote_does_not_lower_a_shorts_margin(real_market):
    market, day = without(real_market, "GME", ["2021-01-28"]), "2021-01-28"
    quoted, missing = (
        ficcmodel.margin(CASES / "halt.csv", m, as_of=day).set_index("portfolio").loc["S"]
        for m in (real_market, market)
    )
    assert quoted["volatility_charge"] == pytest.approx(70.8e6, rel=0.01)
    assert all(missing[name] >= quoted[name] for name in ("volatility_charge", "required_fund_deposit"))


@pytest.mark.parametrize("has_volume", [True, False])
def test_an_unadjusted_split_is_flagged_and_makes_no_scenario(real_market, has_volume):
    market = real_market if has_volume else replace(real_market, volumes=real_market.volumes * np.nan)
    study = ficcmodel.load(CASES / "split.csv", market, start=DAY, as_of=DAY)
    found = study.stress()
    assert not found["scenario"].str.contains("2005-06").any()
    assert found.query("portfolio == 'A'")["pnl"].min() > -0.35e6 * real_market.closes.loc[DAY, "IWM"]
    for result in (found, study.stress_cover()):
        assert any("IWM on 2005-06-09" in note and "no scenario" in note for note in result.attrs["notes"])


def test_a_squeeze_near_a_split_ratio_stays_though_no_volume_is_known(real_market):
    """GME rose 93% on 2021-01-26, which is within 5% of a one-for-two split."""
    bare = replace(real_market, volumes=real_market.volumes * np.nan)
    worst = [ficcmodel.stress(CASES / "halt.csv", m, as_of=DAY)["pnl"].min() for m in (real_market, bare)]
    assert worst[0] == worst[1]


@pytest.mark.parametrize(
    "terms",
    [
        {"security": "S", "type": "equity", "quantity": 1e7},
        {"security": "S", "type": "bond", "coupon": 4, "maturity": "2044-05-15", "quantity": 1e9},
    ],
)
def test_a_premium_is_fund_only_once_it_is_collected(real_market, terms):
    terms = terms | {"security": "MSFT"} if terms["type"] == "equity" else terms
    positions = pd.DataFrame([terms | {"portfolio": name} for name in "AB"])

    def data(capital):
        return {
            "positions": positions,
            "portfolios": pd.DataFrame({"portfolio": ["A", "B"], "capital": [1e12, capital]}),
        }

    premium = ficcmodel.margin(data(1e6), real_market, as_of=DAY)["excess_capital_premium"].sum()
    sound, thin = cover(data(1e12), real_market), cover(data(1e6), real_market)
    columns = ["fund", "cover_1", "cover_2", "ratio_1"]
    assert premium > 1e7
    np.testing.assert_allclose(thin[columns], sound[columns])
    assert "Excess Capital Premium" in str(thin.attrs["notes"])
    paid = {
        "date": DAY,
        "portfolio": "B",
        "charge": "excess_capital_premium",
        "action": "override",
        "amount": 5e6,
    }
    recorded = data(1e6) | {"adjustments": pd.DataFrame([paid | {"reason": "Paid", "approver": "Risk"}])}
    assert cover(recorded, real_market)["fund"][0] == pytest.approx(sound["fund"][0] + 5e6)
    assumed = cover(data(1e6), real_market, overrides={"stress.premium_collected": "calculated"})
    assert assumed["fund"][0] == pytest.approx(sound["fund"][0] + premium)
