import datetime as dt
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from ficcmodel.demo import demo_inputs
from ficcmodel.deposits.engine import amount, open_run
from ficcmodel.inputs.loading import inputs_from_frames
from ficcmodel.validation.backtest import summarize
from ficcmodel.validation.sensitivity import analysis, effects, periods
from ficcmodel.validation.sensitivity.analysis import sensitivity
from ficcmodel.validation.sensitivity.ranking import ranked
from ficcmodel.validation.sensitivity.runner import BacktestMetrics, SensitivityRunner, daily_charges
from ficcmodel.validation.sensitivity.shocks import MARKET_INPUTS, shocks_of, why_not_varied
from ficcmodel.validation.sensitivity.wording import verdict_text
from ficcmodel.validation.statistics.sample import Criteria
from ficcmodel.validation.study import Study

DAY = np.datetime64("2025-12-19")


def new_values(parameters, name, day=DAY):
    return [parameters.overlaid(move.change).value(name, day) for move in shocks_of(parameters, name, DAY)]


@pytest.mark.parametrize(
    ("name", "value", "expected"),
    [
        ("gsd.mla.threshold", 0.4, [0.2, 0.32, 0.5, 0.8]),
        ("gsd.var.confidence", 0.99, [0.98, 0.9875, 0.992, 0.995]),
        ("nscc.var.decay", 0.97, [0.94, 0.9625, 0.976, 0.985]),
        ("gsd.holiday_charge.extra_days", 1, [0, 0, 2, 2]),
        ("nscc.coverage.lookback_days", 100, [50, 80, 125, 200]),
        ("what_if.correlation_shift", 0, [-0.75, -0.25, 0.25, 0.75]),
        ("gsd.mla.proportion", 1, [0.5, 0.8, 1, 1]),
        ("gsd.var.quantile_rule", "empirical", ["kth_largest", "interpolated"]),
        ("gsd.mla.in_force", True, [False]),
        (
            "gsd.var.stressed_period.end",
            "2009-06-30",
            [dt.date(2008, 6, 30), dt.date(2009, 3, 30), dt.date(2009, 9, 30), dt.date(2010, 6, 30)],
        ),
    ],
)
def test_moves_worked_by_hand(parameters, name, value, expected):
    assert new_values(parameters.overlaid({name: value}), name) == expected


def test_a_dated_value_keeps_its_dates_and_stops_at_the_rules_bound(parameters):
    name = "mbsd.var_floor.percentage"
    dated = parameters.overlaid({name: "6bp"}).overlaid(
        {name: {"values": [{"from": "2020-01-01", "value": "20bp"}]}}
    )
    assert new_values(dated, name) == [0.001, 0.0016, 0.0025, 0.003]
    assert new_values(dated, name, "2019-12-31") == [0.0005, 0.0005, 0.00075, 0.0012]
    note = shocks_of(dated, name, DAY)[-1].note
    assert note.startswith("Clipped from 40bp") and "at most 30bp" in note


@pytest.mark.parametrize("pin", [None, "2019-06-28"])
def test_every_parameter_has_acceptable_moves_or_a_reason(parameters, pin):
    pinned = parameters.pinned(pin)
    for name in pinned:
        moves = shocks_of(pinned, name, DAY)
        assert bool(moves) != bool(why_not_varied(pinned, name)), name
        for move in moves:
            assert pinned.overlaid(move.change).show(name, DAY) == move.value


