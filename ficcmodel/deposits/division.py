"""A division and its charges, each declared once. Totals, explanations and traceability follow from these."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from importlib import import_module
from typing import Any

import numpy as np

from ficcmodel.base.arrays import Days, Dollars, cents
from ficcmodel.base.errors import InputError
from ficcmodel.charges.minimum_deposit import minimum_top_up
from ficcmodel.deposits.common.adjustments import adjusted
from ficcmodel.deposits.portfolio_day import PortfolioDay, Workings
from ficcmodel.engine.explanation import Step
from ficcmodel.engine.run import Run, StandIns, stage
from ficcmodel.inputs.dataset import Inputs
from ficcmodel.inputs.tables.core import DIVISIONS
from ficcmodel.parameters import Parameters
from ficcmodel.risk.view import RiskView


@dataclass(frozen=True)
class Charge:
    """One column of `margin`: how it is computed, where it counts and how it is explained.

    A charge with a `sign` is a *term* of the deposit. Its declaration switches it on, rounds it to the cent and
    applies discretionary adjustments. Any other column is a stage that does its own switching and rounding,
    because other stages call it directly.

    Attributes
    ----------
    column, title, rule, formula
        Its name in tables, its name in the rule, the citation, and the formula in words.
    calculate
        From a run to dollars, days × portfolios. With several `sections` it may also be given one of them.
    function
        The pure function that holds its arithmetic.
    tests
        Its tests, as `tests/path.py::test_name`.
    sign
        1 or -1 for a term. 0 for a part of another charge, a total, or an amount shown for information.
    switch
        The dated parameter that says whether it is in force.
    sections
        The subtotals of the rule that it belongs to, such as GSD's unadjusted amount or NSCC's ledgers.
    adjustable, after_adjustment
        Whether the `adjustments` table may name it, and any limit or check on the adjusted amount.
    toward_minimum
        Whether it counts toward the minimum deposit. If not, it is collected on top.
    backtested
        Whether it is in the deposit whose deficiencies set the Backtesting Charge and decide intraday calls.
    incurred
        Whether it pays for a loss already made, and so is not held against the liquidation loss. A function
        gives the part of it that does.
    before_close
        Whether it is fixed before the day's close, so that the closing positions cannot change it.
    explain
        Its inputs for one portfolio and day. By default a term shows the parameters and charges that it read.
    """

    column: str
    title: str
    rule: str
    formula: str
    calculate: Callable[..., Dollars]
    function: Callable[..., Any]
    tests: tuple[str, ...]
    _: KW_ONLY
    sign: int = 0
    switch: str = ""
    sections: tuple[str, ...] = ()
    adjustable: bool = False
    after_adjustment: Callable[[Run, Dollars], Dollars] | None = None
    toward_minimum: bool = True
    backtested: bool = True
    incurred: bool | Callable[[Run], Dollars] = False
    before_close: bool = False
    explain: Callable[[PortfolioDay], Workings] | None = None

    def __post_init__(self) -> None:
        if self.adjustable and (not self.sign or len(self.sections) > 1):
            raise ValueError(f"{self.column}: only a term in at most one section can be adjusted.")

    def amount(self, run: Run, section: str = "") -> Dollars:
        """The column, or its part in one section: dollars to the cent, days × portfolios."""
        if self.before_close and run.past is not None:
            return run.past.last(lambda earlier: self.amount(earlier, section))
        if self.sign:
            return _term(run, self.column, *self._within(section))
        return self.calculate(run, *self._within(section))

    def calculated(self, run: Run, section: str = "") -> Dollars:
        """The same before any discretionary adjustment."""
        return _calculated(run, self.column) if self.adjustable else self.amount(run, section)

    def incurred_loss(self, run: Run) -> Dollars | float:
        """The part of `amount` that pays for a loss already made."""
        if callable(self.incurred):
            return self.incurred(run)
        return self.amount(run) if self.incurred else 0.0

    def _within(self, section: str) -> tuple[str, ...]:
        return (section,) if section and len(self.sections) > 1 else ()


@dataclass(frozen=True)
class Division:
    """A clearing division: its charges, and the market on which they are computed.

    Attributes
    ----------
    charges
        Every column of `margin`, in order. Each division has `gross_market_value`, `var_charge`,
        `backtesting_charge` and `required_fund_deposit`.
    minimum
        The least deposit of each portfolio, days × portfolios.
    calendar
        The days of its market history, up to the last on which the data that it needs is complete.
    history_days, warm_up_days
        The days of market history before its first margin day, and of earlier margin for charges that look back.
    pnl
        Liquidation profit of each day's frozen book; NaN where the horizon runs past the calendar.
    recovery
        What another clearing house pays towards the liquidation loss; known only once `pnl` is.
    separate_section
        A section with a minimum of its own, whose charges do not count toward `minimum`.
    volatility_column
        The column on which charges such as the Holiday Charge are based.
    margined
        From the inputs as supplied to those that are margined, as when accounts are netted.
    stand_ins
        What replaces positions that name no security, such as general collateral, when a run opens.
    linear
        Whether profit is linear in the risk factors, so that nothing is repriced or simulated.
    outright
        The trade type of a position that states none.
    stress_backup
        Whether its rules give a back-up stress calculation for a vendor's outage.
    """

    name: str
    title: str
    charges: tuple[Charge, ...]
    minimum: Callable[[Run], Dollars]
    calendar: Callable[[Inputs, Parameters], Days]
    history_days: Callable[[Parameters], int]
    warm_up_days: Callable[[Parameters], int]
    pnl: Callable[[Run], Dollars]
    risk: Callable[[Run], RiskView]
    recovery: Callable[[Run], Dollars] | None = None
    separate_section: str = ""
    volatility_column: str = "var_charge"
    margined: Callable[[Inputs], Inputs] = lambda inputs: inputs
    stand_ins: StandIns | None = None
    linear: bool = False
    outright: str = "cash"
    stress_backup: bool = False

    def charge(self, column: str) -> Charge:
        """The charge with that column name."""
        return self._by_column[column]

    def terms(self, section: str = "") -> list[Charge]:
        """The terms of the deposit, or of one section, in the rule's order."""
        return [charge for charge in self.charges if charge.sign and section in ("", *charge.sections)]

    def formula(self, charge: Charge) -> str:
        """A charge's formula in words. That of the top-up names the terms that do not count toward the minimum."""
        terms = [term for term in self.terms() if self.separate_section not in term.sections]
        on_top = [term.title for term in terms if not term.toward_minimum and term is not charge]
        if charge.function is minimum_top_up and on_top:
            return f"{charge.formula}; collected on top: {', '.join(on_top)}"
        return charge.formula

    def deposit_at_risk(self, run: Run) -> Dollars:
        """The deposit less what pays for losses already made, so what is left to meet `pnl`."""
        incurred = sum(term.incurred_loss(run) for term in self.terms())
        return cents(self.charge("required_fund_deposit").amount(run) - incurred)

    def explain(self, run: Run, day: int, portfolio: int) -> Step:
        """The deposit of one portfolio on `run.days[day]`, as a tree that adds up to the cent."""
        return PortfolioDay(self, run, range(len(run.days))[day], portfolio).step("required_fund_deposit")

    def sources(self, run: Run, charge: Charge) -> tuple[tuple[str, ...], list[Charge]]:
        """The parameters that the run read for a charge itself, and the other charges that it used."""
        others = [other for other in self.charges if other is not charge]
        stages: dict[Any, Charge] = {(_term, other.column): other for other in others}
        stages |= {other.calculate: other for other in others if not other.adjustable}
        names, reached = run.sources(charge.amount, stop_at=stages)
        used = {stages[entry].column for entry in reached}
        return tuple(sorted(names)), [other for other in others if other.column in used]

    @cached_property
    def _by_column(self) -> dict[str, Charge]:
        return {charge.column: charge for charge in self.charges}


