"""Explanations of the findings on the backtest."""

import numpy as np
import pandas as pd

from ficcmodel.base.wording import counted, day, listing, money, percent
from ficcmodel.deposits.engine import amount
from ficcmodel.parameters import units
from ficcmodel.validation.backtest import deficiencies, deposit_tested, observed
from ficcmodel.validation.disclosures import gap_by_division
from ficcmodel.validation.findings import data, outcomes, published
from ficcmodel.validation.findings.advice import remedy_table
from ficcmodel.validation.findings.check import CheckResult, excerpt
from ficcmodel.validation.findings.episodes import Episode, Stretch, coverage_of, worst_year
from ficcmodel.validation.findings.explanations.case import Case, Explanation, sentences
from ficcmodel.validation.findings.explanations.remedy import remedy_text
from ficcmodel.validation.findings.remedies import daily_results, unfloored_var
from ficcmodel.validation.parameter_review.responsibility import responsibility

_BORNE = "In a default, a loss beyond margin falls on the clearing house and the other members."
_ALSO = {
    outcomes.clustering: "The deficiencies cluster in time by more than chance explains.",
    outcomes.shortfall: "The losses beyond margin are larger than chance explains.",
    data.irregular_prices: "A price move behind them is large enough to need confirming against its source.",
}


def event(
    case: Case,
    result: CheckResult,
    gravest: CheckResult,
    parts: list[str],
    stretch: Stretch,
    table: pd.DataFrame,
) -> Explanation:
    """A miss of the target, or an episode.

    parts: the ids of the other checks that it raised. gravest: the gravest of them all. table: its remedies.
    """
    inside = [own for own in case.evidence.episodes if stretch.holds([own.peak])[0]]
    source, cause = case.cause(case.short_in(stretch), stretch)
    daily, year, condition = stretch.of(case.review.daily), worst_year(case.review), result.evidence
    effect, division = _worst_day(case, stretch), case.run.division
    breach = outcomes.breach_text(case.evidence) if outcomes.yearly_coverage.id(division) in parts else ""
    if isinstance(stretch, Episode):
        title = f"{stretch.name} left {money(stretch.peak_deficiency)} uncovered on its worst day"
        if stretch.portfolios > 1:
            title += f"; the largest single deficiency was {money(stretch.largest_deficiency)}"
        lead = f"One episode, in {stretch.name}, had {stretch}."
    else:
        title = f"Coverage {stretch.during} was {percent(coverage_of(daily), 2)}, below the target"
        lead = outcomes.miss_text(case.evidence, stretch)
        if year and year != stretch:
            condition += f" It was {percent(coverage_of(year.of(case.review.daily)), 2)} in {year.name}."
        if len(inside) > 1:
            dated = [f"{own.name} ({money(own.peak_deficiency)})" for own in inside[:3]]
            condition += (
                " The largest episodes, with the loss beyond margin on their worst day, were in "
                f"{listing(dated)}."
            )
    tried, advice = remedy_text(case, stretch, table)
    also = "" if gravest.id == result.id else gravest.evidence
    symptoms = [
        text
        for check, text in _ALSO.items()
        if check.id(division) in parts and check.id(division) != gravest.id
    ]
    return Explanation(
        title,
        source,
        f"{effect} {_BORNE}",
        tried,
        advice,
        cause,
        sentences(condition, breach, also, *symptoms),
        sentences(lead, breach, also, source, effect, tried),
    )


def _worst_day(case: Case, stretch: Stretch) -> str:
    daily, short = stretch.of(case.review.daily), case.short_in(stretch)
    peak, several = daily.iloc[int(daily["deficiency"].argmax())], case.run.shape[1] > 1
    who = (
        f"the losses of {peak['deficiencies']:,.0f} portfolios together"
        if peak["deficiencies"] > 1
        else "the loss"
    )
    text = f"On the worst day, {day(peak.name)}, {who} exceeded margin by {money(peak['deficiency'])}"
    if peak["margin"]:
        text += (
            f", or {percent(peak['deficiency'] / peak['margin'], 0)} of "
            f"{'all the margin tested' if several else 'the margin tested'}"
        )
    if peak["deficiencies"] > 1:
        when = case.run.days[short.max(axis=1).argmax()]
        text += f". The largest single deficiency was {money(short.max())}, on {day(when)}"
    return f"{text}."


