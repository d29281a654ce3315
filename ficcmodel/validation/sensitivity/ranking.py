"""Parameters in the order of how much the conclusions depend on them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

REVERSALS = ("moderate", "extreme", "")


def ranked(effects: pd.DataFrame, base: Mapping[str, Any], target: float) -> pd.DataFrame:
    """One row a parameter, most influential first.

    reverses: the smallest change that takes coverage across the target, either way: `moderate`, `extreme`
    (an alternative counts as one) or blank. It sorts first.
    uncharged_low, uncharged_high: the range of the change in margin without the Backtesting Charge. The larger in
    size sorts next, and then `influence`.
    rejects: likewise the smallest that takes it below the target by more than chance explains, where it was not.
    influence: the largest change in margin, as a share of the margin, or in deficiencies, as a share of those
    that the target allows. At least one is allowed, so that a short backtest does not divide by nearly zero.
    """
    allowed = max(base["observations"] * (1 - target), 1)
    run = effects.dropna(subset="margin_change")
    name, moderate = run["parameter"], run["size"] == "moderate"
    each, more = run.groupby(name), (run["deficiencies"] - base["deficiencies"]).abs() / allowed

    def smallest(flags: "pd.Series[bool]") -> Any:
        return np.select(
            [(flags & moderate).groupby(name).any(), flags.groupby(name).any()], REVERSALS[:2], ""
        )

    table = (
        each[["status", "base"]]
        .first()
        .assign(
            reverses=smallest(run["misses"] != base["misses"]),
            influence=np.fmax(run["margin_change"].abs(), more).groupby(name).max(),
            margin_low=each["margin_change"].min().clip(upper=0),
            margin_high=each["margin_change"].max().clip(lower=0),
            coverage_low=np.fmin(each["coverage"].min(), base["coverage"]),
            coverage_high=np.fmax(each["coverage"].max(), base["coverage"]),
            portfolios_below=each["portfolios_below"].max().clip(lower=base["portfolios_below"]),
            rejects=smallest(run["rejected"] & (not base["rejected"])),
            uncharged_low=each["uncharged_change"].min().clip(upper=0),
            uncharged_high=each["uncharged_change"].max().clip(lower=0),
            uncharged_coverage_low=each["uncharged_coverage"].min(),
        )
    )
    reach = table[["uncharged_low", "uncharged_high"]].abs().max(axis=1).fillna(0)
    return table.iloc[np.lexsort((-table["influence"], -reach, table["reverses"].map(REVERSALS.index)))]
