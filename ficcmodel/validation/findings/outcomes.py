"""Outcomes analysis: the checks on the backtest."""

from dataclasses import replace
from typing import Any

import pandas as pd

from ficcmodel.base.arrays import Dollars
from ficcmodel.base.wording import counted, day, money, percent, tally
from ficcmodel.deposits.engine import amount
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest import deposit_tested, liquidation_pnl, observed
from ficcmodel.validation.backtest.breakdowns import by_days
from ficcmodel.validation.findings.check import (
    CLEAR,
    NOT_APPLICABLE,
    NOT_ASSESSED,
    Outcome,
    check,
    excerpt,
)
from ficcmodel.validation.findings.episodes import Episode, Stretch, coverage_of, whole_period, worst_year
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.remedies import unfloored_var
from ficcmodel.validation.statistics.result import TestResult
from ficcmodel.validation.statistics.sample import Sample

AREA = "Outcomes"
HORIZON = "backtest.horizon_days"
_MATERIAL = "findings.material_rate_multiple"
_FEWEST_TESTED = 5
"""With fewer deficiencies, the tests of their timing and size have too little power to clear anything."""


def too_short(evidence: DivisionEvidence) -> Outcome:
    """The outcome of a check that needs a longer backtest."""
    return (
        NOT_ASSESSED,
        f"The backtest, of {counted(evidence.backtest.assessment.days, 'day')}, is too short to judge.",
    )


def _tested_over(
    evidence: DivisionEvidence, stretch: Stretch, margin: Dollars | None = None
) -> "pd.Series[Any]":
    """The row of `by_days` for a stretch; with `margin`, if that is tested and not the deposit.

    A stretch is picked for being the worst, so its p-value is multiplied by the number of its length in the period.
    """
    run, daily = evidence.run, evidence.backtest.daily
    margin = deposit_tested(run) if margin is None else margin
    sample = Sample(run.days, run.book.portfolios.index, margin, liquidation_pnl(run), observed(run))
    table = by_days(sample, {0: stretch.holds(sample.days)}, evidence.backtest.assessment.criteria)
    return table.assign(p_value=(table["p_value"] * len(daily) / table["days"]).clip(upper=1)).iloc[0]


def _beyond_chance(evidence: DivisionEvidence, row: "pd.Series[Any]") -> bool:
    return bool(row["p_value"] < evidence.backtest.assessment.criteria.significance)


def _chance_text(evidence: DivisionEvidence, row: "pd.Series[Any]", is_material: bool) -> str:
    if _beyond_chance(evidence, row):
        return f"That is more than chance explains (p-value {_p_value(row['p_value'])})."
    return f"Chance could explain that number{', but the miss is material' * is_material}."


def _p_value(value: float) -> str:
    return "under 0.001" if value < 0.001 else f"{value:.3f}"


def rate_reaches(evidence: DivisionEvidence, covered: float, multiple: str) -> bool:
    """Whether the rate of deficiencies is at least the parameter `multiple` times the rate allowed."""
    return bool(
        round((1 - covered) / evidence.backtest.assessment.criteria.rate, 9) >= evidence.value(multiple)
    )


def _is_material(evidence: DivisionEvidence, stretch: Stretch) -> bool:
    """Whether a miss is material, in coverage or in the dollars of one day."""
    covered = coverage_of(stretch.of(evidence.backtest.daily))
    return rate_reaches(evidence, covered, _MATERIAL) or any(
        own.is_material and stretch.holds([own.peak])[0] for own in evidence.episodes
    )


def miss_text(evidence: DivisionEvidence, stretch: Stretch) -> str:
    """Coverage in a stretch that missed the target, and whether chance explains the miss."""
    row, target = _tested_over(evidence, stretch), evidence.backtest.assessment.criteria.target
    return (
        f"{stretch.during[:1].upper()}{stretch.during[1:]}, coverage was {percent(row['coverage'], 2)} "
        f"against a target of {percent(target, 2)}, "
        f"with {tally(row['deficiencies'], row['observations'])}. "
        + _chance_text(evidence, row, _is_material(evidence, stretch))
    )


