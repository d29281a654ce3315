"""Explanations of the findings of the sensitivity analysis, the parameter review and the benchmarking."""

from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.coverage import allowed_deficiencies
from ficcmodel.base.wording import counted, day, money, month, number, parameter_words, percent
from ficcmodel.deposits.engine import amount
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest import shortfall
from ficcmodel.validation.challengers import MODELS
from ficcmodel.validation.findings import robustness
from ficcmodel.validation.findings.explanations.case import Case, Explanation, cost_text, sentences
from ficcmodel.validation.findings.reach import dates_in_words
from ficcmodel.validation.procyclicality.analysis import TOOLS
from ficcmodel.validation.sensitivity import periods
from ficcmodel.validation.sensitivity.analysis import PeriodEffects
from ficcmodel.validation.sensitivity.periods import CALM, VOLATILE


def _change(name: str, value: str) -> str:
    if name.endswith(".in_force"):
        return (
            f"{'apply' if value == 'yes' else 'drop'} the {parameter_words(name.removesuffix('.in_force'))}"
        )
    return f"set the {parameter_words(name)} to {dates_in_words(value)}"


def assumptions(case: Case) -> Explanation:
    """The moderate change that costs most coverage."""
    found = case.evidence.sensitivity
    assert found is not None
    base, effects = found.recent.base, found.recent.effects
    names = found.ranking.index[found.ranking["rejects"] == "moderate"]
    own = effects[effects["parameter"].isin(names) & (effects["size"] == "moderate")].dropna(
        subset="coverage"
    )
    worst = own.iloc[int(own["coverage"].argmin())]
    allowed = allowed_deficiencies(base["observations"], found.target)
    name, values = (
        parameter_words(worst["parameter"]),
        dates_in_words(f"{worst['value']} and not {worst['base']}"),
    )
    return Explanation(
        f"Meeting the target depends on {counted(len(names), 'assumed parameter')}",
        f"The recent period has {counted(base['deficiencies'], 'deficiency', 'deficiencies')} where the target allows "
        f"{allowed:,}, and that rests on values which the clearing house does not publish.",
        f"If the {name} were {values}, coverage would be {percent(worst['coverage'], 2)}.",
        f"That value would change total margin by {percent(worst['margin_change'])}.",
    )


def _months(first: Any, last: Any) -> str:
    first, last = month(first), month(last)
    return str(last if first == last else f"{first.removesuffix(last[-5:])} to {last}")


def _largest_in_replay(run: Run) -> float:
    """The largest deficiency of one of today's portfolios in the most volatile period, in dollars."""
    window, _ = periods.window_of(run, periods.episodes(run)[VOLATILE])
    short = np.where(window.seen, shortfall(window.charges, window.pnl), 0.0)
    return float(short[:, : short.shape[1] - len(window.hypothetical)].max())


def _tried_in(period: PeriodEffects, division: str) -> str:
    """What the Minimum Margin Amount, and the best of the other changes, would have done in a period."""
    if "deficiencies" not in period.effects:
        return "No change was tried in that period."
    tried = period.effects.dropna(subset="deficiencies").sort_values(["deficiencies", "margin_change"])
    is_rule = (tried["parameter"] == f"{division}.minimum_margin.in_force") & (tried["value"] == "yes")
    others = tried[~is_rule & tried["parameter"].str.startswith(division)]

    def outcome(row: "pd.Series[Any]") -> str:
        return (
            f"coverage would have been {percent(row['coverage'], 2)}, for {percent(row['margin_change'])} more margin "
            "on those days."
        )

    texts = [
        f"With the Minimum Margin Amount, {outcome(row)}" for _, row in tried[is_rule].head(1).iterrows()
    ]
    for _, row in others[others["deficiencies"] < period.base["deficiencies"]].head(1).iterrows():
        texts.append(
            f"Of the {'other ' * len(texts)}changes tried, the one that does most is to "
            f"{_change(row['parameter'], row['value'])}: {outcome(row)}"
        )
    return sentences(*texts) or "No change of one parameter that was tried does better in that period."


def volatile_period(case: Case) -> Explanation:
    """Margin in the most volatile period beside that in the calmest, and the changes that help."""
    found = case.evidence.sensitivity
    assert found is not None
    period, calm = found.periods[VOLATILE], found.periods.get(CALM)
    base, when = period.base, _months(*period.days)
    source = f"Market volatility was {number(period.volatility, 1)} times its usual level"
    if calm is not None and calm.base["margin"] > 0:
        rise = base["margin"] / calm.base["margin"] - 1
        level = (
            f"only {percent(rise, 0)} higher"
            if rise >= 0.05
            else "no higher"
            if rise <= 0
            else "barely higher"
        )
        source += f", but margin was {level} than in the calm of {_months(*calm.days)}"
    largest = money(_largest_in_replay(case.run))
    effect = (
        f"The largest deficiency would be {largest}. The days overlap and other charges are left out, so the coverage "
        "is only indicative."
    )
    title = (
        f"In a repeat of {when}, margin would be exceeded on {base['deficiencies']:,} of "
        f"{counted(base['observations'], case.evidence.day_word)}"
    )
    action = f"Hold resources for a deficiency of {largest}, the largest in a repeat of {when}."
    return Explanation(title, f"{source}.", effect, _tried_in(period, found.division), action)


