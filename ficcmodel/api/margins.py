"""One day's margin, and how it arises."""

from collections.abc import Iterable
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from ficcmodel.api import plots
from ficcmodel.api.account_types import as_each_type, single_portfolio_notes
from ficcmodel.api.analyses.common import chosen
from ficcmodel.api.arguments import checked
from ficcmodel.api.loaded import Loaded
from ficcmodel.api.proposed_trades import beside, changes, what_ifs
from ficcmodel.api.results import shown, study_notes
from ficcmodel.api.settings import Divisions, Table
from ficcmodel.base.errors import InputError, suggestion
from ficcmodel.base.notes import Note
from ficcmodel.deposits.accounts.explain import explanation, known_names
from ficcmodel.deposits.accounts.tables import given_portfolios, last_day
from ficcmodel.deposits.engine import division_named
from ficcmodel.engine.run import Run
from ficcmodel.inputs.accounts.structure import account_structure
from ficcmodel.parameters import units
from ficcmodel.reporting.common import formats

_ALWAYS = ("var_floor_percentage_amount", "minimum_margin_amount")
_AMOUNTS = ("value", "before", "change")


@checked
def margin(
    study: Loaded,
    *,
    trades: Table | None = None,
    by: Literal["portfolio", "account"] = "portfolio",
    account_type: str | Iterable[str] = (),
    division: Divisions = None,
) -> pd.DataFrame:
    """Every charge and the Required Fund Deposit on the as-of date.

    The deposit is the sum of the charges that the division's rule lists, each rounded to the cent.

    Parameters
    ----------
    trades
        Proposed trades, as a DataFrame or file laid out as positions. They are added on the as-of date.
    by
        `account` gives one row an account, with `account` and `account_type`. Its `portfolio` is blank if it
        has several.
    account_type
        Margin every GSD account as `house`, `sponsored`, `agent` or `segregated`, or as each of several in
        turn. The result is then of GSD alone, and has the column `account_type`.
    division
        One or several of the study's divisions. By default, all.

    Returns
    -------
    One row a portfolio and one column a charge, in dollars; a charge that a division does not have is NaN.
    A customer of a net account has its part of the account's figures, by risk contribution.
    With `trades`, one row a portfolio and charge, with `before`, `after` and `change`. `plot()` draws the
    terms of the largest deposits, or the deposits before and after.

    References
    ----------
    GSD Rule 4, Section 1b; MBSD Rule 4, Section 2; NSCC Procedure XV, Section I.

    Examples
    --------
    >>> study.margin()[["portfolio", "var_charge", "required_fund_deposit"]]
    >>> study.margin(trades=pd.DataFrame({"security": ["N34"], "quantity": [-4e7]}))
    >>> study.margin(by="account", account_type=["sponsored", "agent"])
    """
    study = study.within(chosen(study, division))
    tables, notes = [], []
    retyped = as_each_type(study, account_type)
    for kind, own in (retyped or {"": study}).items():
        table, found = _margin(own, by) if trades is None else _changes(own, trades, by)
        if kind and "account_type" not in table:
            table.insert(3, "account_type", kind)
        tables.append(table)
        notes += found
    notes += single_portfolio_notes(study) if retyped else []
    table, lines = pd.concat(tables, ignore_index=True), study_notes(study, dict.fromkeys(notes))
    if trades is None:
        return shown(table, "Margin, in dollars", lines, chart=plots.margin, view=_terms_owed)
    title = "Margin before and after the trades, in dollars"
    return shown(table, title, lines, chart=plots.trades, view=_charges_owed)


def _changes(study: Loaded, trades: Table, by: str) -> tuple[pd.DataFrame, list[Note]]:
    cases = what_ifs(study, trades).values()
    table = pd.concat([changes(case, by) for case in cases], ignore_index=True)
    return table, [note for case in cases for note in case.notes]


def _margin(study: Loaded, by: str) -> tuple[pd.DataFrame, list[Note]]:
    runs = [study.as_of_run(division) for division in study.divisions]
    table = pd.concat([last_day(run, by) for run in runs], ignore_index=True)
    table = table.assign(**{name: np.nan for name in _ALWAYS if name not in table})
    table["required_fund_deposit"] = table.pop("required_fund_deposit")
    return table, [note for run in runs for note in run.notes]


