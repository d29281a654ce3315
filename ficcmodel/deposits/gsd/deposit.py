"""The charges that only GSD has, or has in its own way (Rule 4). Dollars, days × portfolios."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ficcmodel.base.arrays import Dollars
from ficcmodel.base.errors import InputError
from ficcmodel.base.notes import Note
from ficcmodel.base.wording import first_few
from ficcmodel.deposits.common import capital
from ficcmodel.deposits.common.backtesting import backtesting_warm_up
from ficcmodel.deposits.common.differential import differential_of
from ficcmodel.deposits.common.history import max_parameter_value, note_short_history
from ficcmodel.deposits.common.levels import accounts, of_type, total_by
from ficcmodel.deposits.gsd.var_charge import var_charge
from ficcmodel.engine.run import Run, stage
from ficcmodel.parameters import Parameters

UNADJUSTED = "unadjusted"
"""The section that is the Unadjusted GSD Margin Portfolio Amount: Section 1b(a), items (i) to (vii)."""
_WINDOW = "gsd.portfolio_differential.window_days"
_USUAL, _BROKER = "gsd.minimum_deposit.amount", "gsd.minimum_deposit.broker"
_SEGREGATED = "gsd.accounts.segregated_minimum"


def warm_up_days(parameters: Parameters) -> int:
    """A year of deposits to backtest, each with the days that its Portfolio Differential looks back on."""
    return backtesting_warm_up(parameters, "gsd") + max_parameter_value(parameters, _WINDOW) + 1


@stage
def minimum(run: Run) -> Dollars:
    """The minimum deposit that each portfolio is under: a sponsored account's, or else its own."""
    names = minimum_parameters(run)
    _note_early_accounts(run)
    usual, broker = run.daily(_USUAL), run.daily(_BROKER)
    amounts = np.where(names == _BROKER, np.maximum(broker, usual), usual).astype(float)
    return np.where(names == _SEGREGATED, run.daily(_SEGREGATED), amounts)


def minimum_parameters(run: Run) -> NDArray[Any]:
    """The name of the parameter that sets each portfolio's minimum."""
    is_broker = (run.book.portfolios["member_type"] == "broker").to_numpy() & of_type(run, "house")
    return np.select([of_type(run, "segregated"), is_broker], [_SEGREGATED, _BROKER], _USUAL)


def _note_early_accounts(run: Run) -> None:
    early = ~run.daily("gsd.accounts.separate_customer_margin")[run.first :, 0]
    if early.any() and of_type(run, "agent", "segregated").any():
        message = (
            f"GSD: the rulebook had no agent or segregated accounts on {run.days[run.first :][early][-1]} or "
            "before. They are margined as later rules define them, so their figures are pro forma."
        )
        run.note(
            Note("warning", "account_type_early", message, "Choose a later rulebook with --rules-as-of.")
        )


def portfolio_differential_charge(run: Run) -> Dollars:
    """The Portfolio Differential Charge, on the daily rises in the VaR Charge."""
    charge, last = differential_of(run, var_charge, _WINDOW), len(run.days) - 1
    if run.past is None and run.rules(last)["gsd.portfolio_differential.in_force"]:
        note_short_history(run, "Portfolio Differential Charge", last - run.rules(last)[_WINDOW])
    return charge


def excess_capital_premium(run: Run) -> Dollars:
    """The Excess Capital Premium of each clearing member. One whose capital is not given is not tested."""
    given = capital.member_capital(run)
    if (wrong := given <= 0).any():
        raise InputError(
            f"The `capital` of {run.book.portfolios.index[wrong][0]} is not positive, so its Excess Capital "
            "Premium has no bound. Correct it in `portfolios`, or leave it blank."
        )
    if unknown := int(np.isnan(given).sum()):
        message = (
            f"GSD: no capital is given for {unknown} of {len(given)} portfolios, so they are not tested "
            "for the Excess Capital Premium."
        )
        remedy = "Give the clearing member's `capital` in `portfolios`; a customer's own is not used."
        run.note(Note("info", "no_capital", message, remedy))
    _note_activity_limit(run, given)
    cap = np.where(
        run.daily("gsd.excess_capital.capped"), run.daily("gsd.excess_capital.largest_ratio"), np.inf
    )
    return capital.excess_capital_premium(run, given, cap)


def _note_activity_limit(run: Run, given: Dollars) -> None:
    """Rule 3A, Section 2(h)."""
    applies = run.daily("gsd.accounts.activity_limit") & of_type(run, "sponsored")
    if not applies.any():
        return
    aggregate = total_by(run, "clearing_member", var_charge(run) * of_type(run, "house", "sponsored"))
    if (over := np.asarray((applies & (aggregate > given))[run.first :].any(axis=0))).any():
        message = (
            f"GSD: the house and sponsored VaR Charges of {first_few(accounts(run)['clearing_member'][over].unique())} "
            "exceed its capital, which bars new sponsored activity (Rule 3A, Section 2(h))."
        )
        run.note(Note("warning", "activity_limit", message))
