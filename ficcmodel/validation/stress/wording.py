"""The stress test's conclusion, and a hypothetical scenario's shocks, in words."""

import pandas as pd

from ficcmodel.base.wording import counted, day, money, percent
from ficcmodel.validation.stress.definitions import KIND_NAMES, Hypothetical
from ficcmodel.validation.stress.program import StressProgram
from ficcmodel.validation.stress.summaries import beyond_cover_one, day_counts


def verdict_text(program: StressProgram) -> str:
    """Whether the fund is large enough, in a few sentences. It says nothing of the margin model."""
    assumed = " The last day has no historical scenario, and tests assumed shocks alone."
    return _conclusion(program) + assumed * bool((program.scenarios["kind"] == "hypothetical").all())


def _conclusion(program: StressProgram) -> str:
    daily, peak = program.daily, program.peak
    if program.status == "info":
        return (
            "The size of the Clearing Fund is not assessed, since the data hold no other member's deposits. "
            f"The largest stress deficiency on the last day is {money(program.latest['cover_1'])}."
        )
    if not peak["cover_1"]:
        return f"No scenario left any portfolio deficient in {counted(len(daily), 'day')}."
    outcome = (
        _exhaustion(daily)
        if daily["exhausted"].any()
        else f"The fund covers any one family's default on the {counted(len(daily), 'day')} tested."
    )
    watch = f" That is above the assumed limit of {percent(program.watch_ratio, 0)}."
    return (
        f"{outcome} The Cover 1 ratio peaked at {percent(peak['ratio_1'])} on {day(peak['date'])}, with the default "
        f"of {peak['families_1']} in the scenario “{peak['scenario_1']}”.{beyond_cover_one(program)}"
    ) + watch * (program.status == "watch")


def _exhaustion(daily: pd.DataFrame) -> str:
    """How often the fund is exhausted, and how far that rests on assumed scenarios."""
    counts = day_counts(daily)
    failed, historical = counts["exhausted"], counts["historical"]
    text = f"One family's default exhausts the fund on {failed:,} of {counted(len(daily), 'day')}"
    if not historical:
        text += ", but only in hypothetical scenarios, whose sizes are assumed."
    elif historical != failed:
        text += f": on {historical:,} in a historical scenario, and otherwise only in hypothetical ones."
    else:
        text += ", each time in a historical scenario."
    if other := counts["other"]:
        text += (
            f" On {counted(other, 'day')} the ratio is not above 100%, but a family with a smaller "
            "deficiency and larger deposits exhausts it."
        )
    return text


def shocks_text(entry: Hypothetical) -> str:
    """Such as `Treasury yields −25bp at 2y, +25bp at 30y; mortgage basis +20bp`."""
    if entry.gap:
        return f"One stock for each family {_size(entry.gap, in_percent=True)}"
    parts = [
        f"{KIND_NAMES[kind].removeprefix('the ')} "
        + ", ".join(
            _size(value, kind == "price") + (f" at {tenor:g}y" if len(curve) > 1 else "")
            for tenor, value in sorted(curve.items())
        )
        for kind, curve in entry.shocks.items()
    ]
    named = [f"{name} {_size(value, in_percent=True)}" for name, value in entry.factors.items()]
    text = "; ".join(parts)
    return "; ".join(filter(None, [text[:1].upper() + text[1:], *named]))


def _size(value: float, in_percent: bool) -> str:
    text = f"{value * 100:+g}%" if in_percent else f"{value * 1e4:+g}bp"
    return text.replace("-", "−") if value else "unchanged"
