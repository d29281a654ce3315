"""A what-if computes one day of a few portfolios, and gives every figure of a fresh load that holds the trades."""

import numpy as np
import pandas as pd
import pytest

import ficcmodel
from ficcmodel.api.proposed_trades import what_ifs
from ficcmodel.demo.membership import demo_tables
from ficcmodel.inputs.loading import inputs_from_frames

DAY = pd.Timestamp("2025-12-31")
LOW_MARGIN = {f"{division}.var.confidence": 0.6 for division in ("gsd", "mbsd", "nscc")} | {
    "what_if.volatility_multiplier": 0.1
}
"""So that deficiencies arise, and with them the charges that look back."""
NEW = {
    "gsd": {"type": "note", "coupon": 4.0, "maturity": pd.Timestamp("2033-08-15")},
    "mbsd": {"type": "pool", "program": "CONV30", "coupon": 4.5, "maturity": pd.Timestamp("2054-03-01")},
    "nscc": {"type": "corporate", "coupon": 5.0, "maturity": pd.Timestamp("2031-01-15")},
}


@pytest.fixture(scope="module")
def tables(synthetic_market):
    """By division. Half of FICC's portfolios have a larger book at noon, and GSD has each type of account."""
    found = {}
    for name, size in {"gsd": 10, "mbsd": 4, "nscc": 5}.items():
        own = demo_tables(synthetic_market, portfolios=size, start="2025-10-15", end=DAY, divisions=[name])
        if name != "nscc":
            held = closing(own["positions"])
            held = held[held["portfolio"].isin(own["portfolios"]["portfolio"][::2])]
            noon = held[held.columns.intersection(["portfolio", "security", "quantity", "trade_type"])]
            own["ficc_intraday_positions"] = noon.assign(
                date=DAY, time="11:00", quantity=3 * noon["quantity"]
            )
        found[name] = own
    owners = found["gsd"]["portfolios"]
    for rows, kind in (([1, 2], "agent"), ([3, 5], "sponsored"), ([9], "segregated")):
        placed = ["DEALER-A", f"DEALER-A {kind}", kind, "other"]
        owners.loc[rows, ["sponsor", "account", "account_type", "member_type"]] = placed
    found["gsd"].pop("adjustments")
    return found


def load(market, tables):
    return ficcmodel.load(inputs_from_frames(market, tables), as_of=DAY, overrides=LOW_MARGIN, jobs=1)


def closing(positions):
    return positions[positions["date"] == positions.groupby("portfolio")["date"].transform("max")]


def drawn(tables, seed, count=3):
    """Rows of the closing books, resized. Those of outright trades move to other portfolios."""
    rng, held = np.random.default_rng(seed), closing(tables["positions"])
    rows = (
        held.sample(3 * count, random_state=seed)
        .drop(columns="date")
        .astype({"portfolio": str, "security": str})
    )
    rows["portfolio"] = rng.choice(rng.choice(held["portfolio"].unique(), count, replace=False), len(rows))
    return rows.assign(quantity=(rows["quantity"] * rng.uniform(-8, 8, len(rows))).round())


def with_rows(tables, trades):
    positions = tables["positions"]
    held = closing(positions)
    carried = held[held["portfolio"].isin(trades["portfolio"]) & (held["date"] < DAY)]
    return tables | {"positions": pd.concat([positions, pd.concat([carried, trades]).assign(date=DAY)])}


def assert_as_afresh(study, trades, fresh, by="portfolio"):
    before, after = (own.margin(by=by).set_index(by).select_dtypes("number") for own in (study, fresh))
    table = pd.DataFrame(study.margin(trades=trades, by=by))
    found = table.pivot(index=by, columns="charge", values="after")
    expected = before.reindex(after.index)
    expected.loc[found.index, found.columns] = found  # those not shown have not moved
    pd.testing.assert_frame_equal(expected, after, rtol=0, atol=1e-4)
    assert table["change"].any()
    return found


@pytest.mark.parametrize("division", ["gsd", "mbsd", "nscc"])
def test_trades_in_held_and_new_securities(division, tables, synthetic_market):
    own = tables[division]
    study, found = load(synthetic_market, own), []
    for seed in range(2):
        trades = typed = drawn(own, seed)
        listed = own
        if seed % 2:
            new = {"portfolio": trades["portfolio"].iloc[0], "security": "Added", "quantity": 3e8}
            trades, typed = (pd.concat([trades, pd.DataFrame([row])]) for row in (new, new | NEW[division]))
            terms = pd.DataFrame([{"security": "Added"} | NEW[division]])
            listed = own | {"securities": pd.concat([own["securities"], terms])}
        fresh = load(synthetic_market, with_rows(listed, trades))
        found += [assert_as_afresh(study, typed, fresh, by) for by in ("portfolio", "account")]
        assert len(what_ifs(study, typed)[division].after.days) == 1
    looking_back = {
        "gsd": ["portfolio_differential_charge", "noon_deposit", "intraday_supplemental_deposit"],
        "mbsd": ["intraday_var_charge"],
        "nscc": ["margin_requirement_differential", "coverage_component"],
    }
    assert pd.concat(found)[["backtesting_charge", *looking_back[division]]].any().all()


def test_a_trade_margins_only_the_portfolios_linked_to_it(tables, synthetic_market):
    trade = closing(tables["gsd"]["positions"]).query("portfolio == 'G005-gcf'").drop(columns="date")[:1]
    assert what_ifs(load(synthetic_market, tables["gsd"]), trade)["gsd"].after.shape == (1, 1)


def test_a_new_portfolio_has_the_noon_cycle_of_the_whole_division(tables, synthetic_market):
    """Its member's other portfolio has no snapshot by noon, and the division has."""
    own = tables["gsd"]
    owner = {"portfolio": "New", "member": "DEALER-D"}
    own = own | {"portfolios": pd.concat([own["portfolios"], pd.DataFrame([owner])])}
    noon = own["ficc_intraday_positions"]
    own["ficc_intraday_positions"] = noon[noon["portfolio"] == "G005-gcf"]
    trades = drawn(own, 0).assign(portfolio="New")
    assert_as_afresh(load(synthetic_market, own), trades, load(synthetic_market, with_rows(own, trades)))
