"""The Backtesting Charge, which reads the same in all three divisions."""

import numpy as np
from dateutil.relativedelta import relativedelta

from ficcmodel.base.arrays import Dollars, Flags, as_date, as_day, cents
from ficcmodel.charges import backtesting
from ficcmodel.charges.backtesting import deficiency
from ficcmodel.charges.omnibus import omnibus_pnl
from ficcmodel.deposits.common.history import max_parameter_value, note_short_history
from ficcmodel.deposits.common.levels import is_shared, shared_by, total_by
from ficcmodel.deposits.common.totals import deposit_before_backtesting
from ficcmodel.deposits.division import amount, division_named, volatility_charge
from ficcmodel.deposits.portfolio_day import PortfolioDay
from ficcmodel.engine.explanation import Step
from ficcmodel.engine.run import Run, stage
from ficcmodel.parameters import Parameters

_MOST_BUSINESS_DAYS_A_MONTH = 23
_MOST_BUSINESS_DAYS_A_YEAR = 254


def backtesting_charge(run: Run) -> Dollars:
    """The charge in dollars, days × portfolios. It warns if positions start inside the look-back.

    A sponsored account's charge is shared among its customers by VaR Charge.
    """
    charge = _whole_charge(run) if run.past is None else run.past.last(_whole_charge)
    return shared_by(run, "deposit", charge, volatility_charge(run))


@stage
def _whole_charge(run: Run) -> Dollars:
    """The charge before it is shared. It rests on earlier days alone."""
    charge, last = monthly_backtesting_charge(run, *backtest_record(run)), len(run.days) - 1
    if run.rules(last)[f"{run.division}.backtesting_charge.in_force"]:
        opens = _opens(run, _reset(run, last))
        note_short_history(run, "Backtesting Charge", int(np.searchsorted(run.calendar, opens)) - run.offset)
    return charge


def backtest_record(run: Run) -> tuple[Dollars, Dollars, Flags]:
    """The deposit tested, the liquidation profit, and the days with a book to test; days × portfolios.

    Each customer of a sponsored account has the record of the whole account.
    """
    deposit, pnl = deposit_before_backtesting(run), division_named(run.division).pnl(run)
    # A matched repo book has no net collateral, and can still lose on its interest.
    observed = (amount(run, "gross_market_value") > 0) | (np.abs(cents(pnl)) > 0)
    if not is_shared(run, "deposit").any():
        return deposit, pnl, observed
    return (
        total_by(run, "deposit", deposit),
        pooled_pnl(run, pnl),
        total_by(run, "deposit", observed.astype(float)) > 0,
    )


def pooled_pnl(run: Run, pnl: Dollars) -> Dollars:
    """For each portfolio, the profit that its deposit stands behind: a sponsored account's, or else its own."""
    if not is_shared(run, "deposit").any():
        return pnl
    net, lost = (total_by(run, "deposit", part) for part in (cents(pnl), np.minimum(cents(pnl), 0.0)))
    return omnibus_pnl(net, lost, run.daily("gsd.accounts.sponsored_gains_offset"))


def backtesting_warm_up(parameters: Parameters, division: str) -> int:
    """The days of earlier deposits that the Backtesting Charge needs."""
    years, months = divmod(
        max_parameter_value(parameters, f"{division}.backtesting_charge.lookback_months"), 12
    )
    return years * _MOST_BUSINESS_DAYS_A_YEAR + (months + 1) * _MOST_BUSINESS_DAYS_A_MONTH


def monthly_backtesting_charge(run: Run, deposit: Dollars, pnl: Dollars, observed: Flags) -> Dollars:
    """The Backtesting Charge, set on each month's first Business Day. Call it inside a stage.

    `deposit` is the deposit at risk without this charge, and `observed` the days with a book to test.
    """
    shortfalls, charge = deficiency(pnl, deposit), run.zeros()
    counted = observed & np.isfinite(pnl)
    months = run.days.astype("datetime64[M]")
    for reset in np.flatnonzero(months[1:] != months[:-1]) + 1:
        window, rules = _window(run, int(reset)), run.rules(int(reset))
        charge[months == months[reset]] = backtesting.backtesting_charge(
            shortfalls[window],
            counted[window],
            rules["backtest.coverage_target"],
            rules[f"{run.division}.backtesting_charge.rank"],
        )
    return charge


def backtesting_steps(at: PortfolioDay) -> tuple[Step, ...]:
    """The coverage and the largest deficiencies behind one day's Backtesting Charge."""
    run, portfolio, reset = at.run, at.portfolio, _reset(at.run, at.day)
    deposit, pnl, observed = backtest_record(run)
    window = _window(run, reset)
    counted = observed[window, portfolio] & np.isfinite(pnl[window, portfolio])
    if not counted.any():
        return (Step("Days backtested", 0, unit="count", note="No earlier positions to backtest"),)
    shortfalls = deficiency(pnl[window, portfolio], deposit[window, portfolio])[counted]
    days, count = run.days[window][counted], int((shortfalls > 0).sum())
    shown = np.argsort(-shortfalls, kind="stable")[
        : min(count, run.rules(reset)[f"{run.division}.backtesting_charge.rank"])
    ]
    note = f"Deficiencies: {count} in {len(days)} days from {days[0]} to {days[-1]}; set on {run.days[reset]}"
    if is_shared(run, "deposit")[portfolio]:
        note += ". It is the record of the whole account, whose charge is shared by VaR Charge"
    return (
        Step(
            "Trailing coverage", 1 - count / len(days), "1 − deficiencies / days", unit="fraction", note=note
        ),
        *(Step(f"Deficiency of {days[i]}", float(shortfalls[i]), "loss − deposit") for i in shown),
    )


def _reset(run: Run, day: int) -> int:
    """The day on which the Backtesting Charge of `day` was set: the run's first of that month."""
    months = run.days.astype("datetime64[M]")
    return int(np.searchsorted(months, months[day]))


def _opens(run: Run, reset: int) -> np.datetime64:
    """The first date of the look-back of the Backtesting Charge set on that day."""
    months = run.rules(reset)[f"{run.division}.backtesting_charge.lookback_months"]
    return as_day(as_date(run.days[reset]) - relativedelta(months=months))


@stage
def _window(run: Run, reset: int) -> slice:
    """The days of the look-back whose liquidation horizon has ended by the reset day."""
    start = int(np.searchsorted(run.days, _opens(run, reset)))
    return slice(start, max(start, reset - run.rules(reset)["backtest.horizon_days"] + 1))
