"""The stress testing report's verdicts, and Cover 1 and Cover 2."""

from typing import Any

import pandas as pd

from ficcmodel.reporting.authoring import charts
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.authoring.session import as_list
from ficcmodel.reporting.exhibits import dislocation
from ficcmodel.reporting.exhibits.stress.results import peak_ratios
from ficcmodel.validation.stress.program import StressProgram, stress_program
from ficcmodel.validation.stress.summaries import day_counts
from ficcmodel.validation.stress.wording import verdict_text

METHODS = {"primary": "Primary", "most_recent_data": "Most recent data", "backup": "Back-up"}


def programs(report: Report, scenarios: Any) -> dict[str, StressProgram]:
    """Each division's results, computed once for the pack."""
    files = tuple(str(path) for path in as_list(scenarios))
    return {division: report.study.shared(stress_program, division, files) for division in report.divisions}


def conclusion(report: Report, division: str, program: StressProgram) -> None:
    """The verdict, key figures and findings."""
    report.verdict(division, program.status, verdict_text(program))
    peak_ratios(report, division, program)
    report.key_figure(division, "Latest Cover 1 deficiency", program.latest["cover_1"], "money")
    report.key_figure(division, "Latest Clearing Fund", program.latest["fund"], "money")
    dislocation.cover(report, division, program.daily)


def _cover_chart(report: Report, division: str, daily: pd.DataFrame) -> None:  # layout
    families = int(daily["families"].max())
    axes = charts.panels(1 + (families > 1), height=2.3 * (1 + (families > 1)), sharex=True)
    amounts = {"cover_1": "Cover 1 deficiency", "fund": "Deposits"}
    if families > 1:
        amounts = {
            "cover_1": "Cover 1 deficiency",
            "cover_2": "Cover 2 deficiency",
            "resources_1": "Fund without the Cover 1 family",
        }
        ratios = {f"ratio_{n}": f"Cover {n}" for n in (1, 2) if families > n}
        charts.lines(
            daily[list(ratios)].rename(columns=ratios), "Share of remaining fund", "percent", ax=axes[1]
        )
        charts.reference(axes[1], 1.0, "Fund exhausted")
    charts.lines(daily[list(amounts)].rename(columns=amounts), "Amount", ax=axes[0])
    for ax in axes:
        ax.set_ylim(bottom=0)
    for ax in axes[:-1]:
        ax.set_xlabel("")
    shown = "Cover 1 and Cover 2" if families > 1 else "the stress deficiency and deposits"
    report.figure(f"{division}_cover", f"{division.upper()}: {shown} through time", axes)


def cover_through_time(report: Report, division: str, program: StressProgram) -> None:
    """Daily deficiencies beside the fund, and their ratios."""
    report.heading("Cover through time", 3)
    report.text(
        """
        On {{ last.date | day }} the deposits came to {{ last.fund | money }}.
        {% if last.cover_1 %}The largest family deficiency was {{ last.cover_1 | money }}
        ({{ last.families_1 }}; {{ last.scenario_1 }}){% if last.families > 1 %}, against
        {{ last.resources_1 | money }} deposited by other families{% endif %}. {% else %}No scenario left a
        portfolio deficient. {% endif %}{% if days > 1 %}[Figure](#{{ division }}_cover) follows the test through
        the period. {% else %}The period has only that day. {% endif %}{% if backup %}The back-up calculation was in
        use on {{ backup | counted("day") }}. It is cruder and runs no hypothetical scenario, so a fall on such a
        day need not be a fall in risk.{% endif %}
        """,
        days=len(program.daily),
        backup=day_counts(program.daily)["backup"],
        last=program.latest.to_dict(),
        division=division,
    )
    if len(program.daily) > 1:
        _cover_chart(report, division, program.daily.set_index("date"))
    columns: dict[str, Any] = {"date": ("Date", "date"), "fund": ("Clearing Fund", "cents")}
    for n in (1, 2):
        columns |= {
            f"cover_{n}": (f"Cover {n} deficiency", "cents"),
            f"resources_{n}": (f"Cover {n} remaining fund", "cents"),
            f"ratio_{n}": (f"Cover {n} ratio", "percent"),
            f"families_{n}": f"Cover {n} families",
            f"scenario_{n}": f"Cover {n} scenario",
        }
    columns |= {
        "exhausted": ("Exhausted by one family", "yes_no"),
        "method": ("Method", METHODS.__getitem__),
        "exhausted_historical": ("Exhausted in a historical scenario", "yes_no"),
        "highest_ratio": ("Highest ratio of any family", "percent"),
        "highest_family": "Family with the highest ratio",
        "highest_scenario": "Its scenario",
    }
    report.data(f"{division}_daily", f"{division.upper()}: daily cover", program.daily, columns)
