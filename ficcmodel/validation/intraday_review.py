"""NSCC's intraday monitoring over a period: the charges, the discretion used, and other thresholds."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.notes import Note
from ficcmodel.deposits.nscc.intraday import Replay, replay_period, snapshot_days
from ficcmodel.inputs.tables.nscc import INTRADAY_CHARGES
from ficcmodel.parameters import Rulebook
from ficcmodel.validation.study import Study


@dataclass(frozen=True)
class IntradayReview:
    """The replays of the days with snapshots, oldest first."""

    replays: list[Replay]

    def table(self, name: str) -> pd.DataFrame:
        """One of the tables of `Replay`, for all days."""
        frames: list[pd.DataFrame] = [getattr(replay, name) for replay in self.replays]
        return pd.concat(frames, ignore_index=True)

    @property
    def notes(self) -> tuple[Note, ...]:
        """The notes of all days, each once."""
        return tuple(dict.fromkeys(note for replay in self.replays for note in replay.notes))

    def days_noted(self, code: str) -> int:
        """How many of the days carry a note of this kind."""
        return sum(any(note.code == code for note in replay.notes) for replay in self.replays)

    def days(self) -> pd.DataFrame:
        """One row a day: snapshots, charges, calls, and the amounts calculated and collected."""
        rows = []
        for replay in self.replays:
            charges = replay.charges
            counts = (replay.monitoring["time"].nunique(), len(charges), len(replay.calls))
            rows.append((replay.day, *counts, charges["calculated"].sum(), charges["collected"].sum()))
        return pd.DataFrame(
            rows, columns=["date", "snapshots", "charges", "calls", "calculated", "collected"]
        )

    def totals(self) -> dict[str, Any]:
        """The numbers of `days`, `charges` and `calls`, and the dollars `calculated` and `collected`."""
        days = self.days()
        counts = {"days": len(days), **{name: int(days[name].sum()) for name in ("charges", "calls")}}
        return counts | {name: days[name].sum() for name in ("calculated", "collected")}

    @property
    def busiest(self) -> Replay:
        """The first day with the largest sum of calculated charges."""
        return self.replays[int(self.days()["calculated"].to_numpy().argmax())]

    def forgone(self) -> tuple[str, int, float]:
        """`watch` if a decision left a charge uncollected, otherwise `info`; how many did; and the dollars."""
        amounts = self.table("decisions")["forgone"]
        return "watch" if (amounts > 0).any() else "info", int((amounts > 0).sum()), float(amounts.sum())

    def other_thresholds(self) -> pd.DataFrame:
        """One row a multiple of the rule's thresholds.

        `<charge>_share` is the part of the peak exposures that the charge would have collected. `known`
        counts the portfolio-days whose close-out loss is known, and `short` those with a shortfall;
        `covered` is 1 − short / known.
        """
        trials = self.table("trials")
        trials = trials.assign(known=trials["shortfall"].notna(), short=trials["shortfall"] > 0)
        sums = trials.drop(columns=["date", "portfolio"]).groupby("multiple").sum(min_count=1)
        for charge in INTRADAY_CHARGES:
            sums[f"{charge}_share"] = sums[charge] / sums[f"{charge}_exposure"].replace(0, np.nan)
        return sums.assign(covered=1 - sums["short"] / sums["known"]).reset_index()

    def without_calls(self) -> pd.Series:
        """The shortfall of the start-of-day deposit alone, for each portfolio-day on which it is known."""
        trials = self.table("trials").drop_duplicates(["date", "portfolio"])
        return (trials["close_out_loss"] - trials["deposit"]).dropna().clip(lower=0).round(2)


def at_thresholds(table: pd.DataFrame, rules: Rulebook) -> pd.DataFrame:
    """`other_thresholds` with `<charge>_at`: each row's multiple × the rule's threshold, as a fraction."""
    return table.assign(
        **{f"{c}_at": table["multiple"] * rules[f"nscc.intraday.{c}.threshold"] for c in INTRADAY_CHARGES}
    )


def shortfall_counts(shortfalls: pd.Series) -> dict[str, float]:
    """Of `without_calls`: the portfolio-days `known`, those that fall `short`, and the `total` in dollars."""
    return {"known": len(shortfalls), "short": int((shortfalls > 0).sum()), "total": shortfalls.sum()}


def recurrence(decisions: pd.DataFrame) -> pd.DataFrame:
    """By `portfolio`, `decision` and `ground`: the number of `days`, and the dollars `forgone`, most first."""
    groups = decisions.groupby(["portfolio", "decision", "ground"], as_index=False)
    table = groups.agg(days=("date", "nunique"), forgone=("forgone", "sum"))
    return table.sort_values("forgone", ascending=False, kind="stable")


def reductions(thresholds: pd.DataFrame) -> pd.DataFrame:
    """Reduced thresholds by `portfolio`, `charge`, `threshold` and `ground`: how many `entries`, `first` to `last`."""
    groups = thresholds.drop_duplicates().groupby(
        ["portfolio", "charge", "threshold", "ground"], as_index=False
    )
    table = groups.agg(entries=("date", "size"), first=("date", "min"), last=("date", "max"))
    return table.sort_values("entries", ascending=False, kind="stable")


def intraday_review(study: Study) -> IntradayReview:
    """Replay the period's snapshots. With no as-of date given, those of the next day count too."""
    if not len(snapshot_days(study.inputs)):
        return IntradayReview([])
    return IntradayReview(replay_period(study.run("nscc"), and_next_day=study.end is None))