def division_named(name: str) -> Division:
    """The division `gsd`, `mbsd` or `nscc`."""
    if name not in DIVISIONS:
        raise InputError(f"Unknown division {name!r}: choose {', '.join(DIVISIONS)}.")
    division: Division = import_module(f"ficcmodel.deposits.{name}").DIVISION
    return division


def amount(run: Run, column: str) -> Dollars:
    """One margin column in dollars, days × portfolios, warm-up days included."""
    return division_named(run.division).charge(column).amount(run)


def volatility_charge(run: Run) -> Dollars:
    """FICC's VaR Charge or NSCC's volatility charge, whichever the run's division has."""
    return amount(run, division_named(run.division).volatility_column)


@stage
def _term(run: Run, column: str, *section: str) -> Dollars:
    charge, amounts = division_named(run.division).charge(column), _calculated(run, column, *section)
    if charge.adjustable:
        amounts = adjusted(run, column, amounts)
    return charge.after_adjustment(run, amounts) if charge.after_adjustment else amounts


@stage
def _calculated(run: Run, column: str, *section: str) -> Dollars:
    charge = division_named(run.division).charge(column)
    amounts = np.broadcast_to(charge.calculate(run, *section), run.shape)
    amounts = np.where(run.daily(charge.switch), amounts, 0.0) if charge.switch else amounts
    if not np.isfinite(
        amounts[run.first :]
    ).all():  # a backtest would count such a deposit as covering any loss
        raise ValueError(
            f"The {charge.title} is not a number on some day: it needs a fallback for a missing input."
        )
    return cents(amounts)