def breach_text(evidence: DivisionEvidence) -> str:
    """When 12-month coverage was below the target, and whether it still is; nothing if it never was."""
    trailing = evidence.backtest.daily["trailing_coverage"].dropna()
    below = trailing[(trailing - evidence.backtest.assessment.criteria.target).round(12) < 0]
    if below.empty:
        return ""
    text, latest = (
        f"Coverage over 12 months first fell below the target on {day(below.index[0])}",
        trailing.iloc[-1],
    )
    lowest = f" At its lowest it was {percent(below.min(), 2)}." * bool(below.min() < latest - 1e-4)
    if below.index[-1] == trailing.index[-1]:
        return f"{text}, and on the last day tested it is still below, at {percent(latest, 2)}.{lowest}"
    return (
        f"{text}, and was last below it on {day(below.index[-1])}.{lowest} On the last day tested it is "
        f"{percent(latest, 2)}."
    )


@check(
    "coverage",
    AREA,
    "Backtest coverage is below the target",
    "Coverage over the period is under {backtest.coverage_target}; high if the miss is material and beyond chance",
    "Find the cause of the deficiencies in the backtest report, and recalibrate or add margin for it.",
    rests_on=HORIZON,
)
def coverage(evidence: DivisionEvidence) -> Outcome:
    """The requirement itself. A correct model misses it about half the time, so a miss alone is not high."""
    result = evidence.backtest.assessment
    if result.too_short and not result.rejected:
        return too_short(evidence)
    if result.meets_target:
        return CLEAR, (
            f"Over the whole period, margin covers the loss on {evidence.of_days(result.coverage)}, which meets the "
            f"{percent(result.criteria.target, 2)} target ({tally(result.deficiencies, result.observations)})."
        )
    period = whole_period(evidence.backtest)
    return "high" if result.rejected and _is_material(evidence, period) else "medium", miss_text(
        evidence, period
    )


@check(
    "yearly-coverage",
    AREA,
    "Coverage fell below the target over a 12-month period",
    "Coverage over the 12 months to a quarter's end or the last day tested is under {backtest.coverage_target}",
    "Establish why margin lagged the market in that period, and whether today's rules would do better.",
    rests_on=HORIZON,
)
def yearly_coverage(evidence: DivisionEvidence) -> Outcome:
    """The periods on which clearing houses report. Medium if the miss is material or beyond chance, else low."""
    years = evidence.backtest.disclosure
    years = years[years["full_year"].astype(bool)]
    if years.empty:
        return NOT_ASSESSED, "The backtest spans no full 12 months."
    missed = int((~evidence.backtest.assessment.criteria.met(years["breaches"], years["observations"])).sum())
    lowest = years["coverage"].min()
    text = (
        f"Coverage over 12 months, measured at each quarter's end and on the last day, misses the target on {missed} "
        f"of {len(years)} dates, and at its lowest is {percent(lowest, 2)}."
    )
    if (year := worst_year(evidence.backtest)) is None:
        return CLEAR, text
    grave = _is_material(evidence, year) or rate_reaches(evidence, lowest, _MATERIAL)
    grave = grave or _beyond_chance(evidence, _tested_over(evidence, year))
    return "medium" if grave else "low", f"{miss_text(evidence, year)} {breach_text(evidence) or text}"


def dominates(evidence: DivisionEvidence, one: Episode, year: Stretch) -> bool:
    """Whether an episode lies in a stretch and has most of its deficiencies."""
    count = year.of(evidence.backtest.daily)["deficiencies"].sum()
    return bool(year.holds([one.peak])[0] and 2 * one.deficiencies > count)


def leading_episode(evidence: DivisionEvidence) -> Episode | None:
    """The largest material episode that is more than a part of the 12-month miss; or else the largest of all."""
    found, year = [own for own in evidence.episodes if own.is_material], worst_year(evidence.backtest)
    apart = [
        own for own in found if not year or not year.holds([own.peak])[0] or dominates(evidence, own, year)
    ]
    return next(iter(apart or found), None)


