"""Parameters in the order of how much the conclusions depend on them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

REVERSALS = ("moderate", "extreme", "")
_COLUMNS = "status base reverses influence margin_low margin_high coverage_low coverage_high portfolios_below rejects"


def ranked(effects: pd.DataFrame, base: Mapping[str, Any], target: float) -> pd.DataFrame:
    """One row a parameter, most influential first.

    reverses: the smallest change that takes coverage across the target, either way: `moderate`, `extreme`
    (an alternative counts as one) or blank. It sorts first.
    rejects: likewise the smallest that takes it below the target by more than chance explains, where it was not.
    influence: the largest change in margin, as a share of the margin, or in deficiencies, as a share of those
    that the target allows. At least one is allowed, so that a short backtest does not divide by nearly zero.
    """
    allowed = max(base["observations"] * (1 - target), 1)
    rows = {}
    for name, shocks in effects.dropna(subset="margin_change").groupby("parameter"):
        more = (shocks["deficiencies"] - base["deficiencies"]).abs().max()
        rows[name] = (
            *shocks[["status", "base"]].iloc[0],
            _smallest(shocks[shocks["misses"] != base["misses"]]),
            max(shocks["margin_change"].abs().max(), more / allowed),
            min(shocks["margin_change"].min(), 0.0),
            max(shocks["margin_change"].max(), 0.0),
            np.fmin(shocks["coverage"].min(), base["coverage"]),
            np.fmax(shocks["coverage"].max(), base["coverage"]),
            max(shocks["portfolios_below"].max(), base["portfolios_below"]),
            _smallest(shocks[shocks["rejected"] & (not base["rejected"])]),
        )
    table = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="parameter"), _COLUMNS.split())
    return table.iloc[np.lexsort((-table["influence"], table["reverses"].map(REVERSALS.index)))]


def _smallest(shocks: pd.DataFrame) -> str:
    return "moderate" if (shocks["size"] == "moderate").any() else "extreme" if len(shocks) else ""
