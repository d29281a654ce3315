"""What a change does to margin and coverage over the last months, and a screen for the changes that are slow.

The daily charges are the VaR Charge and the MLA Charge: each day's depend on that day alone, so they can be
computed on any days with no warm-up.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars, Flags, Floats, Ints, as_day
from ficcmodel.base.coverage import below_target
from ficcmodel.base.errors import InputError
from ficcmodel.deposits.engine import amount, division_named, open_run
from ficcmodel.engine.run import Run
from ficcmodel.inputs.dataset import Inputs
from ficcmodel.inputs.repo.generic import stand_in_parameters
from ficcmodel.parameters import Parameters
from ficcmodel.validation.backtest import deposit_tested, liquidation_pnl, observed, shortfall, summarize
from ficcmodel.validation.backtest.breakdowns import by_days
from ficcmodel.validation.sensitivity.books import joined
from ficcmodel.validation.sensitivity.hypothetical import PREFIX, hypothetical_inputs
from ficcmodel.validation.statistics.sample import Criteria, Sample
from ficcmodel.validation.study import Study
from ficcmodel.validation.sweep import Change, Period, reported_days, rows_of, varied


@dataclass(frozen=True, eq=False)
class BacktestMetrics:
    """By portfolio: margin on the average day, and the counts of the backtest.

    p_value: where the members' portfolios together miss the target, that of the backtest's own coverage test, which
    allows for overlapping days and a shared market; else NaN.
    uncharged: the same without the Backtesting Charge, which makes up for a lower VaR Charge and so hides a
    change's effect. None where there is no such charge.
    """

    margin: Floats
    deficiencies: Ints
    observations: Ints
    p_value: float = float("nan")
    uncharged: "BacktestMetrics | None" = None

    @classmethod
    def of(
        cls,
        margin: Dollars,
        tested: Dollars,
        pnl: Dollars,
        seen: Flags,
        criteria: Criteria,
        members: int | None = None,
    ) -> "BacktestMetrics":
        """From arrays of days × portfolios, of which the first `members` (by default, all) are the members'."""
        found = cls.counted(margin, tested, pnl, seen)
        if not found[:members].misses(criteria.target):
            return found
        own, days = np.s_[:, :members], np.arange(len(seen)).astype("datetime64[D]")
        sample = Sample(days, pd.RangeIndex(seen[own].shape[1]), tested[own], pnl[own], seen[own])
        test = by_days(sample, {0: np.ones(len(days), bool)}, criteria)
        return replace(found, p_value=float(test["p_value"].iloc[0]))

    @classmethod
    def counted(cls, margin: Dollars, tested: Dollars, pnl: Dollars, seen: Flags) -> "BacktestMetrics":
        """Like `of`, with no test of coverage."""
        return cls(margin.mean(axis=0), (seen & (shortfall(tested, pnl) > 0)).sum(axis=0), seen.sum(axis=0))

    def __getitem__(self, portfolios: slice) -> "BacktestMetrics":
        return BacktestMetrics(*(values[portfolios] for values in self.by_portfolio.values()))

    @property
    def by_portfolio(self) -> dict[str, Any]:
        """The three arrays, by name."""
        return {"margin": self.margin, "deficiencies": self.deficiencies, "observations": self.observations}

    def beside(self, other: "BacktestMetrics") -> "BacktestMetrics":
        """These portfolios, then the other's."""
        return replace(
            self, **{name: np.r_[own, other.by_portfolio[name]] for name, own in self.by_portfolio.items()}
        )

    @property
    def coverage(self) -> float:
        """Of all the portfolios together; NaN with no observation."""
        count = int(self.observations.sum())
        return 1 - int(self.deficiencies.sum()) / count if count else float("nan")

    def below(self, target: float) -> Flags:
        """Which portfolios miss the coverage target."""
        return np.asarray(below_target(self.deficiencies, self.observations, target))

    def misses(self, target: float) -> bool:
        """Whether the portfolios together miss it."""
        return bool(below_target(self.deficiencies.sum(), self.observations.sum(), target))


def daily_charges(run: Run) -> tuple[Dollars, Dollars]:
    """The VaR Charge plus the MLA Charge, and the liquidation profit."""
    return amount(run, "var_charge") + amount(run, "mla_charge"), liquidation_pnl(run)


class DailyChargeWindow:
    """The daily charges on some rows of a run's calendar. Results list any actual portfolios, then `hypothetical`."""

    def __init__(self, base: Run, inputs: Inputs, parameters: Parameters, rows: range) -> None:
        self.run = Run(
            inputs, parameters, base.division, base.calendar, base.calendar[rows.start : rows.stop]
        )
        names, actual = self.run.book.portfolios.index, base.book.portfolios.index
        extra = names[~names.isin(actual)]
        self.hypothetical = [str(name).removeprefix(PREFIX) for name in extra]
        self._order = names.get_indexer(actual[actual.isin(names)].append(extra))
        self.charges, self.pnl = (values[:, self._order] for values in daily_charges(self.run))
        self.seen = observed(self.run)[:, self._order]
        self._criteria = Criteria.on(base.parameters, base.days[-1])

    def under(self, change: Change) -> tuple[Dollars, Dollars]:
        """`daily_charges` after a change."""
        parameters = self.run.parameters.overlaid(change)
        if (needed := division_named(self.run.division).history_days(parameters)) > self.run.offset:
            raise InputError(f"It needs {needed} days of market history before {self.run.days[0]}.")
        charges, pnl = daily_charges(self.run.with_parameters(parameters))
        return charges[:, self._order], pnl[:, self._order]

    def metrics(self, change: Change) -> BacktestMetrics:
        """The backtest of the daily charges alone."""
        charges, pnl = self.under(change)
        members = len(self._order) - len(self.hypothetical)
        return BacktestMetrics.of(charges, charges, pnl, self.seen, self._criteria, members)


