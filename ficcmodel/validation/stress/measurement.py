"""Risk measurement (MBSD Rule 4, Section 13(a)(iii)): each portfolio's result in each of a day's scenarios."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars, Flags, Floats, Ints, cents
from ficcmodel.base.errors import InputError
from ficcmodel.charges.backtesting import deficiency
from ficcmodel.deposits.common.levels import of_type
from ficcmodel.deposits.engine import amount, division_named
from ficcmodel.engine.run import Run
from ficcmodel.inputs.outages import outages
from ficcmodel.risk.mortgage.vendor import without_vendor
from ficcmodel.risk.view import RiskView
from ficcmodel.validation.stress.backup import backup_on
from ficcmodel.validation.stress.cover import by_group, family_deficiencies
from ficcmodel.validation.stress.default import uncollected_premium
from ficcmodel.validation.stress.definitions import Library
from ficcmodel.validation.stress.history import market_history
from ficcmodel.validation.stress.outage import Method, method_on
from ficcmodel.validation.stress.recovery import with_recovery
from ficcmodel.validation.stress.scenarios import Scenario, ScenarioPicker
from ficcmodel.validation.stress.wrong_way import with_wrong_way, written_off


@dataclass(frozen=True, eq=False)
class StressDay:
    """One day's test. `pnl` is `scenarios` × portfolios; `rows` of the history were known.

    `deposits` leave out any premium that was not collected.
    `at_risk` is each deposit less what pays for losses already incurred, such as NSCC's mark-to-market.
    With a vendor's sensitivities, `own_exposed` is `exposed` under the project's mortgage model, and
    `by_own_model` flags the scenarios in which that model stands in for the vendor's.
    """

    method: Method
    scenarios: list[Scenario]
    unavailable: list[Scenario]
    pnl: Dollars
    deposits: Dollars
    at_risk: Dollars
    family: Ints
    rows: int
    exposed: Flags
    own_exposed: Flags | None = None
    by_own_model: Flags | None = None
    in_fund: Flags | bool = True

    @cached_property
    def deficiencies(self) -> Dollars:
        """Stress loss beyond the deposit, scenarios × portfolios."""
        return deficiency(self.pnl, self.at_risk)

    @cached_property
    def family_deficiencies(self) -> Dollars:
        """Scenarios × families."""
        return family_deficiencies(self.deficiencies, self.family)

    @property
    def is_historical(self) -> Flags:
        """Which scenarios are past moves, and not assumptions."""
        return np.array([scenario.row is not None for scenario in self.scenarios], bool)

    @property
    def family_deposits(self) -> Dollars:
        """Each family's part of the Clearing Fund, which does not hold segregated customers' margin."""
        return by_group(self.deposits * self.in_fund, self.family)


class StressTest:
    """The stress test of a run's days, under the stress parameters of its last day."""

    def __init__(self, run: Run, library: Library) -> None:
        self.run, self.rules = run, run.parameters.on(run.days[-1])
        self.division = division_named(run.division)
        self.view = with_wrong_way(run, with_recovery(run, self.division.risk(run)))
        self.horizon: int = self.rules["stress.horizon_days"]
        self.history = market_history(
            run, self.view, library.drivers, self.horizon, self.rules["stress.bond_share_of_equity_move"]
        )
        self.picker = ScenarioPicker(library, self.history, self.rules)
        self.family, self.families = pd.factorize(run.book.portfolios["family"], sort=True)
        self.uncollected = uncollected_premium(run)
        self._at_risk = cents(self.division.deposit_at_risk(run) - self.uncollected)
        self._in_fund = ~of_type(run, "segregated")
        self._outages = outages(run.inputs, run.division)
        self._is_vendor = (self.history.factors["kind"] == "vendor").to_numpy()
        self._own_run = without_vendor(run) if self._is_vendor.any() else run
        self._own_view = self.view
        if self._is_vendor.any():
            self._own_view = with_wrong_way(self._own_run, self.division.risk(self._own_run))

    def on(self, day: int, method: Method | None = None) -> StressDay:
        """The test of `run.days[day]`, by the method that the outage rules give unless one is forced."""
        run, date = self.run, self.run.days[day]
        if method is None:
            method = method_on(
                date, self._outages, self.rules["stress.outage.short_days"], self.division.stress_backup
            )
        data_until = date if method.outage_start is None else method.outage_start - 1
        rows = self.history.rows_until(data_until)
        deltas = self.view.deltas(day)
        exposed = np.asarray((deltas != 0).any(axis=0))
        own_exposed, by_own_model = None, None
        if (exposed & self._is_vendor).any():
            own_exposed = np.asarray((self.own_deltas(day) != 0).any(axis=0))
        picked = self.picker.pick(rows, exposed, own_exposed)
        usable = [scenario for scenario in picked if not scenario.unavailable]
        unavailable = [scenario for scenario in picked if scenario.unavailable]
        if method.name == "backup":
            pnl = self.backup(day, usable)
            known = ~np.asarray(np.isnan(pnl).any(axis=1))
            why = "The back-up calculation needs a scenario date with index returns"
            unavailable += [
                replace(s, unavailable=why) for s, has in zip(usable, known, strict=True) if not has
            ]
            usable, pnl = [s for s, has in zip(usable, known, strict=True) if has], pnl[known]
        else:
            stale = method.name == "most_recent_data"
            view, at = (_stale_view(run, day, data_until), 0) if stale else (self.view, day)
            pnl = self._profit(view, at, usable, deltas, self._at_risk[day])
            if own_exposed is not None:
                by_own_model = np.array([not self._moves_vendor(s, exposed) for s in usable], bool)
                view = _stale_view(self._own_run, day, data_until) if stale else self._own_view
                pnl[by_own_model] = self._profit(view, at, usable, deltas, self._at_risk[day])[by_own_model]
        if not usable:
            raise InputError(f"{run.division.upper()}: no stress scenario can be calculated on {date}.")
        deposits = cents(amount(run, "required_fund_deposit")[day] - self.uncollected[day])
        at_risk = self._at_risk[day]
        return StressDay(
            method,
            usable,
            unavailable,
            cents(pnl),
            deposits,
            at_risk,
            self.family,
            rows,
            exposed,
            own_exposed,
            by_own_model,
            self._in_fund,
        )

    def own_deltas(self, day: int) -> Floats:
        """`view.deltas`, with the project's mortgage model in place of any vendor's."""
        deltas = np.zeros((len(self.family), len(self._is_vendor)))
        deltas[:, ~self._is_vendor] = self._own_view.deltas(day)
        return deltas

    def past_profit(self, day: int, found: StressDay, rows: Flags) -> Dollars:
        """Profit in those rows of the history × portfolios, each measured as a scenario of that date is."""
        moves = np.nan_to_num(self.history.moves[rows])
        pnl = self.view.approximate(day, moves)
        if (own := ~self._has_vendor_data(np.flatnonzero(rows), found.exposed)).any():
            pnl[own] = self._own_view.approximate(day, moves[own][:, ~self._is_vendor])
        return pnl

    def _moves_vendor(self, scenario: Scenario, exposed: Flags) -> bool:
        """Whether a scenario says how the vendor's factors move. If not, they would show no profit or loss."""
        if scenario.row is not None:
            return bool(self._has_vendor_data(np.array([scenario.row]), exposed)[0])
        return scenario.moves is not None and bool(scenario.moves[self._is_vendor].any())

    def _has_vendor_data(self, rows: Ints, exposed: Flags) -> Flags:
        return np.asarray(self.history.observed[np.ix_(rows, exposed & self._is_vendor)].all(axis=1))

    def repriced(self, day: int, scenarios: Sequence[Scenario]) -> Dollars:
        """The same scenarios by full repricing."""
        return cents(
            self._profit(self.view, day, scenarios, self.view.deltas(day), self._at_risk[day], in_full=True)
        )

    def _profit(
        self,
        view: RiskView,
        day: int,
        scenarios: Sequence[Scenario],
        deltas: Floats,
        at_risk: Dollars,
        in_full: bool = False,
    ) -> Dollars:
        still = np.zeros(len(self.history.factors))
        moves = np.array([still if s.moves is None else s.moves for s in scenarios]).reshape(-1, len(still))
        if view is not self.view:
            moves = moves[:, self.history.factors.index.get_indexer(view.factors.index)]
        pnl = np.array(view.reprice(day, moves) if in_full else view.approximate(day, moves))
        for i, scenario in enumerate(scenarios):
            if scenario.gap:
                stocks = deltas * self.history.factors["can_gap"].to_numpy()
                pnl[i] += gap_pnl(stocks, self.family, scenario.gap, at_risk + pnl[i])
        return pnl

    def backup(self, day: int, scenarios: Sequence[Scenario]) -> Dollars:
        """The same scenarios by the back-up calculation; NaN for those that it cannot calculate.

        It cannot single out a family's own securities, so they are written down on top of their program's move.
        """
        pnl = np.full((len(scenarios), len(self.family)), np.nan)
        dated = {i: scenario.row for i, scenario in enumerate(scenarios) if scenario.row is not None}
        pnl[list(dated)] = backup_on(self.run, day, self.history.dates[list(dated.values())], self.horizon)
        return np.asarray(pnl - written_off(self.view, day))


