"""The VaR model computed a second time, the plain way, and the departure that best explains any gap.

The replica shares the model's net positions, sensitivities and market moves. It has its own scenario window,
covariance matrix and quantile, so it finds a fault in those and in how the inputs reach them.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ficcmodel.base.arrays import Dollars, Floats, Ints, as_day
from ficcmodel.base.wording import percent
from ficcmodel.deposits.common.outages import stale_days
from ficcmodel.deposits.engine import amount
from ficcmodel.engine.run import Run, stage
from ficcmodel.risk.equity.exposure import modelled_unit_values, modelled_values
from ficcmodel.risk.equity.holdings import LEDGERS, blocks, netted
from ficcmodel.risk.equity.prices import quotes, universe
from ficcmodel.risk.rates.exposures import factor_model, factor_moves, unit_exposures
from ficcmodel.validation.backtest.attribution import SOURCES

DAYS = 12
"""The days replicated, spread evenly over the period."""
_LAGS = (1, 2, 5, *range(10, 130, 10), 250)
_EXPLAINED = 0.5
"""The least share of the gap that a departure must account for to be named."""


@dataclass(frozen=True)
class Departure:
    """One way in which an implementation may differ from its specification. `title` follows "a model that".

    horizon, confidence: in place of the parameter's. lag: business days by which the history is out of date.
    kind, times: a kind of risk factor, and what multiplies its moves. tenor: the key rate that moves all others.
    without: `stress`, `correlation`, or one of NSCC's two estimates, `exponential` and `even`.
    """

    title: str = ""
    horizon: int = 0
    confidence: float = 0.0
    lag: int = 0
    kind: str = ""
    times: float = 1.0
    tenor: float = 0.0
    without: str = ""


@dataclass(frozen=True, eq=False)
class Replication:
    """`model` and `replica` are dollars, `days` × portfolios. `days` are rows of the run."""

    days: Ints
    model: Dollars
    replica: Dollars

    @property
    def gaps(self) -> Floats:
        """The model less the replica, as a share of the larger; 0 within a dollar of rounding."""
        gap = self.model - self.replica
        return np.asarray(
            np.where(np.abs(gap) > 1, gap / np.maximum(np.maximum(self.model, self.replica), 1), 0.0)
        )


@stage
def _exposures(run: Run, day: int) -> Floats:
    held = run.book.net(run.days[day])
    securities = np.unique(held.indices[held.data != 0])
    per_unit = unit_exposures(run, slice(day, day + 1), securities, simulated_only=True)[0]
    return np.asarray(held[:, securities] @ per_unit)


def _tail(losses: Floats, confidence: float, rule: str) -> Floats:
    if rule == "interpolated":
        return np.asarray(np.quantile(losses, confidence, axis=0))
    beyond = round(len(losses) * (1 - confidence), 9)
    rank = int(beyond) + 1 if rule == "empirical" else int(np.ceil(beyond))
    return np.asarray(np.sort(losses, axis=0)[-min(max(rank, 1), len(losses))])


def _historical(run: Run, day: int, how: Departure) -> Floats:
    """The quantile of sensitivities × moves; or that over the scenarios with all of a book's factors, if higher."""
    rules, prefix, model = run.rules(day), f"{run.division}.var.", factor_model(run)
    today = run.calendar[max(run.offset + day - how.lag, 0)]
    opens = as_day(pd.Timestamp(today) - pd.DateOffset(months=round(12 * rules[prefix + "lookback_years"])))
    used = run.calendar > opens
    if rules[prefix + "stressed_period.in_force"] and how.without != "stress":
        first, last = (as_day(rules[f"{prefix}stressed_period.{edge}"]) for edge in ("start", "end"))
        used |= (run.calendar >= first) & (run.calendar <= last)
    kinds, moves = (
        model.factors["kind"].to_numpy(),
        factor_moves(run, how.horizon or rules[prefix + "horizon_days"]),
    )
    moves = moves[used & (run.calendar <= today) & ~np.isnan(moves[:, kinds == "rate"]).all(axis=1)]
    moves = moves * np.where(kinds == how.kind, how.times, 1.0) * rules["what_if.volatility_multiplier"]
    if not len(moves):
        return np.zeros(run.shape[1])
    if how.tenor:
        moves[:, kinds == "rate"] = moves[
            :, (kinds == "rate") & (model.factors["tenor"] == how.tenor).to_numpy()
        ]
    exposure, known = _exposures(run, day), ~np.isnan(moves)
    losses = -model.terms(moves) @ exposure.T
    level = how.confidence or rules[prefix + "confidence"], rules[prefix + "quantile_rule"]
    var = _tail(losses, *level)
    partial = ~known.all(axis=0) & (known.sum(axis=0) >= rules[prefix + "minimum_scenarios"])
    for book, own in enumerate((exposure[:, : len(kinds)] != 0) & partial):
        if own.any() and (complete := known[:, own].all(axis=1)).any():
            var[book] = max(var[book], float(_tail(losses[complete, book], *level)))
    return np.maximum(var, 0.0)


