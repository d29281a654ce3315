"""The exhibits of the first release's parameter review notebook."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from ficcmodel.parameters import units
from ficcmodel.reporting.authoring import charts
from ficcmodel.reporting.authoring.notice import basis
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.exhibits.parameter_review import verdict_text
from ficcmodel.validation.parameter_review import proposal
from ficcmodel.validation.parameter_review.backtested import Trial
from ficcmodel.validation.parameter_review.recommendation import Recommendation
from ficcmodel.validation.parameter_review.review import Review, parameter_review

_FLOOR = "mbsd.var_floor.percentage"
_MEMBER_COLUMNS = 6
_LOSS = "Losses are at closing prices, with no cost of liquidation. Deposits leave out Backtesting Charges."
_ORDER = ("change", "unresolved", "mended_elsewhere", "keep")
_PARTS = {"choose": "In sample", "check": "Out of sample"}
_LEVEL_COLUMNS: dict[str, Any] = {
    "shown": "Level",
    "margin_change": ("Change in deposits", "signed_percent2"),
} | {
    f"{part}_{column}": (f"{days}, {title}", style)
    for part, days in _PARTS.items()
    for column, title, style in (
        ("coverage", "coverage", "percent2"),
        ("deficiencies", "deficiencies", "count"),
        ("below_target", "portfolios below target", "count"),
    )
}


def results(report: Report) -> dict[str, Review]:
    """Each division's review, computed once for the pack."""
    return {division: report.study.shared(parameter_review, division) for division in report.divisions}


def _shown(report: Report, name: str, value: Any) -> str | None:
    return None if value is None else units.show(value, report.study.parameters[name].unit)


def _recommendations(report: Report, review: Review, found: Iterable[Recommendation]) -> pd.DataFrame:
    rows = [
        (
            r.title,
            _shown(report, r.name, r.current),
            r.decision,
            _shown(report, r.name, r.proposed),
            r.reason,
            r.check,
            report.study.parameters.dated(r.name, review.rulebook).status,
        )
        for r in found
    ]
    return pd.DataFrame(
        rows, columns=["title", "current", "decision", "proposed", "reason", "check", "status"]
    )


def _levels(report: Report, trial: Trial) -> pd.DataFrame:
    assert trial.levels is not None
    found, table = trial.recommendation, trial.levels
    marks = table["is_current"].map({True: " (current)", False: ""})
    shown = [
        f"{_shown(report, found.name, level)}{mark}"
        for level, mark in zip(table["level"], marks, strict=True)
    ]
    return table.assign(title=found.title, shown=shown)


def recommendations(report: Report, review: Review) -> None:
    """The verdict, each recommendation with its grounds, and what was not assessed."""
    division, name = review.division, review.division.upper()
    report.verdict(division, review.status, verdict_text(review))
    report.key_figure(division, "Parameters assessed", len(review.assessed), "count")
    report.key_figure(
        division, "Parameter changes proposed", len(review.changes), "count", headline=bool(review.assessed)
    )
    if review.assessed:
        report.text(
            """
            We replayed the rules of {{ review.rulebook | day }}. The in-sample days run from {{ choose[0] | day }}
            to {{ choose[-1] | day }}, and the out-of-sample days from {{ check[0] | day }} to {{ check[-1] | day }}.
            [Table](#{{ review.division }}_recommendations) gives each decision with its grounds.
            """,
            review=review,
            choose=review.split.choose,
            check=review.split.check,
        )
        columns: dict[str, Any] = {
            "title": "Parameter",
            "current": "Current",
            "status": ("Its status", "label"),
            "decision": ("Decision", "label"),
        }
        columns |= {"proposed": "Proposed", "reason": _PARTS["choose"], "check": _PARTS["check"]}
        report.table(
            f"{division}_recommendations",
            f"{name}: recommendations",
            _recommendations(report, review, sorted(review.assessed, key=lambda r: _ORDER.index(r.decision))),
            columns,
            note=_LOSS,
        )
    elif not len(review.split.check):
        report.text(
            """
            The positions leave too few days to backtest. To test one book over past years, leave out its `date`
            column.
            """
        )
    left = _recommendations(
        report, review, (r for r in review.recommendations if r.decision == "not_assessed")
    )
    if len(left):
        grouped = left.groupby("reason", sort=False, as_index=False)["title"].agg("; ".join)
        columns = {"reason": "Why", "title": "Parameters"}
        report.table(
            f"{division}_not_assessed", f"{name}: parameters not assessed", pd.DataFrame(grouped), columns
        )


