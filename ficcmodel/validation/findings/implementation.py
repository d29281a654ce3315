"""Implementation testing: whether the margin and the losses tested are those that the specification gives.

Floors and the Backtesting Charge can hold coverage up over a faulty calculation, and no parameter shows a fault in
code. So these checks compute each part again, or test it apart from the rest.
"""

from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars, Flags
from ficcmodel.base.wording import counted, percent, tally
from ficcmodel.deposits.engine import amount, division_named
from ficcmodel.engine.run import Run, stage
from ficcmodel.risk.equity import holdings as equity
from ficcmodel.risk.equity.classification import is_modelled
from ficcmodel.risk.equity.view import unit_profits
from ficcmodel.risk.rates import holdings as rates
from ficcmodel.risk.rates.valuation import by_haircut, unit_pnl
from ficcmodel.validation.backtest import observed
from ficcmodel.validation.backtest.attribution import factor_moves
from ficcmodel.validation.backtest.breakdowns import by_days
from ficcmodel.validation.findings import outcomes
from ficcmodel.validation.findings.check import CLEAR, NOT_APPLICABLE, NOT_ASSESSED, Outcome, check, raised_if
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.replication import replicate
from ficcmodel.validation.findings.soundness import AREA, NOT_BENCHMARKED
from ficcmodel.validation.statistics.sample import Sample

_FEWEST_DAYS = 20


@check(
    "replication",
    AREA,
    "The VaR model departs from its specification",
    "A portfolio's VaR is over {findings.replication_tolerance} from a second calculation; high if it is "
    "{findings.severe_understatement} too low",
    "Correct the calculation, and validate again.",
)
def replication(evidence: DivisionEvidence) -> Outcome:
    """The VaR model against `replicate`."""
    if (found := replicate(evidence.run)) is None:
        return NOT_ASSESSED, "The VaR model margins none of these positions on a day that can be replicated."
    tolerance, gaps = evidence.value("findings.replication_tolerance"), found.gaps
    wrong, tested = int((np.abs(gaps) > tolerance).sum()), int(np.count_nonzero(found.model + found.replica))
    if not wrong:
        within = f"within {percent(np.abs(gaps).max(), 2)}" if gaps.any() else "to the dollar"
        return (
            CLEAR,
            f"A second calculation matches the VaR model {within} on {counted(tested, 'portfolio-day')}.",
        )
    return "high" if -gaps.min() >= evidence.value("findings.severe_understatement") else "medium", (
        f"On {wrong:,} of {counted(tested, 'portfolio-day')} replicated, the VaR model is over "
        f"{percent(tolerance, 0)} from a second calculation of its specification."
    )


def below_floors(run: Run) -> dict[str, Dollars]:
    """By the title of each floor that applies in the period, how far the VaR Charge is below it; days × portfolios.

    At NSCC, haircuts and an additive gap risk charge come on top of a floor.
    """
    division, days = division_named(run.division), slice(run.first, None)
    charge = division.charge("var_charge").calculated(run)
    floored = dict.fromkeys(("var_floor_percentage_amount", "minimum_margin_amount"), charge)
    if run.division == "nscc":
        modelled = charge - amount(run, "haircut_charge") - amount(run, "family_issued_charge")
        added = amount(run, "gap_risk_charge") * run.daily("nscc.gap_risk.additive.in_force")
        floored = {"var_floor": modelled - added, "gap_risk_charge": modelled}
    short = {
        name: (amount(run, name) - held)[days]
        for name, held in floored.items()
        if amount(run, name)[days].any()
    }
    return {division.charge(name).title: np.where(gap > 1, gap, 0.0) for name, gap in short.items()}


@check(
    "floors",
    AREA,
    "The VaR Charge is below a floor",
    "Before any waiver, a portfolio's VaR Charge is below a floor that is in force, on any day",
    "Apply the floor as the rule requires, and validate again.",
)
def floors(evidence: DivisionEvidence) -> Outcome:
    """High whatever its size, because it breaks the rule."""
    if not (short := below_floors(evidence.run)):
        return NOT_APPLICABLE, "No floor applies to these positions in the period."
    count = int(np.count_nonzero(sum(short.values())))
    if not count:
        return CLEAR, "Every VaR Charge is at least each of its floors."
    return "high", f"The VaR Charge is below a floor on {counted(count, 'portfolio-day')}."


def pnl_size(evidence: DivisionEvidence) -> float:
    """The root mean square of the P&L tested, over that which sensitivities give for the same market moves."""
    assert evidence.benchmark is not None
    table = evidence.benchmark.explained
    return float(np.sqrt((table["pnl"] ** 2).sum() / (table["predicted"] ** 2).sum()))


