"""Explanations of the findings of the sensitivity analysis, the parameter review and the benchmarking."""

from ficcmodel.base.coverage import allowed_deficiencies
from ficcmodel.base.wording import counted, day, money, month, number, parameter_words, percent
from ficcmodel.deposits.engine import amount
from ficcmodel.validation.challengers import MODELS
from ficcmodel.validation.findings import robustness
from ficcmodel.validation.findings.explanations.case import Case, Explanation, cost_text, sentences
from ficcmodel.validation.findings.reach import dates_in_words
from ficcmodel.validation.procyclicality.analysis import TOOLS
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


def volatile_period(case: Case) -> Explanation:
    """Margin in the most volatile period beside that in the calmest, and the change that helps most."""
    found = case.evidence.sensitivity
    assert found is not None
    period, calm = found.periods[VOLATILE], found.periods.get(CALM)
    base, source = period.base, f"Volatility was {number(period.volatility, 1)} times its usual level"
    if calm is not None and calm.base["margin"] > 0:
        rise, rough = base["margin"] / calm.base["margin"] - 1, period.volatility / calm.volatility
        source = (
            f"Volatility was {number(rough, 0 if rough >= 10 else 1)} times that of the calmest period, but margin was "
            f"{'only ' * bool(rise > 0)}{percent(abs(rise), 0)} {'higher' if rise > 0 else 'lower'}"
        )
    allowed = allowed_deficiencies(base["observations"], found.target)
    effect = (
        f"Such a period would leave {counted(base['deficiencies'], 'deficiency', 'deficiencies')} on today's "
        f"portfolios, where the target allows {allowed or 'none'}."
    )
    remedy = "No change of one parameter that was tried does better in that period."
    if "deficiencies" in period.effects:
        better = period.effects[period.effects["deficiencies"] < base["deficiencies"]]
        better = better[better["parameter"].str.match(f"{found.division}(?!.*horizon)")]
        for _, best in better.sort_values(["deficiencies", "margin_change"]).head(1).iterrows():
            remedy = (
                f"Of the changes tried, the best is to {_change(best['parameter'], best['value'])}: it "
                f"would have covered {percent(best['coverage'], 2)}, for {percent(best['margin_change'])} more margin."
            )
    first, last = map(month, period.days)
    when = last if first == last else f"{first.removesuffix(last[-5:])} to {last}"
    title = f"In a repeat of {when}, coverage would be {percent(base['coverage'], 2)}"
    action = f"Confirm that the other charges, intraday calls and the fund would meet a repeat of {when}."
    return Explanation(title, f"{source}.", effect, remedy, action)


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
    title = "The parameter review finds a shortfall that no one change mends"
    if review.misses_with_cost:
        title = f"With the cost of liquidation, coverage is {percent(review.coverage_with_cost, 2)}"
    return Explanation(
        title,
        source,
        effect,
        f"Of the {counted(len(review.assessed), 'parameter')} assessed, none has a change that holds out of sample "
        "and beats raising margin evenly.",
        "Margin the shortfall by another charge, or record that the Backtesting Charge and the fund bear it.",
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
        f"On the days sampled, the VaR Charge covers {percent(own['coverage'], 2)} of losses and the lowest challenger "
        f"{percent(rival['coverage'], 2)}.",
        f"Matching that challenger would take {money(gap)} more on the average day.",
    )


def challenger(case: Case) -> Explanation:
    """The VaR Charge's own misses, and the cheapest challenger that meets the target."""
    found = case.evidence.benchmark
    assert found is not None
    charge = amount(case.run, "var_charge")
    source, cause = case.cause(case.short_of(charge))
    title = f"The VaR Charge alone covers {percent(found.every_day_coverage, 2)}, below the target"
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
        f"{percent(case.review.assessment.coverage, 2)} of losses."
    )
    return Explanation(
        robustness.challenger.title if found.covers else title, source, effect, remedy, cause=cause
    )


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
        remedy = (
            f"A {TOOLS[tool].lower()} would have cut the largest rise to {percent(measures['rise_30'][tool], 0)}, for "
            f"{percent(measures['cost'][tool])} more margin on average."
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
