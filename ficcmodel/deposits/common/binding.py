"""What sets FICC's VaR Charge: the scenario behind the simulation, and how often a floor binds."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars, Flags, ratio
from ficcmodel.deposits.engine import amount
from ficcmodel.engine.run import Run
from ficcmodel.risk.rates.stages import historical_var

_MATERIAL_SHARE = 0.01
_FLOORS = {"VaR Floor Percentage Amount": "var_floor", "Minimum Margin Amount": "minimum_margin"}


def leading_scenario(run: Run) -> dict[str, Any] | None:
    """The scenario that sets the most portfolios' VaR on the last day; None if no portfolio has a VaR.

    `date` is its end, `count` its portfolios of the `portfolios` with a VaR, and `leaders` the number of scenarios
    that set as many. `scenarios` and `rank` are the size of the widest window and the rank of its VaR.
    """
    result = historical_var(run)
    dates, counts = np.unique(result.scenario_date[-1][result.amount[-1] > 0], return_counts=True)
    if not len(dates):
        return None
    widest = int(np.argmax(result.scenarios[-1]))
    return {
        "scenarios": int(result.scenarios[-1, widest]),
        "rank": int(result.rank[-1, widest]),
        "portfolios": int(counts.sum()),
        "leaders": int((counts == counts.max()).sum()),
        "count": int(counts.max()),
        "date": dates[counts.argmax()],
    }


@dataclass(frozen=True, eq=False)
class Binding:
    """Amounts are dollars summed over portfolios. Shares of days are of the portfolio-days with positions.

    table: a row a `calculation`: the `days` on which it sets the charge, their `share`, and the daily mean `added`.
    floor_share: the share of days set by either floor. added_share: Σ added / Σ VaR Charge.
    main_floor: the floor that binds most, if floors set the charge on more than half the days; otherwise blank.
    late_floors: each floor that arrived during the period, its first day, and its share of the days since.
    daily: the competing amounts by date, NaN where there is none. added: max(0, floor − volatility) by date.
    """

    table: pd.DataFrame
    floor_share: float
    added_share: float
    main_floor: str
    late_floors: list[tuple[str, np.datetime64, float]]
    daily: pd.DataFrame
    added: "pd.Series[float]"

    @property
    def calculations(self) -> list[str]:
        """The calculations that set the charge on some portfolio-day."""
        return list(self.table["calculation"][self.table["days"] > 0])

    @property
    def floors_are_material(self) -> bool:
        """Whether the floors add at least a hundredth of the VaR Charge."""
        return self.added_share >= _MATERIAL_SHARE


def binding(run: Run, volatility_calculation: Dollars, uses_proxy: Flags) -> Binding:
    """Which side of max(volatility calculation, VaR Floor) sets the charge (GSD and MBSD Rule 1, "VaR Charge").

    Both arguments are days × portfolios, warm-up included. A tie goes to the volatility calculation, and between
    the floors to the percentage amount.
    """
    days = slice(run.first, None)
    held, proxy = amount(run, "gross_market_value")[days] > 0, uses_proxy[days]
    volatility, floor = volatility_calculation[days], amount(run, "var_floor")[days]
    minimum, percentage = (
        amount(run, c)[days] for c in ("minimum_margin_amount", "var_floor_percentage_amount")
    )
    floored, by_minimum = floor > volatility, minimum > percentage
    cases = {
        "Historical simulation": ~floored & ~proxy,
        "Margin Proxy": ~floored & proxy,
        "VaR Floor Percentage Amount": floored & ~by_minimum,
        "Minimum Margin Amount": floored & by_minimum,
    }

    def share(case: Flags, since: int = 0) -> float:
        return float((case & held)[since:].sum() / max(held[since:].sum(), 1))

    added, late = np.where(floored, floor - volatility, 0.0), []
    rows = [(name, int((c & held).sum()), share(c), added[c].sum() / len(held)) for name, c in cases.items()]
    for name, switch in _FLOORS.items():
        on = run.daily(f"{run.division}.{switch}.in_force")[days, 0]
        if on[-1] and not on.all():
            since = int(np.flatnonzero(~on)[-1]) + 1
            late.append((name, run.days[run.first + since], share(cases[name], since)))
    parts = {
        "Volatility calculation": volatility,
        "Minimum Margin Amount": minimum,
        "Percentage Amount": percentage,
    }
    daily = pd.DataFrame(
        {name: part.sum(axis=1) for name, part in parts.items()}, pd.DatetimeIndex(run.days[days])
    )
    return Binding(
        pd.DataFrame(rows, columns=["calculation", "days", "share", "added"]),
        share(floored),
        float(ratio(np.asarray(added.sum()), amount(run, "var_charge")[days].sum())),
        max(_FLOORS, key=lambda name: share(cases[name])) if share(floored) > share(~floored) else "",
        late,
        daily.where(daily > 0).dropna(axis=1, how="all"),
        pd.Series(added.sum(axis=1), daily.index),
    )