@pytest.mark.parametrize("division", ["gsd", "mbsd", "nscc"])
def test_the_bench_against_the_division_itself(parameters, division):
    inputs = demo_inputs(portfolios=4, start="2025-11-03", divisions=[division])
    run = open_run(inputs, parameters, division, "2025-11-17", DAY)
    runner = SensitivityRunner(run)
    own = run.shape[1]
    assert {"Long", "Short", "Basis", "Hedged", "Concentrated"} <= set(runner.hypothetical)
    assert (runner.base.margin[own:] > 0).all()

    change = {"what_if.volatility_multiplier": 2}
    fresh = open_run(inputs, parameters.overlaid(change), division, "2025-11-17", DAY)
    after = runner.metrics(change).margin
    np.testing.assert_allclose(after[:own], amount(fresh, "required_fund_deposit")[run.first :].mean(0))
    assert after[own:].sum() > 1.2 * runner.base.margin[own:].sum()
    assert bool(runner.slow) == (division != "nscc")
    if runner.slow:
        old, new = (daily_charges(side)[0][run.first :] for side in (run, fresh))
        guess = old.mean(0) * (new[-10:].sum(0) / old[-10:].sum(0) - 1)
        np.testing.assert_allclose(runner.screen(change).margin - runner.base.margin[:own], guess, atol=0.1)


def test_the_periods_are_the_planted_ones_and_the_book_keeps_its_risk(synthetic_market, parameters):
    days = synthetic_market.par_yields.loc["2020":].index
    size = np.full(len(days), 4e-4)
    size[400:440], size[900:940] = 1e-5, 2e-3
    level = 0.04 + np.cumsum(size * (-1) ** np.arange(len(days)))
    curve = pd.DataFrame(dict.fromkeys((1.0, 2.0, 5.0, 10.0, 30.0), level), days)
    note = {
        "portfolio": ["A"],
        "security": "N",
        "type": "note",
        "coupon": 4,
        "maturity": "2030-11-15",
        "quantity": 1e8,
    }
    inputs = inputs_from_frames(
        replace(synthetic_market, par_yields=curve), {"positions": pd.DataFrame(note)}
    )
    run = open_run(inputs, parameters, "gsd", DAY, DAY)
    found = periods.episodes(run)
    assert (found["calmest"].rows, found["most volatile"].rows) == (range(400, 440), range(900, 940))
    assert found["most volatile"].volatility == pytest.approx(5)
    window, left_out = periods.window_of(run, found["most volatile"])
    life = window.run.inputs.securities.at["N", "maturity"] - days[900]
    assert (life, left_out) == (pd.Timestamp("2030-11-15") - pd.Timestamp(DAY), 0)
    assert window.run.rules(0)["gsd.minimum_margin.in_force"]  # today's rule, in 2023
    assert analysis._later_floor(run) == []
    earlier = open_run(inputs, parameters.pinned("2023-12-29"), "gsd", DAY, DAY)
    assert analysis._later_floor(earlier) == ["gsd.minimum_margin.in_force"]


def test_carried_stocks_keep_their_value_and_a_young_one_is_reported(synthetic_market, parameters):
    prices = synthetic_market.closes.loc[DAY, ["EQ001", "NEWCO"]]
    columns = {
        "portfolio": "A",
        "security": prices.index,
        "type": "equity",
        "quantity": [9e6, -1e6] / prices.to_numpy(),
    }
    run = open_run(
        inputs_from_frames(synthetic_market, {"positions": pd.DataFrame(columns)}),
        parameters,
        "nscc",
        DAY,
        DAY,
    )
    window, left_out = periods.window_of(run, periods.episodes(run)["most volatile"])
    assert left_out == pytest.approx(0.1)
    at = window.run.book.portfolios.index.get_loc("A")
    assert amount(window.run, "gross_market_value")[0, at] == pytest.approx(9e6)


def test_ranking_puts_a_reversed_conclusion_before_a_large_margin_change():
    def row(name, size, margin, failed):
        figures = {
            "margin_change": margin,
            "deficiencies": failed,
            "coverage": 1 - failed / 1000,
            "misses": failed > 10,
            "rejected": failed > 13,
        }
        return {
            "parameter": name,
            "status": "assumed",
            "size": size,
            "portfolios_below": 0,
        } | figures

    rows = [
        row("costly", "extreme", 0.9, 8),
        row("thin", "extreme", -0.1, 14),
        row("fragile", "moderate", -0.01, 11),
    ]
    base = {
        "observations": 1000,
        "deficiencies": 8,
        "coverage": 0.992,
        "misses": False,
        "rejected": False,
        "portfolios_below": 0,
    }
    table = ranked(effects.table(rows), base, 0.99)
    assert list(table.index) == ["fragile", "thin", "costly"]
    assert list(table["influence"]) == pytest.approx([0.3, 0.6, 0.9])
    assert list(table["rejects"]) == ["", "extreme", ""]


