"""Explanations of the findings of the stress test."""

from ficcmodel.base.wording import counted, day, listing, money, percent, span
from ficcmodel.validation.findings import robustness
from ficcmodel.validation.findings.explanations.case import Case, Explanation
from ficcmodel.validation.stress.program import StressProgram
from ficcmodel.validation.stress.summaries import weaknesses


def _program(case: Case) -> StressProgram:
    assert case.evidence.stress is not None
    return case.evidence.stress


def cover_one(case: Case) -> Explanation:
    """Whose default strains the fund, and the resources that would meet it."""
    program = _program(case)
    daily, limit, top = program.daily, program.watch_ratio, program.tightest
    strained = daily[(daily["highest_ratio"] > limit) | daily["exhausted"]]
    counts = strained.value_counts(["highest_family", "highest_scenario"]).reset_index()
    family, scenario, days = counts.iloc[0]
    is_assumed = (program.scenarios["kind"][program.scenarios["title"] == scenario] == "hypothetical").any()
    case_text = f"the default of {family} in the {'hypothetical ' * bool(is_assumed)}scenario “{scenario}”"
    source = f"The worst case is {'most often ' * bool(days < len(strained))}{case_text}."
    cause = (
        f"One default takes over {percent(limit, 0)} of the other members' deposits, a limit that the replica assumes, "
        f"on {counted(len(strained), 'day')}, the last of them {day(strained['date'].iloc[-1])}. "
        f"On {'all' if days == len(strained) else f'{days:,}'} of them, the worst case is {case_text}."
    )
    exhausted, historical = (int(daily[name].sum()) for name in ("exhausted", "exhausted_historical"))
    effect = (
        f"At worst, on {day(top['date'])}, one family's deficiency is {percent(top['highest_ratio'], 0)} of the "
        f"deposits of the other {counted(top['families'] - 1, 'family', 'families')}. "
    )
    if exhausted:
        title = f"Under stress, one default exhausts the fund on {counted(exhausted, 'day')}"
        effect += (
            f"Historical scenarios alone exhaust them on {counted(historical, 'day')}."
            if historical
            else "Only hypothetical scenarios exhaust them."
        )
    else:
        title = (
            f"Under stress, one default takes up to {percent(top['highest_ratio'], 0)} of the other members' "
            "deposits"
        )
        effect += "No scenario exhausts them."
    needed = (
        f"To stay within {percent(limit, 0)} on that day, the other families' deposits would have to be "
        f"{percent(top['highest_ratio'] / limit - 1, 0)} larger."
    )
    action = ""
    if top["highest_ratio"] == top["ratio_1"] and limit < top["ratio_1"] < float("inf"):
        action = f"Add {money(top['cover_1'] / limit - top['resources_1'])} to the Clearing Fund's resources."
    return Explanation(title, source, effect, needed, action, cause, brief=f"{cause} {effect}")


def weakness(case: Case) -> Explanation:
    """The scenario that leaves most portfolios deficient."""
    program = _program(case)
    widest = weaknesses(program.scenarios, case.evidence.value("stress.weakness_share")).iloc[0]
    total, fund = widest["total_deficiency"], program.latest["fund"]
    rows = program.results[
        (program.results["scenario"] == widest["scenario"]) & (program.results["deficiency"] > 0)
    ]
    held = rows["required_fund_deposit"].sum()
    return Explanation(
        f"A plausible stress scenario leaves {percent(widest['deficient_share'], 0)} of portfolios deficient",
        f"The scenario “{widest['title']}” is beyond the margin of many books at once.",
        f"Its deficiencies total {money(total)}, or {percent(total / fund, 0)} of all deposits. The largest of one "
        f"family is {money(widest['family_deficiency'])}.",
        f"Margin is not meant to cover stress; to do so, these portfolios would post {percent(total / held, 0)} more."
        if held
        else "",
    )


def scenarios(case: Case) -> Explanation:
    """The past move that the scenarios leave out."""
    program = _program(case)
    found = program.replay
    assert found is not None
    worst = program.scenarios["family_deficiency"].max()
    effect = (
        f"It would leave a deficiency of {money(found.deficiency)}, against {money(worst)} in the "
        "worst scenario."
    )
    return Explanation(
        "A past market move is worse than every stress scenario",
        f"No scenario is as severe for today's positions as the move in {found.factor} that ended on "
        f"{day(found.date)}.",
        effect,
        f"Adding that move would raise the largest stress deficiency by {money(found.deficiency - worst)}.",
    )


def backup(case: Case) -> Explanation:
    """The member whose stress loss the back-up calculation understates most."""
    table = _program(case).backup
    assert table is not None
    worst = table.iloc[int((table["primary_deficiency"] - table["other_deficiency"]).argmax())]
    primary, other = table["primary_deficiency"].max(), table["other_deficiency"].max()
    return Explanation(
        f"The back-up stress calculation finds only {percent(other / primary, 0)} of the largest deficiency",
        f"It sees only each program's net position, and so gives {worst['member']} a worst loss of "
        f"{money(worst['other_loss'])} and not {money(worst['primary_loss'])}.",
        f"In a vendor outage, the largest stress deficiency would be understated by {money(primary - other)}.",
        f"A buffer of that size, or {percent((primary - other) / _program(case).latest['fund'])} of the fund, would "
        "make up for it.",
    )


def outage_record(case: Case) -> Explanation:
    """The days that lack their record."""
    daily = _program(case).daily
    lacking = daily[~daily["in_order"]]
    absent = [name for name in ("grounds", "approver") if (lacking[name].fillna("") == "").any()] or [
        "decision"
    ]
    when = span(lacking["date"].iloc[0], lacking["date"].iloc[-1])
    return Explanation(
        f"A vendor outage lacks its decision or approval on {counted(len(lacking), 'day')}",
        f"The record of the outage {when} lacks its {listing(absent)}.",
        f"On those days Cover 1 reached {money(lacking['cover_1'].max())}, by a method that is not shown "
        "to be approved.",
        f"The record must be completed for {counted(len(lacking), 'day')}.",
    )


def proxy_dislocation(case: Case) -> Explanation:
    """The widest dislocation, and what leaving it in would do."""
    found = case.review.as_quoted
    assert found is not None
    widest = found.episodes.iloc[0]
    return Explanation(
        robustness.proxy_dislocation.title,
        f"{widest['fund']}, an MBS ETF that stands in for TBA prices, moved up to "
        f"{percent(abs(widest['gap']))} away from "
        f"its peers {span(widest['first'], widest['last'])}.",
        "With the dislocations left in, the backtest has "
        f"{counted(found.quoted.deficiencies, 'deficiency', 'deficiencies')}, "
        f"against {found.screened.deficiencies:,} without them.",
        f"The history holds {counted(len(found.episodes), 'such dislocation')}.",
    )


EXPLANATIONS = {
    robustness.cover_one: cover_one,
    robustness.stress_weakness: weakness,
    robustness.stress_scenarios: scenarios,
    robustness.stress_backup: backup,
    robustness.outage_record: outage_record,
    robustness.proxy_dislocation: proxy_dislocation,
}
