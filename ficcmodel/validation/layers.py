"""The coverage of each layer of the deposit, taken as if it were the whole: the VaR model, its charge, and all."""

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars
from ficcmodel.deposits.engine import amount, division_named
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest import deposit_tested, observed
from ficcmodel.validation.findings.remedies import daily_results, unfloored_var

FEWEST_DAYS = 20
"""A year with fewer days tested is not shown by itself."""


def _layers(run: Run) -> dict[str, Dollars]:
    charge, whole = amount(run, "var_charge"), deposit_tested(run)
    return {"var_model": unfloored_var(run), "var_charge": charge, "deposit_tested": whole}


def layer_coverage(run: Run) -> pd.DataFrame:
    """A row for `var_model` (with the haircuts of what it leaves out), `var_charge` and `deposit_tested`.

    Columns: `title`, `observations`, `deficiencies`, `coverage`, and `mean_amount`: dollars for all portfolios on the
    average day tested. With nothing to test there are no rows.
    """
    if not observed(run).any():
        return pd.DataFrame(columns=["title", "mean_amount", "observations", "deficiencies", "coverage"])
    division = division_named(run.division)
    model = "VaR model with haircuts" if amount(run, "haircut_charge")[run.first :].any() else "VaR model"
    titles = model, division.charge(division.volatility_column).title, "Whole deposit"
    rows = {}
    for title, (name, margin) in zip(titles, _layers(run).items(), strict=True):
        daily = daily_results(run, margin)
        counts = daily[["observations", "deficiencies"]].sum().to_dict()
        rows[name] = {"title": title, "mean_amount": daily["margin"].mean(), **counts}
    table = pd.DataFrame.from_dict(rows, "index")
    return table.assign(coverage=1 - table["deficiencies"] / table["observations"])


def layer_coverage_by_year(run: Run) -> pd.DataFrame:
    """A row for each calendar `year` with `FEWEST_DAYS`: the `days` tested, and each layer's coverage."""
    columns = {}
    for name, margin in _layers(run).items():
        daily = daily_results(run, margin)
        years = daily.groupby(np.datetime_as_string(daily.index.to_numpy(), "Y"))
        columns["days"] = years.size()
        columns[name] = 1 - years["deficiencies"].sum() / years["observations"].sum()
    table = pd.DataFrame(columns).rename_axis("year")
    return table[table["days"] >= FEWEST_DAYS]
