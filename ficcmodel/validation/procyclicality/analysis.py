"""How sharply margin on a fixed portfolio rises with the market, and what the standard remedies would do.

The measures are those of Murphy, Vasios and Vause (Bank of England, 2014). The remedies are the three of
EMIR RTS 153/2013, Article 28, which does not bind these clearing agencies.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Floats, as_day, ratio
from ficcmodel.base.errors import InputError
from ficcmodel.deposits.engine import amount, division_named
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest import liquidation_pnl
from ficcmodel.validation.challengers import Challengers, value_at_risk
from ficcmodel.validation.procyclicality.portfolio import fixed_run
from ficcmodel.validation.statistics.sample import Criteria
from ficcmodel.validation.study import Study

RISE_DAYS = (1, 5, 30)
TOOLS = {
    "model": "VaR Charge",
    "buffer": "Buffer",
    "stress_weight": "Stress weight",
    "floor": "Long-run floor",
}
MINIMUM = "minimum_margin"


@dataclass(frozen=True, eq=False)
class Procyclicality:
    """Margin, volatility and P&L are shares of the fixed portfolio's market value.

    daily: by date, margin under each of `TOOLS`, `volatility` (over the horizon) and `pnl`.
    measures: a row for each of `TOOLS`: mean_margin, cost (its rise over the model's), peak_to_trough,
    rise_1, rise_5, rise_30 (the largest relative rises over so many days), deficiencies and coverage.
    responses: a row for each of `RISE_DAYS`: the start and end of the largest rise in volatility, with
    volatility_change and margin_change.
    floor_years: the history that the long-run floor had on the first day, which may be short of that asked.
    unavailable: why there are no results, if there are none.
    with_minimum: by date, margin with the Minimum Margin Amount; None unless the division has that rule out of force.
    """

    portfolio: str
    daily: pd.DataFrame
    measures: pd.DataFrame
    responses: pd.DataFrame
    floor_years: float = np.nan
    unavailable: str = ""
    with_minimum: "pd.Series[float] | None" = None

    @property
    def minimum_measures(self) -> pd.DataFrame:
        """The row of `measures` for `with_minimum`, if there is one."""
        if self.with_minimum is None:
            return self.measures.iloc[:0]
        return measures(self.daily.assign(**{MINIMUM: self.with_minimum}), (MINIMUM,))

    @property
    def best_tool(self) -> str:
        """The tool that most softens the largest rise over the longest span; empty if none does."""
        rises = self.measures[f"rise_{RISE_DAYS[-1]}"]
        return str(rises.idxmin()) if rises.min() < rises["model"] - 1e-4 else ""


def largest_rise(margin: Floats, days: int) -> float:
    """The largest relative rise over at most `days` days; NaN if the series is too short or touches zero."""
    if len(margin) <= days or margin.min() <= 0:
        return np.nan
    return max(0.0, *(float((margin[lag:] / margin[:-lag]).max() - 1) for lag in range(1, days + 1)))


def buffered(margin: Floats, buffer: float) -> Floats:
    """Margin with a buffer that absorbs rises until it is spent, and is rebuilt as margin falls.

    M(t) = max(m(t), min(M(t − 1), (1 + buffer) m(t))), starting with the buffer full.
    """
    held, previous = np.empty(len(margin)), np.inf
    for day, required in enumerate(margin):
        held[day] = previous = max(required, min(previous, (1 + buffer) * required))
    return held


def stress_weighted(margin: Floats, stressed: Floats, weight: float) -> Floats:
    """A blend of margin and stressed margin, never below margin."""
    return margin + weight * np.maximum(stressed - margin, 0.0)


def procyclicality(study: Study, division: str) -> Procyclicality:
    """The measures and tools on a fixed portfolio over the study's period."""
    return _measured(study, study.run(division))


def in_crisis(study: Study, division: str, first: str, last: str) -> Procyclicality:
    """The same between any two dates of the market history, under the rules of the study's last day."""
    run = study.run(division)
    known = run.calendar[division_named(division).history_days(run.parameters) : run.offset + len(run.days)]
    if not len(known) or as_day(first) < known[0] or as_day(last) > known[-1]:
        return _unavailable("The market history does not span it.")
    days = known[(known >= as_day(first)) & (known <= as_day(last))]
    if not len(days):
        return _unavailable("It has no business day.")
    parameters = run.parameters.pinned(run.parameters.rules_as_of or run.days[-1])
    return _measured(
        replace(study, parameters=parameters), Run(run.inputs, parameters, division, run.calendar, days)
    )


def _unavailable(reason: str) -> Procyclicality:
    return Procyclicality("", pd.DataFrame(), pd.DataFrame(), pd.DataFrame(), unavailable=reason)


def _measured(study: Study, actual: Run) -> Procyclicality:
    try:
        run, description = fixed_run(actual)
        value = amount(run, "gross_market_value")[:, 0]
        margin = ratio(amount(run, "var_charge")[:, 0], value)
    except InputError as error:
        return _unavailable(str(error))
    rules = study.parameters.on(run.days[-1])
    long_run, stressed, volatility = _references(run, Criteria.on(study.parameters, run.days[-1])) / value
    columns = {
        "model": margin,
        "buffer": buffered(margin, rules["procyclicality.buffer"]),
        "stress_weight": stress_weighted(margin, stressed, rules["procyclicality.stress_weight"]),
        "floor": np.maximum(margin, long_run),
        "volatility": volatility,
        "pnl": liquidation_pnl(run)[:, 0] / value,
    }
    daily = pd.DataFrame(columns, index=pd.DatetimeIndex(run.days, name="date"))
    years = min(rules["procyclicality.floor_years"], (run.days[0] - run.calendar[0]).astype(int) / 365.25)
    charge = _charge_with_minimum(run)
    minimum = None if charge is None else pd.Series(ratio(charge, value), daily.index)
    return Procyclicality(
        description, daily, measures(daily), responses(daily), float(years), with_minimum=minimum
    )


def _charge_with_minimum(run: Run) -> Floats | None:
    switch = f"{run.division}.{MINIMUM}.in_force"
    if switch not in run.parameters or run.parameters.value(switch, run.days[-1]):
        return None
    try:
        return amount(run.with_parameters(run.parameters.overlaid({switch: True})), "var_charge")[:, 0]
    except InputError:  # Its benchmarks have too little history.
        return None


def measures(daily: pd.DataFrame, tools: Iterable[str] = TOOLS) -> pd.DataFrame:
    """See `Procyclicality.measures`."""
    known, rows = int(daily["pnl"].count()), {}
    for tool in tools:
        margin = daily[tool].to_numpy(float)
        failed = int((-daily["pnl"] > margin).sum())
        rows[tool] = {
            "mean_margin": margin.mean(),
            "cost": margin.mean() / daily["model"].mean() - 1 if daily["model"].any() else np.nan,
            "peak_to_trough": margin.max() / margin.min() if margin.min() > 0 else np.nan,
            **{f"rise_{days}": largest_rise(margin, days) for days in RISE_DAYS},
            "deficiencies": failed,
            "coverage": 1 - failed / known if known else np.nan,
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def responses(daily: pd.DataFrame) -> pd.DataFrame:
    """Margin's change beside volatility's, as BCBS-CPMI-IOSCO (2025) propose to show responsiveness."""
    rows = []
    for days in RISE_DAYS:
        change = (daily[["volatility", "model"]].pct_change(days)).replace(np.inf, np.nan).dropna()
        if len(change):
            end = change.index[int(change["volatility"].argmax())]
            rows.append((days, daily.index[daily.index.searchsorted(end) - days], end, *change.loc[end]))
    return pd.DataFrame(rows, columns=["days", "start", "end", "volatility_change", "margin_change"])


def _references(run: Run, criteria: Criteria) -> Floats:
    """Three rows by day: VaR over the long look-back, VaR in the most volatile stretch of the history so
    far, and recent volatility. All are of that day's sensitivities."""
    rules, scenarios = run.rules(len(run.days) - 1), Challengers(run, criteria)
    months = round(12 * rules["procyclicality.floor_years"])
    weights = scenarios.decay ** np.arange(len(run.calendar))[::-1]
    out = np.empty((3, len(run.days)))
    for day, date in enumerate(run.days):
        deltas, stop = scenarios.view.deltas(day)[0], run.offset + day + 1
        pnl, daily = scenarios.moves[:stop] @ deltas, scenarios.daily[:stop] @ deltas
        opens = np.searchsorted(
            run.calendar, as_day(pd.Timestamp(date) - pd.DateOffset(months=months)), "right"
        )
        span = min(rules["procyclicality.stress_window_days"], stop)
        squares = np.concatenate([[0.0], np.cumsum(pnl**2)])
        wildest = int(np.argmax(squares[span:] - squares[:-span]))
        out[0, day] = value_at_risk(pnl[opens:], criteria.rate)
        out[1, day] = value_at_risk(pnl[wildest : wildest + span], criteria.rate)
        out[2, day] = np.sqrt(criteria.horizon * weights[-stop:] @ daily**2 / weights[-stop:].sum())
    return out
