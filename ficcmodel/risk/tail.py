"""The k-th largest loss of many portfolios over many scenarios, exactly, without sorting them all.

Losses are first computed in single precision, with a proven bound on the rounding error. The maxima of small
groups of scenarios give a level that at least k losses reach, and only those few losses are ranked. Where
rounding could have changed which scenario comes k-th, that portfolio is ranked in double precision.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache, cached_property
from math import ceil, floor
from threading import local

import numpy as np
from numpy.typing import NDArray

from ficcmodel.base.arrays import Floats, Ints

_LAYERS = 8
_SCREENED_FROM = 20_000  # With fewer losses than this, ranking them all is quicker.
_ROUNDING = 2.0**-24
_per_thread = local()


@cache
def tail_rank(scenarios: int, confidence: float, rule: str = "kth_largest") -> tuple[int, float]:
    """The rank of the loss that is the VaR (1 is the largest), and the weight of the next smaller loss.

    With n scenarios and a = 1 − confidence, in exact arithmetic: `kth_largest` is rank ceil(n a);
    `empirical` is floor(n a) + 1, the least loss that no more than a share a exceed; `interpolated` is
    the usual linear quantile, at 1 + (n − 1) a.
    """
    tail = 1 - Fraction(str(confidence))
    if rule == "interpolated":
        whole, part = divmod((scenarios - 1) * tail, 1)
        return int(whole) + 1, float(part)
    rank = floor(scenarios * tail) + 1 if rule == "empirical" else ceil(scenarios * tail)
    return min(max(rank, 1), scenarios), 0.0


class TailFinder:
    """Ranks losses over windows of one matrix of scenarios × terms, which must be finite."""

    def __init__(self, scenarios: Floats) -> None:
        self.scenarios = scenarios

    @cached_property
    def _screen(self) -> tuple[Floats, NDArray[np.float32]]:
        """Each term's largest move, and the losses per unit of that in single precision."""
        largest = np.abs(self.scenarios).max(axis=0, initial=0)
        return largest, (self.scenarios / -np.where(largest > 0, largest, 1)).astype(np.float32)

    def loss(self, exposures: Floats, rows: Ints) -> Floats:
        """Each portfolio's loss in its own scenario."""
        return np.asarray(-np.einsum("pt,pt->p", exposures, self.scenarios[rows]))

    def find(self, exposures: Floats, window: Ints, rank: int) -> Ints:
        """For exposures of portfolios × terms, the scenario in `window` with the `rank`-th largest loss."""
        live = np.flatnonzero(np.abs(exposures) @ np.ones(exposures.shape[1]) > 0)
        found = np.full(len(exposures), window[0])
        groups = 2 * rank + 8
        if len(live) * len(window) >= _SCREENED_FROM and len(window) >= 2 * groups:
            scaled = exposures[live] * self._screen[0]
            reach = np.abs(scaled) @ np.ones(scaled.shape[1])
            live, scaled, reach = live[reach > 0], scaled[reach > 0], reach[reach > 0]
            if len(live):
                unit = (scaled / reach[:, None]).astype(np.float32)
                found[live], window = self._screened(unit, window, rank, groups)
            live = live[found[live] < 0]
        if len(live):
            profits = self._profits(exposures[live], window)
            level = np.partition(profits, rank - 1, axis=1)[:, rank - 1, None]
            found[live] = window[(profits == level).argmax(axis=1)]
        return found

    def _profits(self, exposures: Floats, window: Ints) -> Floats:
        """Portfolios × `window`. For few portfolios, the rows in between cost less than a copy of the window."""
        low, high = window.min(), window.max() + 1
        if high - low > 2 * len(window):
            return exposures @ self.scenarios[window].T
        return np.asarray((exposures @ self.scenarios[low:high].T).take(window - low, axis=1))

    def _screened(self, unit: NDArray[np.float32], window: Ints, rank: int, groups: int) -> tuple[Ints, Ints]:
        """Each portfolio's scenario, or -1 where single precision cannot tell, and the part of `window` that
        holds the tails of those in doubt. Exposures are scaled so that no loss exceeds 1 in size.
        """
        count, size = len(unit), len(window)
        doubt = np.float32(2 * (unit.shape[1] + 4) * _ROUNDING)
        # Layers × groups × portfolios. Padding counts as a gain greater than any.
        width = -(-size // (_LAYERS * groups)) * groups
        flat = _workspace(_LAYERS * width * count)
        screen = self._screen[1]
        if not np.array_equal(window, np.arange(len(screen))):
            screen = screen.take(window, axis=0)
        np.matmul(screen, unit.T, out=flat[: size * count].reshape(size, count))
        flat[size * count :] = -2
        layers = flat.reshape(_LAYERS, -1)

        peaks = layers.max(axis=0).reshape(width, count)
        coarse = peaks.reshape(-1, groups, count).max(axis=0)
        least = np.sort(np.ascontiguousarray(coarse.T), axis=1)[:, -rank] - doubt
        cells = np.flatnonzero(peaks >= least)
        near = layers.take(cells, axis=1)
        layer, cell = np.divmod(np.flatnonzero(near >= least[cells % count]), len(cells))
        place, portfolio = np.divmod(layer * peaks.size + cells[cell], count)
        values = near[layer, cell]

        # One sort orders the chosen losses by portfolio and then from the largest down.
        keys = 4.0 * portfolio - values
        ordered = np.append(np.sort(keys), np.inf)
        at = np.searchsorted(ordered, 4.0 * np.arange(count) - 2) + rank - 1
        level = ordered[at]
        clear = (ordered[at + 1] - level > doubt) & (np.abs(level - ordered[at - 1]) > doubt)
        found = np.empty(count, dtype=np.int64)
        match = np.flatnonzero(keys == level[portfolio])
        found[portfolio[match]] = window[place[match]]
        needed = np.zeros(size, dtype=bool)
        needed[place[~clear[portfolio]]] = True
        return np.where(clear, found, -1), window[needed]


def _workspace(size: int) -> NDArray[np.float32]:
    """Room for losses, which each thread reuses from day to day."""
    if len(getattr(_per_thread, "losses", ())) < size:
        _per_thread.losses = np.empty(2 * size, dtype=np.float32)
    return np.asarray(_per_thread.losses[:size])


def value_at_risk(exposures: Floats, scenarios: Floats, windows: Iterable[Ints], confidence: float) -> Floats:
    """VaR, days × portfolios, from exposures of days × portfolios × terms and each day's scenario rows."""
    finder = TailFinder(scenarios)
    var = np.empty(exposures.shape[:2])
    for day, window in enumerate(windows):
        rank, _ = tail_rank(len(window), confidence)
        var[day] = finder.loss(exposures[day], finder.find(exposures[day], window, rank))
    return np.maximum(var, 0)