def floor_review(report: Report, review: Review) -> None:
    """The MBSD floor percentage across its range: backtest results, and each member's margin."""
    trial = review.trials.get(_FLOOR)
    if trial is None or trial.levels is None or trial.members is None:
        return
    table = _levels(report, trial)
    report.heading("The VaR Floor percentage", 3)
    report.text(
        """
        MBSD Rule 1 requires a yearly review of the percentage at different levels in its range, for its effect
        on backtesting and on members' margin. From the lowest level to the highest, deficiencies go from
        {{ total[0] }} to {{ total[-1] }}, and deposits from {{ change[0] | signed_percent2 }} to
        {{ change[-1] | signed_percent2 }} against the current level ([Figure](#floor) and
        [Table](#floor_levels)).
        [Table](#floor_members) gives each member's deposit.
        """,
        total=review.deficiencies_by_level(_FLOOR),
        change=table["margin_change"].tolist(),
    )
    left, right = charts.panels(1, 2)
    by_level = table.set_index("level")
    counts = {f"{part}_deficiencies": days for part, days in _PARTS.items()}
    charts.lines(
        by_level[list(counts)].rename(columns=counts),
        "Deficiencies",
        "count",
        "Floor",
        "bp",
        markers=True,
        ax=left,
    )
    charts.lines(
        by_level["margin_change"], "Change in deposits", "percent", "Floor", "bp", markers=True, ax=right
    )
    top = max(1.0, left.get_ylim()[1] * 1.1)  # layout
    left.set_ylim(-0.04 * top, top)  # layout
    report.figure("floor", "MBSD: deficiencies and deposits by floor percentage", [left, right])
    report.table(
        "floor_levels", "MBSD: backtest results by floor percentage", table, _LEVEL_COLUMNS, note=_LOSS
    )
    members = trial.members.rename(columns=lambda level: _shown(report, _FLOOR, float(level))).reset_index()
    levels = list(members.columns[1:])
    step = max(1, (len(levels) - 1) // (_MEMBER_COLUMNS - 1))  # layout
    kept = {*levels[::step], levels[-1], _shown(report, _FLOOR, trial.recommendation.current)}
    note = "The mean Required Fund Deposit over the period, before Backtesting Charges. The workbook has every level."
    columns: dict[str, Any] = {"member": "Member"} | {
        level: (f"At {level}", "dollars") for level in levels if level in kept
    }
    report.table(
        "floor_members", "MBSD: each member's deposit by floor percentage", members, columns, note=note
    )
    columns = {"member": "Member"} | {level: (f"At {level}", "dollars") for level in levels}
    report.data("floor_members_all", "MBSD: each member's deposit at every level", members, columns)


def levels_tried(report: Report, review: Review) -> None:
    """The backtest at each level of every other parameter that was assessed."""
    tried = [
        _levels(report, trial)
        for name, trial in review.trials.items()
        if name != _FLOOR and trial.recommendation.decision != "not_assessed"
    ]
    if tried:
        report.heading("Levels tried", 3)
        table, columns = pd.concat(tried), {"title": "Parameter"} | _LEVEL_COLUMNS
        note = f"Coverage here is of all the division's portfolios. {_LOSS}"
        caption = f"{review.division.upper()}: backtest results by level"
        report.table(f"{review.division}_levels", caption, table, columns, top=100, keys=2, note=note)


def criteria_data(report: Report, review: Review) -> None:
    """For the workbook: the excess at every level, from which each recommendation can be re-performed."""
    tried = [_levels(report, trial) for trial in review.trials.values() if trial.levels is not None]
    if not tried:
        return
    columns: dict[str, Any] = {"title": "Parameter", "shown": "Level"}
    for part, days in _PARTS.items():
        columns |= {
            f"{part}_below_target": (f"{days}, portfolios below target", "count"),
            f"{part}_excess": (f"{days} excess", "count"),
            f"{part}_flat_excess": (f"{days} excess after an even rise", "count"),
            f"{part}_deficiencies": (f"{days} deficiencies", "count"),
            f"{part}_flat_deficiencies": (f"{days} deficiencies after an even rise", "count"),
            f"{part}_unevenness": (f"{days} unevenness", "percent"),
            f"{part}_margin": (f"{days} mean deposits", "dollars"),
        }
    caption = f"{review.division.upper()}: the criteria at each level"
    report.data(f"{review.division}_criteria", caption, pd.concat(tried), columns)


def propose(report: Report, reviews: Mapping[str, Review]) -> None:
    """Attach the overlay and the draft notice, and say what they hold."""
    parameters, found, made_on = report.study.parameters, list(reviews.values()), basis(report.study)
    issued, effective = proposal.notice_dates(
        report.as_of, parameters.value("review.notice_days", report.as_of)
    )
    report.text(
        """
        {% if count %}The attached overlay makes {{ count | counted("change") }} from {{ effective | day }}. The
        attached draft Important Notice is dated {{ issued | day }}, which leaves {{ days }} Business Days. The change
        impact report gives the effect on each member, unless it was asked to compare something else.
        {% elif not assessed %}Nothing could be assessed, so nothing is proposed.
        {% else %}No change is proposed; the attached overlay and draft notice say so.
        {% endif %}The review never edits the shipped parameters.
        """,
        count=len([change for review in found for change in review.changes]),
        assessed=any(review.assessed for review in found),
        issued=issued,
        effective=effective,
        days=parameters.value("review.notice_days", report.as_of),
    )
    report.attach(
        "proposal.yaml",
        proposal.overlay_text(found, effective, made_on),
        "The proposed changes, as an overlay",
    )
    notice = proposal.notice_text(found, parameters, issued, effective, made_on)
    report.attach("important_notice.md", notice, "A draft Important Notice")