def _terms_owed(table: pd.DataFrame) -> pd.DataFrame:
    """The deposit, and those of its terms that any portfolio owes."""
    terms = {c.column for name in table["division"].unique() for c in division_named(name).charges if c.sign}
    owed = [name for name in table.columns if name in terms and table[name].any()]
    names = ["account" if "account" in table else "portfolio", *table.columns.intersection(["account_type"])]
    return table[["date", "division", *names, "gross_market_value", "required_fund_deposit", *owed]]


def _charges_owed(table: pd.DataFrame) -> pd.DataFrame:
    return table[table[["before", "after"]].any(axis=1)]


@checked
def explain(
    study: Loaded, portfolio: str, *, trades: Table | None = None, account_type: str | None = None
) -> pd.DataFrame:
    """One portfolio's or account's deposit on the as-of date, as a tree from the total down to the inputs.

    Parameters
    ----------
    portfolio
        Its name, or that of an account. A customer of a net account is shown its part of each charge.
    trades
        Proposed trades, as for `margin`. The tree is then that after them.
    account_type
        Margin every GSD account as this type.

    Returns
    -------
    One row a step, parents first: its `depth`, `step`, `value` in its `unit`, `formula`, `rule` and
    `parameters`. Where `combine` is `sum` or `max`, the value is that of its children to the cent. With
    `trades`, each step also has `before` and `change`.

    Examples
    --------
    >>> study.explain("Desk")
    """
    if account_type is not None:
        [study] = as_each_type(study, account_type).values()
    held = {
        name: known_names(account_structure(study.inputs.books[name].portfolios)) for name in study.divisions
    }
    cases = {} if trades is None else what_ifs(study, trades, with_history=True)
    after = {division: known_names(given_portfolios(case.after)) for division, case in cases.items()}
    moved = {division: case for division, case in cases.items() if portfolio in after[division]}
    held |= {division: after[division] for division in moved}
    runs = [
        moved[d].after if d in moved else study.as_of_run(d)
        for d, names in held.items()
        if portfolio in names
    ]
    if not runs:
        known = [name for names in held.values() for name in names]
        hint = suggestion(portfolio, known) or f" There are {', '.join(known[:8])}{'...' * (len(known) > 8)}."
        raise InputError(f"No portfolio is named {portfolio!r}.{hint}")
    trees = []
    for run in runs:
        if (tree := _steps(run, portfolio)) is None:
            raise InputError(f"{portfolio} has no positions on or before {run.days[-1]}.")
        trees.append(tree)
    if trades is not None:
        earlier = [moved[run.division].before if run.division in moved else run for run in runs]
        trees = [
            beside(tree, _steps(run, portfolio) if run else None)
            for tree, run in zip(trees, earlier, strict=True)
        ]
    notes = [note for source in (runs, cases.values()) for part in source for note in part.notes]
    title = f"The deposit of {portfolio} on {runs[0].days[-1]}"
    return shown(
        pd.concat(trees, ignore_index=True),
        title,
        study_notes(study, notes),
        view=_indented,
        whole=True,
        formats=dict.fromkeys(_AMOUNTS, str),
    )


def _indented(steps: pd.DataFrame) -> pd.DataFrame:
    """The tree as people read it: each value in its unit, under its parent."""
    amounts = [name for name in _AMOUNTS if name in steps]
    texts = {
        name: [_in_unit(value, unit) for value, unit in zip(steps[name], steps["unit"], strict=True)]
        for name in amounts
    }
    labels = ["\u2003" * depth + step for depth, step in zip(steps["depth"], steps["step"], strict=True)]
    return steps.assign(step=labels, **texts)[["step", *amounts, "note", "formula", "rule"]]


def _in_unit(value: float, unit: str) -> str:
    return formats.show(value, "cents" if unit == "dollars" else partial(units.show, unit=unit), "")


def _steps(run: Run, portfolio: str) -> pd.DataFrame | None:
    day, parameters = run.days[-1], run.parameters
    if (tree := explanation(run, portfolio)) is None:
        return None
    return pd.DataFrame(
        {
            "date": pd.Timestamp(day),
            "division": run.division,
            "portfolio": portfolio,
            "depth": depth,
            "step": step.label,
            "value": float(step.value),
            "unit": step.unit,
            "combine": step.combine if step.children else "",
            "formula": step.formula,
            "rule": step.rule,
            "parameters": "; ".join(
                f"{name} = {parameters.show(name, day)} ({parameters.dated(name, day).status})"
                for name in step.parameters
            ),
            "note": step.note,
        }
        for depth, step in tree.walk()
    )
