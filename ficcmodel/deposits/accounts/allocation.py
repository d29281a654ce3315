"""A net account's margin, allocated to its customers so that every column adds up to the cent.

The rules charge the account and allocate nothing: the method is this project's.

- The VaR Charge and its parts go by risk contribution, so a customer that hedges the others has a credit.
- A charge that is a multiple of the VaR Charge follows it. The Blackout Period Exposure Adjustment, a
  customer's Cross-Margining Reduction and an amount added for one customer go to the customer concerned.
- The rest goes in proportion to the positive contributions to the VaR Charge, or equally if there are none.
"""

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars, Floats, cents, ratio
from ficcmodel.charges.common.apportion import to_cents
from ficcmodel.deposits.accounts.contributions import Customers, contributions, net_customers
from ficcmodel.deposits.division import amount, division_named
from ficcmodel.deposits.gsd import benchmark_var
from ficcmodel.deposits.gsd.var_charge import volatility_calculation
from ficcmodel.engine.run import Run, stage

_ADDED = ("haircut_charge", "repo_interest_volatility", "bid_ask")
_FLOORS = ("var_floor_percentage_amount", "minimum_margin_amount")
_BY_RISK = ("gross_market_value", "var_model", "margin_proxy", *_ADDED, *_FLOORS, "var_floor", "var_charge")
_WITH_VAR = ("holiday_charge", "volatility_event_charge", "noon_var_charge")
_WITH_DEPOSIT = ("start_of_day_deposit", "noon_deposit")
_DEPOSIT = "required_fund_deposit"


def method(column: str) -> str:
    """How a column is allocated, in words."""
    if column in _BY_RISK:
        return "risk contribution"
    if column in _WITH_VAR:
        return "in proportion to the contribution to the VaR Charge"
    if column in _WITH_DEPOSIT:
        return "as the closing deposit, with the difference in proportion to the positive contributions"
    if column in ("blackout_period_adjustment", "cross_margining_reduction"):
        return "what the customer's own positions cause"
    return "in proportion to the positive contributions to the VaR Charge"


@stage
def allocation(run: Run) -> pd.DataFrame | None:
    """The last day's margin columns in dollars, one row a customer of a net account; None if there are none."""
    if (customers := net_customers(run)) is None:
        return None
    division, split = division_named("gsd"), _Split(run, customers)
    found, added = contributions(run, customers), _added(run, customers)
    _var_charge(split, found)
    split.weigh_by(np.maximum(split.parts["var_charge"], 0.0))
    for charge in division.charges:
        column = charge.column
        if column not in (*split.parts, _DEPOSIT, *_WITH_DEPOSIT):
            own = found.get(column, split.none) + added.get(column, 0.0)
            if column in _WITH_VAR:
                own = own + split.like("var_charge", charge.calculated(run))
            split.add(column, own)
    split.add(_DEPOSIT, sum((term.sign * split.parts[term.column] for term in division.terms()), split.none))
    for charge in division.charges:
        if charge.column in _WITH_DEPOSIT:
            split.add(charge.column, split.parts[_DEPOSIT])
    return pd.DataFrame({c.column: split.parts[c.column] for c in division.charges}, customers.names)


class _Split:
    """The columns allocated so far. Whatever a column's contributions leave over is shared by `weights`."""

    def __init__(self, run: Run, customers: Customers) -> None:
        self.run, self.account = run, customers.account
        self.parts: dict[str, Dollars] = {}
        self.none = np.zeros(len(self.account))
        self.weigh_by(customers.total(np.abs(run.book.quantity[customers.rows])))

    def weigh_by(self, sizes: Floats) -> None:
        sizes = np.where(self._summed(sizes) > 0, sizes, 1.0)
        self.weights = sizes / self._summed(sizes)

    def whole(self, column: str) -> Dollars:
        """For each customer, its account's figure."""
        return np.asarray(amount(self.run, column)[-1, self.account])

    def like(self, column: str, amounts: Dollars) -> Dollars:
        """Each account's last `amounts`, split as `column` is."""
        return self.parts[column] * ratio(amounts[-1, self.account], self.whole(column))

    def add(self, column: str, contributed: Dollars) -> None:
        whole = self.whole(column)
        if column != _DEPOSIT:
            contributed = np.where(whole != 0, contributed, 0.0)
        exact = contributed + (whole - self._summed(contributed)) * self.weights
        self.parts[column] = (
            cents(contributed) if column == _DEPOSIT else to_cents(exact[None], self.account)[0]
        )

    def _summed(self, values: Floats) -> Floats:
        return np.bincount(self.account, values).astype(float)[self.account]


def _var_charge(split: _Split, found: dict[str, Dollars]) -> None:
    """Where the rule takes the greater of two amounts, the contributions are those to the one that binds."""
    run, parts = split.run, split.parts
    for column in ("gross_market_value", "var_model", "margin_proxy", *_ADDED, _FLOORS[0]):
        split.add(column, found[column])
    added = sum((parts[column] for column in _ADDED), split.none)
    simulated = found["filtered_var"] * (benchmark_var.filtered_var(run).amount[-1, split.account] > 0)
    split.add(_FLOORS[1], simulated + added)
    is_percentage = split.whole(_FLOORS[0]) > split.whole(_FLOORS[1])
    split.add("var_floor", np.where(is_percentage, parts[_FLOORS[0]], parts[_FLOORS[1]]))
    core = parts["margin_proxy" if benchmark_var.proxy_applies(run)[-1, 0] else "var_model"]
    is_floored = split.whole("var_floor") > volatility_calculation(run)[-1, split.account]
    split.add("var_charge", np.where(is_floored, parts["var_floor"], core + added))


def _added(run: Run, customers: Customers) -> dict[str, Dollars]:
    """By charge, what the `adjustments` table adds on the last day in each customer's own name."""
    table, day = run.inputs.tables.get("adjustments"), run.days[-1]
    if table is None:
        return {}
    applies = (table["date"] <= day) & (table["end_date"].fillna(table["date"]) >= day)
    added = {}
    for column, rows in table[applies & ~table["action"].isin(["override", "waive"])].groupby("charge"):
        amounts = rows.groupby("customer")["amount"].sum()
        added[str(column)] = amounts.reindex(customers.names, fill_value=0.0).to_numpy(float)
    return added
