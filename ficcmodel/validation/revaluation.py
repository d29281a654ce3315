"""How closely FICC's sensitivities follow full revaluation, on the last day of a run."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Flags, cents, ratio
from ficcmodel.engine.run import Run
from ficcmodel.risk.rates import stages as ficc
from ficcmodel.risk.rates.scenarios import scenario_windows
from ficcmodel.risk.rates.unit_risk import BASIS_POINT
from ficcmodel.validation.challengers import value_at_risk

SHIFTS = (-0.02, -0.01, -0.0025, 0.0025, 0.01, 0.02)


def var_comparison(run: Run) -> pd.DataFrame:
    """Each portfolio's VaR from `sensitivities` and from `revaluation`, and the relative `gap`.

    Both take the model's scenarios and every position, those under the haircut method too. A factor with
    no data in a scenario is held still, but a scenario that lacks a vendor's factor is left out, since only
    one route would hold it still. So are portfolios with no VaR by either route.
    """
    day, view = len(run.days) - 1, ficc.risk_view(run)
    rules, prefix = run.rules(day), f"{run.division}.var."
    window = scenario_windows(run, rules, run.days[day:]).on(run.offset + day)
    moves = view.moves(rules[prefix + "horizon_days"]).to_numpy()[window]
    vendor = (view.factors["kind"] == "vendor").to_numpy() & view.deltas(day).any(axis=0)
    complete = ~np.isnan(moves[:, vendor]).any(axis=1)
    moves = np.nan_to_num(moves[complete] if complete.any() else moves)
    rate = 1 - rules[prefix + "confidence"]
    approximate, exact = (
        cents(value_at_risk(pnl(day, moves), rate)) for pnl in (view.approximate, view.reprice)
    )
    gap = ratio(approximate - exact, np.where(exact > 0, exact, approximate))
    table = pd.DataFrame(
        {"sensitivities": approximate, "revaluation": exact, "gap": gap}, index=run.book.portfolios.index
    )
    return table[(approximate > 0) | (exact > 0)]


@dataclass(frozen=True, eq=False)
class RevaluationCheck:
    """`table` is `var_comparison`, widest gap first. `median` and `worst` are of |gap|, as fractions.

    too_low, too_high: the portfolios whose gap is beyond `ficc.revaluation.tolerance` on that side.
    on_vendor: for each of the run's portfolios, whether it has a vendor's sensitivity.
    """

    table: pd.DataFrame
    median: float
    worst: float
    too_low: int
    too_high: int
    on_vendor: Flags


def revaluation_check(run: Run) -> RevaluationCheck:
    """`var_comparison` held against the project's tolerance."""
    table, view = var_comparison(run), ficc.risk_view(run)
    gap, tolerance = table["gap"], run.parameters.value("ficc.revaluation.tolerance", run.days[-1])
    return RevaluationCheck(
        table.sort_values("gap", key=abs, ascending=False, kind="stable"),
        float(gap.abs().median()),
        float(gap.abs().max()),
        int((gap < -tolerance).sum()),
        int((gap > tolerance).sum()),
        np.count_nonzero(view.deltas(len(run.days) - 1)[:, view.factors["kind"] == "vendor"], axis=1) > 0,
    )


def sampled_gaps(revaluation: pd.DataFrame) -> dict[str, float]:
    """Of `Benchmark.revaluation`: its `days`, its `cases`, and the `widest` gap with its sign, as a fraction."""
    widest = max(revaluation["gap"], key=abs)
    return {"days": revaluation["date"].nunique(), "cases": len(revaluation), "widest": widest}


def factor_comparison(run: Run, portfolio: int) -> pd.DataFrame:
    """Profit per basis point of each factor: the `sensitivity`, and a central difference of `revaluation`."""
    day, view = len(run.days) - 1, ficc.risk_view(run)
    bumps = BASIS_POINT * np.eye(len(view.factors))
    up, down = np.split(view.reprice(day, np.vstack([bumps, -bumps]))[:, portfolio], 2)
    table = pd.DataFrame(
        {
            "factor": view.factors["label"].to_numpy(),
            "sensitivity": view.deltas(day)[portfolio] * BASIS_POINT,
            "revaluation": (up - down) / 2,
        }
    )
    table["difference"] = table["sensitivity"] - table["revaluation"]
    return table[(table[["sensitivity", "revaluation"]].abs() >= 0.5).any(axis=1)].reset_index(drop=True)


def shift_comparison(run: Run, portfolio: int) -> pd.DataFrame:
    """Profit under parallel `shift`s of the curve: `linear`, with convexity, and by `revaluation`."""
    day, view = len(run.days) - 1, ficc.risk_view(run)
    moves = np.outer(SHIFTS, view.factors["kind"] == "rate")
    table = pd.DataFrame(
        {
            "shift": SHIFTS,
            "linear": moves @ view.deltas(day)[portfolio],
            "sensitivities": view.approximate(day, moves)[:, portfolio],
            "revaluation": view.reprice(day, moves)[:, portfolio],
        }
    )
    return table.assign(difference=table["sensitivities"] - table["revaluation"])