@check(
    "episode",
    AREA,
    "One episode left large losses beyond margin",
    "One day's deficiencies reach both {findings.material_fund_share} of margin and {findings.material_amount}, or "
    "{findings.material_small_share} of margin; never high, as the requirement is on coverage",
    "Margin the risk behind the episode.",
    rests_on=HORIZON,
)
def episode(evidence: DivisionEvidence) -> Outcome:
    """Materiality in dollars, which a count of deficiencies hides."""
    if (found := leading_episode(evidence)) is None:
        if evidence.backtest.assessment.too_short:
            return too_short(evidence)
        if not evidence.episodes:
            return CLEAR, "There is no deficiency."
        worst = evidence.episodes[0]
        return CLEAR, (
            f"The worst day left {money(worst.peak_deficiency)} beyond margin, or {percent(worst.peak_share, 0)} of "
            "the margin tested."
        )
    text = f"The episode of {found.name} has {found}. "
    text += f"The whole period has {counted(evidence.backtest.assessment.deficiencies, 'deficiency', 'deficiencies')}."
    others = [
        f"{own.name} ({money(own.peak_deficiency)} on its worst day, or {percent(own.peak_share, 0)} of the margin)"
        for own in evidence.episodes
        if own.is_material and own != found
    ]
    if others:
        text += (
            f" {'Another material episode was' if len(others) == 1 else 'Other material episodes were'} in "
            f"{excerpt(others)}."
        )
    return "medium", text


def var_model_name(run: Run) -> str:
    """What `unfloored_var` is called in a document."""
    return f"the VaR model{' with haircuts' * bool(amount(run, 'haircut_charge')[run.first :].any())}"


@check(
    "var-model",
    AREA,
    "Before floors and other charges, the VaR model misses its confidence level",
    "With haircuts but no floor, the VaR model covers fewer days than its confidence level; medium if the miss is "
    "material and beyond chance",
    "Do not use the VaR model without its floors and other charges, and review its calibration.",
    rests_on=HORIZON,
)
def var_model(evidence: DivisionEvidence) -> Outcome:
    """Medium if the miss is both material and beyond chance. Haircuts count, as the loss is on the whole book."""
    run, review = evidence.run, evidence.backtest
    if review.charges is None or review.assessment.too_short:
        return too_short(evidence)
    if not review.charges["mean_amount"]["var_model"] > 0:
        return NOT_APPLICABLE, "The VaR model margins none of these positions."
    level = evidence.lowest(f"{run.division}.var.confidence")
    criteria = replace(review.assessment.criteria, rate=round(1 - level, 12))
    own = replace(
        evidence, backtest=replace(review, assessment=replace(review.assessment, criteria=criteria))
    )
    row = _tested_over(own, whole_period(review), unfloored_var(run))
    text = (
        f"At a confidence level of {percent(level, 2)}, {var_model_name(run)} covers the loss on "
        f"{evidence.of_days(row['coverage'])}, with {tally(row['deficiencies'], row['observations'])}."
    )
    if row["meets_target"]:
        return CLEAR, text
    material = rate_reaches(own, row["coverage"], _MATERIAL)
    return "medium" if material and _beyond_chance(
        own, row
    ) else "low", f"{text} {_chance_text(own, row, material)}"


@check(
    "backtesting-charge",
    AREA,
    "Coverage depends on the Backtesting Charge",
    "Without its Backtesting Charge, the deposit has more deficiencies and covers under {backtest.coverage_target}",
    "Recalibrate the model so that it meets the target without that charge.",
    rests_on=HORIZON,
)
def backtesting_charge(evidence: DivisionEvidence) -> Outcome:
    """The charge repairs coverage after the event, and so can hide a model that is too low."""
    result, charges = evidence.backtest.assessment, evidence.backtest.charges
    if charges is None or result.too_short:
        return too_short(evidence)
    count, without = (charges[name]["before_backtesting_charge"] for name in ("deficiencies", "coverage"))
    text = f"Without the Backtesting Charge coverage is {percent(without, 2)}, not {percent(result.coverage, 2)}."
    if count <= result.deficiencies or result.criteria.met(count, result.observations):
        return CLEAR, text
    margin = deposit_tested(evidence.run) - amount(evidence.run, "backtesting_charge")
    row = _tested_over(evidence, whole_period(evidence.backtest), margin)
    if not _beyond_chance(evidence, row):
        return "medium" if rate_reaches(evidence, without, _MATERIAL) else "low", text
    return "high" if rate_reaches(evidence, without, "findings.severe_rate_multiple") else "medium", text


