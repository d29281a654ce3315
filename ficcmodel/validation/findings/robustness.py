"""How the model stands up to other assumptions, other models and stress."""

import numpy as np

from ficcmodel.base.wording import counted, day, listing, money, number, parameter_words, percent, span
from ficcmodel.parameters import units
from ficcmodel.validation.challengers import MODELS
from ficcmodel.validation.dislocation import cover_both_ways
from ficcmodel.validation.findings.check import (
    CLEAR,
    NOT_APPLICABLE,
    NOT_ASSESSED,
    Outcome,
    check,
    excerpt,
    raised_if,
)
from ficcmodel.validation.findings.episodes import worst_year
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.outcomes import HORIZON, rate_reaches, too_short
from ficcmodel.validation.findings.soundness import NOT_BENCHMARKED
from ficcmodel.validation.sensitivity.periods import VOLATILE
from ficcmodel.validation.stress.summaries import beyond_cover_one, weaknesses

SENSITIVITY, BENCHMARKING, STRESS = "Sensitivity", "Benchmarking", "Stress testing"
REVIEW = "Parameter review"
_NOT_RUN: Outcome = NOT_ASSESSED, "The analysis was not run."


@check(
    "assumptions",
    SENSITIVITY,
    "Meeting the target depends on an assumed parameter",
    "A moderate change to one assumed parameter takes recent coverage under {backtest.coverage_target}, beyond chance",
    "Obtain the clearing house's value of each parameter named, or treat coverage as unproven.",
    rests_on=HORIZON,
)
def assumptions(evidence: DivisionEvidence) -> Outcome:
    """Whether the conclusion on coverage survives moderate changes."""
    result = evidence.sensitivity
    if result is None:
        return _NOT_RUN
    if evidence.backtest.assessment.too_short or result.is_short or not result.recent.base["observations"]:
        return too_short(evidence)
    if result.status == "fail":
        return NOT_ASSESSED, "Recent coverage is below the target before any change."
    names = result.ranking.index[result.ranking["rejects"] == "moderate"]
    text = f"Coverage {span(*result.recent.days)} is {percent(result.recent.base['coverage'], 2)}. "
    if len(names):
        listed = excerpt(f"the {parameter_words(name)}" for name in names)
        return (
            "medium",
            f"{text}A moderate change to {'any one of ' * (len(names) > 1)}{listed} takes it below the "
            "target by more than chance explains.",
        )
    text += (
        f"No moderate change to one of the {len(result.ranking):,} assumptions measured takes it below the "
        "target by more than chance explains."
    )
    if year := worst_year(evidence.backtest):
        text += f" That says nothing of {year.name}, when the unchanged model missed the target."
    return CLEAR, text


@check(
    "volatile-period",
    SENSITIVITY,
    "Coverage falls short in the most volatile period",
    "Replayed through the most volatile period on record, today's positions have coverage under "
    "{backtest.coverage_target} before the charges that depend on earlier days",
    "Hold resources for a repeat of that period.",
    rests_on=HORIZON,
)
def volatile_period(evidence: DivisionEvidence) -> Outcome:
    """Low unless severe and beyond chance: the period is chosen for its losses, and other charges are left out."""
    result = evidence.sensitivity
    if result is None:
        return _NOT_RUN
    period = result.periods.get(VOLATILE)
    if period is None or not period.base["observations"]:
        return NOT_ASSESSED, result.skipped.get(VOLATILE, "No portfolio can be backtested in that period.")
    text = (
        f"With today's positions replayed {span(*period.days)}, the loss exceeds {result.charges} on "
        f"{period.base['deficiencies']:,} of {counted(period.base['observations'], evidence.day_word)}, which is "
        f"coverage of {percent(period.base['coverage'], 2)}."
    )
    if period.left_out >= 0.005:
        text += (
            f" Positions with no history then, {percent(period.left_out, 0)} of gross value, are left out."
        )
    severe = rate_reaches(evidence, period.base["coverage"], "findings.severe_rate_multiple")
    return raised_if(period.base["misses"], "medium" if severe and period.base["rejected"] else "low", text)


