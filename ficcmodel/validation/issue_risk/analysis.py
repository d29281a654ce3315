"""Risks not in VaR: how much issue-specific risk each GSD portfolio runs, and how much of it margin leaves bare."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars, Floats, ratio
from ficcmodel.base.notes import Note
from ficcmodel.base.wording import counted, first_few, number, percent
from ficcmodel.deposits.engine import amount
from ficcmodel.deposits.gsd.var_charge import volatility_calculation
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest import liquidation_pnl, observed
from ficcmodel.validation.issue_risk import model
from ficcmodel.validation.issue_risk.books import BookResults, book_results, deficiency_counts
from ficcmodel.validation.issue_risk.quoted_pnl import quoted_pnl
from ficcmodel.validation.study import Study

NOTHING = "No portfolio holds a Treasury note, bond or TIPS whose issue-specific risk is measured."


def add_on(run: Run) -> Dollars:
    """What the risk would add to the model's VaR, √(VaR² + issue VaR²) − VaR: the two are taken as independent."""
    core = amount(run, "var_model")
    return np.asarray(np.hypot(core, model.issue_var(run)) - core)


def uncovered(run: Run) -> Dollars:
    """What it would add to the VaR Charge: the part of `add_on` that the VaR Floor does not already hold."""
    return np.maximum(volatility_calculation(run) + add_on(run) - amount(run, "var_charge"), 0.0)


@dataclass(frozen=True, eq=False)
class RisksNotInVar:
    """Amounts are dollars.

    portfolios: those that run the risk, largest `share` first, with means over the days on which they hold anything.
    daily: the totals of all portfolios, by date. books: the results at observed prices, if there are any.
    unmeasured: the share of gross market value that the model does not cover.
    """

    portfolios: pd.DataFrame
    daily: pd.DataFrame
    books: BookResults | None
    unmeasured: float
    threshold: float
    notes: tuple[Note, ...]

    @property
    def share(self) -> float:
        """The uncovered risk of all portfolios over their VaR Charges."""
        return float(ratio(self.daily["uncovered"].sum(), self.daily["var_charge"].sum()))

    @property
    def material(self) -> pd.DataFrame:
        """The portfolios whose uncovered risk is material."""
        return self.portfolios[self.portfolios["material"]]

    @property
    def status(self) -> str:
        """`watch` if the risk is material in any portfolio, and otherwise `pass`."""
        return "watch" if len(self.material) else "pass"

    @property
    def conclusion(self) -> str:
        """The result in words."""
        lead = "Issue-specific risk, which VaR leaves out, would add"
        if len(self.portfolios) == 1:
            name, share = self.portfolios.index[0], self.portfolios["share"].iloc[0]
            return f"{lead} {percent(share)} to the VaR Charge of portfolio {name}."
        text = f"{lead} {percent(self.share)} to the VaR Charges in total"
        limit, count = percent(self.threshold, 0), counted(len(self.portfolios), "portfolio")
        if self.material.empty:
            return f"{text}, and no more than {limit} to that of any portfolio."
        named = first_few((f"{name} ({percent(s, 0)})" for name, s in self.material["share"].items()), 4)
        return f"{text}. It would add more than {limit} in {len(self.material):,} of the {count} that run it: {named}."

    @property
    def check(self) -> str:
        """How the estimate compares with what observed prices show."""
        if (actual := self.portfolios["actual_to_model"].dropna()).empty:
            return "The estimate is not checked, since the data have no daily prices that show this risk clearly."
        return (
            f"Where it can be told from quote noise, the median book's basis P&L varies {number(actual.median())} "
            f"times as much as estimated (from {number(actual.min())} to {number(actual.max())})."
        )


def risks_not_in_var(study: Study) -> RisksNotInVar | None:
    """GSD over the study's period; None if it holds nothing that is measured. Use this through `study.shared`."""
    run = study.run("gsd")
    gross, measured, charge = (
        amount(run, "gross_market_value"),
        model.measured_value(run),
        amount(run, "var_charge"),
    )
    held = (gross > 0) & (np.arange(len(run.days)) >= run.first)[:, None]
    if not (at_risk := (held & (measured > 0)).any(axis=0)).any():
        return None
    rules, seen, bare = run.parameters.on(run.days[-1]), observed(run), uncovered(run)
    amounts = {
        "var_charge": charge,
        "issue_var": model.issue_var(run),
        "add_on": add_on(run),
        "uncovered": bare,
    }
    means = {name: ratio(own.sum(axis=0, where=held), held.sum(axis=0)) for name, own in amounts.items()}
    table = pd.DataFrame(means, run.book.portfolios.index.rename("portfolio"))
    table["share"] = table["uncovered"] / table["var_charge"]
    table["material"] = table["share"] > rules["issue_risk.material_share"]

    split = quoted_pnl(run)
    deviation = split.sources["lasting_deviation"].to_numpy()

    def coverage(margin: Dollars, pnl: Dollars) -> Floats:
        share = 1 - ratio(deficiency_counts(margin, pnl, seen), seen.sum(axis=0))
        return np.where(np.isnan(deviation), np.nan, share)

    predicted = np.sqrt(ratio(model.daily_variance(run).sum(axis=0, where=seen), seen.sum(axis=0)))
    table["actual_to_model"] = np.where(
        (deviation > 0) & (predicted > 0), ratio(deviation, predicted), np.nan
    )
    for prefix, pnl in (("", liquidation_pnl(run)), ("clean_", split.without_noise)):
        table[f"{prefix}coverage"] = coverage(charge, pnl)
        table[f"{prefix}coverage_with_add_on"] = coverage(charge + bare, pnl)
    totals = {name: own.sum(axis=1, where=held) for name, own in amounts.items()}
    return RisksNotInVar(
        portfolios=table.iloc[np.flatnonzero(at_risk)].sort_values("share", ascending=False, kind="stable"),
        daily=pd.DataFrame(totals, pd.DatetimeIndex(run.days, name="date"))[run.first :],
        books=book_results(run),
        unmeasured=max(float(1 - ratio(measured[held].sum(), gross[held].sum())), 0.0),
        threshold=rules["issue_risk.material_share"],
        notes=model.hindsight_cautions(run),
    )