def _of_largest_episode(case: Case, title: str) -> Explanation:
    largest = case.evidence.episodes[0]
    source, cause = case.cause(case.short_in(largest), largest)
    tried, advice = remedy_text(case, largest, remedy_table(case.trials, largest, case.evidence))
    return Explanation(
        f"{title}, most of all in {largest.name}", source, _worst_day(case, largest), tried, advice, cause
    )


def clustering(case: Case) -> Explanation:
    """Clustering that no other finding explains, told by its largest episode."""
    return _of_largest_episode(case, "Deficiencies cluster in time")


def shortfall(case: Case) -> Explanation:
    """Large deficiencies that no other finding explains, told by their largest episode."""
    return _of_largest_episode(case, "Losses beyond margin are unusually large")


def var_model(case: Case) -> Explanation:
    """The VaR model's own misses, and what makes up for them."""
    margin, name = unfloored_var(case.run), outcomes.var_model_name(case.run)
    base = daily_results(case.run, margin)
    year = base.groupby(pd.DatetimeIndex(base.index).year)["deficiencies"].sum()
    worst = pd.Period(str(year.idxmax()), "Y")
    source, cause = case.cause(case.short_of(margin), Stretch(str(worst), worst.start_time, worst.end_time))
    if len(year) > 1:
        cause = f"Of its {year.sum():,} misses, {year.max():,} were in {worst}. {cause}"
    coverage, reached = case.charges["coverage"], case.review.assessment.meets_target
    lead = (
        "Coverage rests on floors and other charges"
        if reached
        else "Floors and other charges do not close the gap"
    )
    effect = (
        f"{lead}: the VaR Charge covers {case.evidence.of_days(coverage['var_charge'])}, and the whole deposit "
        f"{percent(coverage['deposit_tested'], 2)}."
    )
    title = f"Before floors and other charges, {name} covers only {case.evidence.of_days(coverage_of(base))}"
    return Explanation(
        title, source, effect, case.even_rise(margin, name), cause=cause, brief=f"{title}. {effect}"
    )


def _level_that_meets(case: Case) -> str:
    """The cheapest other level of a parameter that meets the target in both parts of the parameter review."""
    review, found = case.evidence.review, []
    if review is None or not any(review.missed):
        return ""
    for name, trial in review.trials.items():
        if (levels := trial.levels) is not None:
            met = levels[levels[["choose_coverage", "check_coverage"]].min(axis=1) >= review.target]
            found += [
                (cost, trial.recommendation.title, units.show(level, case.run.parameters[name].unit))
                for level, cost in zip(met["level"], met["margin_change"], strict=True)
            ]
    if not found:
        return ""
    cost, title, level = min(found)
    return (
        f"In the parameter review, “{title}” at {level} meets the target in and out of sample, for "
        f"{percent(cost)} more margin."
    )


def backtesting_charge(case: Case) -> Explanation:
    """The deficiencies that the charge hides."""
    charge = amount(case.run, "backtesting_charge")
    margin, tested = deposit_tested(case.run) - charge, case.charges.loc["deposit_tested"].to_dict()
    without = case.charges.loc["before_backtesting_charge"].to_dict()
    source, cause = case.cause(case.short_of(margin))
    mean = tested["mean_amount"] - without["mean_amount"]
    effect = (
        f"The charge averages {money(mean)}, or {percent(mean / tested['mean_amount'])} of deposits, and cuts the "
        f"deficiencies from {without['deficiencies']:,} to {tested['deficiencies']:,}. It is collected only after "
        "deficiencies, so it gives no protection against a new "
        f"risk."
    )
    effect += " It has lapsed by the last day." * (not charge[-1].any())
    title = f"Without the Backtesting Charge, coverage is {percent(without['coverage'], 2)}"
    remedy = sentences(case.even_rise(margin, "the other charges"), _level_that_meets(case))
    is_slight = not outcomes.rate_reaches(
        case.evidence, without["coverage"], "findings.material_rate_multiple"
    )
    action = "Monitor coverage without that charge, and recalibrate if the miss becomes material." * is_slight
    return Explanation(title, source, effect, remedy, action, cause)