def calibration(case: Case) -> Explanation:
    """Coverage in and out of sample, now and as proposed."""
    review = case.evidence.review
    assert review is not None
    now, then = (
        [1 - part.deficiencies / max(part.observations, 1) for part in parts]
        for parts in (review.current, review.proposed)
    )
    short, allowed = (
        sum(part.deficiencies for part in review.current),
        allowed_deficiencies(sum(part.observations for part in review.current), review.target),
    )
    source = (
        f"Under the latest rules and without Backtesting Charges, the current values cover {percent(now[0], 2)} in "
        f"sample and {percent(now[1], 2)} out of sample."
    )
    effect = (
        f"{'Before the cost of liquidation, they' if review.misses_with_cost else 'They'} leave "
        f"{counted(short, 'deficiency', 'deficiencies')}, where the target allows {allowed:,}."
    )
    if short <= allowed and not review.misses_with_cost and (review.misses_target or review.unresolved):
        effect += " So the shortfall is confined to some portfolios, or to part of the period."
    if review.outliers:
        effect += f" In {counted(len(review.outliers), 'portfolio')} the miss is more than chance explains."
    held = next((own.cause for own in (*review.changes, *review.unresolved) if own.cause), "")
    cause = sentences(source, held)
    if review.changes:
        remedy = (
            f"Out of sample, the proposal covers {percent(then[1], 2)} and changes margin by "
            f"{percent(review.margin_change)}."
        )
        title = f"The parameter review proposes {counted(len(review.changes), 'change')}"
        return Explanation(
            title,
            source,
            effect,
            remedy,
            "Decide on the proposal, and give members notice of any change adopted.",
            cause,
        )
    title = "The parameter review finds a shortfall, and proposes no change"
    if review.misses_with_cost:
        title = f"With the cost of liquidation, coverage is {percent(review.coverage_with_cost, 2)}"
    return Explanation(
        title,
        source,
        effect,
        f"Of the {counted(len(review.assessed), 'parameter')} assessed, none has a change that passes the review's "
        "tests in and out of sample.",
        "Record that the Backtesting Charge bears this shortfall, and test the parameters again at the next review.",
        cause,
    )


def margin_level(case: Case) -> Explanation:
    """The charge beside the lowest challenger."""
    assert case.evidence.benchmark is not None
    models = case.evidence.benchmark.models
    own, rivals = models.loc["var_charge"].to_dict(), models.drop("var_charge")
    name = str(rivals["mean_margin"].idxmin())
    rival, gap = rivals.loc[name].to_dict(), rivals["mean_margin"].min() - own["mean_margin"]
    return Explanation(
        f"The VaR Charge is only {percent(own['mean_margin'] / rival['mean_margin'], 0)} of the lowest challenger",
        f"All {len(rivals)} challengers find more risk in the same positions, from {money(rival['mean_margin'])} to "
        f"{money(rivals['mean_margin'].max())} against {money(own['mean_margin'])}.",
        f"On the days sampled, the VaR Charge covers {case.evidence.of_days(own['coverage'])} and the "
        "lowest challenger "
        f"{percent(rival['coverage'], 2)}.",
        f"Matching that challenger would take {money(gap)} more on the average day.",
    )


def challenger(case: Case) -> Explanation:
    """The VaR Charge's own misses, and the cheapest challenger that meets the target."""
    found = case.evidence.benchmark
    assert found is not None
    charge = amount(case.run, "var_charge")
    source, cause = case.cause(case.short_of(charge))
    title = f"The VaR Charge alone covers {case.evidence.of_days(found.every_day_coverage)}, below the target"
    remedy = case.even_rise(charge, "the VaR Charge")
    if found.better:
        best = found.models.loc[found.better].sort_values("mean_margin").iloc[0]
        gap = best["mean_margin"] - found.models["mean_margin"]["var_charge"]
        remedy = (
            f"The {MODELS[str(best.name)].lower()} challenger covers {percent(best['coverage'], 2)} on the days "
            f"sampled, for {cost_text(gap, best['ratio'] - 1)}."
        )
    effect = (
        f"Coverage leans on the other charges, with which the whole deposit covers "
        f"{case.evidence.of_days(case.review.assessment.coverage)}."
    )
    if found.covers:
        title = "On the days sampled, a challenger meets the target and the VaR Charge does not"
    return Explanation(title, source, effect, remedy, cause=cause)


def margin_rise(case: Case) -> Explanation:
    """The largest call, and the tool that softens it most."""
    cycle = case.evidence.cycle
    assert cycle is not None
    margin, measures = cycle.daily["model"], cycle.measures
    end = int((margin / margin.rolling(31, min_periods=1).min()).argmax())
    start = max(end - 30, 0) + int(margin.iloc[max(end - 30, 0) : end + 1].argmin())
    before, after = cycle.daily.iloc[start], cycle.daily.iloc[end]
    remedy = "No anti-procyclicality tool tried softens that rise."
    if tool := cycle.best_tool:
        extra = cycle.daily[tool] / margin - 1
        remedy = (
            f"A {TOOLS[tool].lower()} would have cut the largest rise to {percent(measures['rise_30'][tool], 0)}, for "
            f"{percent(measures['cost'][tool])} more margin on average. That is {percent(extra.iloc[start], 0)} "
            f"before the rise, {percent(extra.iloc[end], 0)} after it, and {percent(extra.iloc[-1], 0)} "
            "on the last day."
        )
    return Explanation(
        f"The margin of a fixed portfolio rose by {percent(measures['rise_30']['model'], 0)} within 30 business days",
        f"From {day(before.name)} to {day(after.name)}, the portfolio's volatility went from "
        f"{percent(before['volatility'])} to {percent(after['volatility'])} of its value.",
        f"A member that did not trade saw its VaR Charge go from {percent(before['model'])} to "
        f"{percent(after['model'])} of market value.",
        remedy,
    )


EXPLANATIONS = {
    robustness.assumptions: assumptions,
    robustness.volatile_period: volatile_period,
    robustness.calibration: calibration,
    robustness.margin_level: margin_level,
    robustness.challenger: challenger,
    robustness.margin_rise: margin_rise,
}
