"""Tables of what changes do: a row for each shock of a parameter, and grids of two parameters at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.errors import InputError
from ficcmodel.parameters import Parameters
from ficcmodel.validation.sensitivity.runner import BacktestMetrics
from ficcmodel.validation.sensitivity.shocks import ParameterShock, shocks_of
from ficcmodel.validation.sweep import Change

FIGURES = (
    "margin_change", "portfolio_change", "observations", "deficiencies", "coverage", "portfolios_below",
    "hypothetical_change", "hypothetical_coverage", "p_value", "uncharged_change", "uncharged_coverage",
)  # fmt: skip
_LABELS = ("parameter", "status", "base", "move", "size", "value")
COLUMNS = (*_LABELS, *FIGURES, "misses", "rejected", "by_hypothetical", "note")


@dataclass(frozen=True, eq=False)
class TwoWayGrid:
    """Two parameters moved together: values of `row` down the side, values of `column` across."""

    row: str
    column: str
    margin_change: pd.DataFrame
    coverage: pd.DataFrame


class BaseCaseComparison:
    """Measures changes against a base case. The first `count` portfolios are the actual ones.

    In a row, `margin_change` is of their total, `portfolio_change` and `hypothetical_change` are the largest
    of any one portfolio, and `misses` says whether their coverage is below the target as it stood before.
    It is `rejected` if the miss is more than chance explains: if its `p_value` is under `backtest.significance`.
    `uncharged_change` and `uncharged_coverage` are of the same total without the Backtesting Charge.
    """

    def __init__(
        self,
        metrics: Callable[[Change], BacktestMetrics],
        base: BacktestMetrics,
        count: int,
        parameters: Parameters,
        day: np.datetime64,
    ) -> None:
        self._metrics, self._base, self._count = metrics, base, count
        self._parameters, self._day = parameters, day
        self._target = parameters.value("backtest.coverage_target", day)
        self._significance = parameters.value("backtest.significance", day)
        self._known: dict[str, dict[str, Any]] = {}

    def figures(self, change: Change) -> dict[str, Any]:
        """The figures of one change, or a `note` of why the model refuses it."""
        if (key := repr(sorted(change.items()))) not in self._known:
            try:
                self._known[key] = self.compared(self._metrics(change) if change else self._base)
            except InputError as error:
                self._known[key] = {"note": f"Not run: {error}"}
        return self._known[key]

    def compared(self, after: BacktestMetrics) -> dict[str, Any]:
        """The figures of a backtest under a change."""
        own, extra = slice(self._count), slice(self._count, None)
        before = self._base.margin[: len(after.margin)]
        growth = np.divide(after.margin - before, before, out=np.zeros(len(before)), where=before > 0)
        bare, bare_base = ((side.uncharged or side)[own] for side in (after, self._base))
        return {
            "margin_change": _change(after[own], self._base[own]),
            "uncharged_change": round(
                _change(bare, bare_base), 9
            ),  # what subtracting the charge leaves is no effect
            "uncharged_coverage": bare.coverage,
            "portfolio_change": _largest(growth[own]),
            "observations": int(after.observations[own].sum()),
            "deficiencies": int(after.deficiencies[own].sum()),
            "coverage": after[own].coverage,
            "portfolios_below": int(after[own].below(self._target).sum()),
            "misses": after[own].misses(self._target),
            "p_value": after.p_value,
            "rejected": bool(after.p_value < self._significance),
            "hypothetical_change": _largest(growth[extra]),
            "hypothetical_coverage": after[extra].coverage,
            "by_hypothetical": tuple(growth[extra].tolist()),
        }

    def rows(self, name: str, negligible: float = 0.0, moderate: bool = True) -> list[dict[str, Any]]:
        """A row for each shock of a parameter.

        A moderate shock is not run if the extreme one beyond it moves total margin by less than `negligible`,
        and changes neither whether coverage misses the target nor whether chance explains that.
        """
        shocks = self._shocks(name, moderate)
        beyond = {shock.direction: self.figures(shock.change) for shock in shocks if shock.size == "extreme"}
        rows, base = [], self.figures({})
        for shock in shocks:
            outer = beyond.get(shock.direction, {})
            small = abs(outer.get("margin_change", np.inf)) < negligible and all(
                outer[key] == base[key] for key in ("misses", "rejected")
            )
            if shock.size == "moderate" and shock.change and small:
                rows.append(self.row(shock, {"note": "Not run: the extreme change has little effect"}))
            else:
                rows.append(self.row(shock, self.figures(shock.change)))
        return rows

    def row(self, shock: ParameterShock, figures: dict[str, Any]) -> dict[str, Any]:
        """A shock's figures with its labels."""
        return figures | {
            "parameter": shock.name,
            "status": self._parameters.dated(shock.name, self._day).status,
            "base": self._parameters.show(shock.name, self._day),
            "move": shock.label,
            "size": shock.size,
            "value": shock.value,
            "note": ". ".join(filter(None, (shock.note, figures.get("note")))),
        }

    def grid(self, row: str, column: str, moderate: bool = True) -> TwoWayGrid:
        """Every pair of two parameters' values, their own included."""
        down, across = self._axis(row, moderate), self._axis(column, moderate)
        cells = [[self.figures({**a, **b}) for b in across.values()] for a in down.values()]
        margin, coverage = (
            pd.DataFrame(
                [[cell.get(name, np.nan) for cell in line] for line in cells], list(down), list(across)
            )
            for name in ("margin_change", "coverage")
        )
        return TwoWayGrid(row, column, margin, coverage)

    def _shocks(self, name: str, moderate: bool) -> list[ParameterShock]:
        return [s for s in shocks_of(self._parameters, name, self._day) if moderate or s.size != "moderate"]

    def _axis(self, name: str, moderate: bool) -> dict[str, Change]:
        shocks, base = self._shocks(name, moderate), self._parameters.show(name, self._day)
        lower = {shock.value: shock.change for shock in shocks if shock.direction < 0 and shock.value != base}
        higher = {
            shock.value: shock.change for shock in shocks if shock.direction >= 0 and shock.value != base
        }
        return {**lower, base: {}, **higher}


def table(rows: Sequence[dict[str, Any]]) -> pd.DataFrame:
    """Rows as a table with every column. A shock that was not run has NaN for its figures."""
    frame = pd.DataFrame(list(rows), columns=list(COLUMNS)).astype(dict.fromkeys(FIGURES, float))
    return frame.assign(misses=frame["misses"].eq(True), rejected=frame["rejected"].eq(True))


def _change(after: BacktestMetrics, before: BacktestMetrics) -> float:
    total = before.margin.sum()
    return float((after.margin.sum() - total) / total) if total > 0 else 0.0


def _largest(values: Any) -> float:
    return float(values[np.abs(values).argmax()]) if len(values) else float("nan")