@check(
    "portfolios",
    AREA,
    "Some portfolios are not covered to the target",
    "A portfolio's miss is significant at {backtest.significance}, allowing for the number of portfolios tested",
    "Raise these portfolios' margin until they meet the target.",
    rests_on=HORIZON,
)
def portfolios(evidence: DivisionEvidence) -> Outcome:
    """Portfolios that pooled coverage hides."""
    result = evidence.backtest.assessment
    table = result.portfolios
    if len(table) == 1:
        return NOT_APPLICABLE, "There is one portfolio, which the check of coverage tests."
    rejected = table[table["rejected"].astype(bool)].sort_values("coverage", kind="stable")
    if rejected.empty:
        below = int((~table["meets_target"].astype(bool)).sum())
        text = (
            f"The test rejects none of {len(table):,} portfolios. Chance could explain the {below:,} "
            "below the target."
        )
        return too_short(evidence) if result.too_short else (CLEAR, text)
    named = excerpt(f"{name} ({percent(share, 2)})" for name, share in rejected["coverage"].items())
    return "medium", f"The test rejects {len(rejected):,} of {len(table):,} portfolios: {named}."


def _tested(evidence: DivisionEvidence, test: TestResult, subject: str) -> Outcome:
    result = evidence.backtest.assessment
    if test.verdict != "fail" and result.too_short:
        return too_short(evidence)
    if test.verdict in ("pass", "fail") and test.p_value is not None:
        size = _p_value(test.p_value)
        if test.verdict == "pass" and result.deficiencies < _FEWEST_TESTED:
            return (
                NOT_ASSESSED,
                f"With {counted(result.deficiencies, 'deficiency', 'deficiencies')}, there are too few to test.",
            )
        if test.verdict == "pass":
            return CLEAR, f"Chance could explain {subject} of the deficiencies (p-value {size})."
        largest = evidence.episodes[0]
        return "medium" if largest.is_material or not result.meets_target else "low", (
            f"Chance does not explain {subject} of the {result.deficiencies:,} deficiencies (p-value {size}). The "
            f"largest episode has {largest}, and its worst day's total is {money(largest.peak_deficiency)}."
        )
    return NOT_ASSESSED, test.note if result.deficiencies else "There is no deficiency to test."


@check(
    "clustering",
    AREA,
    "Deficiencies cluster in time",
    "The combined clustering tests reject at {backtest.significance}",
    "Make margin respond sooner to volatility, or hold more in calm markets.",
    rests_on=HORIZON,
)
def clustering(evidence: DivisionEvidence) -> Outcome:
    """Clustering beyond that of overlap and a shared market."""
    return _tested(evidence, evidence.backtest.assessment.clustering, "the timing")


@check(
    "shortfall",
    AREA,
    "Losses beyond margin are unusually large",
    "The test of shortfall size rejects at {backtest.significance}",
    "Examine the largest deficiencies for gap or concentration risk that no charge covers.",
    rests_on=HORIZON,
)
def shortfall(evidence: DivisionEvidence) -> Outcome:
    """The size of the deficiencies, whatever their number."""
    return _tested(evidence, evidence.backtest.assessment.corrected["shortfall"], "the size")


@check(
    "credits",
    AREA,
    "Credits against margin cost coverage",
    "A credit adds deficiencies to the VaR Charge's, by over {findings.largest_credit_effect} of those allowed",
    "Confirm that the gain behind each credit would be there in a default.",
    divisions=("gsd",),
    rests_on=HORIZON,
)
def margin_credits(evidence: DivisionEvidence) -> Outcome:
    """Terms that take the deposit below the VaR Charge."""
    result, charges = evidence.backtest.assessment, evidence.backtest.charges
    if charges is None or result.too_short:
        return too_short(evidence)
    alone = charges["deficiencies"]["var_charge"]
    if (
        not (deposit_tested(evidence.run) < amount(evidence.run, "var_charge") - 1).any()
        and (charges["mean_amount"][~charges["layer"]] >= 0).all()
    ):
        return NOT_APPLICABLE, "No portfolio has a credit against its margin."
    room = evidence.value("findings.largest_credit_effect") * result.criteria.rate * result.observations
    costly = charges[~charges["layer"] & (charges["deficiencies"] - alone > max(room, 1))]
    if costly.empty:
        return CLEAR, "No credit adds that many."
    named = excerpt(
        f"{count:,} with the {title}" for title, count in costly[["title", "deficiencies"]].to_numpy()
    )
    return "low", f"Deficiencies number {alone:,} on the VaR Charge alone, and {named}."


CHECKS = (
    coverage,
    yearly_coverage,
    episode,
    var_model,
    backtesting_charge,
    portfolios,
    clustering,
    shortfall,
    margin_credits,
)
