"""The figures that a validation rests on, one row a measure and one column a division."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ficcmodel.base.wording import percent
from ficcmodel.deposits.engine import amount, division_named
from ficcmodel.deposits.parameter_use import by_status
from ficcmodel.parameters.parameter import STATUSES
from ficcmodel.validation.challengers import MODELS
from ficcmodel.validation.conclusions import premises
from ficcmodel.validation.findings import soundness
from ficcmodel.validation.findings.data import warnings
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.materiality import materiality
from ficcmodel.validation.procyclicality import RISE_DAYS

_Rows = Iterator[tuple[str, str, str, Any]]
"""A measure's key, title and format, and its value: None or NaN where it is not known."""


def measures(evidence: Mapping[str, DivisionEvidence]) -> pd.DataFrame:
    """Indexed by `key`: the `topic`, the `measure` in words, its `unit` of format, and each division's value."""
    rows: dict[str, dict[str, Any]] = {}
    for topic, read in _TOPICS.items():
        for division, own in evidence.items():
            for key, title, unit, value in read(own):
                rows.setdefault(key, {"topic": topic, "measure": title, "unit": unit})[division] = value
    columns = ["topic", "measure", "unit", *evidence]
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="key"), columns, dtype=object)


def _materiality(own: DivisionEvidence) -> _Rows:
    figures = materiality(own.run)
    for key, title, unit in (
        ("portfolios", "Portfolios", "count"),
        ("members", "Members", "count"),
        ("gross_market_value", "Gross market value", "money"),
        ("fund", "Required Fund Deposits", "money"),
        ("peak_fund", "Required Fund Deposits, peak of the period", "money"),
        ("var_share", "VaR Charge against the deposits", "percent"),
        ("largest_share", "Largest member's share of the deposits", "percent"),
    ):
        yield key, title, unit, figures[key]


def _peak(own: DivisionEvidence) -> _Rows:
    run = own.run
    day = run.first + int(amount(run, "required_fund_deposit")[run.first :].sum(axis=1).argmax())
    terms = [charge for charge in division_named(run.division).charges if charge.sign > 0]
    largest = max(terms, key=lambda charge: charge.amount(run)[day].sum())
    yield "peak_day", "Day of the largest total deposit", "day", pd.Timestamp(run.days[day])
    yield "peak_charge", "Largest charge on that day", "text", largest.title


def _layer(own: DivisionEvidence, name: str, column: str = "coverage") -> Any:
    return None if own.backtest.charges is None else own.backtest.charges[column][name]


def _design(own: DivisionEvidence) -> _Rows:
    run = own.run
    yield "confidence", "VaR confidence level", "percent2", own.value(f"{run.division}.var.confidence")
    yield "horizon", "VaR horizon, business days", "count", own.value(f"{run.division}.var.horizon_days")
    counts = by_status(run.parameters, soundness.deposit_parameters(run), own.as_of)["count"]
    for status in STATUSES:
        yield status, f"Parameters of the deposit with status “{status}”", "count", counts[status]
    yield "var_model_coverage", "Coverage of the VaR model alone", "percent2", _layer(own, "var_model")
    yield (
        "model_coverage",
        "Coverage of the VaR model with haircuts",
        "percent2",
        premises.model_coverage(run),
    )
    yield "var_charge_coverage", "Coverage of the VaR Charge", "percent2", _layer(own, "var_charge")
    gap = own.benchmark.aggregate_gap if own.benchmark and not own.benchmark.linear else None
    yield "repricing_gap", "Gap between VaR from sensitivities and from full repricing", "percent", gap


def _premises(own: DivisionEvidence) -> _Rows:
    run, prices = own.run, own.backtest.prices
    calm, middle, volatile = premises.coverage_by_volatility(run)
    yield "calm_coverage", "Coverage of the VaR model with haircuts, calmest third of days", "percent2", calm
    yield "middle_coverage", "Coverage on the middle third", "percent2", middle
    yield "volatile_coverage", "Coverage on the most volatile third", "percent2", volatile
    yield (
        "tail",
        "Expected shortfall as a multiple of VaR, realized",
        "multiple",
        premises.realized_tail_multiple(run),
    )
    normal = premises.normal_tail_multiple(own.value(f"{run.division}.var.confidence"))
    yield "normal_tail", "Expected shortfall as a multiple of VaR, normal distribution", "multiple", normal
    ratio = premises.root_time_ratio(run) if run.division == "nscc" else None
    yield "root_time", "Volatility over the horizon, over its square-root-of-time estimate", "multiple", ratio
    explained = own.benchmark.explained_share if own.benchmark and not own.benchmark.linear else None
    yield "explained", "Share of P&L that the sensitivities explain", "percent", explained
    observed = prices.pnl_share if prices and len(prices.portfolios) else None
    yield "observed", "Share of P&L measured at observed prices", "percent", observed
    model, charge = (_layer(own, name, "mean_amount") for name in ("var_model", "var_charge"))
    yield (
        "model_share",
        "VaR model's share of the average VaR Charge",
        "percent",
        model / charge if charge else None,
    )
    with_cost = own.review.coverage_with_cost if own.review and own.backtest.assessment.observations else None
    yield (
        "with_cost",
        "Coverage with modelled market impact, and no Backtesting Charge",
        "percent2",
        with_cost,
    )


