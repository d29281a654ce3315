"""The conclusion of a sensitivity analysis in words."""

from collections.abc import Mapping
from typing import Any

from ficcmodel.base.wording import counted, listing, parameter_words, percent, span
from ficcmodel.validation.sensitivity.analysis import Sensitivity
from ficcmodel.validation.sensitivity.periods import VOLATILE

_NAMED = 3


def verdict_text(result: Sensitivity) -> str:
    """Whether the conclusion on coverage survives changes to the assumptions, and on which days that was tested."""
    base = result.recent.base
    covered = percent(base["coverage"], 2) if base["observations"] else ""
    text = f"Coverage was {covered} {span(*result.recent.days)}"
    if not base["observations"]:
        text = "No day has a known liquidation loss yet, so only the effect on margin is shown."
    elif base["rejected"]:
        cures = list(result.ranking.index[result.ranking["reverses"] != ""])
        text += f", {_miss(base)}, before any change. " + (
            f"A change to {_some(cures)} would restore it."
            if cures
            else f"No change to {_any(result)} restores it."
        )
    elif result.is_short and "moderate" not in set(result.ranking["rejects"]):
        text += ", which is too short a period to test it."
    else:
        text += f", {_miss(base)}. " if base["misses"] else ". "
        text += f"On those days, {_robustness(result)}"
    if (stress := result.periods.get(VOLATILE)) is not None and stress.base["misses"]:
        text += (
            f" In the most volatile period, {span(*stress.days)}, the VaR and MLA Charges alone cover "
            f"{percent(stress.base['coverage'], 2)}, {_miss(stress.base)}."
        )
    return text


def _miss(figures: Mapping[str, Any]) -> str:
    return f"below the target by {'more' if figures['rejected'] else 'no more'} than chance explains"


def _robustness(result: Sensitivity) -> str:
    ranking, beyond = result.ranking, "below the target by more than chance explains"
    for size in ("moderate", "extreme"):
        if names := list(ranking.index[ranking["rejects"] == size]):
            change = "a moderate" if size == "moderate" else "only an extreme"
            return f"{change} change to {_some(names)} takes it {beyond}."
    if result.recent.base["misses"]:
        return f"no change to {_any(result)} takes it {beyond}."
    if names := list(ranking.index[ranking["reverses"] != ""]):
        return f"a change to {_some(names)} takes it below the target, but by no more than chance explains."
    return f"it stays on target under an extreme change to {_any(result)}."


def _any(result: Sensitivity) -> str:
    return f"any one of the {counted(len(result.ranking), 'assumed parameter')} measured"


def _some(names: list[str]) -> str:
    more = len(names[_NAMED:])
    named = [f"“{parameter_words(name)}”" for name in names[:_NAMED]]
    return listing(named + [counted(more, "other")] * (more > 0), "or")