@check(
    "calibration",
    REVIEW,
    "Parameters need recalibrating",
    "The parameter review proposes a change that holds out of sample, or finds the target missed",
    "Decide on the review's proposal, and give members notice of any change adopted.",
)
def calibration(evidence: DivisionEvidence) -> Outcome:
    """Medium if the backtest calls for a change or misses materially; low for any other change or miss."""
    review = evidence.review
    if review is None:
        return _NOT_RUN
    if not (review.assessed or review.misses_target):
        return NOT_ASSESSED, "No parameter could be reviewed on these data."
    unit = dict(zip(review.inventory["parameter"], review.inventory["unit"], strict=True))
    moves = [
        f"“{own.title}” from {units.show(own.current, unit[own.name])} to "
        f"{units.show(own.proposed, unit[own.name])}"
        for own in review.changes
    ]
    said = [f"The review proposes to change {listing(moves)}."] if moves else []
    if review.unresolved:
        said.append(
            "Without Backtesting Charges the target is missed, and the review proposes no change for that miss."
        )
        late = [
            f"“{own.title}” at {units.show(own.hindsight, unit[own.name])}"
            for own in review.unresolved
            if own.hindsight is not None
        ]
        if late:
            said.append(f"In hindsight, {listing(late[:2], 'or')} would have met it.")
    elif review.misses_target and not any(found.name in review.trials for found in review.changes):
        said.append(
            "Without Backtesting Charges the target is missed, and no parameter reviewed accounts for it."
        )
    if review.misses_with_cost:
        said.append(
            "With the modelled cost of liquidation added to each loss, and without Backtesting Charges, coverage "
            f"is {percent(review.coverage_with_cost, 2)}, which misses the target."
        )
    if not said:
        return (
            CLEAR,
            f"The review assessed {counted(len(review.assessed), 'parameter')}, and proposes no change.",
        )
    material = review.misses_materially or any(found.name in review.trials for found in review.changes)
    return "medium" if material else "low", " ".join(said)


@check(
    "margin-level",
    BENCHMARKING,
    "The VaR Charge is well below every challenger",
    "The average VaR Charge is under {findings.minimum_challenger_ratio} of the lowest challenger's",
    "Explain the difference. A calm backtest period can hide a charge that is too low.",
    rests_on=HORIZON,
)
def margin_level(evidence: DivisionEvidence) -> Outcome:
    """The size of the charge, which needs no deficiency to judge."""
    if evidence.benchmark is None:
        return NOT_ASSESSED, NOT_BENCHMARKED
    means = evidence.benchmark.models["mean_margin"]
    rivals = means.drop("var_charge")
    if not rivals.min() > 0:
        return NOT_ASSESSED, "A challenger finds no risk in these portfolios."
    share = means["var_charge"] / rivals.min()
    text = f"The VaR Charge is {percent(share, 0)} of the lowest challenger ({MODELS[str(rivals.idxmin())].lower()})."
    return raised_if(share < evidence.value("findings.minimum_challenger_ratio"), "medium", text)


@check(
    "challenger",
    BENCHMARKING,
    "The VaR Charge alone misses the target",
    "The VaR Charge alone has coverage under {backtest.coverage_target}, over all days or over sampled days on "
    "which a challenger meets that target",
    "Weigh a higher VaR Charge, or a challenger's method as a floor, against its cost in margin.",
    rests_on=HORIZON,
)
def challenger(evidence: DivisionEvidence) -> Outcome:
    """Low, because the duty is on the whole deposit."""
    result = evidence.benchmark
    if result is None:
        return NOT_ASSESSED, NOT_BENCHMARKED
    if result.too_short:
        return NOT_ASSESSED, "Too few days were compared to judge coverage."
    rivals = result.models["coverage"].drop("var_charge")
    text = (
        f"The VaR Charge alone covers {evidence.of_days(result.every_day_coverage)}. On the days sampled it covers "
        f"{percent(result.models['coverage']['var_charge'], 2)}, and the challengers from {percent(rivals.min(), 2)} "
        f"to {percent(rivals.max(), 2)}."
    )
    if not result.models["meets_target"].any():
        text += " On those days neither it nor any challenger meets the target."
    return raised_if(result.better or not result.covers, "low", text)


