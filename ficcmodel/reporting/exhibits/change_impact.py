"""The change that a report compares, and its impact in words."""

from typing import Any

import pandas as pd

from ficcmodel.compat import moved_names
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.authoring.session import as_list
from ficcmodel.reporting.common import formats
from ficcmodel.reporting.exhibits import cycles
from ficcmodel.validation.impact import ChangeImpact, ParameterChange
from ficcmodel.validation.parameter_review.proposal import impacts_of


def results(
    report: Report, files: Any, overrides: Any, rules_as_of: Any
) -> tuple[ParameterChange, dict[str, ChangeImpact]]:
    """What the report's options ask to compare, and its impact on each division.

    With no options it is the parameter review's proposal, or the example if that proposes nothing.
    """
    return impacts_of(report.study, tuple(report.divisions), as_list(files), overrides or (), rules_as_of)


def origin(compared: ParameterChange) -> str:
    """Where the change comes from, in words that this report and the validation report share."""
    if compared.is_proposal:
        return (
            "The change is the one that the parameter review proposes. These figures cover the whole period and "
            "include Backtesting Charges, which that review leaves out."
        )
    if compared.is_example:
        return "No change was given and the parameter review proposes none, so the comparison is only an example."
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
    text = (
        f"The average deposit {'rises' if change > 0 else 'falls'} by {formats.money(abs(change))}{share}."
        if round(change)
        else "The average deposit is unchanged."
    )
    if result.reversed_by_backtesting:
        way = "rises" if direct > 0 else "falls"
        text += f" That is due to Backtesting Charges: without them it {way} by {formats.money(abs(direct))}."
    elif change > 0 and len(result.daily) > 1 and (peak := result.peak_rise):
        text += f" The rise peaks at {formats.percent(peak[1])}, on {formats.day(peak[0])}."
    text += cycles.noon_change_text(result.noon)
    if not after["observations"]:
        return f"{text} No day has a known liquidation loss yet, so coverage cannot be compared."
    against_target = {
        (False, False): "on target on both sides",
        (True, False): "which brings it up to target",
        (False, True): "which takes it below target",
        (True, True): "below target on both sides",
    }[before["misses"], after["misses"]]
    text += f" Coverage {f'stays at {new}' if old == new else f'goes from {old} to {new}'}, {against_target}."
    if after["misses"] and not result.is_example:
        text += (
            " That miss is more than chance explains"
            if result.beyond_chance
            else " Chance could explain that miss"
        )
        text += f" (p-value {formats.p_value(result.p_value)})."
    if before["deficiencies"] != after["deficiencies"]:
        text += f" Deficiencies go from {before['deficiencies']:,} to {after['deficiencies']:,}."
    if before["portfolios_below"] != after["portfolios_below"]:
        text += f" Portfolios below target go from {before['portfolios_below']:,} to {after['portfolios_below']:,}."
    return f"{text} The period is too short to test coverage." if result.is_short else text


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
