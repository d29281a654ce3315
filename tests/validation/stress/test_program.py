"""The stress test from positions to results."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import ficcmodel
from ficcmodel import InputError
from ficcmodel.inputs.loading import inputs_from_frames
from ficcmodel.sources import open_study
from ficcmodel.validation.stress.definitions import load_library
from ficcmodel.validation.stress.measurement import StressTest
from ficcmodel.validation.stress.program import stress_program
from ficcmodel.validation.stress.scenarios import ScenarioPicker
from ficcmodel.validation.stress.wording import verdict_text


def books(market, rows, **tables):
    columns = ["portfolio", "security", "type", "coupon", "maturity", "program", "quantity"]
    return inputs_from_frames(market, {"positions": pd.DataFrame(rows, columns=columns), **tables})


def strips(market, **tables):
    rows = [
        (name, "Z", "bond", 0.0, "2034-05-15", "", size)
        for name, size in (("A", 1e9), ("B", -1e9), ("C", 1e8))
    ]
    owners = pd.DataFrame({"portfolio": ["A", "B", "C"], "family": ["F", "F", "G"]})
    return books(market, rows, portfolios=owners, **tables)


def test_a_users_scenario_lifts_a_flat_curve_from_four_to_five_percent(synthetic_market, tmp_path):
    (tmp_path / "s.yaml").write_text("hypothetical:\n- {name: mine, shocks: {rate: 1%}}\n")
    curve = synthetic_market.par_yields.copy()
    curve.loc["2024-05-15"] = 0.04
    inputs, day = strips(replace(synthetic_market, par_yields=curve)), "2024-05-15"
    found = ficcmodel.stress(inputs, as_of=day, scenarios=tmp_path / "s.yaml").set_index(
        ["scenario", "portfolio"]
    )
    mine = found.loc["mine"]
    assert mine.loc["A", "pnl"] == pytest.approx(1e9 * (1.025**-20 - 1.02**-20), rel=0.003)
    assert mine.loc["B", "family_deficiency"] == mine.loc["A", "deficiency"] > 0
    recount = np.maximum(-found["pnl"] - found["required_fund_deposit"], 0)
    np.testing.assert_allclose(found["deficiency"], recount, atol=0.011)


def test_each_day_of_the_period_equals_that_days_own_test(synthetic_market):
    inputs = strips(synthetic_market)
    daily = ficcmodel.stress_cover(inputs, start="2020-02-03", as_of="2020-06-30").set_index("date")
    for day in ("2020-02-03", "2020-03-16"):
        alone = ficcmodel.stress(inputs, as_of=day)
        assert daily.loc[day, "cover_1"] == pytest.approx(alone["family_deficiency"].max(), abs=0.02)


def test_reusing_yesterdays_scenarios_gives_the_same_as_picking_afresh(synthetic_market):
    test = StressTest(open_study(strips(synthetic_market), as_of="2024-05-15").run("gsd"), load_library())
    exposed = np.ones(len(test.history.factors), bool)
    library = load_library()
    for rows in range(700, 1100, 3):
        kept = [scenario.name for scenario in test.picker.pick(rows, exposed)]
        if rows % 4 == 0:
            fresh = ScenarioPicker(library, test.history, test.rules).pick(rows, exposed)
            assert kept == [scenario.name for scenario in fresh]


def test_a_short_squeeze_is_found_in_real_history_and_not_before_it_happens(real_market):
    inputs = books(
        real_market,
        [("S", "GME", "equity", None, None, "", -1e6), ("L", "MSFT", "equity", None, None, "", 1e6)],
    )
    closes = real_market.adjusted_closes["GME"].dropna()
    squeeze = (closes / closes.shift(3) - 1).loc["2021-01"].max()
    found = ficcmodel.stress(inputs, as_of="2021-06-30").set_index(["scenario", "portfolio"])
    expected = -1e6 * real_market.closes.loc["2021-06-30", "GME"] * squeeze
    assert found.loc[("january_2021_best_stock_up", "S"), "pnl"] == pytest.approx(expected, rel=1e-6)
    before = ficcmodel.stress(inputs, as_of="2020-12-31")
    assert not before["scenario"].str.contains("2021").any()
    assert any("January 2021" in note and "later than" in note for note in before.attrs["notes"])


def test_real_scenarios_hold_the_record_move_and_no_date_twice(real_market):
    program = stress_program(open_study(strips(real_market), start="2024-05-14", as_of="2024-05-15"), "gsd")
    dated = program.scenarios.dropna(subset="date")
    assert dated["date"].is_unique
    assert (dated["multiple"] <= 1 + 1e-9).all()
    moves = real_market.par_yields[[2.0, 5.0, 10.0, 30.0]].dropna(how="all").diff(3).mean(axis=1)
    assert (dated["date"] - moves.idxmin()).abs().min() <= pd.Timedelta(days=3)
    assert program.repricing_gap < 0.01


def last_day(inputs, day):
    return stress_program(open_study(inputs, start=day, as_of=day), "gsd")


def test_a_rise_that_bonds_never_had_is_beyond_history_though_bills_had_more(real_market):
    moves = real_market.par_yields.dropna(how="all").loc[:"2024-05-15"].diff(3)
    assert moves[0.25].max() > 0.0060 > moves[30.0].max()
    found = last_day(strips(real_market), "2024-05-15").scenarios.set_index("scenario").loc["parallel_up"]
    assert found["verdict"] == "Beyond history"
    assert found["multiple"] == pytest.approx(0.0060 / 0.0050, abs=0.02)  # the 30-year's record, 2020-03-12


def test_the_reverse_stress_quotes_records_from_before_the_mortgage_data_starts(real_market):
    rows = [
        ("A", "Z", "bond", 0.0, "2034-05-15", "", 1e9),
        ("B", "P", "pool", 4.0, "2050-01-01", "CONV30", 1e8),
    ]
    owners = pd.DataFrame({"portfolio": ["A", "B"], "division": "gsd"})
    program = last_day(books(real_market, rows, portfolios=owners), "2024-05-15")
    assert program.since > np.datetime64("2007-01-01")
    record = program.reverse.moves.set_index("label").loc["10-year Treasury yield", "record"]
    assert record == pytest.approx(0.0053)  # Treasury's curve: 4.24% on 1998-10-06, 4.77% on the 9th
    reasons = program.unavailable.set_index("title")["reason"]
    assert "no data on the mortgage basis" in reasons["Autumn 1998"]
    # The funds' discount of 12 March 2020 is a dislocation, so that day is extreme in rates alone.
    scenarios = program.scenarios.set_index("scenario")
    assert scenarios.at["march_2020_level_up", "title"] == "March 2020: level of rates up"
    assert scenarios.at["march_2020_level_up", "date"] == pd.Timestamp("2020-03-12")
    assert scenarios.at["march_2020_mortgage_basis_up", "date"] > pd.Timestamp("2020-03-13")


def test_the_replay_finds_the_past_move_that_no_scenario_holds(real_market):
    names = ["MSFT", "JPM", "XOM", "GME", "KOSS", "PLUG"]
    rows = [("A", "MSFT", 1e6), ("A", "JPM", -2e6), *[("B", name, 100) for name in names]]
    inputs = books(real_market, [(who, name, "equity", None, None, "", size) for who, name, size in rows])
    day = "2019-06-28"
    found = stress_program(open_study(inputs, start=day, as_of=day), "nscc").replay
    closes = real_market.adjusted_closes[["MSFT", "JPM"]].dropna().loc[:day]
    losses = -(closes / closes.shift(3) - 1) @ (real_market.closes.loc[day, ["MSFT", "JPM"]] * [1e6, -2e6])
    deposit = ficcmodel.margin(inputs, as_of=day)["required_fund_deposit"][0]
    assert found.date == losses.idxmax()
    assert found.deficiency == pytest.approx(losses.max() - deposit, rel=1e-6)
    assert found.deficiency > found.picked
    assert (found.factor, found.move) == (
        "JPM",
        pytest.approx((closes / closes.shift(3) - 1)["JPM"][losses.idxmax()]),
    )


def test_a_verdict_says_when_it_rests_on_an_assumed_scenario(synthetic_market, tmp_path):
    (tmp_path / "s.yaml").write_text("hypothetical:\n- {name: mine, shocks: {rate: 10%}}\n")
    rows = [(name, "Z", "bond", 0.0, "2034-05-15", "", 1e9) for name in "ABCDEFGH"]
    study = open_study(books(synthetic_market, rows), start="2024-05-15", as_of="2024-05-15")
    assert stress_program(study, "gsd").status != "fail"
    program = stress_program(study, "gsd", (str(tmp_path / "s.yaml"),))
    assert "1 of 1 day, but only in hypothetical scenarios" in verdict_text(program)


def test_an_outage_switches_to_stale_data_and_then_to_the_backup(synthetic_market):
    rows = [("A", "T", "tba", 4.0, None, "CONV30", 1e9), ("B", "T", "tba", 4.0, None, "CONV30", -5e8)]
    record = {
        "start": "2024-05-22",
        "expected_resumption": "2024-06-14",
        "decision": "backup",
        "approver": "Committee",
    }
    inputs = books(synthetic_market, rows, outages=pd.DataFrame([record]))
    before, first, second = (ficcmodel.stress(inputs, as_of=f"2024-05-{day}") for day in (21, 22, 23))
    assert [table["method"][0] for table in (before, first, second)] == [
        "primary",
        "most_recent_data",
        "backup",
    ]
    np.testing.assert_allclose(first["pnl"], before["pnl"], atol=0.011)
    assert "parallel_up" not in set(second["scenario"])
    row = second[second["scenario"].str.startswith("slope_up")].iloc[0]
    index = synthetic_market.closes["MBB"].reindex(synthetic_market.par_yields.index).ffill()
    change = (index / index.shift(3) - 1)[row["scenario"][-10:]]
    value = ficcmodel.margin(inputs, as_of="2024-05-23")["gross_market_value"][0]
    assert row["pnl"] == pytest.approx(value * change, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("hypothetical:\n- {name: a, shocks: {rate: 50}}", "give the unit"),
        ("hypothetical:\n- {name: a, shocks: {rates: 5bp}}", "rates"),
        ("hypothetical:\n- {name: a, shocks: {price: -120%}}", "100%"),
        ("hypothetical:\n- {name: a}", "either"),
        ("", "needs a section"),
        ("hypothetical:\n- {name: a, gap: 5%}\n- {name: a, gap: 6%}", "two entries"),
        (
            "episodes:\n- {name: a, start: 2020-01-01, end: 2020-02-01, drivers: [levle]}",
            "Did you mean level",
        ),
        ("episodes:\n- {name: a, start: 2020-03-01, end: 2020-02-01, drivers: [level]}", "before the start"),
    ],
)
def test_a_bad_scenario_file_names_itself_and_the_cause(tmp_path, text, cause):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(InputError, match=rf"mine\.yaml.*{cause}"):
        load_library(tmp_path / "mine.yaml")
