"""The change that a report compares, and its impact in words."""

from typing import Any

import pandas as pd

from ficcmodel.compat import moved_names
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.authoring.session import as_list
from ficcmodel.reporting.common import formats
from ficcmodel.reporting.exhibits import cycles
from ficcmodel.validation.change_studied import impacts_of
from ficcmodel.validation.impact import SIDES, ChangeImpact, ParameterChange, Remedy


def results(
    report: Report, files: Any, overrides: Any, rules_as_of: Any
) -> tuple[ParameterChange, dict[str, ChangeImpact]]:
    """What the report's options ask to compare, and its impact on each division.

    With no options it is the parameter review's proposal, or else the findings' remedy, or else the example.
    """
    return impacts_of(report.study, tuple(report.divisions), as_list(files), overrides or (), rules_as_of)


def origin(compared: ParameterChange) -> str:
    """Where the change comes from, in words that this report and the validation report share."""
    if compared.is_proposal:
        return (
            "The change is the one that the parameter review proposes. These figures cover the whole period and "
            "include Backtesting Charges, which that review leaves out."
        )
    if compared.remedies:
        return "The change is the remedy that the findings advise, applied to every day of the period."
    if compared.is_example:
        return "No change was given, proposed or advised, so the comparison is only an example."
    return "The change was given for this comparison. Any proposal of the parameter review is stated in that review."


def verdict_text(result: ChangeImpact) -> str:
    """What the change does to margin and to coverage."""
    before, after = result.totals.to_dict("records")
    old, new = (formats.show(side["coverage"], "percent2") for side in (before, after))
    if result.differences.empty:
        missed = f" Coverage is {new} on both sides, below target." if after["misses"] else ""
        return f"No parameter that this division reads differs, so nothing changes.{missed}"
    if result.is_only_at_noon:
        return _noon_verdict(result)
    change, direct = result.changes[["margin", "direct"]]
    share = (
        "" if pd.isna(result.margin_change) else f" ({formats.show(result.margin_change, 'signed_percent')})"
    )
    subject = "The average deposit"
    if result.remedy:
        subject = f"{_remedy_text(result.remedy)} Over the whole period, the average deposit"
    text = (
        f"{subject} {'rises' if change > 0 else 'falls'} by {formats.money(abs(change))}{share}."
        if round(change)
        else f"{subject} is unchanged."
    )
    if result.reversed_by_backtesting:
        way = "rises" if direct > 0 else "falls"
        text += f" That is due to Backtesting Charges: without them it {way} by {formats.money(abs(direct))}."
    elif change > 0 and len(result.daily) > 1 and (peak := result.peak_rise):
        text += f" The rise peaks at {formats.percent(peak[1])}, on {formats.day(peak[0])}."
    if len(result.daily) > 1 and round(result.changes["latest"]):
        text += (
            f" On the last day the deposit goes from {formats.money(before['latest'])} to "
            f"{formats.money(after['latest'])}."
        )
    text += "" if result.remedy else cycles.noon_change_text(result.noon)
    if not after["observations"]:
        return f"{text} No day has a known liquidation loss yet, so coverage cannot be compared."
    against_target = {
        (False, False): "on target on both sides",
        (True, False): "which brings it up to target",
        (False, True): "which takes it below target",
        (True, True): "below target on both sides",
    }[before["misses"], after["misses"]]
    moves = f"stays at {new}" if old == new else f"goes from {old} to {new}"
    text += f" Coverage{' of the whole period' * bool(result.remedy)} {moves}, {against_target}."
    if after["misses"] and not result.is_example:
        text += (
            " That miss is more than chance explains"
            if result.beyond_chance
            else " Chance could explain that miss"
        )
        text += f" (p-value {formats.p_value(result.p_value)})."
    if result.remedy:
        return text
    text += _worst_year_text(result)
    if before["deficiencies"] != after["deficiencies"]:
        text += f" Deficiencies go from {before['deficiencies']:,} to {after['deficiencies']:,}."
    if before["portfolios_below"] != after["portfolios_below"]:
        text += f" Portfolios below target go from {before['portfolios_below']:,} to {after['portfolios_below']:,}."
    return f"{text} The period is too short to test coverage." if result.is_short else text


def _remedy_text(remedy: Remedy) -> str:
    """Benefit and cost on the days of the finding."""
    before, after = remedy.before, remedy.after
    old, new = (formats.show(side["coverage"], "percent2") for side in (before, after))
    cost = f"{formats.money(abs(after['period_cost']))} {'less' if after['period_cost'] < 0 else 'more'}"
    left = "large losses remain beyond margin" if after["restores"] else "coverage stays below the target"
    return (
        f"{remedy.during[:1].upper()}{remedy.during[1:]}, {remedy.title} takes coverage from {old} to {new} and "
        f"deficiencies from {before['deficiencies']:,} to {after['deficiencies']:,}, for {cost} margin on the average "
        f"day ({formats.show(after['period_cost_share'], 'signed_percent')}). "
        + (
            "That is enough by the finding's test."
            if after["enough"]
            else f"That is not enough alone: {left}."
        )
    )


def _worst_year_text(result: ChangeImpact) -> str:
    """Benefit and cost in the year with most deficiencies, if that missed the target."""
    if (year := result.worst_year) is None:
        return ""
    (row,) = result.years.loc[[year]].to_dict("records")
    old, new = (formats.show(row[f"coverage_{side}"], "percent2") for side in SIDES)
    return (
        f" In {year} it {f'stays at {new}' if old == new else f'goes from {old} to {new}'}, and the deposit changes by "
        f"{formats.show(row['relative_change'], 'signed_percent')}."
    )


def _noon_verdict(result: ChangeImpact) -> str:
    text = "The change touches only the noon deposit."
    if result.totals["misses"].any():
        text += " Coverage of the closing deposit is below target on both sides."
    if result.noon is None:
        return f"{text} The period has no snapshot by noon, so its effect is not assessed."
    before, after = result.noon.totals["deficiencies"]
    text += cycles.noon_change_text(result.noon) or " On the days with snapshots, its total is unchanged."
    text += f" Noon deficiencies {f'stay at {after:,}' if before == after else f'go from {before:,} to {after:,}'}."
    return f"{text} There are too few such days to test coverage." if result.status == "info" else text


__getattr__ = moved_names(__name__)