def test_the_backtesting_charge_hides_no_effect_from_the_ranking(parameters):
    """Margin is 100 and the charge 20. Halving a VaR parameter takes 50 off one, and the other makes up for it."""

    def metrics(margin, charge):
        counts = np.array([0]), np.array([250])
        bare = BacktestMetrics(np.array([margin], float), *counts)
        return BacktestMetrics(bare.margin + charge, *counts, uncharged=bare)

    comparison = effects.BaseCaseComparison(None, metrics(100, 20), 1, parameters, DAY)
    rows = [
        comparison.compared(after) | {"parameter": name, "status": "assumed", "size": "extreme"}
        for name, after in {"rank": metrics(100, 80), "var": metrics(50, 70)}.items()
    ]
    table = ranked(effects.table(rows), comparison.figures({}), 0.99)
    assert list(table.index) == ["var", "rank"]
    assert table[["uncharged_low", "margin_low", "margin_high"]].to_numpy().tolist() == [
        [-0.5, 0, 0],
        [0, 0, 0.5],
    ]


@pytest.mark.parametrize(("every", "rejected"), [(83, False), (17, True)])
def test_a_miss_counts_only_beyond_chance(parameters, every, rejected):
    """In 500 days a correct model has 5 deficiencies on average: 7 is well within chance, and 30 far beyond it."""
    margin, seen = np.ones((500, 1)), np.ones((500, 1), bool)
    pnl = np.where(np.arange(500) % every, 0.0, -2.0)[:, None]
    metrics = BacktestMetrics.of(margin, margin, pnl, seen, Criteria.on(parameters, DAY))
    figures = effects.BaseCaseComparison(None, metrics, 1, parameters, DAY).figures({})
    assert (figures["misses"], figures["rejected"]) == (True, rejected)


def test_exactly_the_target_is_not_a_miss():
    metrics = BacktestMetrics(np.ones(2), np.array([3, 4]), np.array([300, 300]))
    assert list(metrics.below(0.99)) == [False, True]
    assert not metrics[:1].misses(0.99)


@pytest.fixture(scope="module")
def failing(synthetic_market, parameters):
    """Stocks margined on a tenth of their volatility, with no floor and nothing that corrects for it."""
    columns = {
        "portfolio": ["A", "B"],
        "security": ["EQ001", "EQ002"],
        "type": "equity",
        "quantity": [1e6, -1e6],
    }
    inputs = inputs_from_frames(
        synthetic_market, {"positions": pd.DataFrame(columns).assign(date="2025-09-02")}
    )
    off = {
        f"nscc.{name}.in_force": False
        for name in ("margin_floor", "gap_risk", "backtesting_charge", "coverage")
    }
    weak = parameters.overlaid(off | {"what_if.volatility_multiplier": 0.1})
    study = Study(inputs, weak, ("nscc",), np.datetime64("2025-09-02"), DAY)
    return study, sensitivity(study, "nscc")


def test_every_parameter_read_is_varied_or_excused(failing):
    _, result = failing
    varied = set(result.recent.effects["parameter"])
    assert varied | set(result.not_varied) == result.reads > set(MARKET_INPUTS)
    assert set(result.periods) == {"calmest", "most volatile"}
    assert len(pickle.dumps(result)) < 300_000


def test_a_failing_model_is_said_to_fail(failing):
    _, result = failing
    assert result.status == "fail"
    assert "by more than chance explains, before any change" in verdict_text(result)


