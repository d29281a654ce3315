"""The Government Securities Division: `columns.py` follows Rule 4, Section 1b, item by item."""

from functools import partial

from ficcmodel.deposits.division import Division
from ficcmodel.deposits.gsd.columns import CHARGES
from ficcmodel.deposits.gsd.cross_margining import futures_recovery
from ficcmodel.deposits.gsd.deposit import minimum, warm_up_days
from ficcmodel.inputs.accounts import margin_portfolios
from ficcmodel.inputs.repo.generic import with_stand_ins
from ficcmodel.risk.rates import stages as ficc

DIVISION = Division(
    name="gsd",
    title="FICC Government Securities Division",
    charges=CHARGES,
    minimum=minimum,
    calendar=partial(ficc.calendar, division="gsd"),
    history_days=partial(ficc.history_days, division="gsd"),
    warm_up_days=warm_up_days,
    pnl=ficc.liquidation_pnl,
    risk=ficc.risk_view,
    margined=margin_portfolios,
    stand_ins=with_stand_ins,
    recovery=futures_recovery,
)
