"""The monitoring indicators: what each measures, and its status against the `monitoring.*` thresholds."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars, Floats, ratio
from ficcmodel.base.errors import InputError
from ficcmodel.deposits.engine import amount
from ficcmodel.engine.run import Run, stage
from ficcmodel.inputs.tables.core import DIVISIONS
from ficcmodel.parameters import Rulebook
from ficcmodel.validation.backtest import deficiencies, deposit_tested, liquidation_pnl, observed, shortfall
from ficcmodel.validation.backtest.review import market_volatility
from ficcmodel.validation.monitoring.floor import floor_figures
from ficcmodel.validation.monitoring.members import active_members, member_coverage
from ficcmodel.validation.monitoring.windows import Window
from ficcmodel.validation.statistics.sample import too_short

GREEN, AMBER, RED, NOT_ASSESSED = "green", "amber", "red", "not_assessed"
Reading = float | str
"""A value, or the reason that there is none."""

TARGET = "backtest.coverage_target"
RISE_DAYS = 5
_YEAR_DAYS = 250
_NO_MONTH_BEFORE = "there is no earlier month with positions"
_ONE_MEMBER = "it needs two members or more"


def _coverage(run: Run, rows: slice, margin: Dollars) -> float:
    seen = observed(run)[rows]
    return float(1 - np.count_nonzero(shortfall(margin[rows], liquidation_pnl(run)[rows])[seen]) / seen.sum())


def _yearly(run: Run, window: Window, margin: Dollars) -> Reading:
    if too_short(int(observed(run)[window.year].any(axis=1).sum()), run.rules(window.day)[TARGET]):
        return "too few days have been tested"
    return _coverage(run, window.year, margin)


def coverage(run: Run, window: Window) -> Reading:
    """The share of the 12 months' observations that the deposit covered."""
    return _yearly(run, window, deposit_tested(run))


def var_coverage(run: Run, window: Window) -> Reading:
    """The same for the VaR Charge alone, which shows the model before any add-on repairs it."""
    return _yearly(run, window, amount(run, "var_charge"))


def month_coverage(run: Run, window: Window) -> Reading:
    """The share of the month's observations that the deposit covered."""
    if too_short(int(observed(run)[window.month].sum()), run.rules(window.day)[TARGET]):
        return "the month has too few observations"
    return _coverage(run, window.month, deposit_tested(run))


def members_below(run: Run, window: Window) -> Reading:
    """The share of members whose 12-month coverage is below the target, among those with enough days."""
    judged = member_coverage(run, window).dropna(subset="coverage")
    return (
        float(judged["below_target"].mean()) if len(judged) > 1 else f"{_ONE_MEMBER} with enough days tested"
    )


def worst_day(run: Run, window: Window) -> Reading:
    """The month's largest ratio of one day's deficiencies to that day's deposits tested."""
    seen = observed(run)[window.month]
    if not seen.any():
        return "no liquidation ended in the month"
    short, held = (
        deficiencies(run)[window.month].sum(axis=1),
        deposit_tested(run)[window.month].sum(1, where=seen),
    )
    return float(np.where(held > 0, ratio(short, held), short > 0).max())


def backtesting_charge(run: Run, window: Window) -> Reading:
    """The Backtesting Charge as a share of deposits on the reporting day."""
    if not run.rules(window.day)[f"{run.division}.backtesting_charge.in_force"]:
        return "the charge is not in force"
    table = member_coverage(run, window)
    if not (table["observations"].any() and table["deposit"].sum() > 0):
        return "no day has been tested"
    return float(table["backtesting_charge"].sum() / table["deposit"].sum())


def margin_rise(run: Run, window: Window) -> Reading:
    """The largest rise over `RISE_DAYS`, ending in the month, in the VaR Charge per dollar of gross market value.

    Each day's rise is the median portfolio's, so that one member's trading is not taken for a move of the model.
    """
    ends = np.arange(max(window.days.start, RISE_DAYS), window.days.stop)
    charge, gross = amount(run, "var_charge"), amount(run, "gross_market_value")
    before, after = (pd.DataFrame(ratio(charge[days], gross[days])) for days in (ends - RISE_DAYS, ends))
    rises = (after / before).where((before > 0) & (after > 0)).median(axis=1).dropna()
    return max(float(rises.max() - 1), 0.0) if len(rises) else "there are too few days with margin"


def floor_share(run: Run, window: Window) -> Reading:
    """The share of the month's VaR Charges that the VaR Floor set."""
    if not run.rules(window.day)["mbsd.var_floor.in_force"]:
        return "the floor is not in force"
    share = floor_figures(run, window.days)["set_by_floor"]
    return "no position was held in the month" if np.isnan(share) else share


@stage
def _volatility(run: Run, days: int, kind: str | None) -> Floats:
    return market_volatility(run, days, kind)


def volatility(run: Run, window: Window) -> Reading:
    """The market's trailing volatility over its median in `monitoring.volatility.reference_years`.

    At MBSD it is the higher of that ratio for interest rates and for the mortgage basis.
    """
    rules, stop, ratios = run.rules(window.day), run.offset + window.day + 1, []
    for kind in (None, "mortgage_basis") if run.division == "mbsd" else (None,):
        past = _volatility(run, rules["backtest.regime.window_days"], kind)[:stop]
        past = past[-round(rules["monitoring.volatility.reference_years"] * _YEAR_DAYS) :]
        if np.count_nonzero(past > 0) >= _YEAR_DAYS and not np.isnan(past[-1]):
            ratios.append(float(past[-1] / np.median(past[past > 0])))
    return max(ratios) if ratios else "the market history is shorter than a year"