def pnl_horizon(evidence: DivisionEvidence) -> int:
    """The horizon, up to the backtest's, whose market moves best explain the P&L tested."""
    assert evidence.benchmark is not None
    run, table = evidence.run, evidence.benchmark.explained.dropna()
    view, errors = division_named(run.division).risk(run), {}
    rows = np.searchsorted(run.days, table["date"].to_numpy("datetime64[D]"))
    books = run.book.portfolios.index.get_indexer(pd.Index(table["portfolio"]))
    for horizon in range(1, evidence.backtest.assessment.criteria.horizon + 1):
        moves = np.nan_to_num(factor_moves(run, horizon))[run.offset + horizon :]
        predicted = {row: view.approximate(row, moves[[row]])[0] for row in set(rows.tolist())}
        errors[horizon] = (
            (table["pnl"] - [predicted[row][book] for row, book in zip(rows, books, strict=True)]) ** 2
        ).sum()
    return min(errors, key=errors.__getitem__)


@check(
    "tested-pnl",
    AREA,
    "The backtest's P&L is too small for the market's moves",
    "The P&L tested is {findings.severe_understatement} smaller than sensitivities and market moves imply; high if "
    "a shorter horizon explains it",
    "Correct the liquidation P&L, and repeat the backtest before relying on its coverage.",
)
def tested_pnl(evidence: DivisionEvidence) -> Outcome:
    """A fault of the evidence: losses that are too small flatter every result."""
    found = evidence.benchmark
    if found is None or not found.explained["predicted"].any():
        return NOT_ASSESSED, NOT_BENCHMARKED
    if len(found.daily) < _FEWEST_DAYS:
        return outcomes.too_short(evidence)
    size = pnl_size(evidence)
    text = f"The P&L tested varies {percent(size, 0)} as much as sensitivities and the market's moves imply."
    if size > 1 - evidence.value("findings.severe_understatement"):
        return CLEAR, text
    return "high" if pnl_horizon(evidence) < found.criteria.horizon else "medium", text


@stage
def haircut_pnl(run: Run) -> Dollars:
    """The liquidation P&L of the positions that take a haircut in place of VaR; days × portfolios."""
    pnl = run.zeros()
    if run.division == "nscc":
        per_unit = np.nan_to_num(unit_profits(run)) * ~is_modelled(run)
        for lines in equity.blocks(run, equity.netted(run, "all")):
            pnl[lines.days] = lines.total(lines.quantity * lines.take(per_unit))
        return pnl
    per_unit = np.zeros(by_haircut(run).shape)
    for span, rules in run.regimes("backtest.horizon_days"):
        per_unit[span] = (
            np.nan_to_num(unit_pnl(run, rules["backtest.horizon_days"])[span]) * by_haircut(run)[span]
        )
    for block in rates.blocks(run):
        pnl[block.days] = block.net(block.take(per_unit))
    return pnl


def haircut_backtest(run: Run) -> tuple[Dollars, Flags]:
    """What is held against those positions, and the observations that have any."""
    held = amount(run, "haircut_charge")
    if run.division == "nscc":
        held = held + amount(run, "family_issued_charge")
    return held, observed(run) & (haircut_pnl(run) != 0)


@check(
    "haircuts",
    AREA,
    "Haircuts do not cover the positions that take them",
    "On their own positions, haircuts have coverage under {backtest.coverage_target}, and the miss is material and "
    "beyond chance",
    "Recalibrate the haircuts to the losses observed.",
    rests_on=outcomes.HORIZON,
)
def haircuts(evidence: DivisionEvidence) -> Outcome:
    """Medium if the miss is severe even counting only the excesses that are large beside the VaR Charge."""
    run, criteria = evidence.run, evidence.backtest.assessment.criteria
    if not amount(run, "haircut_charge")[run.first :].any() and run.division != "nscc":
        return NOT_APPLICABLE, "No position takes a haircut."
    (held, seen), pnl = haircut_backtest(run), haircut_pnl(run)
    if not seen.any():
        return NOT_ASSESSED, "No position that takes a haircut has a loss or gain to test."
    if criteria.too_short(int(seen.any(axis=1).sum())):
        return NOT_ASSESSED, "Positions take a haircut on too few days to judge."
    padded = held + evidence.value("findings.material_fund_share") * amount(run, "var_charge")
    every_day, names = {0: np.ones(len(run.days), dtype=bool)}, run.book.portfolios.index
    alone, large = (
        by_days(Sample(run.days, names, margin, pnl, seen), every_day, criteria).iloc[0]
        for margin in (held, padded)
    )
    text = (
        f"Haircuts alone cover the loss on their positions on {evidence.of_days(alone['coverage'])}, with "
        f"{tally(alone['deficiencies'], alone['observations'])}."
    )
    if alone["deficiencies"]:
        text += (
            f" The severity rests on the {int(large['deficiencies']):,} in which the excess is over "
            f"{percent(evidence.value('findings.material_fund_share'), 0)} of the portfolio's VaR Charge."
        )

    def misses(row: "pd.Series[Any]", multiple: str) -> bool:
        return (
            outcomes.rate_reaches(evidence, row["coverage"], multiple)
            and row["p_value"] < criteria.significance
        )

    severity = "medium" if misses(large, "findings.severe_rate_multiple") else "low"
    return raised_if(misses(alone, "findings.material_rate_multiple"), severity, text)


CHECKS = (replication, floors, tested_pnl, haircuts)
