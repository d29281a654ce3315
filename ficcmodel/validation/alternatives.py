"""What the VaR would have collected and covered, had one choice in the model been made differently."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars
from ficcmodel.deposits.engine import amount, division_named
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest import liquidation_pnl, observed, shortfall
from ficcmodel.validation.statistics.sample import Criteria
from ficcmodel.validation.study import Study
from ficcmodel.validation.sweep import Change

AS_RUN = "As run"


def simulation_alternatives(study: Study, division: str, changes: Mapping[str, Change]) -> pd.DataFrame:
    """The VaR model alone under each named change of parameters: VaR plus haircuts, with no floor.

    Only the VaR is rerun, so the haircuts stay as they are. Where a change measures scenarios over d days
    and the run over h, its VaR is multiplied by sqrt(h / d), the square-root-of-time rule.

    At NSCC the look-back decides which stocks take a haircut, so there the haircuts are rerun too.

    Returns
    -------
    The table of `scored`, with the run itself in the first row.
    """
    run, horizon = study.run(division), f"{division}.var.horizon_days"
    margins = {
        title: amount(other, "var_model") * np.sqrt(run.daily(horizon) / other.daily(horizon))
        + amount(other if division == "nscc" else run, "haircut_charge")
        for title, other in _reruns(run, changes)
    }
    return scored(run, margins)


def floor_alternatives(study: Study, division: str, changes: Mapping[str, Change]) -> pd.DataFrame:
    """The whole VaR Charge, or volatility charge, under each named change of parameters, as the table of `scored`."""
    run, column = study.run(division), division_named(division).volatility_column
    return scored(run, {title: amount(other, column) for title, other in _reruns(run, changes)})


def one_day_coverage(study: Study, division: str) -> float:
    """The coverage of one day's loss by the VaR model and haircuts over sqrt(horizon); NaN with no observation.

    If the square-root-of-time rule holds, it is about the same as their coverage over the whole horizon.
    """
    run = study.run(division)
    margin = amount(run, "var_model") + amount(run, "haircut_charge")
    one_day = run.with_parameters(run.parameters.overlaid({"backtest.horizon_days": 1}))
    scaled = margin / np.sqrt(run.daily(f"{division}.var.horizon_days"))
    return float(scored(one_day, {AS_RUN: scaled})["coverage"].iloc[0])


def scored(run: Run, margins: Mapping[str, Dollars]) -> pd.DataFrame:
    """Each margin, in dollars by days × portfolios, against the liquidation losses of the run's backtest.

    Returns
    -------
    One row an `alternative`. `mean_margin` is the total over portfolios on the average day tested, or with no
    observation on the last day, and `change` the fraction by which it exceeds the first row's. `coverage` is the
    share of `observations` that are not `deficiencies`, NaN with none, and `meets_target` holds it against the
    coverage target. `total_deficiency` is in dollars. `peak_change` is the highest such fraction on any reported day,
    and `last_change` that of the last.
    """
    seen, criteria = observed(run), Criteria.on(run.parameters, run.days[-1])
    held = np.array([margin[seen] for margin in margins.values()])
    short, count = shortfall(held, liquidation_pnl(run)[seen]), int(seen.sum())
    failed = np.count_nonzero(short, axis=1)
    if count:
        means = held.sum(axis=1) / seen.any(axis=1).sum()
    else:
        means = np.array([margin[-1].sum() for margin in margins.values()])
    totals = np.array([margin[run.first :].sum(axis=1) for margin in margins.values()])
    by_day = pd.DataFrame(totals / np.where(totals[0], totals[0], np.nan) - 1)
    columns = {
        "mean_margin": means,
        "change": means / (means[0] or np.nan) - 1,
        "peak_change": by_day.max(axis=1).to_numpy(),
        "last_change": by_day.iloc[:, -1].to_numpy(),
        "observations": count,
        "deficiencies": failed,
        "coverage": 1 - failed / (count or np.nan),
        "meets_target": [bool(count and criteria.met(int(each), count)) for each in failed],
        "total_deficiency": short.sum(axis=1),
    }
    return pd.DataFrame(columns, pd.Index(list(margins), name="alternative"))


def with_change(models: pd.DataFrame) -> pd.DataFrame:
    """The challengers' table with the `change` of `scored`, from each one's `ratio` to the charge."""
    return models.assign(change=models["ratio"] - 1)


def varies(table: pd.DataFrame, column: str) -> bool:
    """Whether any two alternatives differ in a column."""
    return table[column].nunique() > 1


def can_show_coverage(run: Run) -> bool:
    """Whether enough days are tested that a portfolio at the coverage target would expect a deficiency."""
    return not Criteria.on(run.parameters, run.days[-1]).too_short(int(observed(run).any(axis=1).sum()))


def _reruns(run: Run, changes: Mapping[str, Change]) -> Iterator[tuple[str, Run]]:
    """One at a time, so that each one's workings can be freed."""
    yield AS_RUN, run
    for title, change in changes.items():
        yield title, run.with_parameters(run.parameters.overlaid(change))