def _implementation(own: DivisionEvidence) -> _Rows:
    charged = sum(amount(own.run, name)[own.run.first :].sum() for name in ("bid_ask", "mla_charge"))
    yield "liquidity_charges", "Bid-ask and market impact charges, summed over the period", "money", charged
    title = "Largest deposit, added up again from its steps: largest difference"
    yield "reperformance_gap", title, "cents", premises.reperformance_gap(own.run)
    title = "Parameters that differ from their rule or published value"
    yield "departures", title, "count", len(soundness.departures(own.run))


def _trailing(own: DivisionEvidence) -> Any:
    return next(iter(own.backtest.daily["trailing_coverage"].tail(1)), None)


def _backtest(own: DivisionEvidence) -> _Rows:
    review, result = own.backtest, own.backtest.assessment
    level = percent(1 - result.criteria.significance, 0)
    is_telling = result.deficiencies >= own.value("backtest.fewest_deficiencies")
    clustering = result.clustering.p_value if is_telling or result.clustering.verdict == "fail" else None
    rows: tuple[tuple[str, str, str, Any], ...] = (
        ("observations", "Observations", "count", result.observations),
        ("deficiencies", "Deficiencies", "count", result.deficiencies),
        ("coverage", "Coverage", "percent2", result.coverage),
        ("coverage_low", f"Coverage, lower end of its {level} interval", "percent2", result.interval[0]),
        (
            "uncharged_coverage",
            "Coverage without the Backtesting Charge",
            "percent2",
            _layer(own, "before_backtesting_charge"),
        ),
        ("year_coverage", "Coverage, latest 12 months", "percent2", _trailing(own)),
        ("portfolios_below", "Portfolios below the target", "count", review.portfolios_below),
        ("portfolios_rejected", "Portfolios that the test rejects", "count", review.portfolios_rejected),
        ("clustering", "Clustering tests, p-value", "p_value", clustering),
        ("largest_deficiency", "Largest deficiency", "money", review.largest_deficiency),
    )
    for key, title, unit, value in rows:
        yield key, title, unit, value if result.observations else None


def _benchmarks(own: DivisionEvidence) -> _Rows:
    models = own.benchmark.models if own.benchmark else pd.DataFrame()
    for name in models.index.drop("var_charge", errors="ignore"):
        yield f"{name}_ratio", f"{MODELS[name]} VaR against the VaR Charge", "multiple", models["ratio"][name]
    for name in models.index:
        title = f"Coverage on the days sampled: {MODELS[name]}"
        yield f"{name}_sampled_coverage", title, "percent2", models["coverage"][name]


def _procyclicality(own: DivisionEvidence) -> _Rows:
    fixed: Any = own.cycle.measures.loc["model"] if own.cycle and not own.cycle.unavailable else {}
    yield "peak_to_trough", "Fixed portfolio: peak to trough", "multiple", fixed.get("peak_to_trough")
    for days in RISE_DAYS:
        yield (
            f"rise_{days}",
            f"Fixed portfolio: largest {days}-day rise",
            "percent",
            fixed.get(f"rise_{days}"),
        )


def _latest(own: DivisionEvidence) -> _Rows:
    yield "latest_coverage", "12-month coverage", "percent2", _trailing(own)
    ratio = own.stress.latest["ratio_1"] if own.stress and own.stress.status != "info" else None
    yield "latest_ratio", "Cover 1 ratio", "percent", ratio
    yield (
        "stress_deficiency",
        "Largest stress loss beyond margin",
        "money",
        own.stress and own.stress.latest["cover_1"],
    )
    yield "warnings", "Warnings on the data", "count", len(warnings(own))
    base = own.sensitivity.recent.base if own.sensitivity else {}
    below = base["portfolios_below"] if base.get("observations") else None
    yield "recently_below", "Portfolios recently below target", "count", below


_TOPICS = {
    "materiality": _materiality,
    "peak": _peak,
    "design": _design,
    "premises": _premises,
    "implementation": _implementation,
    "backtest": _backtest,
    "benchmarks": _benchmarks,
    "procyclicality": _procyclicality,
    "latest": _latest,
}
