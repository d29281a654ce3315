"""The book as it was understood: each position, the rows left out, and the scenarios behind the VaR."""

from dataclasses import dataclass
from typing import Any, ClassVar

import pandas as pd

from ficcmodel.api import plots
from ficcmodel.api.arguments import checked
from ficcmodel.api.loaded import Loaded
from ficcmodel.api.results import Result, shown, study_notes
from ficcmodel.base.notes import Note
from ficcmodel.base.wording import first_few
from ficcmodel.deposits.positions.futures import DELIVERY_COLUMNS
from ficcmodel.deposits.positions.table import position_table, scenario_tables, var_figures
from ficcmodel.engine.run import Run
from ficcmodel.inputs.holdings.left_out import why
from ficcmodel.reporting.common import formats

_IN_ORDER = (
    "portfolio", "security", "type", "coupon", "maturity", "program", "trade_type", "start_date", "end_date",
    "repo_rate", "booked_quantity", "quantity", "price", "market_value", "stated_value", "dv01", "duration",
    "var_contribution", "var_share", "haircut", "method", *DELIVERY_COLUMNS,
)  # fmt: skip
_STYLES = {
    **dict.fromkeys(("coupon", "repo_rate", "price"), "number3"),
    **dict.fromkeys(
        ("market_value", "stated_value", "dv01", "var_contribution", "haircut", "notional"), "count"
    ),
    "conversion_factor": "number4",
    "duration": "number2",
    "var_share": "percent",
}
_MOST_SENTENCES = 5


@checked
def positions(study: Loaded) -> pd.DataFrame:
    """Each position on the as-of date: the terms that were understood, its value, its risk and its method.

    Rows of a file add up into one position if they have the same portfolio, security, trade type and repo
    terms. A repo is measured by its collateral. `left_out` lists the rows that are no position.

    dv01 = (V(−1bp) − V(+1bp)) / 2, repriced in full for a parallel move of the Treasury curve, with spreads
    and breakeven inflation held still. duration = dv01 / market_value × 10,000.

    `var_contribution` is the Euler allocation, so a portfolio's contributions add up to its `var_model`, and a
    hedge's is negative. At FICC it is the position's loss in the one scenario that sets the VaR, so it can jump
    when that scenario changes. At NSCC it is VaR × v cov(r, P) / var(P), for a position of value v and return
    r in a ledger with profit P. In a net account the scenario is the account's, so a customer's contributions add
    up to its part of the account's `var_model`.

    Returns
    -------
    One row a position. `plot()` draws the largest contributions and haircuts.

    - `quantity`: par, current face, shares or contracts; short is negative. It is 0 for a repo that has not started or
      has ended, whose size is in `booked_quantity`. `rows` counts the rows of the file.
    - `market_value`: dollars, with accrued interest. `price` is the same per 100 of par or per share.
    - `stated_value`: the file's own figure, which may lack accrued interest; NaN if it gives none.
    - `dv01`, `duration`: dollars per basis point, positive when long; years. NaN at NSCC.
    - `var_contribution`, `var_share`: dollars, and a fraction of `var_model`. 0 for a haircut position.
    - `haircut`: its dollars of `haircut_charge`, or at NSCC of that and `family_issued_charge`.
    - `notional`, `cheapest_to_deliver`, `conversion_factor`: those of a Treasury future. It is settled daily, so
      its `market_value` is 0 and its duration is on `notional`. Its `maturity` is its last delivery day.
    - `method`: VaR, a haircut and its group, the Margin Proxy, or why none applies.
    - `type`, `coupon`, `maturity`, `program`, `description`, `trade_type`, `start_date`, `end_date` and
      `repo_rate`: the terms as understood. Coupon and rate are percent, as in files.

    References
    ----------
    GSD and MBSD Rule 1, "VaR Charge"; NSCC Procedure XV, Section I.(A)(1)(a). The rules allocate nothing to
    positions: the allocation is this project's.

    Examples
    --------
    >>> study.positions()[["security", "market_value", "dv01", "var_contribution", "method"]]
    """
    runs = [study.as_of_run(division) for division in study.divisions]
    table = pd.concat([position_table(run) for run in runs], ignore_index=True)
    floors = [note for run in runs for note in _floor_notes(run)]
    notes = study_notes(study, [*floors, *(note for run in runs for note in run.notes)])
    title = f"Positions on {formats.listing(dict.fromkeys(formats.day(run.days[-1]) for run in runs))}, in dollars"
    rest = {"Left out": in_words(study.inputs.left_out)} if len(study.inputs.left_out) else {}
    return shown(table, title, notes, chart=plots.positions, view=overview, formats=_STYLES, beside=rest)


