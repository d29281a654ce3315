"""What has changed since an earlier pack, or else since the month before, and the record that a pack keeps for it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

import pandas as pd
from pydantic import BaseModel, ConfigDict

from ficcmodel.base.arrays import as_date
from ficcmodel.engine.run import Run
from ficcmodel.inputs.tables.core import DIVISIONS
from ficcmodel.parameters import Parameters, units
from ficcmodel.validation.findings.check import CLEAR, RAISED, CheckResult
from ficcmodel.validation.monitoring.indicators import readings
from ficcmodel.validation.monitoring.members import active_members
from ficcmodel.validation.monitoring.windows import Window, window_on

FORMAT_VERSION = 1
RECORDED, RECOMPUTED, MONTH_BEFORE, NOTHING = "recorded", "recomputed", "month_before", "nothing"


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True)


class Reading(_Frozen):
    """One indicator as a pack gave it."""

    value: float | None
    status: str


class DivisionRecord(_Frozen):
    """One division's indicators, by name, and the members that held positions."""

    indicators: dict[str, Reading]
    members: list[str]


class OpenFinding(_Frozen):
    """A finding that the last validation left outstanding. Only a later validation closes it."""

    id: str
    division: str
    title: str
    severity: str


class Record(_Frozen):
    """The content of `monitoring.json`. `checks` has the outcome of each check of the backtest, by id.

    `findings` is None until a pack in the chain has had a validation report, which was as of `validated`.
    """

    format_version: int = FORMAT_VERSION
    divisions: dict[str, DivisionRecord] = {}
    checks: dict[str, str] = {}
    findings: list[OpenFinding] | None = None
    validated: date | None = None


@dataclass(frozen=True)
class Previous:
    """An earlier pack: each division's as-of date, its parameters, and what it recorded."""

    as_of: Mapping[str, date]
    parameters: Parameters
    record: Record


@dataclass(frozen=True, eq=False)
class Baseline:
    """What one division is compared with. `basis` says where its `indicators` and `members` come from:

    `recorded` in the previous pack; `recomputed` for that pack's date from today's data; those of the `month_before`;
    or `nothing`, if the date is before the period.
    """

    basis: str
    date: date
    parameters: Parameters
    indicators: pd.DataFrame
    members: list[str] | None


def baseline(run: Run, previous: Previous | None) -> Baseline:
    """The previous pack if it covers the run's division, and otherwise the end of the month before."""
    if previous is not None and run.division in previous.as_of:
        basis, day, parameters = RECOMPUTED, previous.as_of[run.division], previous.parameters
        if own := previous.record.divisions.get(run.division):
            table = pd.DataFrame.from_dict(own.model_dump()["indicators"], orient="index")
            return Baseline(RECORDED, day, parameters, table, own.members)
    else:
        earlier = run.calendar[run.calendar < run.days[-1].astype("datetime64[M]")]
        basis, day, parameters = (
            MONTH_BEFORE,
            as_date(earlier[-1] if len(earlier) else run.days[0]),
            run.parameters,
        )
    window = window_on(run, day)
    if window is None or (basis == MONTH_BEFORE and window == Window.on(run, len(run.days) - 1)):
        return Baseline(NOTHING, day, parameters, pd.DataFrame(), None)
    return Baseline(basis, day, parameters, readings(run, window), active_members(run, window.day))


def parameter_changes(run: Run, before: Baseline) -> pd.DataFrame:
    """The values in force that differ, among the division's own parameters and those that divisions share.

    `kind` is `rule` where the division's rulebook dates the change, and `parameter` for any other.
    A parameter that only one side has is no change of a value, and is left out.
    """
    now, then, rows = run.parameters, before.parameters, []
    others = tuple(f"{name}." for name in DIVISIONS if name != run.division)
    for name in now:
        if name in then and not name.startswith(others):
            old, new = then.value(name, before.date), now.dated(name, run.days[-1])
            if old != new.value:
                is_dated = now[name].on(then.rules_as_of or before.date).value == old
                kind = "rule" if is_dated and name.startswith(f"{run.division}.") else "parameter"
                shown = units.show(old, then[name].unit), units.show(new.value, now[name].unit)
                rows.append((kind, name, now[name].description, *shown, new.status))
    return pd.DataFrame(rows, columns=["kind", "parameter", "description", "before", "now", "status"])


def membership_changes(before: list[str] | None, now: list[str]) -> pd.DataFrame:
    """The members that have `joined` or `left`, in the sense of holding positions."""
    was = set(now if before is None else before)
    rows = [(name, "left" if name in was else "joined") for name in sorted(was.symmetric_difference(now))]
    return pd.DataFrame(rows, columns=["member", "change"])


def finding_changes(record: Record, results: Iterable[CheckResult], division: str) -> pd.DataFrame:
    """The outstanding findings against today's checks of the backtest, then the checks whose outcome has turned.

    `today` is `still_raised`, `no_longer_raised`, `not_retested` or `newly_raised`. A check that was raised before
    and is no finding of its own is listed only once it is clear.
    """
    today, rows = {result.id: result for result in results}, []
    listed = [finding for finding in record.findings or () if finding.division == division]
    for finding in listed:
        outcome = today[finding.id].outcome if finding.id in today else ""
        state = (
            "still_raised"
            if outcome in RAISED
            else "no_longer_raised"
            if outcome == CLEAR
            else "not_retested"
        )
        evidence = today[finding.id].evidence if finding.id in today else ""
        rows.append((finding.id, finding.title, finding.severity, True, state, evidence))
    for name, result in today.items():
        if name in record.checks and name not in (finding.id for finding in listed):
            was = record.checks[name]
            if result.outcome in RAISED and was not in RAISED:
                rows.append((name, result.title, result.outcome, False, "newly_raised", result.evidence))
            elif result.outcome == CLEAR and was in RAISED:
                rows.append((name, result.title, was, False, "no_longer_raised", result.evidence))
    return pd.DataFrame(rows, columns=["id", "title", "severity", "is_finding", "today", "evidence"])
