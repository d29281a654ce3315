"""The backtest and the stress test without and with the dislocations of the MBS ETFs."""

from dataclasses import asdict

import pandas as pd

from ficcmodel.reporting.authoring.report import Report
from ficcmodel.validation.dislocation import BacktestAsQuoted, cover_both_ways

_CASES = {"screened": "Dislocations taken out", "quoted": "As quoted"}
DEFINITION = """
MBS ETFs stand in for TBA prices. An ETF counts as dislocated when its price moves in a day by over
{{ p("mortgage.dislocation.threshold") }} more than Treasury yields and the other mortgage prices explain, until the gap
is back within {{ p("mortgage.dislocation.closed") }}. The results leave those gaps out, unless they are said to be as
quoted.
"""


def backtest(report: Report, division: str, found: BacktestAsQuoted | None, defined: bool = False) -> None:
    """Coverage both ways, and the dislocations. The `DEFINITION` comes first, unless the report has `defined` it."""
    if found is None:
        return
    name = f"{division}_dislocation"
    report.text(
        ("" if defined else DEFINITION)
        + """With the prices of the MBS ETFs as quoted, coverage would be {{ quoted.coverage | percent2 }}, with
{{ quoted.deficiencies | counted("deficiency", "deficiencies") }}{% if quoted.deficiencies %}, the largest of
{{ quoted.largest_deficiency | money }}{% endif %}. The widest dislocation was {{ widest.fund }}'s, of
{{ widest.gap | signed_percent1 }} from {{ widest["first"] }}.
""",
        **vars(found),
        widest=found.episodes.iloc[0].to_dict(),
    )
    cases = {title: getattr(found, case) for case, title in _CASES.items()}
    rows = [
        {"case": title, "coverage": summary.coverage, **asdict(summary)} for title, summary in cases.items()
    ]
    report.data(
        name,
        f"{division.upper()}: the backtest without and with the ETFs' dislocations",
        pd.DataFrame(rows),
        {
            "case": "ETF prices",
            "deficiencies": ("Deficiencies", "count"),
            "coverage": ("Coverage", "percent2"),
            "largest_deficiency": ("Largest deficiency", "money"),
            "mean_margin": ("Mean deposits", "money"),
        },
    )
    report.data(
        f"{name}_days",
        f"{division.upper()}: dislocations of the MBS ETFs",
        found.episodes,
        {
            "fund": "ETF",
            "first": ("From", "date"),
            "last": ("To", "date"),
            "gap": ("Widest gap", "signed_percent1"),
        },
    )


def cover(report: Report, division: str, daily: pd.DataFrame) -> None:
    """Cover 1 both ways."""
    if (table := cover_both_ways(daily)).empty:
        return
    name = f"{division}_dislocation_cover"
    report.text(
        DEFINITION
        + """With them in the scenarios and in margin, the peak Cover 1 deficiency would be {{ quoted | money }} and
not {{ screened | money }} ([Table](#{{ name }})).
""",
        quoted=table["peak"]["quoted"],
        screened=table["peak"]["screened"],
        name=name,
    )
    report.table(
        name,
        f"{division.upper()}: Cover 1 without and with the funds' dislocations",
        table.rename(index=_CASES).rename_axis("case").reset_index(),
        {
            "case": "Funds' prices",
            "peak": ("Peak deficiency", "money"),
            "peak_ratio": ("Peak ratio", "percent"),
            "exhausted": ("Days exhausted", "count"),
            "scenario": "Scenario of the peak ratio",
        },
    )