def overview(table: pd.DataFrame) -> pd.DataFrame:
    """The columns of `positions` that say something of this book, in reading order."""
    usual = {
        "trade_type": table["trade_type"].isin(("cash", "cns")).all(),
        "booked_quantity": table["booked_quantity"].equals(table["quantity"]),
        "haircut": not table["haircut"].any(),
    }
    return _informative(table[[name for name in _IN_ORDER if not usual.get(name)]])


def in_words(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows left out, with each reason spelt out."""
    return _informative(rows.assign(reason=rows["reason"].map(why)))


def _informative(table: pd.DataFrame) -> pd.DataFrame:
    """Without the columns that are all blank."""
    return table.loc[:, (table.notna() & table.ne("")).any()] if len(table) else table


def _floor_notes(run: Run) -> list[Note]:
    figures = var_figures(run)
    floored = figures.index[(figures["var_floor"] > 0) & (figures["var_floor"] >= figures["var_charge"])]
    message = (
        f"{run.division.upper()}: a floor sets the VaR Charge of {first_few(floored)}. Contributions add up to "
        "`var_model`, which is lower."
    )
    return [Note("info", "floor_binds", message)] if len(floored) else []


@checked
def left_out(study: Loaded) -> pd.DataFrame:
    """The rows of the positions files that are not margined, such as cash, totals, options and foreign bonds.

    Returns
    -------
    Each such row, on every date, with its `reason`, its `stated_value` in its `currency`, and its `file` and
    `row`.

    Examples
    --------
    >>> study.left_out()
    """
    return shown(study.inputs.left_out.copy(), "Rows left out", study_notes(study), view=in_words)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ScenarioPnl(Result):
    """The profit of each portfolio in each historical scenario. `plot()` draws the largest VaRs' distributions.

    Attributes
    ----------
    var
        One row a portfolio: `var_model` in dollars; the `scenario` that sets it, and its `rank` among the losses
        of so many `scenarios`; and the `worst_loss`, with its `worst_scenario`.
    pnl
        Dollars, scenarios × portfolios. A scenario is named by the day on which its move ends. NaN where it is
        not among the division's. A portfolio in two divisions has a column in each, such as `Desk (GSD)`.
    """

    title: ClassVar[str] = "Scenario profit and loss, in dollars"
    in_view: ClassVar[tuple[str, ...]] = ("var",)

    var: pd.DataFrame
    pnl: pd.DataFrame

    def _chart(self) -> Any:
        return plots.scenario_pnl(self.pnl, self.var)


@checked
def scenario_pnl(study: Loaded) -> ScenarioPnl:
    """Each portfolio's profit in each historical scenario on the as-of date, and the scenario that sets its VaR.

    At FICC these are the profits that the VaR model ranks: the sensitivities of the simulated positions times
    each overlapping move of the look-back and the stressed period. VaR at 99% of n scenarios is the k-th
    largest loss, k = ceil(n / 100). NSCC's VaR is parametric, so no scenario sets it: its scenarios are the
    look-back's overlapping returns over the horizon, for comparison. Haircut positions are in neither.

    Returns
    -------
    A `ScenarioPnl`, with the tables `var` and `pnl`.

    References
    ----------
    GSD and MBSD Rule 1, "VaR Charge".

    Examples
    --------
    >>> study.scenario_pnl().pnl["Desk"].nsmallest(5)
    """
    runs = [study.as_of_run(division) for division in study.divisions]
    found = [scenario_tables(run) for run in runs]
    types = {"rank": "Int64"} | dict.fromkeys(("scenario", "worst_scenario"), "datetime64[ns]")
    var = pd.concat([part.var.astype(types) for part in found]).reset_index()
    var.insert(2, "portfolio", var.pop("portfolio"))
    twice = var["portfolio"].duplicated(keep=False)
    names = var["portfolio"].mask(twice, var["portfolio"] + " (" + var["division"].str.upper() + ")")
    pnl = pd.concat([part.pnl for part in found], axis=1, sort=True).set_axis(names, axis=1)
    summary = [
        f"The VaR of {name}, {formats.money(row['var_model'])}, is set by the {row['horizon_days']}-day move to "
        f"{formats.day(row['scenario'])}: loss number {row['rank']} of {row['scenarios']:,} scenarios."
        for name, row in var.set_axis(names)
        .dropna(subset="scenario")
        .nlargest(_MOST_SENTENCES, "var_model")
        .iterrows()
    ]
    if "nscc" in study.divisions:
        summary.append(
            "NSCC's VaR is parametric: no one scenario sets it, and its scenarios are for comparison."
        )
    notes = study_notes(study, [note for run in runs for note in run.notes])
    return ScenarioPnl(var=var, pnl=pnl.rename_axis("scenario"), summary=tuple(summary), notes=tuple(notes))
