"""Cover 1 and Cover 2, as the validation report repeats them."""

from collections.abc import Mapping

import pandas as pd

from ficcmodel.reporting.authoring.report import Report
from ficcmodel.validation.stress.program import StressProgram
from ficcmodel.validation.stress.summaries import cover_summary
from ficcmodel.validation.stress.wording import verdict_text as verdict_text


def peak_ratios(report: Report, division: str, program: StressProgram) -> None:
    """The peak Cover 1 ratio as a key figure, and any other family's that is higher."""
    report.key_figure(division, "Peak Cover 1 ratio", program.peak["ratio_1"], "percent", headline=True)
    if program.beyond_cover_one:
        highest = program.tightest["highest_ratio"]
        report.key_figure(division, "Peak ratio of any family", highest, "percent", headline=True)


def cover_table(report: Report, results: Mapping[str, StressProgram]) -> None:
    """Cover 1 and Cover 2 in the manner of CPMI-IOSCO disclosure 4.4."""
    parts = {division: cover_summary(program.daily) for division, program in results.items()}
    columns = {
        "division": ("Division", "division"),
        "defaults": ("Families in default", "count"),
        "latest": ("Latest deficiency", "money"),
        "latest_ratio": ("Latest ratio", "percent"),
        "mean": ("Mean deficiency", "money"),
        "peak": ("Peak deficiency", "money"),
        "peak_ratio": ("Peak ratio", "percent"),
        "days_above": ("Days above 100%", "count"),
    }
    table = pd.concat(parts, names=["division"]).reset_index("division")
    note = "A ratio is the largest deficiency over the deposits of the families that do not default."
    report.table("cover", "Cover 1 and Cover 2 against the Clearing Fund", table, columns, note=note)
