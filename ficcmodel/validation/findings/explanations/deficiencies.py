"""Explanations of the findings on the backtest."""

import numpy as np
import pandas as pd

from ficcmodel.base.wording import counted, day, listing, money, percent
from ficcmodel.deposits.engine import amount
from ficcmodel.validation.backtest import deficiencies, deposit_tested
from ficcmodel.validation.disclosures import gap_by_division
from ficcmodel.validation.findings import outcomes
from ficcmodel.validation.findings.check import CheckResult
from ficcmodel.validation.findings.episodes import Episode, Stretch, coverage_of, worst_year
from ficcmodel.validation.findings.explanations.case import Case, Explanation, cost_text, sentences
from ficcmodel.validation.findings.remedies import RESTORED, measure_of, remedy_table, unfloored_var

_BORNE = "In a default, a loss beyond margin falls on the clearing house and the other members."


def event(
    case: Case, result: CheckResult, gravest: CheckResult, stretch: Stretch, table: pd.DataFrame
) -> Explanation:
    """A miss of the target, or an episode. `gravest` is the gravest check that it raised, and `table` its remedies."""
    inside = [own for own in case.evidence.episodes if stretch.holds([own.peak])[0]]
    source, cause = case.cause(case.short_in(stretch), stretch)
    daily, year, condition = stretch.of(case.review.daily), worst_year(case.review), result.evidence
    effect = _worst_day(daily)
    if isinstance(stretch, Episode):
        title = (
            f"One episode, in {stretch.name}, left losses of {money(stretch.peak_deficiency)} beyond margin"
        )
        lead = f"One episode, in {stretch.name}, had {stretch}."
    else:
        title = f"Coverage {stretch.during} was {percent(coverage_of(daily), 2)}, below the target"
        lead = outcomes.miss_text(case.evidence, stretch)
        if year and year != stretch:
            condition += f" It was {percent(coverage_of(year.of(case.review.daily)), 2)} in {year.name}."
        if len(inside) > 1:
            dated = [f"{own.name} ({money(own.peak_deficiency)})" for own in inside[:3]]
            condition += f" The largest episodes, with their worst day's total, were in {listing(dated)}."
    tried, advice = _remedy(case, stretch, table)
    also = "" if gravest.id == result.id else gravest.evidence
    return Explanation(
        title,
        source,
        f"{effect} {_BORNE}",
        tried,
        advice,
        cause,
        sentences(condition, also),
        sentences(lead, also, source, effect, tried),
    )


def _worst_day(daily: pd.DataFrame) -> str:
    peak = daily.iloc[int(daily["deficiency"].argmax())]
    share = (
        f", or {percent(peak['deficiency'] / peak['margin'], 0)} of all deposits" if peak["margin"] else ""
    )
    return f"On the worst day, {day(peak.name)}, losses passed margin by {money(peak['deficiency'])}{share}."


def _remedy(case: Case, stretch: Stretch, table: pd.DataFrame) -> tuple[str, str]:
    """What the rules' own remedy and the one advised would have done, and the advice."""
    measure, texts = measure_of(stretch), []
    given = table[(table[measure] < table[measure].iloc[0]) & table["prescribed"]]
    advised = table[table["advised"]]
    for _, row in table.loc[list(dict.fromkeys([*given.index[:1], *advised.index]))].iterrows():
        if isinstance(stretch, Episode):
            outcome = f"the worst day's loss beyond margin would have been {money(row[measure])}"
        else:
            outcome = f"coverage {stretch.during} would have been {percent(row['coverage'], 2)}"
        texts.append(f"With {row['remedy']}, {outcome}, for {cost_text(row['cost'], row['cost_share'])}.")
    if advised.empty:
        texts.append(
            "No remedy tried would have done better than raising all deposits evenly at the same cost."
        )
        advice = f"Raise margin against the risk seen {stretch.during}, or record that the fund bears it."
        return sentences(*texts), advice
    row = advised.iloc[0]
    if row["remedy"] == RESTORED:
        advice = "Restore the specified parameters."
    elif pd.notna(row["adopted"]) and row["adopted"] <= case.run.days[-1]:
        advice = f"Keep {row['remedy']}, which has applied since {day(row['adopted'])}."
    elif pd.notna(row["adopted"]):
        advice = f"Apply {row['remedy']}, which the rules require from {day(row['adopted'])}."
    else:
        advice = f"Test {row['remedy']} on other periods, and adopt it if the gain holds."
    if not row["enough"]:
        advice += " Margin the risk that remains, or accept it on record."
    return sentences(*texts), advice