def _stale_view(run: Run, day: int, data_until: np.datetime64) -> RiskView:
    """The day's positions on the market of the last day with data."""
    book = run.book
    last = run.calendar[[max(int(np.searchsorted(run.calendar, data_until, "right")) - 1, 0)]]
    held, count = book.excerpt(book.snapshots(run.days[[day]])[0]), len(book.portfolios)
    terms = held.frozen_terms(np.arange(len(held.quantity)), run.days[day])
    frozen = replace(
        held, snapshot_date=np.repeat(last, count), snapshot_portfolio=np.arange(count), terms=terms
    )
    inputs = replace(run.inputs, books={run.division: frozen})
    stale = Run(inputs, run.parameters, run.division, run.calendar, last)
    return with_wrong_way(stale, division_named(run.division).risk(stale))


def gap_pnl(values: Dollars, family: Ints, gap: float, deposits: Dollars | float = 0.0) -> Dollars:
    """Each portfolio's profit when its family's most damaging stock alone moves by `gap`.

    `values` is portfolios × stocks. Affiliates do not offset: the stock is the one with the largest sum of deficiencies
    beyond `deposits`, and among equals the largest sum of losses.
    """
    moved = -gap * values.T
    losses, short = (family_deficiencies(moved - held, family) for held in (0.0, deposits))
    short[losses == 0] = -1.0
    stock = np.where(short == short.max(axis=0), losses, -1.0).argmax(axis=0)[family]
    return np.where(losses.max(axis=0)[family] > 0, gap * values[np.arange(len(family)), stock], 0.0)
