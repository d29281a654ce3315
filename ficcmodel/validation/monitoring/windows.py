"""The days that a month's figures rest on."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import DateLike, as_day
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest import observed

MONTHS = 12


@dataclass(frozen=True)
class Window:
    """Rows of a run's days, as they stood on one reporting `day`. No liquidation that ends later counts.

    days: the calendar month, up to the reporting day.
    month: the days whose liquidation ended in that month, so that each deficiency is reported in exactly one.
    year: the 12 months to the last day tested, which `is_full_year` if the backtest spans them.
    """

    day: int
    days: slice
    month: slice
    year: slice
    is_full_year: bool

    @classmethod
    def on(cls, run: Run, day: int) -> "Window":
        """The window of one row of `run.days`."""
        horizon = run.rules(day)["backtest.horizon_days"]
        first = int(np.searchsorted(run.days, run.days[day].astype("datetime64[M]")))
        stop = max(day - horizon + 1, 0)
        opens = as_day(pd.Timestamp(run.days[max(stop - 1, 0)]) - pd.DateOffset(months=MONTHS))
        start = min(int(np.searchsorted(run.days, opens, "right")), stop)
        is_full = start > 0 and bool(observed(run)[: start + 1].any())
        return cls(
            day, slice(first, day + 1), slice(max(first - horizon, 0), stop), slice(start, stop), is_full
        )


def month_ends(run: Run) -> list[Window]:
    """The last day of each of the latest months of the period, oldest first. The last is the run's own last day."""
    months = run.days.astype("datetime64[M]")
    ends = np.append(np.flatnonzero(months[1:] != months[:-1]), len(months) - 1)
    return [Window.on(run, int(day)) for day in ends[ends >= run.first][-MONTHS:]]


def window_on(run: Run, date: DateLike) -> Window | None:
    """The window of the last day up to `date`; None if that is before the period."""
    day = int(np.searchsorted(run.days, as_day(date), "right")) - 1
    return Window.on(run, day) if day >= run.first else None
