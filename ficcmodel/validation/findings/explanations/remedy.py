"""A remedy in words: what it would have done, what it would have cost, and the action asked for."""

from typing import Any

import pandas as pd

from ficcmodel.base.wording import counted, day, money, month, percent
from ficcmodel.validation.findings.episodes import Episode, Stretch
from ficcmodel.validation.findings.explanations.case import Case, sentences
from ficcmodel.validation.findings.remedies import RESTORED


def _more(row: "pd.Series[Any]", cost: str) -> str:
    way = "lower" if row[cost] < 0 else "higher"
    return f"{percent(abs(row[f'{cost}_share']))} {way} ({money(abs(row[cost]))})"


def costs_text(row: "pd.Series[Any]", stretch: Stretch) -> str:
    """The cost of a row of `remedy_table`: on the days of the stretch, at its peak, and on the last day."""
    last = _more(row, "last_cost") if row["last_cost"] else "no higher"
    return (
        f"Deposits would have been {_more(row, 'period_cost')} on the average day "
        f"{'of the episode' if isinstance(stretch, Episode) else stretch.during}, {_more(row, 'peak_cost')} at the "
        f"peak on {day(row['peak_day'])}, and {last} on the last day."
    )


def adopting(remedy: str, adopted: pd.Timestamp, case: Case) -> str:
    """The action for a remedy that the rules have. The day on which one began is not known exactly."""
    if adopted > case.run.days[-1]:
        return f"Adopt {remedy}, which later rules require from about {month(adopted)}."
    if case.run.parameters.rules_as_of is not None:
        return f"Adopt {remedy}, which the rules have required since about {month(adopted)}."
    return f"Keep {remedy}, which has applied since about {month(adopted)}."


def _benefit(row: "pd.Series[Any]", now: "pd.Series[Any]", stretch: Stretch) -> str:
    text = f"With {row['remedy']}, "
    if not isinstance(stretch, Episode):
        return f"{text}coverage {stretch.during} would have been {percent(row['coverage'], 2)}."
    if not row["deficiencies"]:
        return f"{text}the episode would have had no deficiency."
    return (
        f"{text}the episode would have had {counted(row['deficiencies'], 'deficiency', 'deficiencies')} and not "
        f"{now['deficiencies']:,}, and {percent(1 - row['total_deficiency'] / now['total_deficiency'], 0)} less loss "
        "beyond margin in total."
    )


def _remaining(row: "pd.Series[Any]", now: "pd.Series[Any]", stretch: Stretch) -> str:
    """Whether it is enough, and by which test."""
    if not isinstance(stretch, Episode):
        return (
            "That meets the target."
            if row["enough"]
            else "That still misses the target, so it is not enough alone."
        )
    if row["enough"]:
        return (
            f"That is enough. Coverage of the episode would have been {percent(row['coverage'], 2)}, longer-run "
            f"coverage meets the target, and the {money(row['peak_deficiency'])} left on the worst day is not material."
        ) * bool(row["deficiencies"])
    left = f"its worst day would still have left {money(row['peak_deficiency'])} beyond margin"
    if not row["restores"]:
        return f"It is not enough alone: coverage would still have missed the target, and {left}."
    kept = ""
    if not now["restores"] and pd.notna(row["trailing_coverage"]):
        kept = f"12-month coverage would have stayed at {percent(row['trailing_coverage'], 2)} or above, but "
    return f"It is not enough alone: {kept}{left}, which is material."


def _rivals(row: "pd.Series[Any]", table: pd.DataFrame) -> str:
    """What would have done as much for less, and why it is not advised."""
    texts = []
    if row["total_deficiency_evenly"] < row["total_deficiency"] and row["remedy"] != RESTORED:
        texts.append("A pro rata increase of the same cost would have left less uncovered.")
    cheaper = table[table["rejected"] & table["enough"] & (table["cost"] < row["cost"])].sort_values("cost")
    for name in cheaper["remedy"][:1]:
        texts.append(
            f"At a lower cost, {name} would also have been enough, but the parameter review does not support it."
        )
    fewer = table[table["rejected"] & (table["deficiencies"] < row["deficiencies"])].sort_values(
        "deficiencies"
    )
    for name in fewer["remedy"][: int(cheaper.empty)]:
        texts.append(
            f"There would have been fewer deficiencies with {name}, but the parameter review does not support it."
        )
    return sentences(*texts)


def remedy_text(case: Case, stretch: Stretch, table: pd.DataFrame) -> tuple[str, str]:
    """What the remedy advised in a `remedy_table` would have done and cost; and the actions, the main one first."""
    now, found = table.iloc[0], table[table["advised"]]
    if found.empty:
        tried = "No remedy tried beats a pro rata increase of the same cost"
        if (table["rejected"] & (table["total_deficiency"] < now["total_deficiency"])).any():
            tried += " and has the support of the parameter review"
        return f"{tried}.", (
            f"Hold resources for a deficiency of {money(now['largest_deficiency'])}, the largest {stretch.during}."
        )
    row = found.iloc[0]
    if row["remedy"] == RESTORED:
        action = "Restore the specified parameters."
    elif pd.notna(row["adopted"]):
        action = adopting(row["remedy"], row["adopted"], case)
    else:
        action = f"Test {row['remedy']} on other periods, and adopt it if the gain holds."
    cycle = ""
    if row["remedy"] != RESTORED and row["procyclical"]:
        cycle = "It is procyclical: it calls for most margin when markets are under strain."
        if row["last_cost_share"] >= case.evidence.value("findings.sharp_remedy_rise"):
            action += f" Phase it in, as it would raise deposits by {money(row['last_cost'])} at once."
    if not row["enough"] and row["largest_deficiency"]:
        action += (
            f" Hold resources for the largest deficiency that remains, {money(row['largest_deficiency'])}."
        )
    return sentences(
        _benefit(row, now, stretch),
        _remaining(row, now, stretch),
        costs_text(row, stretch),
        cycle,
        _rivals(row, table),
    ), action