def _of_largest_episode(case: Case, title: str) -> Explanation:
    largest = case.evidence.episodes[0]
    source, cause = case.cause(case.short_in(largest), largest)
    tried, advice = _remedy(case, largest, remedy_table(case.trials, largest, case.criteria))
    effect = _worst_day(largest.of(case.review.daily))
    return Explanation(f"{title}, most of all in {largest.name}", source, effect, tried, advice, cause)


def clustering(case: Case) -> Explanation:
    """Clustering that no other finding explains, told by its largest episode."""
    return _of_largest_episode(case, "Deficiencies cluster in time")


def shortfall(case: Case) -> Explanation:
    """Large deficiencies that no other finding explains, told by their largest episode."""
    return _of_largest_episode(case, "Losses beyond margin are unusually large")


def var_model(case: Case) -> Explanation:
    """The VaR model's own misses, and what makes up for them."""
    base = case.trials[0].model
    year = base.groupby(pd.DatetimeIndex(base.index).year)["deficiencies"].sum()
    worst = pd.Period(str(year.idxmax()), "Y")
    stretch = Stretch(str(worst), worst.start_time, worst.end_time)
    source, cause = case.cause(case.short_of(unfloored_var(case.run)), stretch)
    if len(year) > 1:
        cause = f"Of its {year.sum():,} misses, {year.max():,} were in {worst}. {cause}"
    coverage = {name: percent(share, 2) for name, share in case.charges["coverage"].items()}
    reached = case.review.assessment.meets_target
    lead = (
        "Coverage rests on floors and other charges"
        if reached
        else "Floors and other charges do not close the gap"
    )
    effect = (
        f"{lead}: the VaR Charge covers {coverage['var_charge']} of losses, and the whole deposit "
        f"{coverage['deposit_tested']}."
    )
    best = max(case.trials, key=lambda trial: coverage_of(trial.model))
    tried = "No remedy tried improves the model itself."
    if best is not case.trials[0]:
        tried = (
            f"Of the remedies tried, {best.title} does most: the model and haircuts would have covered "
            f"{percent(coverage_of(best.model), 2)}, for {cost_text(best.cost, best.cost_share)}."
        )
    title, with_haircuts = f"The VaR model alone covers only {coverage['var_model']} of losses", ""
    if (share := percent(coverage_of(base), 2)) != coverage["var_model"]:
        with_haircuts = f", or {share} with the haircuts of the positions that it leaves out"
    return Explanation(title, source, effect, tried, cause=cause, brief=f"{title}{with_haircuts}. {effect}")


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
        "deficiencies, so it guards no new member or risk."
    )
    title = f"Without the Backtesting Charge, coverage is {percent(without['coverage'], 2)}"
    return Explanation(title, source, effect, case.even_rise(margin, "the other charges"), cause=cause)


def portfolios(case: Case) -> Explanation:
    """The deficiencies of the portfolios that the test rejects."""
    table = case.review.assessment.portfolios
    rejected = table[table["rejected"].astype(bool)]
    own = np.asarray(case.run.book.portfolios.index.isin(rejected.index))
    short = deficiencies(case.run) * own
    source, cause = case.cause(short)
    effect = (
        f"They account for {np.count_nonzero(short):,} of the {case.review.assessment.deficiencies:,} deficiencies, "
        f"and their largest was {money(short.max())}."
    )
    title = (
        f"Margin falls short on {counted(len(rejected), 'portfolio')}, with coverage as low as "
        f"{percent(rejected['coverage'].min(), 2)}"
    )
    remedy = case.even_rise(deposit_tested(case.run), "their deposits", own)
    return Explanation(title, source, effect, remedy, cause=cause)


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
        f"The mean gap would have to narrow by {100 * beyond:.2f} points to be within the tolerance.",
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
    outcomes.published_gap: published_gap,
}