def portfolios(case: Case) -> Explanation:
    """The deficiencies of the portfolios that the test rejects."""
    run, table = case.run, case.review.assessment.portfolios
    rejected = table[table["rejected"].astype(bool)]
    own = np.asarray(run.book.portfolios.index.isin(rejected.index))
    short, seen = deficiencies(run) * own, observed(run) & own
    effect = (
        f"They account for {np.count_nonzero(short):,} of the {case.review.assessment.deficiencies:,} deficiencies, "
        f"and their largest was {money(short.max())}."
    )
    uncharged = case.short_of(deposit_tested(run) - amount(run, "backtesting_charge")) * own
    if (count := np.count_nonzero(uncharged)) > np.count_nonzero(short):
        lowest = 1 - (np.count_nonzero(uncharged, axis=0)[own] / seen.sum(axis=0)[own]).max()
        effect += (
            f" Without the Backtesting Charge they would have had {count:,}, and coverage over the whole "
            f"period as low as {percent(lowest, 2)}."
        )
    title = (
        f"Margin falls short on {counted(len(rejected), 'portfolio')}, with coverage as low as "
        f"{percent(rejected['coverage'].min(), 2)}"
    )
    bills = responsibility(run, "haircuts") if run.division == "gsd" else None
    if bills and bills.interest is not None:
        paid = int(((uncharged > 0) & bills.losses & (uncharged <= bills.interest)).sum())
        if 2 * paid > count:
            source = (
                f"{excerpt(rejected.index)} {'is' if len(rejected) == 1 else 'are'} short securities that take a "
                "haircut, such as bills, and the haircuts leave out the carry that a short position loses."
            )
            cost = np.clip(bills.interest, 0, None)[seen].sum() / seen.any(axis=1).sum()
            remedy = (
                f"Adding that carry would have covered {paid:,} of the {count:,} deficiencies without the Backtesting "
                f"Charge, for {money(cost)} more from these portfolios on the average day."
            )
            return Explanation(
                title, source, effect, remedy, "Add the carry on short positions to the haircuts."
            )
    source, cause = case.cause(short)
    return Explanation(
        title, source, effect, case.even_rise(deposit_tested(run), "their deposits", own), cause=cause
    )


def margin_credits(case: Case) -> Explanation:
    """The credit that adds most deficiencies."""
    charges, base = case.charges, case.charges.loc["var_charge"].to_dict()
    terms = charges[~charges["layer"]]
    credit = terms.iloc[int(terms["deficiencies"].argmax())]
    size, added = abs(credit["mean_amount"]), credit["deficiencies"] - base["deficiencies"]
    return Explanation(
        f"The {credit['title']} adds {counted(added, 'deficiency', 'deficiencies')}",
        f"The {credit['title']} takes margin below the VaR Charge, by more than its offset made good in liquidation.",
        f"It lowers the VaR Charge's coverage from {percent(base['coverage'], 2)} to {percent(credit['coverage'], 2)}.",
        f"Withdrawing it would cost members {money(size)} on the average day, or "
        f"{percent(size / base['mean_amount'])} of the VaR Charge.",
    )


def published_gap(case: Case) -> Explanation:
    """Where the replica departs from the published coverage, and whether that changes a quarter's verdict."""
    assert not isinstance(case.evidence.disclosures, str)
    table = case.evidence.disclosures.dropna(subset="gap")
    gap, widest = gap_by_division(table).iloc[0], table.iloc[int(table["gap"].abs().argmax())]
    target, lower = case.criteria.target, int((table["gap"] < 0).sum())
    differ = int(((table["coverage"] >= target) != (table["published_coverage"] >= target)).sum())
    quarters = counted(len(table), "quarter")
    beyond = gap["mean_absolute_gap"] - case.evidence.value("findings.largest_disclosure_gap")
    source = f"The replica covers less than was published in {lower:,} of {quarters}."
    return Explanation(
        f"Coverage is {100 * gap['mean_absolute_gap']:.2f} percentage points from the published figures",
        source,
        f"The two disagree on whether the target was met in {differ:,} of {quarters}.",
        f"The mean gap is {100 * beyond:.2f} points beyond the tolerance.",
        cause=(
            f"{source} The widest gap is in the 12 months to {day(widest['end'])}: {percent(widest['coverage'], 2)} "
            f"against {percent(widest['published_coverage'], 2)}. The published figures are those of the real "
            "members' books, so the gap measures the positions as well as the model."
        ),
    )


EXPLANATIONS = {
    outcomes.clustering: clustering,
    outcomes.shortfall: shortfall,
    outcomes.var_model: var_model,
    outcomes.backtesting_charge: backtesting_charge,
    outcomes.portfolios: portfolios,
    outcomes.margin_credits: margin_credits,
    published.published_gap: published_gap,
}