@check(
    "procyclicality",
    BENCHMARKING,
    "Margin rises sharply with the market",
    "The VaR Charge of a fixed portfolio rises by over {findings.largest_margin_rise} within 30 business days",
    "Weigh an anti-procyclicality tool against its cost, and tell members how large a call can be.",
)
def margin_rise(evidence: DivisionEvidence) -> Outcome:
    """The largest call on a member that does not trade."""
    cycle = evidence.cycle
    if cycle is None:
        return _NOT_RUN
    if cycle.unavailable or np.isnan(rise := cycle.measures["rise_30"]["model"]):
        return NOT_ASSESSED, cycle.unavailable or "The period has too few days with margin."
    swing, margin = cycle.measures["peak_to_trough"]["model"], cycle.daily["model"]
    text = (
        f"The largest 30-day rise is {percent(rise, 0)}. Margin was highest on {day(margin.idxmax())}, at "
        f"{number(swing)} times its low on {day(margin.idxmin())}."
    )
    if any(own.is_material and own.holds([margin.idxmin()])[0] for own in evidence.episodes):
        text += " That low came during a material episode of deficiencies, so margin fell as risk rose."
    return raised_if(rise > evidence.value("findings.largest_margin_rise"), "low", text)


@check(
    "cover-one",
    STRESS,
    "Under stress, one family's default takes most or all of the fund",
    "On any day, the stress loss beyond one family's margin exceeds {stress.watch_ratio} of the other "
    "members' deposits; high if it exhausts them",
    "Add resources to the Clearing Fund.",
    rests_on="stress.horizon_days",
)
def cover_one(evidence: DivisionEvidence) -> Outcome:
    """Cover 1 against the deposits supplied."""
    program = evidence.stress
    if program is None:
        return _NOT_RUN
    if program.status == "info":
        return (
            NOT_ASSESSED,
            "The positions are those of one member and its affiliates, so there is no mutualized fund to test.",
        )
    peak, daily = program.peak, program.daily
    if program.status == "pass" and (program.scenarios["kind"] == "hypothetical").all():
        return NOT_ASSESSED, "There is no historical scenario, and assumed shocks alone clear nothing."
    if not peak["cover_1"]:
        return CLEAR, "No scenario leaves a portfolio deficient."
    exhausted = f"{int(daily['exhausted'].sum()):,}" if daily["exhausted"].any() else "none"
    text = (
        f"The Cover 1 ratio peaks at {percent(peak['ratio_1'])} on {day(peak['date'])}, for {peak['families_1']} "
        f"in the scenario “{peak['scenario_1']}”.{beyond_cover_one(program)} "
        "The fund is exhausted on "
        f"{exhausted} of {counted(len(daily), 'day')}."
    )
    return {"fail": "high", "watch": "medium"}.get(program.status, CLEAR), text


@check(
    "proxy-dislocation",
    STRESS,
    "A result would change with an MBS ETF's dislocated prices",
    "The result on coverage or Cover 1 changes if the days on which an MBS ETF strayed by over "
    "{mortgage.dislocation.threshold} from mortgage prices are kept",
    "Supply true TBA prices for those dates. The other checks rest on the result without the dislocations.",
    divisions=("gsd", "mbsd"),
)
def proxy_dislocation(evidence: DivisionEvidence) -> Outcome:
    """The backtest and Cover 1, without and with the MBS ETFs' dislocations."""
    found = evidence.backtest.as_quoted
    if found is None:
        return NOT_APPLICABLE, "No price in use has a dislocation of an MBS ETF taken out."
    both, criteria = (found.screened, found.quoted), evidence.backtest.assessment.criteria
    differs = len({bool(criteria.met(case.deficiencies, case.observations)) for case in both}) > 1
    text = "Coverage is {} without the dislocations and {} with them.".format(
        *(percent(c.coverage, 2) for c in both)
    )
    stress = evidence.stress
    if stress is not None and stress.status != "info" and len(cover := cover_both_ways(stress.daily)):
        differs |= (cover["exhausted"] > 0).nunique() > 1
        text += " The Cover 1 ratio peaks at {} and at {}, and the fund is exhausted on {:,} and on {:,} days.".format(
            *map(percent, cover["peak_ratio"]), *cover["exhausted"]
        )
    return raised_if(differs, "low", text)


