"""The conclusion of a sensitivity analysis in words."""

from ficcmodel.base.wording import counted, listing, parameter_words, percent, span
from ficcmodel.validation.sensitivity.analysis import Sensitivity
from ficcmodel.validation.sensitivity.periods import VOLATILE

_NAMED = 3


def verdict_text(result: Sensitivity) -> str:
    """Whether the conclusion on coverage survives changes to the assumptions, and on which days that was tested."""
    base = result.recent.base
    covered = percent(base["coverage"], 2) if base["observations"] else ""
    text = f"Coverage was {covered} {span(*result.recent.days)}"
    crossing = list(result.ranking.index[result.ranking["reverses"] != ""])
    if not base["observations"]:
        text = "No day has a known liquidation loss yet, so only the effect on margin is shown."
    elif result.is_short and not base["rejected"] and "moderate" not in set(result.ranking["rejects"]):
        text += ", which is too short a period to test it."
    elif base["misses"]:
        text += f", below the target{' by more than chance explains,' * base['rejected']} before any change. "
        text += (
            f"A change to {_some(crossing)} would restore it."
            if crossing
            else f"No change that we tried to {_any(result)} restores it."
        )
    else:
        text += f". On those days, {_robustness(result)}"
    if (stress := result.periods.get(VOLATILE)) is not None and stress.base["misses"]:
        tests = "day" if result.portfolios == 1 else "portfolio-day"
        text += (
            f" In the most volatile period, {span(*stress.days)}, losses exceed {result.charges} on "
            f"{stress.base['deficiencies']:,} of {counted(stress.base['observations'], tests)}, which is coverage of "
            f"{percent(stress.base['coverage'], 2)}."
        )
    return text


def _robustness(result: Sensitivity) -> str:
    ranking = result.ranking
    for size, change in (("moderate", "a moderate"), ("extreme", "only an extreme")):
        if names := list(ranking.index[ranking["reverses"] == size]):
            return f"{change} change to {_some(names)} takes it below the target."
    text = f"it stays on target under an extreme change to {_any(result)}"
    if (lowest := ranking.get("uncharged_coverage_low")) is not None and lowest.min() < result.target:
        text += f". Without the Backtesting Charge it can fall to {percent(lowest.min(), 2)}"
    return f"{text}."


def _any(result: Sensitivity) -> str:
    return f"any one of the {counted(len(result.ranking), 'assumed parameter')} measured"


def _some(names: list[str]) -> str:
    more = len(names[_NAMED:])
    named = [f"“{parameter_words(name)}”" for name in names[:_NAMED]]
    return listing(named + [counted(more, "other")] * (more > 0), "or")
