"""What a member's default itself takes away: a premium that it never paid, and its family's securities."""

import numpy as np

from ficcmodel.base.arrays import Dollars
from ficcmodel.base.notes import Note
from ficcmodel.base.wording import first_few
from ficcmodel.deposits.common.adjustments import adjusted
from ficcmodel.deposits.engine import amount, division_named
from ficcmodel.engine.run import Run

_PREMIUM = "excess_capital_premium"


def uncollected_premium(run: Run) -> Dollars:
    """The Excess Capital Premium that no entry in `adjustments` sets or adds; dollars, days × portfolios.

    The formula calls most from the members least able to pay, and the clearing house may waive it.
    """
    has_premium = any(term.column == _PREMIUM for term in division_named(run.division).terms())
    if not has_premium or run.parameters.value("stress.premium_collected", run.days[-1]) == "calculated":
        return run.zeros()
    recorded = np.maximum(adjusted(run, _PREMIUM, run.zeros()), 0.0)
    return np.asarray(np.maximum(amount(run, _PREMIUM) - recorded, 0.0))


def default_notes(run: Run, uncollected: Dollars) -> list[Note]:
    """The premium left out over the run's period, and at FICC any family-issued holding on its last day."""
    division, names, notes = run.division.upper(), run.book.portfolios.index, []
    if (left := uncollected[run.first :]).any():
        whose = names[np.flatnonzero(left.any(axis=0))]
        message = (
            f"{division}: up to ${left.sum(axis=1).max():,.0f} of Excess Capital Premium is counted neither as "
            f"deposit nor as fund, since nothing shows that it was collected: {first_few(whose)}."
        )
        remedy = "Enter what was collected as an override in `adjustments`."
        notes.append(Note("warning", "stress_premium", message, remedy))
    if not division_named(run.division).linear:
        rows, owner = run.book.rows_on(run.days[-1])
        held = run.inputs.securities.iloc[run.book.security[rows]]
        own = held["issuer_family"].to_numpy(str) == run.book.portfolios["family"].to_numpy(str)[owner]
        if (own := own & (run.book.quantity[rows] > 0)).any():
            issues = held.index[np.flatnonzero(own)].unique()
            message = (
                f"{division}: these are held by their issuer's family, so the stress test writes down a net long "
                f"position in them when the family defaults: {first_few(issues)}."
            )
            notes.append(Note("warning", "stress_wrong_way", message))
    return notes