@check(
    "stress-weakness",
    STRESS,
    "A stress scenario leaves many portfolios deficient",
    "On the last day, a plausible scenario leaves over {stress.weakness_share} of portfolios deficient",
    "Report that scenario's deficiencies each month, since the Clearing Fund would bear them.",
    rests_on="stress.horizon_days",
)
def stress_weakness(evidence: DivisionEvidence) -> Outcome:
    """Scenarios that point at the model, not at one member."""
    if evidence.stress is None:
        return _NOT_RUN
    scenarios = evidence.stress.scenarios
    if evidence.stress.status == "info":
        return NOT_APPLICABLE, "It compares the portfolios of several members, and there is only one."
    if scenarios.empty:
        return NOT_ASSESSED, "No scenario can be run."
    wide = weaknesses(scenarios, evidence.value("stress.weakness_share"))
    if wide.empty:
        return CLEAR, f"None of {len(scenarios):,} scenarios does."
    widest = wide.iloc[0]
    return "low", (
        f"On the last day, over {percent(evidence.value('stress.weakness_share'), 0)} of portfolios are deficient in "
        f"{len(wide):,} of {len(scenarios):,} scenarios, and at most {percent(widest['deficient_share'], 0)} are."
    )


@check(
    "stress-scenarios",
    STRESS,
    "A past move is worse than every stress scenario",
    "On the last day, the largest deficiency in the scenarios is over {findings.largest_stress_gap} "
    "below the largest in any past market move",
    "Check that move against its source, and add it to the scenarios.",
    rests_on="stress.horizon_days",
)
def stress_scenarios(evidence: DivisionEvidence) -> Outcome:
    """The scenarios against a replay of all history. A family that does not set Cover 1 cannot move its result."""
    if evidence.stress is None:
        return _NOT_RUN
    found = evidence.stress.replay
    if found is None or evidence.stress.scenarios.empty:
        return NOT_ASSESSED, "There is no market history to replay, or no scenario that can be run."
    worst = evidence.stress.scenarios["family_deficiency"].max()
    text = f"The largest deficiency is {money(worst)} in the scenarios, and {money(found.deficiency)} in any past move."
    if found.missed and found.deficiency <= worst:
        text += (
            f" For {counted(found.missed, 'other family', 'other families')} a past move is worse than "
            "every scenario, but none of those moves would change Cover 1."
        )
    return raised_if(
        worst < (1 - evidence.value("findings.largest_stress_gap")) * found.deficiency, "low", text
    )


@check(
    "stress-backup",
    STRESS,
    "The back-up stress calculation understates the largest deficiency",
    "On the last day, the back-up calculation misses over {findings.largest_stress_gap} of the largest "
    "member deficiency",
    "Hold a buffer while the back-up calculation is in use, or refine it.",
    divisions=("mbsd",),
    rests_on="stress.horizon_days",
)
def stress_backup(evidence: DivisionEvidence) -> Outcome:
    """Low, because it is used only in a vendor's outage."""
    if evidence.stress is None:
        return _NOT_RUN
    table = evidence.stress.backup
    if table is None or table.empty:
        return NOT_ASSESSED, "The back-up calculation could run no scenario."
    primary, other = table["primary_deficiency"].max(), table["other_deficiency"].max()
    text = (
        f"The largest member deficiency is {money(primary)} by the primary calculation, and {money(other)} by "
        "the back-up."
    )
    return raised_if(other < (1 - evidence.value("findings.largest_stress_gap")) * primary, "low", text)


@check(
    "outage-record",
    STRESS,
    "A vendor outage lacks its decision or approval",
    "A day of the period lacks the record that MBSD Rule 4, Section 13 asks for in an outage",
    "Record the decision and who approved it.",
    divisions=("mbsd",),
)
def outage_record(evidence: DivisionEvidence) -> Outcome:
    """The governance of the stress test's back-up calculation."""
    if evidence.stress is None:
        return _NOT_RUN
    daily = evidence.stress.daily
    lacking, out = int((~daily["in_order"]).sum()), int((daily["method"] != "primary").sum())
    if not out:
        return NOT_APPLICABLE, "No outage is on record, so there is no decision to check."
    return raised_if(lacking, "medium", f"The record is incomplete on {lacking:,} of {out:,} outage days.")


CHECKS = (
    assumptions, volatile_period, calibration, margin_level, challenger, margin_rise, cover_one, stress_weakness,
    stress_scenarios, stress_backup, outage_record, proxy_dislocation,
)  # fmt: skip
