"""The exhibits of the intraday monitoring report. Each adds to the report."""

from typing import Any

import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from ficcmodel.deposits.nscc.intraday import Replay, snapshot_days
from ficcmodel.reporting.authoring import charts
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.authoring.tables import Columns
from ficcmodel.reporting.common import formats
from ficcmodel.validation.alternatives import varies
from ficcmodel.validation.intraday_review import (
    IntradayReview,
    at_thresholds,
    recurrence,
    reductions,
    shortfall_counts,
)

_CHARGES = {"mark_to_market": "Mark-to-market", "volatility": "Volatility"}
_ACCOUNTS = {"cns": "CNS", "sft": "SFT"}
_DECISIONS = {"": "", "reduce": "Reduced", "not_collect": "Not collected", "waive": "Waived"}
_GROUNDS = {
    "not_persistent": "Breach not persistent",
    "offsetting_trades": "Later trades offset it",
    "erroneous_trades": "Erroneous trades",
    "erroneous_data": "Erroneous data",
    "other_inaccurate": "Exposure otherwise misstated",
    "exigent_protection": "Exigent: protects NSCC and the public",
    "exigent_otherwise_addressed": "Exigent: risk addressed otherwise",
    "volatile_market": "Volatile market",
    "volume_event": "Event that raises volumes",
    "member_protection": "Protection against one member",
}
_WORDS = {"charge": _CHARGES, "account": _ACCOUNTS, "decision": _DECISIONS, "ground": _GROUNDS}
_WHOSE: Columns = {
    "date": ("Date", "date"),
    "portfolio": "Portfolio",
    "account": "Account",
    "charge": "Charge",
}
_AMOUNTS: Columns = {"calculated": ("Calculated", "dollars"), "collected": ("Collected", "dollars")}
_MONEY: Columns = {"calculated": ("Calculated", "money"), "collected": ("Collected", "money")}
_LINES = 4
_ROWS = 6
_MOST_ROWS_EXPORTED = 20_000


