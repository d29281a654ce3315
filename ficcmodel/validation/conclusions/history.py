"""Each day's backtest and stress result, and beside them what a remedy would have made of the backtest."""

import numpy as np
import pandas as pd

from ficcmodel.validation.backtest.breakdowns import trailing_coverage
from ficcmodel.validation.findings.remedies import Trial
from ficcmodel.validation.findings.validate import Validation

_REMEDIED = ["remedy", "remedied_coverage", "remedied_deficiency", "remedied_margin"]


def _remedy(found: Validation, division: str, findings: list[str]) -> Trial | None:
    diagnosis = found.diagnoses[division]
    tables = (diagnosis.remedies[name][1] for name in findings if name in diagnosis.remedies)
    title = next((title for table in tables for title in table["remedy"][table["advised"]]), None)
    return next((trial for trial in diagnosis.trials if trial.title == title), None)


def history(found: Validation, division: str, findings: list[str]) -> pd.DataFrame:
    """By date: the backtest's `daily`; the remedy advised for the first of `findings` that has one; and the
    largest `stress_ratio` of one family's stress deficiency to the others' deposits."""
    own = found.evidence[division]
    table = own.backtest.daily.reindex(columns=[*own.backtest.daily, *_REMEDIED])
    if trial := _remedy(found, division, findings):
        table = table.assign(
            remedy=trial.title,
            remedied_coverage=trailing_coverage(trial.deposit),
            remedied_deficiency=trial.deposit["deficiency"],
            remedied_margin=trial.deposit["margin"],
        )
    if own.stress is None or own.stress.status == "info":
        return table.assign(stress_ratio=np.nan)
    ratio = own.stress.daily.set_index("date")["highest_ratio"].rename("stress_ratio")
    return table.join(ratio, how="outer").rename_axis("date")