def latest_run(study: Study, division: str) -> Run:
    """The `sensitivity.review_months` to the last day backtested, as in trailing coverage, and the days since.

    It has no earlier day than their warm-up needs.
    """
    run = study.run(division)
    months = run.parameters.value("sensitivity.review_months", run.days[-1])
    tested = run.days[observed(run).any(axis=1)]
    opens = as_day(pd.Timestamp((tested if len(tested) else run.days)[-1]) - pd.DateOffset(months=months))
    first = int(np.searchsorted(run.days, opens, "right"))
    if first <= run.first:
        return run
    return open_run(study.inputs, run.parameters, division, run.days[first], run.days[-1])


class SensitivityRunner:
    """The days that a run reports, under changes. Hypothetical portfolios pay the daily charges alone.

    slow: the parameters that force FICC to reprice or simulate again, and so are worth screening.
    longer: a run that ends on the same day and starts earlier. Its results serve a change that needs more warm-up.
    """

    def __init__(self, run: Run, longer: Run | None = None) -> None:
        self.run, self._longer = run, longer
        self.days: Period = reported_days(run)
        self.reads = run.reads(summarize) | stand_in_parameters(run.inputs)
        self.daily = {name for name in run.reads(daily_charges) if not name.startswith("backtest.")}
        rows = range(run.offset + run.first, run.offset + len(run.days))
        last = rows[-run.parameters.value("sensitivity.repricing_days", run.days[-1]) :]
        self.slow: frozenset[str] = frozenset()
        if not division_named(run.division).linear and last != rows:
            self.slow = run.reads(lambda r: (amount(r, "var_model"), liquidation_pnl(r))) & self.daily
            self._sample = DailyChargeWindow(run, joined(run, run.inputs, last, None), run.parameters, last)
        extra = hypothetical_inputs(run, rows)
        self._extra = None if extra is None else DailyChargeWindow(run, extra, run.parameters, rows)
        self.hypothetical = self._extra.hypothetical if self._extra else []
        self.base = self.metrics({})

    def metrics(self, change: Change) -> BacktestMetrics:
        """The backtest of the whole deposit after a change, then that of any hypothetical portfolios it can move."""
        base, parameters = self.run, self.run.parameters.overlaid(change)
        warm_up = division_named(base.division).warm_up_days
        if self._longer is not None and warm_up(parameters) > max(base.first, warm_up(base.parameters)):
            base = self._longer
        run = varied(base, parameters, self.days[0])
        if reported_days(run)[0] > self.days[0]:
            raise InputError(f"It needs more market history than there is before {self.days[0]}.")
        rows = rows_of(run, self.days)
        actual = _backtest(run, rows, liquidation_pnl(run)[rows])
        if self._extra and (not change or self.daily.intersection(change)):
            with suppress(InputError):  # they may hold what the members do not, and the change cannot price
                return actual.beside(self._extra.metrics(change))
        return actual

    def screen(self, change: Change) -> BacktestMetrics:
        """A rough guess at `metrics` for a `slow` parameter, fit only to choose what to measure.

        The daily charges are recomputed on the last `sensitivity.repricing_days`, and each portfolio's move in
        the same proportion on all days. It can be ten times out where a floor binds on some days only.
        """
        run, rows = self.run, rows_of(self.run, self.days)
        before, after = self._sample.charges.sum(axis=0), self._sample.under(change)[0].sum(axis=0)
        charges, pnl = (values[rows] for values in daily_charges(run))
        moved = charges * np.divide(after - before, before, out=np.zeros(len(before)), where=before > 0)
        return _backtest(run, rows, pnl, moved)


def _backtest(run: Run, rows: slice, pnl: Dollars, moved: Dollars | float = 0.0) -> BacktestMetrics:
    """That of the Required Fund Deposit plus `moved`. The deposit is 0 until a portfolio opens."""
    opened, seen = run.book.snapshots(run.days[rows]) >= 0, observed(run)[rows]
    margin = amount(run, "required_fund_deposit")[rows] * opened + moved
    tested, charge = deposit_tested(run)[rows] + moved, amount(run, "backtesting_charge")[rows] * opened
    return replace(
        BacktestMetrics.of(margin, tested, pnl, seen, Criteria.on(run.parameters, run.days[-1])),
        uncharged=BacktestMetrics.counted(margin - charge, tested - charge, pnl, seen),
    )
