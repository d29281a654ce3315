"""The monthly monitoring of the margin model."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd

from ficcmodel.api.analyses.common import Judged, chosen, lines_by_division, notes_on, stacked, verdict_line
from ficcmodel.api.arguments import checked
from ficcmodel.api.loaded import Loaded
from ficcmodel.api.settings import Day, Divisions
from ficcmodel.base.errors import InputError
from ficcmodel.base.wording import day, listing, words


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MonitoringResult(Judged):
    """One month. Amounts are dollars, and shares are fractions. `plot()` draws 12-month coverage at each month's end.

    `verdicts` is `watch` with any red indicator. Otherwise it is `pass`, or `info` if coverage cannot be assessed.

    Attributes
    ----------
    indicators
        One row a division and indicator: its `value`, the thresholds `amber` and `red`, and its `status`, which is
        `green`, `amber`, `red`, or `not_assessed` with a `reason`. `trend` is `better`, `steady` or `worse` against
        the `previous` value. A `trigger` that is not green calls for review more often than monthly.
    history
        Each indicator's `value` and `status` at the last 12 months' ends.
    scope
        One row a division: the days tested in the month and in the 12 months, and the day that it is `compared_with`.
        `basis` says whether that day's figures were `recorded` in the previous pack, `recomputed` for its date, are
        those of the `month_before`, or whether there is `nothing` to compare with.
    members
        One row a member and month's end, with its `family`, its `portfolios`, its 12-month `coverage` and its
        deficiencies `in_month`.
    deficiencies
        Those whose liquidation ended in the month, largest first, each with its loss by source and a `cause` in words.
    assumptions
        The 12 months' backtest as tested, without the Backtesting Charge, and with larger losses. `headroom` is the
        share by which all losses could grow before coverage misses the target.
    floor
        MBSD's VaR Floor by month: the share of VaR Charges that it set, and what it `added` on the average day.
    floor_levels
        MBSD's VaR Charges over the 12 months as applied, with no floor, and at each `level` of the rule's range.
    parameter_changes
        The values in force that have changed. `kind` is `rule` where the rulebook dates the change.
    membership_changes
        The members that have `joined` or `left`.
    finding_changes
        The previous pack's outstanding findings, and checks of the backtest whose outcome has turned. `today` is
        `still_raised`, `no_longer_raised`, `newly_raised` or `not_retested`. Only a validation closes a finding.
    record
        What a pack keeps, as `monitoring.json`, for the next month's comparison.
    """

    title: ClassVar = "Monthly monitoring"
    formats: ClassVar = {
        **dict.fromkeys(("value", "previous", "amber", "red"), "general"),
        "coverage": "percent2",
    }
    in_view: ClassVar = ("indicators",)

    indicators: pd.DataFrame
    history: pd.DataFrame
    scope: pd.DataFrame
    members: pd.DataFrame
    deficiencies: pd.DataFrame
    assumptions: pd.DataFrame
    floor: pd.DataFrame
    floor_levels: pd.DataFrame
    parameter_changes: pd.DataFrame
    membership_changes: pd.DataFrame
    finding_changes: pd.DataFrame
    record: dict[str, Any]

    def _chart(self) -> Any:
        rows = self.history.query("indicator == 'coverage'")
        return lines_by_division(rows, {"value": "Coverage"}, "12-month coverage", "percent")


@checked
def monitoring(
    study: Loaded, *, previous: str | Path | None = None, division: Divisions = None, end: Day = None
) -> MonitoringResult:
    """Monitor the month that ends on the study's last day: indicators, members, deficiencies and what has changed.

    A deficiency belongs to the month in which its liquidation ends, so a month's figures use nothing later. The
    thresholds are the `monitoring.*` parameters. It needs the backtest only, and no other analysis.

    Parameters
    ----------
    previous
        The folder of an earlier pack, with any reports. By default the comparison is with the month before.
    division
        One or several of the study's divisions. By default, all.
    end
        The reporting day, if not the study's last.

    References
    ----------
    17 CFR 240.17Ad-22(e)(6)(vi); MBSD Rule 1, "VaR Floor Percentage Amount". The thresholds are assumed.

    Examples
    --------
    >>> study.monitoring().indicators.query("status != 'green'")
    """
    from ficcmodel.api.previous_pack import read_previous
    from ficcmodel.validation.findings import by_report
    from ficcmodel.validation.monitoring import analysis, changes, indicators
    from ficcmodel.validation.monitoring.members import active_members

    study = study.over(None, end)
    names, earlier = chosen(study, division), None if previous is None else read_previous(Path(previous))
    for name in names:
        last = pd.Timestamp(study.run(name).days[-1]).date()
        if earlier and earlier.as_of.get(name, last) > last:
            raise InputError(
                f"The previous pack is as of {earlier.as_of[name]}, which is later than this review's {last}."
            )
    old = earlier.record if earlier else changes.Record()
    found = {name: study.shared(analysis.monitoring, name) for name in names}
    tables: dict[str, dict[str, pd.DataFrame]] = {}
    records, outcomes = {}, dict[str, str]()
    for name, own in found.items():
        run = analysis.monitored_run(study, name)
        before, members = changes.baseline(run, earlier), active_members(run, len(run.days) - 1)
        now = (
            own.history[own.history["date"] == own.scope["as_of"]].set_index("indicator").drop(columns="date")
        )
        checks = by_report.judged(study, name, by_report.DEFICIENCIES)
        compared = {
            "basis": before.basis,
            "compared_with": pd.Timestamp(before.date),
            "members": len(members),
        }
        tables[name] = {
            "indicators": indicators.against(now, before.indicators, study.parameters.on(run.days[-1])),
            "scope": pd.DataFrame([own.scope | compared]),
            "parameter_changes": changes.parameter_changes(run, before),
            "membership_changes": changes.membership_changes(before.members, members),
            "finding_changes": changes.finding_changes(old, checks, name),
            **{key: getattr(own, key) for key in ("history", "members", "deficiencies", "assumptions")},
        }
        readings = now[["value", "status"]].astype(object).where(now.notna(), None).to_dict("index")
        records[name] = changes.DivisionRecord.model_validate({"indicators": readings, "members": members})
        outcomes |= {result.id: result.outcome for result in checks}
    mbsd = found.get("mbsd")
    verdicts = {name: _verdict(own["indicators"]["status"]) for name, own in tables.items()}
    return MonitoringResult(
        verdicts=verdicts,
        summary=tuple(
            verdict_line(name, verdicts[name], _text(own["indicators"], found[name].scope["as_of"]))
            for name, own in tables.items()
        ),
        notes=notes_on(study, names),
        floor=pd.DataFrame() if mbsd is None or mbsd.floor is None else mbsd.floor.reset_index(),
        floor_levels=pd.DataFrame() if mbsd is None or mbsd.floor_levels is None else mbsd.floor_levels,
        record=old.model_copy(update={"divisions": records, "checks": outcomes}).model_dump(mode="json"),
        **{key: stacked({name: own[key] for name, own in tables.items()}) for key in tables[names[0]]},
    )


def _verdict(status: "pd.Series[str]") -> str:
    if (status == "red").any():
        return "watch"
    return "info" if status["coverage"] == "not_assessed" else "pass"


def _text(table: pd.DataFrame, as_of: object) -> str:
    counts = table["status"].value_counts()
    parts = [
        f"{counts[key]} {words(key)}" for key in ("red", "amber", "green", "not_assessed") if key in counts
    ]
    return f"On {day(as_of)}, the indicators are {listing(parts)}."
