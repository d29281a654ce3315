"""The scenarios of the FICC historical simulation: which moves each day sees, and the what-ifs on them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ficcmodel.base.arrays import Days, Flags, Floats, Ints, as_day
from ficcmodel.base.errors import InputError
from ficcmodel.base.notes import Note
from ficcmodel.engine.run import Run
from ficcmodel.parameters import Rulebook
from ficcmodel.pricing.schedule import add_months
from ficcmodel.risk.rates.curves import rate_moves

_NEGLIGIBLE_VARIANCE = 1e-10
_SLACK = np.timedelta64(14, "D")  # History that starts this soon after a period does is taken to cover it.


@dataclass(frozen=True, eq=False)
class Windows:
    """The look-back, and the stressed period where it lies before the look-back.

    A scenario belongs to the day on which its move ends. `rows` are the calendar rows that have one.
    """

    calendar: Days
    rows: Ints
    opens: Days
    stressed: tuple[np.datetime64, np.datetime64] | None

    def on(self, row: int) -> Ints:
        """The calendar rows of the scenarios that are known and used on `calendar[row]`."""
        low, high, start, stop = self._edges[row]
        if start == stop:
            raise InputError(f"The market history has no scenario in the look-back of {self.calendar[row]}.")
        return np.concatenate([self.rows[low:high], self.rows[start:stop]])

    @cached_property
    def _edges(self) -> Ints:
        """For each calendar row, where in `rows` the stressed period starts and stops, and then the look-back."""
        start = np.searchsorted(self.rows, np.searchsorted(self.calendar, self.opens, "right"))
        stop = np.searchsorted(self.rows, np.arange(len(self.calendar)), "right")
        period = [] if self.stressed is None else [self.stressed[0], self.stressed[1] + 1]
        low, high = np.searchsorted(self.rows, np.searchsorted(self.calendar, period)) if period else (0, 0)
        return np.column_stack([np.minimum(low, start), np.minimum(high, start), start, stop])


def windows_over(run: Run, rules: Rulebook, years: float, *, stressed: bool = True) -> Windows:
    """The windows with a look-back of `years`, and with the VaR model's stressed period unless it is left out."""
    prefix = f"{run.division}.var."
    rows = np.flatnonzero(~np.isnan(rate_moves(run, rules[prefix + "horizon_days"])[:, 0]))
    opens = add_months(run.calendar, -round(12 * years))
    if not (stressed and rules[prefix + "stressed_period.in_force"]):
        return Windows(run.calendar, rows, opens, None)
    start, end = (as_day(rules[f"{prefix}stressed_period.{edge}"]) for edge in ("start", "end"))
    if end < start:
        raise InputError(f"{prefix}stressed_period ends on {end}, before it starts on {start}.")
    return Windows(run.calendar, rows, opens, (start, end))


def scenario_windows(run: Run, rules: Rulebook, days: Days) -> Windows:
    """The VaR model's windows under one rulebook, with a note if the history on `days` cannot fill them."""
    years = rules[f"{run.division}.var.lookback_years"]
    windows, remedy = windows_over(run, rules, years), "Add earlier par yields to the market folder."
    if windows.opens[np.searchsorted(run.calendar, days[0])] + _SLACK < run.calendar[0]:
        message = (
            f"The par curve history starts on {run.calendar[0]}, so {run.division.upper()}'s VaR has "
            f"less than its {years:g}-year look-back on some or all days."
        )
        run.note(Note("warning", "short_lookback", message, remedy))
    if windows.stressed is not None and windows.stressed[0] + _SLACK < run.calendar[0]:
        message = (
            f"The par curve history starts on {run.calendar[0]}, so {run.division.upper()}'s VaR lacks "
            f"some or all of the stressed period, {windows.stressed[0]} to {windows.stressed[1]}."
        )
        run.note(Note("warning", "stressed_period_missing", message, remedy))
    return windows


def shift_correlations(moves: Floats, sample: Ints, shift: float) -> Floats:
    """Moves whose correlations over the `sample` rows are moved toward one, or if negative toward zero.

    The moves are whitened and recoloured by symmetric square roots, which changes each scenario as little
    as possible. Each factor keeps its volatility. NaN stays NaN.
    """
    missing: Flags = np.isnan(moves)
    filled = np.where(missing, 0.0, moves)
    size = np.sqrt((filled[sample] ** 2).mean(axis=0))
    live = size > 0
    if not live.any():
        return moves
    standard = filled[:, live] / size[live]
    correlation = standard[sample].T @ standard[sample] / len(sample)
    goal = np.ones_like(correlation) if shift > 0 else np.eye(len(correlation))
    target = correlation + abs(shift) * (goal - correlation)
    shifted = standard @ _power(correlation, -0.5) @ _power(target, 0.5)
    shifted[missing[:, live]] = 0
    filled[:, live] = shifted * size[live] / np.sqrt((shifted[sample] ** 2).mean(axis=0))
    return np.where(missing, np.nan, filled)


def _power(matrix: Floats, exponent: float) -> Floats:
    values, vectors = np.linalg.eigh(matrix)
    kept = values > _NEGLIGIBLE_VARIANCE
    return np.asarray(vectors[:, kept] * values[kept] ** exponent @ vectors[:, kept].T)