def _month_before(run: Run, window: Window) -> int | None:
    day = window.days.start - 1
    return day if day >= 0 and amount(run, "gross_market_value")[day].any() else None


def size(run: Run, window: Window) -> Reading:
    """The relative change in gross market value since the end of the month before."""
    if (before := _month_before(run, window)) is None:
        return _NO_MONTH_BEFORE
    gross = amount(run, "gross_market_value")
    return float(gross[window.day].sum() / gross[before].sum() - 1)


def concentration(run: Run, window: Window) -> Reading:
    """The change in the largest member's share of gross market value since the end of the month before."""
    if (before := _month_before(run, window)) is None:
        return _NO_MONTH_BEFORE
    if min(len(active_members(run, day)) for day in (before, window.day)) < 2:
        return _ONE_MEMBER
    gross = pd.DataFrame(amount(run, "gross_market_value")[[before, window.day]].T)
    held = gross.groupby(run.book.portfolios["member"].to_numpy()).sum()
    was, now = held.max() / held.sum()
    return float(now - was)


@dataclass(frozen=True)
class Indicator:
    """`worse` is the side on which it breaches a threshold. A `trigger` calls for more than monthly review."""

    title: str
    unit: str
    measure: Callable[[Run, Window], Reading]
    worse: Literal["below", "above", "either way"] = "above"
    trigger: bool = False
    divisions: tuple[str, ...] = DIVISIONS

    @property
    def key(self) -> str:
        """Its name in tables, in its thresholds' names and in earlier packs: never change or reuse one."""
        return self.measure.__name__

    def _gravity(self, value: float) -> float:
        return round({"below": -value, "above": value, "either way": abs(value)}[self.worse], 12)

    def thresholds(self, rules: Rulebook) -> tuple[float, float]:
        """Amber and red. Coverage is red below the rule's own target, and is never amber only below that."""
        amber = rules[f"monitoring.{self.key}.amber"]
        if self.measure is coverage:
            return max(amber, rules[TARGET]), rules[TARGET]
        red = rules[f"monitoring.{self.key}.red"]
        if self._gravity(amber) > self._gravity(red):
            raise InputError(
                f"monitoring.{self.key}.amber is {amber:g}, which is beyond its red threshold of {red:g}."
            )
        return amber, red

    def status(self, value: float, rules: Rulebook) -> str:
        """Red or amber beyond that threshold; a value exactly on one has not passed it."""
        if np.isnan(value):
            return NOT_ASSESSED
        passed = sum(self._gravity(value) > self._gravity(limit) for limit in self.thresholds(rules))
        return (GREEN, AMBER, RED)[passed]

    def trend(self, before: float, value: float, rules: Rulebook) -> str:
        """`worse` or `better`, or `steady` if it passes no threshold and is within `monitoring.steady_share` of the
        gap from amber to red."""
        if np.isnan(before) or np.isnan(value):
            return ""
        amber, red = self.thresholds(rules)
        change = self._gravity(value) - self._gravity(before)
        is_small = abs(change) <= rules["monitoring.steady_share"] * abs(red - amber)
        if is_small and self.status(before, rules) == self.status(value, rules):
            return "steady"
        return "worse" if change > 0 else "better"


INDICATORS = {
    indicator.key: indicator
    for indicator in (
        Indicator("12-month coverage", "percent2", coverage, "below"),
        Indicator("12-month coverage of the VaR Charge alone", "percent2", var_coverage, "below"),
        Indicator("Coverage in the month", "percent2", month_coverage, "below"),
        Indicator("Share of members below the target", "percent0", members_below),
        Indicator("Worst day's deficiencies as a share of margin tested", "percent1", worst_day),
        Indicator("Backtesting Charge as a share of deposits", "percent1", backtesting_charge),
        Indicator("Largest five-day rise in the margin rate", "percent1", margin_rise),
        Indicator("Share of VaR Charges set by the floor", "percent0", floor_share, divisions=("mbsd",)),
        Indicator("Ratio of market volatility to its usual level", "multiple", volatility, trigger=True),
        Indicator("Change in the size of positions", "percent1", size, "either way", trigger=True),
        Indicator(
            "Change in the largest member's share", "points", concentration, "either way", trigger=True
        ),
    )
}


def readings(run: Run, window: Window) -> pd.DataFrame:
    """The division's indicators on one reporting day: `value`, `status`, and the `reason` if not assessed."""
    rows, rules = [], run.rules(window.day)
    for key, indicator in INDICATORS.items():
        if run.division in indicator.divisions:
            found = indicator.measure(run, window)
            value, reason = (np.nan, found) if isinstance(found, str) else (found, "")
            rows.append((key, value, indicator.status(value, rules), reason))
    return pd.DataFrame(rows, columns=["indicator", "value", "status", "reason"]).set_index("indicator")


def against(now: pd.DataFrame, before: pd.DataFrame, rules: Rulebook) -> pd.DataFrame:
    """Two tables of `readings` as one, with each indicator's title, thresholds and trend."""
    before, rows = before.reindex(now.index, columns=["value", "status"]), []
    for key, value, earlier in zip(now.index, now["value"], before["value"].astype(float), strict=True):
        own = INDICATORS[key]
        trend = own.trend(earlier, value, rules)
        rows.append((own.title, own.unit, own.worse, own.trigger, *own.thresholds(rules), earlier, trend))
    columns = ["title", "unit", "worse", "trigger", "amber", "red", "previous", "trend"]
    table = now.join(pd.DataFrame(rows, now.index, columns))
    table["previous_status"] = before["status"].astype(object).fillna(NOT_ASSESSED)
    first = ["title", "value", "status", "previous", "previous_status", "trend", "amber", "red"]
    return table[list(dict.fromkeys([*first, *table.columns]))]
