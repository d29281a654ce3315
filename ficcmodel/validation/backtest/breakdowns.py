"""A backtest by member, year and volatility regime, and in the form of the CPMI-IOSCO disclosure."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Flags, Floats, as_day
from ficcmodel.validation.statistics import dependence, frequency
from ficcmodel.validation.statistics.sample import Criteria, Sample

REGIMES = ("Calm", "Normal", "Turbulent")
_COLUMNS = (
    "days observations deficiencies coverage coverage_low coverage_high meets_target p_value "
    "total_deficiency largest_deficiency"
)


def by_days(sample: Sample, groups: Mapping[Any, Flags], criteria: Criteria) -> pd.DataFrame:
    """One row for each group of days that has an observation.

    The interval and the one-sided `p_value` allow for overlap and a shared market, but not for the number
    of rows.
    """
    rows = {}
    for label, days in groups.items():
        part = sample.where(days).compact()
        x, n = int(part.exceptions.sum()), int(part.observed.sum())
        if n:
            effect = dependence.pooled_effect(part.exceptions, part.observed, part.usage, criteria)
            low, high = frequency.coverage_interval(x, n, criteria.significance, effect)
            p_value = float(frequency.binomial(x, n, criteria.rate, effect).p_value)
            counts = (len(part.days), n, x, 1 - x / n, float(low), float(high), bool(criteria.met(x, n)))
            rows[label] = (*counts, p_value, part.deficiency.sum(), part.deficiency.max())
    return pd.DataFrame(list(rows.values()), index=list(rows), columns=_COLUMNS.split())


def by_year(sample: Sample, criteria: Criteria) -> pd.DataFrame:
    """`by_days` for each calendar year."""
    years = sample.days.astype("datetime64[Y]")
    return by_days(sample, {str(y): years == y for y in np.unique(years)}, criteria).rename_axis("year")


def by_regime(sample: Sample, volatility: Floats, criteria: Criteria) -> pd.DataFrame:
    """`by_days` for the thirds of days with the lowest, middle and highest `volatility`, which is NaN
    where too little history precedes a day."""
    known = ~np.isnan(volatility)
    groups = {}
    if known.any():
        third = np.searchsorted(np.quantile(volatility[known], [1 / 3, 2 / 3]), volatility)
        groups = {name: known & (third == i) for i, name in enumerate(REGIMES)}
    return by_days(sample, groups | {"Unclassified": ~known}, criteria).rename_axis("regime")


def by_member(portfolios: pd.DataFrame, members: "pd.Series[str]", criteria: Criteria) -> pd.DataFrame:
    """`Assessment.portfolios` added up by member. Each portfolio is still tested against its own deposit."""
    table = portfolios.groupby(members.reindex(portfolios.index).rename("member")).agg(
        portfolios=("observations", "size"),
        observations=("observations", "sum"),
        deficiencies=("deficiencies", "sum"),
        largest_deficiency=("largest_deficiency", "max"),
        rejected=("rejected", "any"),
    )
    table.insert(3, "coverage", 1 - table["deficiencies"] / table["observations"])
    table.insert(4, "meets_target", criteria.met(table["deficiencies"], table["observations"]))
    return table


def daily(sample: Sample) -> pd.DataFrame:
    """The membership's totals on each day. `trailing_coverage` is over the 12 months to that day, and is
    NaN until the sample spans them."""
    table = pd.DataFrame(
        {
            "observations": sample.observed.sum(axis=1),
            "deficiencies": sample.exceptions.sum(axis=1),
            "deficiency": sample.deficiency.sum(axis=1),
            "margin": sample.margin.sum(axis=1, where=sample.observed),
        },
        index=pd.DatetimeIndex(sample.days, name="date"),
    )
    return table.assign(trailing_coverage=trailing_coverage(table))


def trailing_coverage(table: pd.DataFrame) -> "pd.Series[float]":
    """1 − deficiencies / observations over the 12 months to each day; NaN until the days span them."""
    first = table.index.searchsorted(pd.DatetimeIndex(table.index) - pd.DateOffset(months=12), "right")
    totals = np.vstack([[0, 0], table[["deficiencies", "observations"]].to_numpy().cumsum(axis=0)])
    failed, count = (totals[1:] - totals[first]).T
    return pd.Series(np.where(first > 0, 1 - failed / np.maximum(count, 1), np.nan), table.index)


def disclosure(sample: Sample) -> pd.DataFrame:
    """CPMI-IOSCO quantitative disclosure 6.5, over the 12 months to each quarter's end and to the last day.

    breaches is item 6.5.1, observations 6.5.2, coverage 6.5.3, peak_shortfall 6.5.4 and mean_shortfall
    6.5.5. `full_year` is False where the sample starts within the 12 months.
    """
    rows = {}
    dates = pd.DatetimeIndex(sample.days)
    for end in sorted({min(day, dates[-1]) for day in dates + pd.offsets.QuarterEnd(0)}):
        opens = as_day(end + pd.Timedelta(days=1) - pd.DateOffset(months=12))
        days = (sample.days >= opens) & (sample.days <= as_day(end))
        short, n = sample.deficiency[days], int(sample.observed[days].sum())
        x = int(np.count_nonzero(short))
        full = bool(sample.days[0] <= np.busday_offset(opens, 1, roll="forward"))
        rows[end] = (x, n, 1 - x / n, short.max(), short.sum() / max(x, 1), full)
    columns = ["breaches", "observations", "coverage", "peak_shortfall", "mean_shortfall", "full_year"]
    return pd.DataFrame(list(rows.values()), index=pd.DatetimeIndex(list(rows), name="end"), columns=columns)


def deficiency_list(sample: Sample) -> pd.DataFrame:
    """Every deficiency, largest first."""
    table = observation_list(sample, sample.exceptions)
    return table.sort_values("deficiency", ascending=False, kind="stable", ignore_index=True)


def observation_list(sample: Sample, keep: Flags | None = None) -> pd.DataFrame:
    """One row an observation, or for each of days × portfolios in `keep`, oldest first."""
    day, portfolio = np.nonzero(sample.observed if keep is None else keep)
    columns = {
        "date": pd.DatetimeIndex(sample.days[day]),
        "portfolio": sample.portfolios.take(portfolio),
        "margin": sample.margin[day, portfolio],
        "pnl": sample.pnl[day, portfolio],
        "deficiency": sample.deficiency[day, portfolio],
    }
    return pd.DataFrame(columns)


def worst_portfolio(sample: Sample) -> pd.DataFrame:
    """Margin and loss by date of the portfolio with the largest deficiency, or that came nearest to one.

    `columns.name` is the portfolio.
    """
    if not sample.observed.any():
        return pd.DataFrame(columns=["margin", "loss"], dtype=float)
    badness = sample.deficiency if sample.exceptions.any() else sample.usage
    at = int(badness.max(axis=0).argmax())
    seen = sample.observed[:, at]
    columns = {"margin": sample.margin[seen, at], "loss": -sample.pnl[seen, at]}
    frame = pd.DataFrame(columns, index=pd.DatetimeIndex(sample.days[seen], name="date"))
    return frame.rename_axis(columns=str(sample.portfolios[at]))