def _worded(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(**{name: table[name].map(words) for name, words in _WORDS.items() if name in table})


def _some_days(review: IntradayReview, code: str) -> str:
    """The days with a kind of note, in words; empty if there are none."""
    count, days = review.days_noted(code), len(review.replays)
    return "" if not count else "every day replayed" if count == days else f"{count:,} of the {days:,} days"


def overview(report: Report, review: IntradayReview) -> None:
    """The executive summary and the days replayed; or why there are none. An example has no key figures."""
    inputs = report.study.inputs
    if not review.replays:
        report.summary(
            """
            {% if others %}The data has intraday snapshots of NSCC positions or prices for
            {{ others | counted("day") }}, but none {{ period }}.{% else %}No intraday snapshots of NSCC positions or
            prices were supplied.{% endif %} This report therefore only describes the rules, and says nothing about
            intraday exposure or calls.
            """,
            others=len(snapshot_days(inputs)),
        )
        return
    facts = review.totals()
    report.summary(
        """
        {% if example %}
        **This report holds only an example.** The members, their trades during the day and the decisions on their
        calls are invented{% if interpolated %}, and the intraday prices are interpolated between real
        closes{% endif %}. It shows how the rules work, and is no evidence on NSCC's monitoring or on the model.
        It has snapshots only for the last day of each quarter and for any short squeeze, so it misses other volatile
        days.
        {% endif %}

        NSCC may call for margin during the day if a member's positions lose value or become riskier. The replica
        applies those rules to {{ days | counted("day") }} with snapshots of positions and prices.
        {% if charges %}It finds {{ charges | counted("charge") }}, for {{ calculated | money }} in all. After any
        decisions to reduce or waive a charge, {{ collected | money if collected else "nothing" }} is
        collected.{% else %}No charge arises.{% endif %}
        {% if early %}On {{ early }}, the Intraday Volatility Charge was not yet in force.{% endif %}
        {% if unpriced %}On {{ unpriced }}, some securities held had no intraday price, so any loss on them is not
        seen.{% endif %}
        """,
        example=inputs.synthetic_positions,
        interpolated=any(note.code == "demo_intraday_prices" for note in inputs.notes),
        early=_some_days(review, "charge_not_in_force"),
        unpriced=_some_days(review, "no_intraday_price"),
        **facts,
    )
    counts: Columns = {name: (name.capitalize(), "count") for name in ("snapshots", "charges", "calls")}
    report.data(
        "days", "The days replayed", review.days()[::-1], {"date": ("Date", "date"), **counts, **_AMOUNTS}
    )
    if not inputs.synthetic_positions:
        over = f"over {formats.counted(facts['days'], 'day')}"
        report.key_figure("nscc", f"Intraday charges calculated {over}", facts["calculated"], "money")
        report.key_figure(
            "nscc", f"Intraday charges collected {over}", facts["collected"], "money", headline=True
        )


def through_the_day(report: Report, review: IntradayReview) -> None:
    """Exposure against the thresholds on the day with the largest charges, or with none on the last day."""
    last, busiest = review.replays[-1], review.busiest
    _observations(report, last, "last")
    if busiest is not last and len(busiest.charges):
        _observations(report, busiest, "busiest")
    replay = busiest if len(busiest.charges) else last
    rows = replay.monitoring.dropna(subset="ratio")
    if rows.empty:
        return
    titles = {"mark_to_market": "Loss since the close"}
    if not any(note.code == "charge_not_in_force" for note in replay.notes):
        titles["volatility"] = "Rise in volatility charge"
    report.heading("Exposure through the day", 3)
    report.text(
        """
        [Figure](#exposure) follows the accounts with the largest charges, and then those nearest to a threshold. Each
        line is an account's exposure as a share of its start-of-day volatility charge.
        """
    )
    axes = charts.panels(len(titles), height=(2.0, 3.8)["volatility" in titles], sharex=True)
    for ax, (charge, title) in zip(axes, titles.items(), strict=True):
        _panel(ax, rows[rows["charge"] == charge], title)
    _clock(axes[-1])
    day, count = formats.day(replay.day), formats.counted(len(replay.charges), "charge")
    caption = f"On {day}, the day with the largest amounts, breaches of the thresholds led to {count}"
    report.figure("exposure", caption if len(replay.charges) else f"No charge arose on {day}", axes)


def _observations(report: Report, replay: Replay, name: str) -> None:
    columns: Columns = {
        **_WHOSE,
        "time": "Time",
        "exposure": ("Exposure", "cents"),
        "base": ("Start-of-day volatility charge", "cents"),
        "threshold": ("Threshold", "percent"),
        "offset": ("Differential offset", "cents"),
        "calculated": ("Calculated", "cents"),
        "decision": "Decision",
        "call": ("Call", "cents"),
        "collected": ("Collected so far", "cents"),
    }
    if len(rows := replay.monitoring) <= _MOST_ROWS_EXPORTED:
        report.data(
            f"{name}_day_monitoring",
            f"Every observation of {formats.day(replay.day)}",
            _worded(rows),
            columns,
        )


def _clock(ax: Axes) -> None:  # layout
    charts.axis(ax, "x", "Time of day")
    first, last = ax.get_xlim()
    ax.xaxis.set_major_formatter(ticker.FuncFormatter(lambda m, _: f"{int(m) // 60:02d}:{int(m) % 60:02d}"))
    ax.xaxis.set_major_locator(ticker.MultipleLocator(60 * (1 + (last - first) // 720)))


def _panel(ax: Axes, rows: pd.DataFrame, title: str) -> None:  # layout
    charts.axis(ax, "y", title, "percent")
    if rows.empty:
        return
    minute = rows["time"].str[:2].astype(int) * 60 + rows["time"].str[3:5].astype(int)
    rows = rows.assign(
        minute=minute, label=rows["portfolio"] + rows["account"].map({"cns": "", "sft": " (SFT)"})
    )
    ranks = rows.assign(past=rows["ratio"] - rows["threshold"]).groupby("label")[["calculated", "past"]].max()
    nearest = ranks.nlargest(_LINES, ["calculated", "past"]).index
    market = rows.groupby("minute")["threshold"].max()
    for label in nearest:
        own = rows[rows["label"] == label].set_index("minute")
        (line,) = ax.plot(own.index, own["ratio"], label=label, marker="." if len(own) == 1 else None)
        if (own["threshold"] < market).any():
            look: dict[str, Any] = {"color": line.get_color(), "linewidth": 0.7, "linestyle": (0, (1, 3))}
            ax.step(own.index, own["threshold"], where="post", label=f"Threshold of {label}", **look)
    ax.step(
        market.index, market, where="post", color=charts.RED, linestyle="-", linewidth=0.9, label="Threshold"
    )
    called = rows[rows["label"].isin(nearest) & (rows["call"] > 0)]
    if len(called):
        ax.plot(
            called["minute"],
            called["ratio"],
            "o",
            color="black",
            fillstyle="none",
            linestyle="none",
            label="Call",
        )
    decided = rows[rows["label"].isin(nearest) & (rows["due"] < rows["calculated"])]
    if len(decided):
        ax.plot(
            decided["minute"],
            decided["ratio"],
            "x",
            color="black",
            linestyle="none",
            label="Call reduced or withheld",
        )
    charts.legend(ax)


def calls(report: Report, review: IntradayReview) -> None:
    """The largest charges, as calculated and as collected. The workbook has every charge and call."""
    charges = _worded(review.table("charges")).sort_values("calculated", ascending=False, kind="stable")
    columns: Columns = {**_WHOSE, "first_breach": "First breach"}
    report.data("charges", "Intraday charges, largest first", charges, {**columns, **_AMOUNTS})
    if len(charges):
        note = "The amount calculated is the highest that the charge reached in the day."
        report.table(
            "largest", "The largest intraday charges", charges, {**columns, **_MONEY}, top=_ROWS, note=note
        )
    columns = {**_WHOSE, "time": "Time", "calculated": ("Calculated", "cents"), "call": ("Call", "cents")}
    report.data("calls", "Every call", _worded(review.table("calls")), columns)


def discretion(report: Report, review: IntradayReview) -> None:
    """Decisions, waivers and reduced thresholds, grouped by ground. Only real records get a verdict."""
    log = _worded(review.table("decisions")).sort_values(["forgone", "date"], ascending=False, kind="stable")
    lowered = _worded(review.table("thresholds").drop_duplicates()[::-1])
    lowered["portfolio"] = lowered["portfolio"].replace("", "All members")
    _logs(report, log, lowered)
    if report.study.inputs.synthetic_positions and not log["forgone"].any():
        report.text(
            """
            {% if lowered %}The example reduces the thresholds by invented decisions, which the workbook
            lists.{% endif %} No decision in it leaves a charge uncollected.
            """,
            lowered=len(lowered),
        )
        return
    report.heading("Decisions and reduced thresholds", 3)
    report.text(
        """
        {% if decided or lowered %}The replica accepts an entry only if it names an approver, a reason and a ground
        that the rule allows. It cannot tell whether the facts bore that ground out. The workbook lists each
        entry.{% endif %}
        {% if not decided %}No decision to reduce, withhold or waive a charge is on record.{% endif %}
        {% if not lowered %}No threshold was reduced.{% endif %}
        {% if early %}On {{ early }}, entries rely on SR-NSCC-2025-005 but predate its implementation, so the rule of
        the day may not have allowed them. They are applied as recorded.{% endif %}
        """,
        decided=len(log),
        lowered=len(lowered),
        early=_some_days(review, "discretion_not_in_force"),
    )
    if len(log):
        columns: Columns = {"portfolio": "Portfolio", "decision": "Decision", "ground": "Ground"}
        columns = {**columns, "days": ("Days", "count"), "forgone": ("Forgone", "money")}
        note = "An amount is forgone if no later call that day brought it in."
        report.table(
            "recurrence", "Decisions by portfolio and ground", recurrence(log), columns, top=_ROWS, note=note
        )
    if len(lowered):
        columns = {"portfolio": "Portfolio", "charge": "Charge", "threshold": ("Reduced to", "percent0")}
        columns = {**columns, "ground": "Ground", "entries": ("Entries", "count"), "last": ("Latest", "date")}
        report.table(
            "reduced", "Reduced thresholds by portfolio and ground", reductions(lowered), columns, top=_ROWS
        )
    if not report.study.inputs.synthetic_positions:
        status, effective, forgone = review.forgone()
        text = "No decision left a calculated charge uncollected."
        if effective:
            text = (
                f"{formats.counted(effective, 'decision')} left {formats.money(forgone)} of calculated charges "
                "uncollected. The rule requires such decisions to be reviewed regularly."
            )
        report.verdict("nscc", status, text, show=False)


def _logs(report: Report, log: pd.DataFrame, lowered: pd.DataFrame) -> None:
    """For the workbook: every decision and reduction, with its ground, reason and approver."""
    whose: Columns = {"date": ("Date", "date"), "portfolio": "Portfolio", "charge": "Charge"}
    why: Columns = {"why": "Ground and reason", "approver": "Approver"}
    log = log.assign(
        when=log["time"].replace("", "open") + " to " + log["end_time"].replace("", "close"),
        why=log["ground"] + ". " + log["reason"],
    )
    columns: Columns = {**whose, "decision": "Decision", **_AMOUNTS, "forgone": ("Forgone", "dollars")}
    report.data("decisions", "Decisions, largest amount forgone first", log, columns)
    report.data("decision_grounds", "Their grounds and approvers", log, {**whose, "when": "Applies", **why})
    until = lowered["end_date"].map(lambda day: "close" if pd.isna(day) else formats.show(day, "date"))
    lowered = lowered.assign(
        when=lowered["time"].replace("", "open") + " to " + until.astype(str),
        why=lowered["ground"] + ". " + lowered["reason"],
    )
    columns = {**whose, "when": "Applies", "threshold": ("Reduced to", "percent"), **why}
    report.data("reductions", "Reductions of thresholds, latest first", lowered, columns)


def other_thresholds(report: Report, review: IntradayReview) -> None:
    """What other thresholds would have collected and covered."""
    table = at_thresholds(review.other_thresholds(), report.study.parameters.on(report.as_of))
    alone = review.without_calls()
    in_force = review.days_noted("charge_not_in_force") < len(review.replays)
    both: Columns = {
        "mark_to_market_at": ("Mark-to-market threshold", "percent0"),
        "volatility_at": ("Volatility threshold", "percent0"),
    }
    collected: Columns = {
        **both,
        "calls": ("Calls", "count"),
        "mark_to_market": ("Mark-to-market collected", "dollars"),
        "mark_to_market_share": ("Share of losses", "percent"),
        "volatility": ("Volatility collected", "dollars"),
        "volatility_share": ("Share of rises", "percent"),
    }
    covered: Columns = {
        "short": ("Shortfalls", "count"),
        "covered": ("Covered", "percent2"),
        "shortfall": ("Total shortfall", "dollars"),
    }
    report.data(
        "other_thresholds",
        "What other thresholds would have collected",
        table,
        _applying(collected, in_force),
    )
    if not alone.empty:
        report.data(
            "cover",
            "What other thresholds would have covered",
            table,
            _applying({**both, **covered}, in_force),
        )
    facts = shortfall_counts(alone)
    report.heading("Other thresholds", 3)
    report.text(
        """
        {% if called %}[Table](#thresholds) replays every day with the thresholds scaled. It ignores reductions and
        decisions, and leaves out exposure that was put down to erroneous trades or data, so its row for the rule's
        own thresholds can differ from the results above.{% else %}None of the other thresholds tried would have led to
        a call.{% endif %}

        {% if known %}
        Suppose that a member defaults after its last snapshot, and is closed out
        {{ p("backtest.horizon_days") }} after that day's close. Of the {{ known | counted("portfolio-day") }} whose
        outcome is known, the start-of-day deposit alone falls short on {% if short %}{{ short }}, by
        {{ total | money }} in all{% if called %}. The table shows the shortfalls that remain after the intraday
        calls{% if flat %}. No threshold tried changes their number{% endif %}{% endif %}{% else %}none{% endif %}.
        Days with snapshots need not be typical, so this is not a backtest.
        {% else %}
        No replayed day's margin period of risk has ended in the data, so coverage cannot be measured.
        {% endif %}
        """,
        called=table["calls"].any(),
        flat=facts["known"] and not varies(table, "short"),
        **facts,
    )
    if table["calls"].any():
        shown = {**both, "calls": collected["calls"], "mark_to_market": ("Mark-to-market collected", "money")}
        shown["volatility"] = ("Volatility collected", "money")
        if facts["short"]:
            shown |= {"short": covered["short"], "shortfall": ("Total shortfall", "money")}
        report.table(
            "thresholds", "What other thresholds would have collected", table, _applying(shown, in_force)
        )


def _applying(columns: Columns, in_force: bool) -> Columns:
    """Without the volatility charge's columns if it was never in force."""
    return {name: title for name, title in columns.items() if in_force or not name.startswith("volatility")}