def test_what_is_no_risk_assumption_is_not_varied(failing):
    _, result = failing
    assert {"nscc.gap_risk.in_force", "backtest.coverage_target"} <= set(result.not_varied)
    assert not result.recent.effects["parameter"].str.endswith(".in_force").any()


@pytest.mark.parametrize(
    ("days", "recent", "reverses", "rejects", "stressed", "status", "words"),
    [
        (7, 0, "", "", 0, "info", "too short a period"),
        (365, 0, "", "", 0, "pass", "On those days, it stays on target under an extreme change"),
        (365, 0, "extreme", "extreme", 0, "pass", "only an extreme change to"),
        (365, 0, "moderate", "", 0, "watch", "takes it below the target."),
        (365, 0, "moderate", "moderate", 0, "watch", "a moderate change to"),
        (365, 1, "moderate", "", 0, "watch", "below the target before any change. A change to"),
        (365, 0, "", "", 1, "watch", "In the most volatile period"),
        (365, 0, "", "", 2, "watch", "In the most volatile period"),
    ],
)
def test_the_verdict_follows_the_evidence(failing, days, recent, reverses, rejects, stressed, status, words):
    """A period is on target (0), below it within chance (1), or below it beyond chance (2)."""

    def missing(setting, degree):
        return replace(setting, base=setting.base | {"misses": degree > 0, "rejected": degree > 1})

    _, result = failing
    last = result.recent.days[1]
    result = replace(
        result,
        recent=replace(missing(result.recent, recent), days=(last - days, last)),
        periods={name: missing(setting, stressed) for name, setting in result.periods.items()},
        parameters=result.parameters.assign(reverses=reverses, rejects=rejects),
    )
    assert result.status == status
    assert words in verdict_text(result)


def test_with_no_backtest_there_is_no_verdict_on_coverage(failing):
    _, result = failing
    untested = replace(
        result.recent,
        base=result.recent.base | {"observations": 0, "coverage": np.nan, "misses": False, "rejected": False},
    )
    result = replace(result, recent=untested)
    assert result.status == "watch"  # the most volatile period is still tested, and misses
    result = replace(result, periods={})
    assert result.status == "info"
    assert verdict_text(result).startswith("No day has a known liquidation loss")


def test_every_figure_is_that_of_a_backtest_under_the_change(parameters, monkeypatch):
    """At GSD, on a period longer than the one analysed, with a screen too short to be right."""
    inputs = demo_inputs(portfolios=2, start="2025-08-01", divisions=["gsd"])
    few = {
        "gsd.backtesting_charge.lookback_months",
        "what_if.volatility_multiplier",
        "gsd.var.confidence",
        "gsd.mla.threshold",
        "ficc.agency.spread",
    }
    monkeypatch.setattr(analysis, "why_no_assumption", lambda name: "" if name in few else "Left out")
    monkeypatch.setattr(periods, "episodes", lambda run: {})
    quick = {"review_months": 2, "repricing_days": 1}
    own = parameters.overlaid({f"sensitivity.{name}": value for name, value in quick.items()})
    result = sensitivity(Study(inputs, own, ("gsd",), np.datetime64("2025-08-01"), DAY), "gsd")
    table = result.recent.effects
    assert list(result.screened) == ["ficc.agency.spread"]
    assert set(table["parameter"]) == few - {"ficc.agency.spread"}
    assert set(result.parameters.index) == few - {"ficc.agency.spread", "what_if.volatility_multiplier"}
    for row in table[table["move"] == "extreme down"].itertuples():
        shocks = shocks_of(own, row.parameter, DAY)
        change = next(s.change for s in shocks if (s.label, s.value) == (row.move, row.value))
        run = open_run(inputs, own.overlaid(change), "gsd", "2025-10-20", DAY)
        assert row.deficiencies == summarize(run).deficiencies
        margin = amount(run, "required_fund_deposit")[run.first :].sum(1).mean()
        assert result.recent.base["margin"] * (1 + row.margin_change) == pytest.approx(margin)
    assert result.charges == "the VaR and MLA Charges"