@stage
def _values(run: Run, day: int) -> Floats:
    """The modelled positions' market values, ledgers × portfolios × securities."""
    values = np.zeros((len(LEDGERS), run.shape[1], len(universe(run))))
    for own, ledger in zip(values, LEDGERS, strict=True):
        for block in blocks(run, netted(run, ledger), slice(day, day + 1)):
            own[block.cell, block.slot] = modelled_values(run, ledger, block, modelled_unit_values(run))
    return values


@stage
def _returns(run: Run) -> Floats:
    """Daily total returns, up to the run's last day, from far enough back for every look-back and lag."""
    lead = int(run.daily("nscc.var.lookback_days").max()) + max(_LAGS)
    return quotes(run.inputs, run.calendar, run.offset + run.first - lead, run.offset + len(run.days)).returns


def _parametric(run: Run, day: int, how: Departure) -> Floats:
    """Over the ledgers, the sum of the Student t quantile × √(horizon × v′Σv), with the higher of two Σ."""
    rules, values = run.rules(day), _values(run, day)
    stop, window = len(_returns(run)) - len(run.days) + day + 1 - how.lag, rules["nscc.var.lookback_days"]
    returns, decays = _returns(run)[stop - window : stop], {"exponential": rules["nscc.var.decay"]}
    if rules["nscc.var.even_weighted.in_force"] or how.without == "exponential":
        decays["even"] = 1.0
    squares = values**2 @ returns.T**2 if how.without == "correlation" else (values @ returns.T) ** 2
    ages = np.arange(window)[::-1]
    variances = [
        np.average(squares, -1, decay**ages) for name, decay in decays.items() if name != how.without
    ]
    freedom = rules["nscc.var.degrees_of_freedom"]
    quantile = stdtrit(freedom, how.confidence or rules["nscc.var.confidence"])
    multiple = quantile / np.sqrt(freedom / (freedom - 2))  # Student's t, scaled to a variance of one
    deviations = np.sqrt((how.horizon or rules["nscc.var.horizon_days"]) * np.max(variances, axis=0))
    return np.asarray(multiple * rules["what_if.volatility_multiplier"] * deviations.sum(axis=0))


def _replica(run: Run, days: Ints, how: Departure) -> Dollars:
    one_day = _parametric if run.division == "nscc" else _historical
    return np.array([one_day(run, day, how) for day in days.tolist()])


@stage
def replicate(run: Run) -> Replication | None:
    """The model and its replica on `DAYS` days; None if there is no day, or the model finds no risk on any.

    Days with shifted correlations, or on a vendor's last data, are left out.
    """
    plain = run.daily("what_if.correlation_shift")[:, 0] == 0
    if run.division != "nscc":
        plain &= ~np.ravel(stale_days(run))
    rows = run.first + np.flatnonzero(plain[run.first :])
    if not len(rows):
        return None
    days = np.unique(rows[np.linspace(len(rows) - 1, 0, DAYS).astype(int)])
    found = Replication(days, amount(run, "var_model")[days], _replica(run, days, Departure()))
    return found if found.model.any() or found.replica.any() else None


def _departures(run: Run) -> Iterator[Departure]:
    rules = run.rules(len(run.days) - 1)
    for days in range(1, rules[f"{run.division}.var.horizon_days"]):
        yield Departure(f"has a {days}-day horizon", horizon=days)
    for level in (0.95, 0.975):
        yield Departure(f"has a confidence level of {percent(level)}", confidence=level)
    for lag in _LAGS:
        yield Departure(f"uses market history that is about {lag} business day{'s' * (lag > 1)} old", lag=lag)
    if run.division == "nscc":
        yield Departure("ignores the correlations between securities", without="correlation")
        yield Departure("uses only the evenly weighted volatility", without="exponential")
        if rules["nscc.var.even_weighted.in_force"]:
            yield Departure("uses only the exponentially weighted volatility", without="even")
        return
    yield Departure("leaves out the stressed period", without="stress")
    for tenor in (2.0, 5.0, 10.0):
        yield Departure(
            f"nets all maturities in full, as if each moved with the {tenor:g}-year yield", tenor=tenor
        )
    for kind in dict.fromkeys(factor_model(run).factors["kind"]):
        yield Departure(f"leaves out {SOURCES[kind].lower()}", kind=kind, times=0)
        yield Departure(f"gives {SOURCES[kind].lower()} the wrong sign", kind=kind, times=-1)


def best_departure(run: Run, found: Replication) -> tuple[str, float] | None:
    """The departure that comes closest to the model, and the share of the absolute gap that it accounts for.

    A constant multiple is tried first. None if no departure accounts for half of the gap.
    """
    rivals = {how.title: _replica(run, found.days, how) for how in _departures(run)}
    if found.replica.any():
        multiple = found.model.sum() / found.replica.sum()
        rivals = {
            f"is scaled to {percent(multiple, 0)} of the right figure": multiple * found.replica
        } | rivals
    left = {title: np.abs(found.model - rival).sum() for title, rival in rivals.items()}
    title = min(left, key=lambda name: round(left[name], -2))
    share = float(1 - left[title] / np.abs(found.model - found.replica).sum())
    return (title, share) if share >= _EXPLAINED else None
