"""Explanations of the findings of implementation testing."""

import numpy as np

from ficcmodel.base.wording import counted, day, money, number, percent
from ficcmodel.deposits.engine import amount
from ficcmodel.validation.backtest import deposit_tested, liquidation_pnl, observed, shortfall
from ficcmodel.validation.findings import implementation
from ficcmodel.validation.findings.explanations.case import Case, Explanation, cost_text
from ficcmodel.validation.findings.replication import best_departure, replicate


def replication(case: Case) -> Explanation:
    """The departure that explains the gap, and the portfolios that bear it."""
    run, found = case.run, replicate(case.run)
    assert found is not None
    gap, names = found.replica - found.model, run.book.portfolios.index
    by_book = np.abs(gap).sum(axis=0)
    where = (
        f"{names[int(by_book.argmax())]} has the largest part of the gap, "
        f"{percent(by_book.max() / by_book.sum(), 0)}."
    )
    source = f"No common fault explains the gap. {where}"
    if best := best_departure(run, found):
        source = (
            f"The VaR behaves like that of a model that {best[0]}, which explains "
            f"{percent(best[1], 0)} of the gap."
        )
    row, book = np.unravel_index(np.abs(found.gaps).argmax(), gap.shape)
    effect = (
        f"At worst, on {day(run.days[found.days[row]])}, the VaR of {names[int(book)]} is "
        f"{money(found.model[row, book])} "
        f"and should be {money(found.replica[row, book])}."
    )
    cost = gap.sum() / len(gap)
    return Explanation(
        f"The VaR model is up to {percent(abs(found.gaps[row, book]), 0)} away from its specification",
        source,
        effect,
        f"As specified, the VaR model is {money(abs(cost))} {'higher' if cost > 0 else 'lower'} on the average day, "
        "before floors.",
        cause=f"{source} {where}" if best else "",
    )


def floors(case: Case) -> Explanation:
    """The floor that is passed over most."""
    run, short = case.run, implementation.below_floors(case.run)
    title, lacking = max(short, key=lambda name: short[name].sum()), np.max(list(short.values()), axis=0)
    row, book = np.unravel_index(lacking.argmax(), lacking.shape)
    charged = amount(run, "var_charge")[run.first :].sum()
    return Explanation(
        f"A floor is not applied to the VaR Charge on {counted(int(np.count_nonzero(lacking)), 'portfolio-day')}",
        f"The {title} is computed, but is not applied to the charge.",
        f"At worst, on {day(run.days[run.first + row])}, {run.book.portfolios.index[int(book)]} was charged "
        f"{money(lacking.max())} too little.",
        f"Applying it takes {cost_text(lacking.sum() / len(lacking), lacking.sum() / max(charged, 1))}.",
    )


def tested_pnl(case: Case) -> Explanation:
    """The horizon that the P&L has, and coverage with losses of the right size."""
    run, size, horizon = (
        case.run,
        implementation.pnl_size(case.evidence),
        implementation.pnl_horizon(case.evidence),
    )
    source = "The horizon is right, so either the prices tested move too little or the sensitivities are too large."
    if horizon < case.criteria.horizon:
        source = f"The P&L follows the market's {horizon}-day moves, and not those of {case.criteria.horizon} days."
    effect, remedy = "The backtest sees no loss at all.", ""
    if size > 0:
        covered = np.mean(shortfall(deposit_tested(run), liquidation_pnl(run) / size)[observed(run)] == 0)
        effect = (
            f"With losses of the size implied, coverage would be about {percent(float(covered), 2)} and not "
            f"{percent(case.review.assessment.coverage, 2)}."
        )
        remedy = f"The losses tested should be about {number(1 / size, 1)} times as large."
    return Explanation(
        f"The backtest's P&L is only {percent(size, 0)} of the size that the market implies",
        source,
        effect,
        remedy,
    )


def haircuts(case: Case) -> Explanation:
    """The haircuts beside the losses on their positions."""
    run = case.run
    (held, seen), pnl = implementation.haircut_backtest(run), implementation.haircut_pnl(run)
    short = np.where(seen, shortfall(held, pnl), 0.0)
    by_book, (row, book) = short.sum(axis=0), np.unravel_index(short.argmax(), short.shape)
    names = run.book.portfolios.index
    return Explanation(
        f"Haircuts cover their positions on only {case.evidence.of_days(float(np.mean(short[seen] == 0)))}",
        "Price moves and carry exceed the haircuts on the securities that VaR leaves out, most of all in "
        f"{names[int(by_book.argmax())]}, "
        f"which has {percent(by_book.max() / by_book.sum(), 0)} of the excess losses.",
        f"At worst, on {day(run.days[row])}, such positions of {names[int(book)]} lost "
        f"{money(-pnl[row, book])} against "
        f"haircuts of {money(held[row, book])}.",
        case.even_rise(held, "haircuts", seen, pnl),
    )


EXPLANATIONS = {
    implementation.replication: replication,
    implementation.floors: floors,
    implementation.tested_pnl: tested_pnl,
    implementation.haircuts: haircuts,
}
